"""`foamctl unit new` and `unit check`."""

import shlex
import tomllib

import pytest
import tomli_w
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from foamctl.planning.review import review
from foamctl.planning.sizing import complete, with_values
from foamsim import Profile, load_profile
from foamsim.files.display import METRIC, US
from foamsim.files.shipped import UNITS

ENGINE = {
    "kind": "cafs",
    "pump_flow": "1250 gpm",
    "compressor_flow": "200 cfm",
    "pressure_range": "300 psi",
    "regulator_range": "250 psi",
    "display_units": "us",
    "dosing_flow": "5 gpm",
    "concentrate": "0.5 %",
    "flowmeter_k": "100 /gal",
}
FOAM_MAKER = {
    "kind": "subsurface",
    "rated_flow": "350 gpm",
    "rated_inlet": "150 psi",
    "rated_ratio": "40 %",
    "concentrate": "3 %",
}


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def profile(tmp_path):
    def write(base=None, **values):
        if isinstance(base, str):
            base = tomllib.loads((UNITS / f"{base}.toml").read_text(encoding="utf-8"))["settings"]
        (tmp_path / "mine.toml").write_text(tomli_w.dumps({"settings": (base or {}) | values}))
        return "mine.toml"

    return write


@pytest.mark.parametrize("name", sorted(path.stem for path in UNITS.glob("*.toml")))
def test_a_built_in_unit_has_no_warning(foamctl, name):
    done = foamctl("unit", "check", name, "--json")
    assert (done.code, done.json["warnings"]) == (0, [])


def test_an_engine_with_the_portable_valves_is_told_that_they_are_assumed_and_too_small(foamctl, profile):
    done = foamctl("unit", "check", profile(ENGINE))
    assert done.code == 1
    assert "water_valve_area = Cv 8.833 (assumed) is too small" in done.out  # 150 mm2
    assert "air_valve_area = Cv 2.355 (assumed) is too small" in done.out
    defaults = foamctl("unit", "check", "mine.toml", "--json").json["defaults"]
    assert defaults["water_valve_area_mm2"] == 150 and not {"pump_flow_lps", "rated_flow_lps"} & {*defaults}


def test_a_dosing_pump_is_held_against_its_need(foamctl, profile):
    (first, *_) = foamctl("unit", "check", profile(FOAM_MAKER), "--json").json["warnings"]
    assert (first["key"], first["fails"]) == ("dosing_flow", True)
    assert "60 ml/s" in first["text"] and "662.5 ml/s" in first["text"]  # 3 % of 350 gpm


@pytest.mark.parametrize(
    ("base", "values", "key", "fails", "words"),
    [
        (
            "cafs-portable",
            {"pressure_range": "150 psi", "tool_pressure": "175 psi"},
            "pressure_range",
            True,
            "175 psi",
        ),
        (
            "cafs-portable",
            {"regulator_range": "100 psi", "tool_pressure": "175 psi"},
            "regulator_range",
            True,
            "tool_",
        ),
        ("cafs-portable", {"regulator_range": "7 bar"}, "regulator_range", False, "a usual pump_pressure"),
        ("cafs-portable", {"pump_pressure": "15 bar"}, "regulator_range", True, "the pump_pressure"),
        (
            "cafs-portable",
            {"pump_flow": "500 gpm", "flowmeter_k": "2000 /gal"},
            "flowmeter_k",
            True,
            "17 kHz",
        ),
        ("cafs-portable", {"flowmeter_k": "5 /l"}, "flowmeter_k", True, "1 Hz"),
        ("cafs-portable", {"concentrate_k": "100 /l"}, "concentrate_k", True, "0.1 Hz"),
        ("cafs-portable", {"has_dosing": False}, "has_dosing", True, "never"),
        ("cafs-portable", {"air_valve_area": "Cv 30"}, "air_valve_area", False, "too large"),
        ("cafs-portable", {"water_valve_area": "Kv 100"}, "water_valve_area", True, "too large"),
        (
            "cafs-portable",
            {"has_wet_dry": False, "water_valve_area": "300 mm2"},
            "water_valve_area",
            True,
            "compressor",
        ),
        ("cafs-portable", {"min_flow": "2 l/s"}, "min_flow", True, "makes foam"),
        ("cafs-portable", {"dosing_flow": "2 l/s"}, "dosing_flow", False, "too large"),
        ("cafs-portable", {"rated_ratio": "40 %"}, "kind", False, "rated_ratio"),
        ("cafs-engine", {"p_out_range": "100 psi"}, "p_out_range", True, "shut tip"),
        ("gpv-10", {"p_out_range": "4 bar"}, "p_out_range", True, "limit"),
        ("gpv-10", {"p_out_range": "6 bar"}, "p_out_range", False, "valve is shut"),
        ("gpv-10", {"pressure_range": "8 bar"}, "pressure_range", True, "rated_inlet"),
        ("gpv-10", {"pressure_range": "10 MPa"}, "pressure_error", False, "late"),
        ("gpv-10", {"rated_inlet": "100 psi"}, "min_inlet", True, "horn"),
        ("gpv-10", {"running_pressure": "8 bar"}, "running_pressure", True, "stopped"),
        ("gpv-10", {"pressure_error": "30 kPa"}, "margin_warning", False, "pressure_error"),
        ("gpv-10", {"concentrate_k": "20000 /l"}, "concentrate_k", True, "14 kHz"),
        ("gpv-10", {"tank_volume": "150 l"}, "tank_volume", False, "214 s"),
        (None, {"rated_flow": "20 l/s", "rated_inlet": "900 kPa"}, "kind", True, "subsurface would do"),
    ],
)
def test_each_mismatch_is_named_with_a_value_that_mends_it(foamctl, profile, base, values, key, fails, words):
    assert words in foamctl("unit", "check", profile(base, **values)).out
    done = foamctl("unit", "check", "mine.toml", "--json")
    (found,) = (each for each in done.json["warnings"] if each["key"] == key)
    assert (found["fails"], done.code) == (fails, int(fails))
    if found["would_do"]:
        mended = foamctl("unit", "check", profile(base, **values | {key: found["would_do"]}), "--json")
        assert key not in [each["key"] for each in mended.json["warnings"]]


