"""Design with `calc`, run the profile unchanged in `sim`, and see the alarm come where the design put it."""

import csv
import shlex

import pytest
import tomli_w
from pytest import approx

from foamsim import load_profile

ATTACK = "cafs --diameter 38mm --length 20m --tip 19mm --flow 3l/s --expansion 7"
ATTACK_LINE = {"hose_diameter": "38 mm", "hose_length": "20 m", "tip": "19 mm"}
TANK = """
tank = { diameter = "17 m", fuel_level = "20 m", fuel_density = "840 kg/m3", check_valve = "150 kPa" }
foam = { application_rate = "4.1 l/min/m2", duration = "30 min", concentrate = "3 %", expansion = 4.5 }
site = { altitude = "1500 m" }
generator = { inlet = "820 kPa" }
foam_line = [{ diameter = "125 mm", length = "30 m", roughness = "0.128 mm" }]
"""


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def design(foamctl):
    return lambda line: foamctl("calc", *shlex.split(line), "--profile", "unit.toml", "--json").json


@pytest.fixture
def simulate(foamctl, tmp_path):
    """Gives the trace's rows, and for each alarm the row at which it first came."""

    def run(seconds, start, *events, unit="unit.toml"):
        scenario = {"unit": unit, "duration": f"{seconds} s", "start": start, "event": list(events)}
        (tmp_path / "run.toml").write_text(tomli_w.dumps(scenario))
        result = foamctl("sim", "run.toml", "--csv", "run.csv", "--json").json
        assert result["passed"]
        with (tmp_path / "run.csv").open() as file:
            rows = [
                {k: float(v) for k, v in row.items() if k.startswith(("true_", "time_s")) and v}
                for row in csv.DictReader(file)
            ]
        raised = [event for event in reversed(result["events"]) if event["active"]]
        return rows, {e["alarm"]: next(row for row in rows if row["time_s"] >= e["time_s"]) for e in raised}

    return run


def settled(rows, column):
    return sum(row[column] for row in rows[-200:]) / 200


@pytest.mark.parametrize(
    ("line", "inlet_kpa"),
    [
        ("generator --pipe 40mm --flow 14l/s --inlet 1200kPa --outlet 550kPa", 1200),
        ("generator --pipe 20mm --throat 4.3mm --zeta 90 --sigma-k 1.26 --inlet 4MPa --water-only", 4000),
    ],
)
def test_a_generator_alarms_at_its_designed_limit(design, simulate, line, inlet_kpa):
    plan = design(line)
    limit_kpa = plan["limit_kpa"]
    start = {"pump": f"{inlet_kpa} kPa", "back_pressure": f"{0.8 * limit_kpa} kPa"}
    rows, alarms = simulate(
        21, start, {"at": "5 s", "over": "15 s", "back_pressure": f"{1.03 * limit_kpa} kPa"}
    )
    assert rows[500]["true_flow_lps"] == approx(plan["choked_flow_lps"], rel=0.015)
    assert min(row["time_s"] for row in alarms.values()) == alarms["CAVITATION_MARGIN_LOW"]["time_s"]
    assert alarms["CAVITATION_MARGIN_LOW"]["true_p_out_kpa"] == approx(0.9 * limit_kpa, rel=0.03)
    early_kpa = load_profile("unit.toml").settings().pressure_error_pa / 1000  # it allows for its sensors
    assert alarms["CAVITATION_LOST"]["true_p_out_kpa"] == approx(limit_kpa - early_kpa, rel=0.02)


def test_a_tank_alarms_at_its_designed_fuel_levels(design, simulate, tmp_path):
    (tmp_path / "tank.toml").write_text(TANK)
    plan = design("subsurface tank.toml")
    start = {
        "pump": "831 kPa",  # its governor droops to the design's 820
        "fuel_level": "20 m",
        "fuel_density": "840 kg/m3",
        "check_valve": "150 kPa",
        "line_diameter": "125 mm",
        "line_length": "30 m",
    }
    rows, alarms = simulate(41, start, {"at": "15 s", "over": "26 s", "fuel_level": "33 m"})
    levels_m = {alarm: 20 + (row["time_s"] - 15) / 2 for alarm, row in alarms.items()}
    designed_m = {
        "CAVITATION_MARGIN_LOW": plan["warning_level_m"],
        "CAVITATION_LOST": plan["highest_level_m"],
    }
    assert rows[1500]["true_p_out_kpa"] == approx(plan["back_kpa"], rel=0.01)
    assert levels_m == approx(designed_m, abs=1)  # 8 kPa: the sensors' offsets and the alarms' delays


