"""A check says what it found and what is allowed, and a pass does not read like a failure."""

import re

import pytest

from foamsim import load_scenario, simulate
from foamsim.scenario.checks.wording import figure
from foamsim.trace.columns import SIMULATED_COLUMNS
from support.runs import scenario_of


def details(expect, start=(), events=(), unit="cafs-portable", **more):
    run = simulate(scenario_of(unit, 10, dict(start), events, expect, **more))
    return [check.detail for check in run.checks[-len(expect) :]]


def test_a_band_is_given_in_the_quantitys_own_terms():
    targets = [{"target": name} for name in ("balance", "expansion", "dosing")]
    balance, expansion, dosing = details(targets, {"concentrate": "0.5 %", "expansion": 10})
    assert re.fullmatch(
        r"Air pressure [\d.]+ to [\d.]+ % above the water's \(0 to 5 % above allowed\)\.", balance
    )
    assert re.fullmatch(r"Expansion [\d.]+ to [\d.]+, set to 10 \(9 to 11 allowed\)\.", expansion)
    assert re.fullmatch(r"Concentrate 0\.\d\d( to 0\.\d\d)? % \(0\.5 to 0\.7 % allowed\)\.", dosing)


def test_a_state_is_given_in_words():
    shut = {"signal": "air_open", "max": 0, "from": "2 s", "to": "4 s"}
    assert details([shut]) == ["From 2 to 4 s: Air shut-off was open at 2.00 s (it must stay shut)."]


def test_a_failure_says_when():
    events = [(4, {"fault": "p-air-open"})]
    expect = [
        {"alarm": "SENSOR_P_AIR", "from": "8 s"},
        {"signal": "p_air_kpa", "min": 0, "from": "1 s"},
        {"signal": "true_air_lps", "min": 1, "from": "2 s"},
    ]
    early, unknown, low = details(expect, {}, events)
    assert re.search(r"came at 4\.\d+ s, but was expected from 8 to 10 s", early)
    assert re.search(r"unknown at 4\.\d+ to 10\.00 s", unknown)
    assert re.search(r"first outside that at 4\.\d+ s", low)


def test_air_under_the_water_is_said_to_be_below_it():
    (said,) = details([{"target": "balance"}], plant={"p_air_offset": "60 kPa"})
    assert re.match(r"Air pressure [\d.]+ to [\d.]+ % below the water's", said)


def test_a_warning_that_never_came_has_no_time():
    events = [(3, {"back_pressure": "330 kPa"})]
    (said,) = details([{"target": "loss-alarm"}], {}, events, "gpv-10", plant={"limit_gain": 0.7})
    assert said.startswith("The alarm never came")


def test_every_column_can_be_told_without_its_name():
    expect = [{"signal": name, "min": -1e6, "from": "9 s"} for name in SIMULATED_COLUMNS]
    for said in details(expect):
        assert not re.search(r"_|\de[-+]|\b(nan|inf)\b", said)


@pytest.mark.parametrize(
    ("value", "limit", "shown"), [(5.004, 5, "5.004"), (4.96, 5, "4.96"), (5, 5, "5.0"), (3.14, 5, "3.1")]
)
def test_rounding_never_hides_which_side_of_its_limit_a_figure_is(value, limit, shown):
    assert figure(value, 1, limit) == shown


@pytest.mark.parametrize("name", ["cafs-attack", "subsurface-backpressure", "hang", "p-out-frozen"])
def test_a_kept_rule_says_what_went_right(name):
    for check in simulate(load_scenario(name)).checks:
        assert check.passed and not re.search(r"There was|there was|No foam|Fail|  ", check.detail)
        assert re.fullmatch(r"[A-Z].*\.", check.detail)


def test_an_alarm_that_kept_the_rule_is_told_before_the_gap_at_the_start():
    checks = {check.name: check.detail for check in simulate(load_scenario("p-air-open")).checks}
    assert checks["safety: never silent"].startswith("The alarm came within")


def test_a_pass_owns_up_to_time_that_was_not_judged():
    checks = {check.name: check.detail for check in simulate(load_scenario("shut-off-stuck")).checks}
    assert "Not judged during shut-off-stuck" in checks["safety: never silent"]