def test_an_export_of_a_sound_unit_has_no_warning(foamctl, plug_in, on_unit):
    plug_in("gpv-20")
    on_unit("config", "export", "all.toml")
    assert foamctl("unit", "check", "all.toml", "--json").json["warnings"] == []


def test_build_and_sim_give_the_same_warnings_and_go_ahead(foamctl, profile):
    warnings = [
        line for line in foamctl("unit", "check", profile(ENGINE)).out.splitlines() if "warning:" in line
    ]
    built = foamctl("build", "--board", "pico-recommended", "--unit", "mine.toml", "--out", "build")
    assert (built.code, built.err.splitlines()) == (0, warnings)
    simulated = foamctl("sim", "tick-wrap", "--unit", "mine.toml")
    assert simulated.err.splitlines() == warnings and "checks" in simulated.out
    deployed = foamctl("deploy", "--board", "pico-recommended", "--unit", "mine.toml", "--port", "none")
    assert deployed.out.splitlines() == warnings and "no such port" in deployed.refusal


def test_flags_give_a_commented_profile_in_the_users_units(foamctl, tmp_path):
    line = (
        "unit new e.toml --name 'Engine \"7\" # 1' --pump-flow '1250 gpm' --compressor-flow 200cfm "
        "--expansion 2:1"
    )
    done = foamctl(*shlex.split(line), "--water-valve-area", "Cv 70", "--set", "tool_pressure=110 psi")
    text = (tmp_path / "e.toml").read_text(encoding="utf-8")
    written, unit = tomllib.loads(text)["settings"], load_profile("e.toml")
    assert (done.code, unit.name, written["display_units"]) == (0, 'Engine "7" # 1', "us")
    assert (written["pump_flow"], written["water_valve_area"], written["expansion"]) == (
        "1250 gpm",
        "Cv 70",
        "2:1",
    )
    assert not {"kPa", "l/s", "mm2", "l", "/l", "ml/s"} & {value.split()[-1] for value in written.values()}
    given = {"kind", "pump_flow", "compressor_flow", "expansion", "water_valve_area", "tool_pressure"}
    assert {*unit.assumed} == {*written} - given - {"display_units"}
    checked = foamctl("unit", "check", "e.toml", "--json")
    assert (checked.code, checked.json["warnings"]) == (0, []) and "air_valve_area_mm2" in checked.json[
        "assumed"
    ]
    assert "exists" in foamctl(*shlex.split(line)).refusal


def test_it_asks_again_after_a_bad_answer_and_sizes_what_is_not_known(foamctl, answers):
    answers("subsurface", "Резервуар 4", "350", "350 gpm", "", "150 psi", "40 %", "no", "1-5V")
    done = foamctl("unit", "new", "g.toml")
    unit = load_profile("g.toml")
    assert (done.code, unit.name, unit.values["pressure_signal"]) == (0, "Резервуар 4", 2)
    assert "needs a unit" in done.err and "This one is needed" in done.err and "Dosing pump" not in done.err
    assert (
        unit.values["min_inlet"] == pytest.approx(125 * 6894.76, rel=1e-3)
        and "dosing_flow" not in unit.values
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--rated-flow 20l/s --rated-inlet 9bar", "give --rated-ratio"),
        ("--pump-flow 3500gpm", "to 3011 gpm"),
        ("--pump-flow 5l/s --rated-flow 5l/s", "only for a"),
        ("--pump-flow 5l/s --set pump_flw=1", "pump_flow"),
        ("--pump-flow 5l/s --set min_flow", "NAME=VALUE"),
    ],
)
def test_bad_input_writes_nothing(foamctl, answers, tmp_path, flags, cause):
    answers()
    done = foamctl("unit", "new", "x.toml", *flags.split())
    assert done.code == 2 and cause in done.err.splitlines()[-1] and not (tmp_path / "x.toml").exists()