def test_a_cafs_settles_at_its_design(design, simulate):
    plan = design(ATTACK)
    rows, alarms = simulate(25, {"pump": f"{plan['pump_kpa']} kPa", **ATTACK_LINE})
    assert not alarms
    assert settled(rows, "true_flow_lps") == approx(3, rel=0.02)
    assert settled(rows, "true_expansion") == approx(7, rel=0.03)
    assert settled(rows, "true_p_out_kpa") == approx(plan["mixer_kpa"], rel=0.03)


def test_a_cafs_runs_out_of_air_at_its_designed_pump_pressure(design, simulate):
    limit_kpa = design(f"{ATTACK} --fixed-nozzle")["compressor_limit_kpa"]
    start = {"pump": f"{0.8 * limit_kpa} kPa", **ATTACK_LINE}
    events = [
        {"at": "12 s", "over": "10 s", "pump": f"{0.95 * limit_kpa} kPa"},
        {"at": "30 s", "over": "2 s", "pump": f"{1.07 * limit_kpa} kPa"},
    ]
    _, alarms = simulate(38, start, *events)
    assert alarms["COMPRESSOR_LIMIT"]["time_s"] > 30


@pytest.mark.parametrize(("tip", "preset", "expansion"), [("24 mm", "medium", 8), ("13 mm", "wet", 5)])
def test_the_unit_does_what_its_pump_chart_says(foamctl, simulate, tip, preset, expansion):
    chart = foamctl(
        "calc", "chart", "--unit", "cafs-portable", "--length", "20 m", "--tip", tip, "--json"
    ).json
    (entry,) = (row for row in chart["rows"] if row["preset"] == preset)
    start = {"pump": f"{entry['pump_kpa']} kPa", "hose_length": "20 m", "tip": tip, "expansion": expansion}
    rows, _ = simulate(40, start, unit="cafs-portable")
    assert settled(rows, "true_flow_lps") == approx(entry["flow_lps"], rel=0.03)
    assert settled(rows, "true_expansion") == approx(entry["expansion"], rel=0.05)


@pytest.mark.parametrize(("preset", "expansion"), [("wet", 5), ("medium", 8)])
def test_an_engine_gives_the_flow_that_was_named_at_the_charted_pressure(
    foamctl, simulate, preset, expansion
):
    line = "calc chart --unit cafs-engine --flow 70gpm --diameter 1.75in --length 200ft --tip 1.125in --json"
    (entry,) = (row for row in foamctl(*line.split()).json["rows"] if row["preset"] == preset)
    hose = {"hose_diameter": "1.75 in", "hose_length": "200 ft", "tip": "1.125 in"}
    rows, _ = simulate(
        40, {"pump": f"{entry['pump_kpa']} kPa", "expansion": expansion, **hose}, unit="cafs-engine"
    )
    assert [entry["flow_lps"], settled(rows, "true_flow_lps")] == approx([70 * 0.0630902] * 2, rel=0.03)


def test_an_engines_own_chart_has_round_us_sizes_and_few_cells_at_the_limit(foamctl):
    rows = foamctl("calc", "chart", "--unit", "cafs-engine", "--json").json["rows"]
    assert {round(row["diameter_mm"] / 25.4, 6) for row in rows} == {1.75, 2.5}
    assert sum(row["pump_kpa"] > 1020 for row in rows) < len(rows) / 4
    assert "15/16" in foamctl("calc", "chart", "--unit", "cafs-engine", "--length", "100ft").out


def test_the_largest_designs_give_profiles(design):
    design("generator --pipe 200mm --flow 3000gpm --inlet 150psi --back 60psi")
    assert load_profile("unit.toml").values["dosing_flow"] > 0.065 * 189e6
    design("cafs --diameter 300mm --length 30m --tip 160mm --flow 170l/s --expansion 5 --force")
    assert load_profile("unit.toml").values["pump_flow"] > 170_000 / 0.9
