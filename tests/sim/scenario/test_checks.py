"""The checks must be able to fail. Each is shown a controller that breaks its rule."""

import pytest

from foamsim import load_scenario, simulate
from foamsim.engines.cpython import CPythonEngine
from foamsim.scenario.faults import FAULTS
from support.checkout import ROOT
from support.runs import play, scenario_of


class Saboteur(CPythonEngine):
    def __init__(self, profile, outputs, status):
        super().__init__(profile)
        self._lies = (outputs, status)
        self._ticks = 0

    def tick(self, inputs):
        self._ticks += 1
        super().tick(inputs)
        if self._ticks > 300:
            vars(self.outputs).update(self._lies[0])
            vars(self.status).update(self._lies[1])


SILENT = {"alarms_active": 0}
AIR_ON = {"air_open": 1, "air_valve_duty": 20_000, "regulator_duty": 35_000}


@pytest.mark.parametrize(
    ("event", "outputs", "status", "found"),
    [
        ({"mode": "water"}, {"wet_dry_duty": 30_000}, {}, "water was throttled outside foam mode"),
        ({"mode": "water"}, {"dosing_duty": 30_000}, {}, "dosing in a mode without it"),
        ({"mode": "off"}, {"regulator_duty": 1}, {}, "Outputs were driven"),
        ({"fault": "water-lost"}, AIR_ON, {}, "air without solution flow"),
        ({"fault": "concentrate-empty"}, AIR_ON, {}, "air without concentrate"),
        ({"mode": "solution"}, AIR_ON, {}, "air in a mode without it"),
        ({"fault": "flowmeter-jammed"}, {"dosing_duty": 0}, {}, "flow without dosing"),
        ({"fault": "p-air-open"}, {}, {"p_air_pa": 0}, "from the dead air sensor"),
        ({"fault": "p-out-frozen"}, {}, {"p_out_pa": 300_000}, "from the frozen back pressure sensor"),
        ({"fault": "reset"}, {"air_open": 0}, {}, "No foam was made"),
        ({"mode": "air", "pump": "0 kPa"}, AIR_ON, {}, "tool air without confirmation"),
        ({"fault": "p-air-open"}, {}, {"alarms_unacknowledged": 0}, "without being acknowledged"),
        ({"press": "acknowledge"}, {"horn": 1}, {}, "horn sounded with nothing to acknowledge"),
        ({"fault": "water-lost"}, {}, SILENT, "After the pump losing"),
        ({"fault": "dosing-pump-seized"}, {}, SILENT, "After the concentrate stopping"),
        (
            {"fault": "concentrate-gelled", "strength": 1.5},
            {},
            SILENT,
            "After the concentrate falling",
        ),
        ({"fault": "p-air-open"}, {}, SILENT, "After solution flowing without"),
        ({"fault": "compressor-starved"}, {}, SILENT, "After the air pressure falling"),
        ({"press": "acknowledge"}, {"air_valve_duty": 6000}, {}, "After the air flow falling"),
        (
            {"press": "acknowledge"},
            {"wet_dry_duty": 60_000},
            {},
            "under half the foam that it can",
        ),
        ({"press": "acknowledge"}, {}, {"p_out_pa": None}, "pressures were shown as unknown"),
    ],
)
def test_a_breach_is_found(event, outputs, status, found):
    content = {"unit": "cafs-portable", "duration": "18 s", "event": [{"at": "3 s", **event}]}
    scenario = load_scenario(content)
    assert simulate(scenario).passed
    run = simulate(scenario, Saboteur(scenario.profile, outputs, status))
    assert any(found in check.detail for check in run.failures)


@pytest.mark.parametrize(
    ("start", "events"),
    [
        ({"back_pressure": "300 kPa"}, [(4, {"pump": "500 kPa", "over": "4 s"})]),
        ({"pump": "0 kPa"}, [(0, {"fault": "tank-valve-closed"}), (3, {"pump": "900 kPa", "over": "9 s"})]),
    ],
    ids=["a sagging pump", "a run-up against a shut valve"],
)
def test_a_generator_that_loses_its_foam_in_silence_is_found(start, events):
    scenario = scenario_of("gpv-10", 10, start, events)
    play(scenario)
    failures = simulate(scenario, Saboteur(scenario.profile, {}, SILENT)).failures
    assert any("After cavitation ending" in check.detail for check in failures)