def spread(low, high):
    return st.floats(0, 1).map(lambda share: low * (high / low) ** share)


@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@given(st.booleans(), spread(3, 190), spread(400, 5000), spread(0.1, 6), st.sampled_from([METRIC, US]))
def test_whatever_it_sizes_passes_the_check(is_cafs, lps, kpa, percent, display):
    facts = {
        "kind": "subsurface",
        "rated_flow": f"{lps} l/s",
        "rated_inlet": f"{kpa} kPa",
        "rated_ratio": "50 %",
    }
    if is_cafs:
        facts = {"kind": "cafs", "pump_flow": f"{lps} l/s", "pump_pressure": f"{min(kpa, 2000)} kPa"}
    unit = complete(with_values(Profile("u", {}), concentrate=f"{percent} %", **facts), display)
    assert [each.text for each in review(unit, display) if each.fails or kpa > 600] == []


@pytest.mark.parametrize(
    ("base", "values", "key", "fails"),
    [
        ("gpv-10", {"p_out_range": "455 kPa"}, "p_out_range", True),  # dead from 450, which is the limit
        ("cafs-engine", {"p_out_range": "151 psi"}, "p_out_range", True),
        ("cafs-engine", {"p_out_range": "165 psi"}, "p_out_range", False),
        ({"kind": "subsurface", "concentrate": "0.5 %"}, {}, "rated_ratio", False),
    ],
)
def test_a_sensor_with_no_room_or_a_guessed_limit_is_named(profile, base, values, key, fails):
    found = review(load_profile(profile(base, **values)), METRIC)
    assert [each.fails for each in found if each.key == key] == [fails]


@pytest.mark.parametrize(
    "stated", [{}, {"flowmeter_k": "420 /gal"}, {"min_flow": "1 gpm", "flowmeter_k": "20 /gal"}]
)
def test_the_advice_on_a_flowmeter_for_a_large_pump_and_a_small_compressor_settles(stated):
    unit = complete(
        with_values(Profile("x", {}), pump_flow="2000 gpm", compressor_flow="35 cfm", **stated), US
    )
    for _ in range(4):
        found = [each for each in review(unit, US) if each.key in ("flowmeter_k", "min_flow")]
        unit = with_values(unit, **{each.key: each.would_do for each in found[:1]})
    assert found == []


def test_a_limit_of_nothing_is_asked_for_again(foamctl, answers):
    answers("subsurface", "", "350 gpm", "150 psi", "0 %", "40 %")
    assert foamctl("unit", "new", "mine.toml").code == 0
    assert load_profile("mine.toml").values["rated_ratio"] == 400_000


HOLD = {"has_throttle": True, "throttle_rate": "100 kPa/s", "max_inlet": "1400 kPa"}


@pytest.mark.parametrize(
    ("base", "values", "code", "named"),
    [
        ("gpv-10", HOLD, 0, []),
        ("gpv-10", {"has_throttle": True}, 0, ["max_inlet", "throttle_rate"]),
        ("gpv-10", HOLD | {"max_inlet": "950 kPa"}, 0, ["max_inlet"]),
        ("gpv-10", HOLD | {"max_inlet": "1100 kPa", "throttle_rate": "200 kPa/s"}, 0, ["max_inlet"]),
        ("gpv-10", HOLD | {"throttle_rate": "10 kPa/s"}, 0, ["throttle_rate"]),
        ("gpv-10", HOLD | {"max_inlet": "1950 kPa"}, 0, ["pressure_range"]),
        ("gpv-10", HOLD | {"margin_target": "12 %"}, 0, ["margin_target"]),
        ("cafs-portable", {"has_air_meter": True, "air_meter_range": "30 l/s"}, 0, []),
        ("cafs-portable", {"has_air_meter": True}, 0, ["air_meter_range"]),
        ("cafs-portable", {"has_air_meter": True, "air_meter_range": "5 l/s"}, 1, ["air_meter_range"]),
        ("cafs-portable", {"has_throttle": True}, 0, ["kind"]),
    ],
)
def test_an_option_is_held_against_the_rest(foamctl, profile, base, values, code, named):
    done = foamctl("unit", "check", profile(base, **values), "--json")
    assert (done.code, [warning["key"] for warning in done.json["warnings"]]) == (code, named)
