"""The files that `calc subsurface` writes, and what it says of a design."""

import tomllib

import pytest
import tomli_w
from pytest import approx

from foamsim import load_profile, load_scenario, simulate

TANK = {
    "tank": {"diameter": "20 m", "fuel_level": "14 m", "fuel_density": "840 kg/m3", "check_valve": "20 kPa"},
    "foam": {"application_rate": "4.1 l/min/m2", "duration": "55 min", "concentrate": "3 %"},
    "foam_line": [{"diameter": "150 mm", "length": "30 m", "fittings": {"elbow-90": 4}}],
}
OWN = {
    "kind": "subsurface",
    "rated_flow": "350 gpm",
    "rated_inlet": "150 psi",
    "rated_ratio": "40 %",
    "measured_ratio": "38 %",
    "display_units": "us",
    "pressure_range": "300 psi",
    "pressure_signal": "1-5 V",
    "altitude": "5280 ft",
    "loss_warning": "8 s",
    "min_inlet": "110 psi",
}


@pytest.fixture
def plan(foamctl, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.toml").write_text(tomli_w.dumps({"settings": OWN}))

    def run(*flags, **tables):
        merged = {
            name: TANK[name] | each if name in ("tank", "foam") else each for name, each in tables.items()
        }
        (tmp_path / "tank.toml").write_text(tomli_w.dumps(TANK | merged))
        return foamctl("calc", "subsurface", "tank.toml", "--json", *flags)

    return run


def warning(done, key):
    return next((each["text"] for each in done.json["warnings"] if each["key"] == key), "")


@pytest.mark.parametrize(
    "tables",
    [
        {},
        {"generator": {"unit": "own.toml"}, "foam": {"expansion": 3, "friction_factor": 2}},
        {
            "generator": {"unit": "gpv-10", "count": 3},
            "foam_line": [
                {"diameter": "65 mm", "length": "15 m", "per_generator": True, "rise": "6 m"},
                {"diameter": "125 mm", "length": "50 m", "rise": "-2 m", "fittings": {"swing-check": 2}},
            ],
        },
    ],
)
def test_the_scenario_is_of_that_very_installation(plan, tables):
    planned = plan("--scenario", "run.toml", **tables).json
    run = simulate(load_scenario("run.toml"))
    assert planned["passed"] and run.failures == []
    found = [run.trace[f"true_{name}"][-1] for name in ("p_out_kpa", "limit_kpa", "flow_lps")]
    assert found == approx(
        [planned["back_kpa"], planned["limit_kpa"], planned["flow_lps"] / planned["generator_count"]],
        rel=0.02,
    )


def test_a_design_that_fails_fails_in_its_scenario_too(plan, tmp_path):
    (tmp_path / "runs").mkdir()
    assert plan("--scenario", "runs/a.toml", "--profile", "unit.toml", tank={"fuel_level": "55 m"}).code == 1
    run = simulate(load_scenario("runs/a.toml"))
    assert run.scenario.profile.name == "unit" and not run.passed
    assert "CAVITATION_LOST" in [event.alarm for event in run.events]


def test_the_profile_keeps_all_that_the_user_stated(plan, tmp_path):
    plan("--profile", "unit.toml", generator={"unit": "own.toml"})
    assert OWN.items() <= tomllib.loads((tmp_path / "unit.toml").read_text())["settings"].items()
    assert load_profile("unit.toml").values["dosing_flow"] > 0.03 * 22.08e6


def test_a_low_inlet_fails_the_design_and_leaves_the_generators_own_limit(plan):
    done = plan("--profile", "unit.toml", generator={"unit": "gpv-30", "inlet": "500 kPa"})
    assert (done.code, load_profile("unit.toml").values["min_inlet"]) == (1, 750_000)
    assert "750 kPa" in done.json["verdict"]


def test_no_input_or_edited_file_is_written_over(plan, tmp_path):
    assert "is an input" in plan("--profile", "own.toml", "--force", generator={"unit": "own.toml"}).refusal
    (tmp_path / "run.toml").write_text("# mine")
    assert "--force" in plan("--scenario", "run.toml", "--profile", "unit.toml").refusal
    assert not (tmp_path / "unit.toml").exists()


def test_foam_that_enters_too_fast_is_warned_of(plan):
    narrow = {"foam_line": [{"diameter": "100 mm", "length": "10 m"}]}
    fast = plan(**narrow)
    assert fast.code == 0 and "3 m/s" in warning(fast, "entry_speed_m_s")
    assert not warning(plan(foam={"max_entry_speed": "30 ft/s"}, **narrow), "entry_speed_m_s")


def test_the_friction_factor_has_an_old_name(plan):
    assert plan(foam={"psi": 2}).json == plan(foam={"friction_factor": 2}).json != plan().json
    assert "give one" in plan(foam={"psi": 2, "friction_factor": 2}).refusal
    assert "not a pressure" in warning(plan(foam={"psi": 60}), "foam_line_kpa")


@pytest.mark.parametrize(
    ("stated", "code", "key", "words"),
    [
        (
            {"pressure_range": "160 psi"},
            1,
            "generator",
            "pressure_range = 1103 kPa is under the planned inlet",
        ),
        ({"dosing_flow": "11 gpm"}, 1, "generator", "dosing_flow"),  # 3 % of 350 gpm is 10.5, at 150 psi
        ({"p_out_range": "65 psi"}, 1, "generator", "p_out_range"),  # the limit goes from 57 to 76 psi
        ({"tank_volume": "100 gal"}, 0, "concentrate_l", "its tank_volume is 378.5 l"),
    ],
)
def test_the_users_own_parts_are_held_against_the_planned_job(plan, tmp_path, stated, code, key, words):
    (tmp_path / "own.toml").write_text(tomli_w.dumps({"settings": OWN | stated}))
    done = plan(generator={"unit": "own.toml", "inlet": "200 psi"})
    assert done.code == code and words in warning(done, key).replace("1103.161", "1103")


def test_a_generator_run_above_its_rating_keeps_its_name_and_passes_its_check(plan, foamctl, tmp_path):
    settings = {key: value for key, value in OWN.items() if key != "min_inlet"}
    (tmp_path / "own.toml").write_text(tomli_w.dumps({"name": "Бак 5", "settings": settings}), "utf-8")
    plan("--profile", "unit.toml", generator={"unit": "own.toml", "inlet": "200 psi"})
    assert load_profile("unit.toml").name == "Бак 5"
    assert foamctl("unit", "check", "unit.toml").code == 0
