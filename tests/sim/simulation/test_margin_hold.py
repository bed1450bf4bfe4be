"""The margin hold in closed loop, on true values. A GPV-10's limit is half its inlet pressure."""

import numpy as np
import pytest

from foamfw.core.signals import AT_CEILING, BLOCKED
from support.runs import raised_at, run

ENGAGE = (4, {"press": "preset", "over": "2.2 s"})
CLIMB = (8, {"back_pressure": "500 kPa", "over": "20 s"})
ENGINES = [{"engine_lag": f"{lag} s", "throttle_gain": gain} for lag in (0.5, 3) for gain in (0.5, 2)]
ROUGH = {"hunting": "5 %", "hunting_rate": "0.3 Hz", "p_water_ripple": "10 %", "p_out_ripple": "10 %"}
each_engine = pytest.mark.parametrize("engine", ENGINES, ids=str)


def fire(seconds, *events, plant=(), max_inlet="1700 kPa", **settings):
    settings |= {"has_throttle": True, "max_inlet": max_inlet, "pressure_range": "2000 kPa"}
    start = {"pump": "900 kPa", "back_pressure": "300 kPa"}
    return run("gpv-10", seconds, start, events, plant=dict(plant), settings=settings)


def since(result, name, from_s):
    return result.trace[name][round(100 * from_s) :]


def moves(result, from_s=0):
    drive = since(result, "throttle_raise", from_s) - since(result, "throttle_lower", from_s)
    return drive[drive != 0]


@each_engine
@pytest.mark.parametrize(("plant", "most"), [({}, 0.235), ({"damping": "1 s"}, 0.235), (ROUGH, 0.27)])
def test_it_follows_ten_kpa_a_second_with_no_alarm_and_comes_to_rest(engine, plant, most):
    result = fire(100, ENGAGE, CLIMB, plant=engine | plant)
    assert set(raised_at(result)) <= {"SIGNAL_ROUGH"}
    assert 0.19 <= 1 - 500 / since(result, "true_limit_kpa", 80).mean() <= most
    assert np.count_nonzero(np.diff(moves(result, 28))) <= 2
    assert len(moves(result, 80)) <= 50


@pytest.mark.parametrize("period_s", [8, 12])
@pytest.mark.parametrize("delay_s", [0, 2, 4, 6])
@pytest.mark.parametrize("starved", [False, True])
def test_slow_hunting_is_no_starved_pump_and_hides_none(period_s, delay_s, starved):
    plant = {"hunting": "5 %", "hunting_rate": f"{1 / period_s} Hz", "throttle_gain": 0.5}
    fault = [(13, {"fault": "pump-starved"})] * starved
    result = fire(45, ENGAGE, *fault, (14 + delay_s, CLIMB[1]), plant=plant)
    assert ("THROTTLE_NO_EFFECT" in raised_at(result)) == starved


def test_the_same_fire_without_it_loses_the_foam():
    result = fire(30, CLIMB)
    assert "CAVITATION_LOST" in raised_at(result) and not len(moves(result))


def test_the_target_is_a_setting():
    result = fire(60, ENGAGE, margin_target="40 %")
    assert since(result, "true_p_water_kpa", 50) == pytest.approx(2 * 300 / 0.6, rel=0.04)


@each_engine
def test_it_comes_back_down_but_not_under_where_it_was_engaged(engine):
    up, down = (
        (8, {"back_pressure": "420 kPa", "over": "12 s"}),
        (25, {"back_pressure": "100 kPa", "over": "9 s"}),
    )
    inlet_kpa = since(fire(120, ENGAGE, up, down, plant=engine), "true_p_water_kpa", 4)
    assert inlet_kpa.max() > 1020 and inlet_kpa.min() >= 0.99 * inlet_kpa[0] and inlet_kpa[-1] < 950


@each_engine
@pytest.mark.parametrize("plant", [{}, {"damping": "1 s"}, ROUGH], ids=["smooth", "damped", "rough"])
def test_it_stops_short_of_max_inlet_and_says_so_and_the_loss_is_still_alarmed(engine, plant):
    far = (8, {"back_pressure": "640 kPa", "over": "34 s"})
    result = fire(48, ENGAGE, far, plant=engine | plant, max_inlet="1200 kPa")
    assert 1060 < result.trace["true_p_water_kpa"].max() <= 1200
    assert {"HOLD_LIMITED", "CAVITATION_MARGIN_LOW", "CAVITATION_LOST"} <= set(raised_at(result))
    assert result.trace["margin_hold"][-1] == AT_CEILING


@each_engine
def test_it_does_not_chase_a_shut_valve_and_carries_on_once_that_opens(engine):
    shut, opened = (8, {"fault": "tank-valve-closed"}), (20, {"clear": "tank-valve-closed"})
    result = fire(45, ENGAGE, shut, opened, (26, {"back_pressure": "400 kPa", "over": "10 s"}), plant=engine)
    assert (
        result.trace["true_throttle_kpa"][:2000].max() == 0 and result.trace["margin_hold"][1900] == BLOCKED
    )
    assert {"HOLD_LIMITED", "CAVITATION_LOST"} <= set(raised_at(result))
    assert result.trace["true_p_water_kpa"][-1] > 980


def test_it_does_not_chase_a_blocked_throat():
    result = fire(30, ENGAGE, (7, {"fault": "throat-blocked"}), CLIMB)
    assert not len(moves(result)) and "HOLD_LIMITED" in raised_at(result)


@each_engine
def test_on_a_starved_pump_it_stops_in_three_seconds_and_gives_back(engine):
    result = fire(30, ENGAGE, (7, {"fault": "pump-starved"}), CLIMB, plant=engine)
    raising_s = np.flatnonzero(result.trace["throttle_raise"]) / 100
    assert raising_s[-1] - raising_s[0] <= 3 and "THROTTLE_NO_EFFECT" in raised_at(result)
    assert result.trace["true_throttle_kpa"][-1] == pytest.approx(0, abs=12 * engine["throttle_gain"])
    assert result.trace["margin_hold"][-1] == 0


@each_engine
def test_a_pump_that_starves_in_mid_climb_is_told_as_soon(engine):
    result = fire(35, ENGAGE, CLIMB, (20, {"fault": "pump-starved"}), plant=engine)
    assert not result.trace["throttle_raise"][2300:].any() and raised_at(result)["THROTTLE_NO_EFFECT"] < 25


@each_engine
def test_a_throttle_at_its_stop_is_left_within_three_percent_of_it(engine):
    result = fire(50, ENGAGE, CLIMB, (20, {"fault": "throttle-at-stop"}), plant=engine)
    added_kpa = result.trace["true_throttle_kpa"]
    assert "THROTTLE_NO_EFFECT" in raised_at(result) and added_kpa.max() - added_kpa[-1] <= 0.03 * (
        900 + added_kpa.max()
    )


@pytest.mark.parametrize(
    ("event", "alarmed"),
    [
        ({"fault": "p-water-open"}, True),
        ({"fault": "p-out-shorted"}, True),
        ({"fault": "reset"}, True),
        ({"mode": "solution"}, False),
        ({"press": "preset"}, False),
    ],
    ids=str,
)
def test_it_lets_go_for_good(event, alarmed):
    mended = {"clear": event["fault"]} if event.get("fault", "reset") != "reset" else {"mode": "foam"}
    result = fire(30, ENGAGE, CLIMB, (16, event), (18, mended))
    assert len(moves(result)) and not len(moves(result, 16.5))
    assert ("HOLD_DROPPED" in raised_at(result)) == alarmed