def test_air_that_is_cut_most_of_the_time_is_withheld_though_no_cut_is_long():
    class Stutterer(CPythonEngine):
        def tick(self, inputs):
            super().tick(inputs)
            self.outputs.air_open &= inputs.time_ms % 1000 < 300
            self.status.alarms_active = 0

    scenario = scenario_of("cafs-portable", 15, {})
    failed = " ".join(c.detail for c in simulate(scenario, Stutterer(scenario.profile)).failures)
    assert "No foam was made" in failed and "After solution flowing without" in failed


def test_the_faults_that_the_checks_excuse_are_those_that_the_manual_owns_up_to():
    page = (ROOT / "docs/safety.md").read_text(encoding="utf-8")
    admitted = page.partition("## What these sensors cannot see")[2]
    assert [name for name, fault in FAULTS.items() if fault.hides_loss and f"`{name}`" not in admitted] == []


@pytest.mark.parametrize(
    ("expect", "more"),
    [
        ({"target": "balance"}, {"plant": {"p_air_offset": "40 kPa"}}),
        ({"target": "expansion"}, {"plant": {"air_valve_gain": 1.2}}),
        ({"target": "dosing"}, {"plant": {"concentrate_meter_gain": 1.3}}),
        ({"target": "balance"}, {"start": {"mode": "water"}}),
        ({"target": "early-warning"}, {}),
        (
            {"target": "early-warning"},
            {"unit": "gpv-10", "event": [{"at": "3 s", "fault": "tank-valve-closed"}]},
        ),
        (
            {"target": "loss-alarm"},
            {
                "unit": "gpv-10",
                "plant": {"limit_gain": 0.7},
                "event": [{"at": "3 s", "back_pressure": "350 kPa"}],
            },
        ),
        ({"alarm": "NO_CONCENTRATE"}, {}),
        ({"alarm": "none"}, {"event": [{"at": "3 s", "fault": "p-air-open"}]}),
        ({"alarm": "none", "except": "TANK_LOW"}, {"event": [{"at": "3 s", "fault": "p-air-open"}]}),
        ({"signal": "margin_kpa", "min": 0}, {}),
        ({"signal": "true_flow_lps", "max": 1}, {}),
    ],
)
def test_an_expectation_fails_when_it_is_not_met_or_cannot_be_judged(expect, more):
    scenario = load_scenario({"unit": "cafs-portable", "duration": "8 s", "expect": [expect]} | more)
    assert not simulate(scenario).checks[-1].passed


RAISE, LOWER, STILL = (
    {"throttle_raise": up, "throttle_lower": down} for up, down in ((1, 0), (0, 1), (0, 0))
)
CLIMB = {"back_pressure": "420 kPa", "over": "4 s"}


@pytest.mark.parametrize(
    ("event", "outputs", "status", "found"),
    [
        ({"mode": "solution"}, RAISE, {}, "moved without the hold engaged"),
        (CLIMB, {"throttle_raise": 1, "throttle_lower": 1}, {}, "on together"),
        (CLIMB, RAISE, {}, "took the inlet past max_inlet"),
        ({"press": "acknowledge"}, LOWER, {}, "lowered under the pressure"),
        ({"fault": "tank-valve-closed"}, RAISE, {}, "chased a shut valve"),
        ({"fault": "pump-starved"}, RAISE, {}, "went on raising"),
        ({"fault": "pump-starved"}, RAISE, {}, "kept speed that had done no good"),
        (CLIMB, STILL, SILENT | {"margin_hold": 1}, "stayed short of its target"),
    ],
)
def test_a_throttle_out_of_bounds_is_found(event, outputs, status, found):
    events = [(0.5, {"press": "preset", "over": "2.2 s"}), (3, event)]
    start = {"pump": "900 kPa", "back_pressure": "300 kPa"}
    scenario = scenario_of("gpv-10", 30, start, events, settings={"has_throttle": True})
    assert simulate(scenario).passed
    run = simulate(scenario, Saboteur(scenario.profile, outputs, status))
    assert found in " ".join(check.detail for check in run.failures)


@pytest.mark.parametrize("fault", ["air-valve-stuck", "shut-off-stuck"])
def test_with_an_air_meter_a_stuck_valves_scenario_expects_its_alarm(fault):
    result = play(load_scenario(fault, ROOT / "examples/metered-cafs.toml"))
    assert "AIR_VALVE_STUCK" in [event.alarm for event in result.events]
