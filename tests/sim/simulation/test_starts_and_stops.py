"""The pump's comings and goings. A GPV-10's limit is half its inlet pressure, and it is rated at 900 kPa."""

import numpy as np
import pytest

from foamsim.scenario.checks import between
from support.runs import raised_at, run

QUIET = [{"alarm": "none"}]
STOPPED = {"pump": "0 kPa", "back_pressure": "340 kPa"}
UNITS = [("gpv-10", {"back_pressure": "300 kPa"}), ("cafs-portable", {})]


@pytest.mark.parametrize("over", [0, 1, 10, 17])
@pytest.mark.parametrize("mode", ["off", "water"])
def test_a_start_and_a_stop_by_the_selector_raise_nothing(over, mode):
    events = [
        (2, {"pump": "900 kPa", "over": f"{over} s"}),
        (over + 6, {"mode": mode}),
        (over + 6.2, {"pump": "0 kPa", "over": f"{over} s"}),
    ]
    run("gpv-10", 2 * over + 30, STOPPED, events, QUIET)


@pytest.mark.parametrize(("unit", "start"), UNITS)
@pytest.mark.parametrize("over", [0, 3, 30])
def test_a_pump_that_dies_with_foam_selected_is_alarmed_within_two_seconds(unit, start, over):
    result = run(unit, over + 9, start, [(5, {"pump": "0 kPa", "over": f"{over} s"})])
    lost_s = result.trace["time_s"][np.argmax(result.trace["true_p_water_kpa"] < 100)]
    assert raised_at(result)["WATER_LOST"] - lost_s == pytest.approx(0.5, abs=0.5)


@pytest.mark.parametrize(
    ("unit", "mode", "alarmed"),
    [("gpv-10", "solution", True), ("cafs-portable", "solution", False), ("gpv-10", "flush", False)],
)
def test_solution_counts_as_foam_only_on_a_generator(unit, mode, alarmed):
    assert ("WATER_LOST" in raised_at(run(unit, 6, {"mode": mode}, [(3, {"pump": "0 kPa"})]))) == alarmed


@pytest.mark.parametrize("rate", [10, 25, 40, 100, 400])
def test_a_loss_is_alarmed_however_fast_the_pump_sags(rate):
    events = [(4, {"pump": "400 kPa", "over": f"{500 / rate} s"})]
    expect = [{"target": "loss-alarm"}] + [{"target": "early-warning"}] * (rate <= 40)
    run("gpv-10", 6 + 500 / rate, {"back_pressure": "300 kPa"}, events, expect)


@pytest.mark.parametrize("over", [0, 1, 3])
def test_easing_the_throttle_is_no_sag(over):
    start = {"pump": "1100 kPa", "back_pressure": "300 kPa"}
    run("gpv-10", 12, start, [(5, {"pump": "820 kPa", "over": f"{over} s"})], QUIET)


@pytest.mark.parametrize(("unit", "start"), UNITS)
@pytest.mark.parametrize("start_time", [5, 20])
def test_a_pump_that_never_starts_is_alarmed_after_start_time(unit, start, start_time):
    result = run(unit, start_time + 2, start | {"pump": "0 kPa"}, settings={"start_time": f"{start_time} s"})
    assert start_time < min(raised_at(result).values()) <= raised_at(result)["WATER_LOST"] < start_time + 0.5


def test_a_start_that_drags_on_is_judged_after_start_time():
    result = run("gpv-10", 22, STOPPED | {"pump": "150 kPa"}, [(0, {"pump": "900 kPa", "over": "35 s"})])
    assert raised_at(result)["CAVITATION_LOST"] == pytest.approx(20.2, abs=0.2)


def test_a_start_that_levels_off_short_is_judged_a_second_later():
    result = run("gpv-10", 8, STOPPED, [(1, {"pump": "600 kPa", "over": "3 s"})])
    assert raised_at(result)["CAVITATION_LOST"] == pytest.approx(5.5, abs=0.3)


@pytest.mark.parametrize("over", [5, 15])
def test_a_run_up_against_a_shut_valve_is_alarmed_as_it_passes_the_rated_limit(over):
    events = [(0, {"fault": "tank-valve-closed"}), (1, {"pump": "900 kPa", "over": f"{over} s"})]
    assert raised_at(run("gpv-10", over + 2, STOPPED, events))["CAVITATION_LOST"] < 1 + over / 2 + 0.8


def test_a_start_that_is_called_off_by_the_throttle_alone_is_a_lost_pump():
    events = [(1, {"pump": "900 kPa", "over": "4 s"}), (3, {"pump": "0 kPa"})]
    assert raised_at(run("gpv-10", 6, STOPPED, events))["WATER_LOST"] < 4


def test_a_pump_that_comes_back_clears_its_alarms_and_gets_a_new_start():
    events = [(3, {"pump": "0 kPa"}), (30, {"pump": "900 kPa", "over": "10 s"})]
    expect = [{"alarm": "none", "from": "5 s"}, {"signal": "alarms", "max": 0, "from": "43 s"}]
    run("gpv-10", 45, {"back_pressure": "300 kPa"}, events, expect)


@pytest.mark.parametrize(("unit", "start"), UNITS)
def test_a_reset_is_no_new_start(unit, start):
    assert raised_at(run(unit, 6, start, [(3, {"fault": "reset", "pump": "0 kPa"})]))["WATER_LOST"] < 5


def test_foam_selected_on_an_idling_pump_leaves_time_to_open_the_throttle():
    events = [(5, {"mode": "foam"}), (5.5, {"pump": "900 kPa", "over": "4 s"})]
    run("gpv-10", 14, STOPPED | {"mode": "water", "pump": "300 kPa"}, events, QUIET)


LINE = {"pump": "0 kPa", "line_diameter": "100 mm", "back_pressure": "200 kPa"}


@pytest.mark.parametrize("length", [10, 40, 100])
@pytest.mark.parametrize("plant", [{}, {"bursting_disc": "60 kPa"}, {"hunting": "5 %"}], ids=str)
def test_a_filling_line_gives_no_warning_and_once_it_is_full_the_forecast_is_back(length, plant):
    events = [(1, {"pump": "900 kPa", "over": "2 s"}), (40, {"back_pressure": "500 kPa", "over": "15 s"})]
    expect = [{"alarm": "none", "to": "40 s"}, {"target": "early-warning", "from": "40 s"}]
    run(
        "gpv-10",
        56,
        LINE | {"line_length": f"{length} m"},
        events,
        expect,
        plant={"starts_empty": True, **plant},
    )


def test_a_line_that_fills_past_the_limit_is_alarmed_all_the_same():
    start = LINE | {"line_length": "40 m", "back_pressure": "600 kPa"}
    events, expect = [(1, {"pump": "900 kPa", "over": "2 s"})], [{"target": "loss-alarm", "from": "3 s"}]
    run("gpv-10", 25, start, events, expect, plant={"starts_empty": True})


@pytest.mark.parametrize(
    ("start", "events", "why"),
    [
        ({"pump": "80 kPa"}, [], "WATER_LOST"),
        ({}, [(0, {"fault": "concentrate-empty"})], "NO_CONCENTRATE"),
        ({}, [(0, {"fault": "regulator-stuck"})], "AIR_IMBALANCE"),
        ({"tip": "5 mm"}, [], "AIR_HELD"),
    ],
)
def test_air_that_is_held_while_solution_flows_is_alarmed_with_its_reason(start, events, why):
    settings = {"has_wet_dry": why != "AIR_HELD", "has_tank_switch": False}
    result = run("cafs-portable", 7, start, events, settings=settings)
    last_air_s = result.trace["time_s"][result.trace["true_air_lps"] > 0.01].max(initial=0)
    assert raised_at(result)[why] <= last_air_s + 3


def test_air_that_keeps_being_cut_is_alarmed_too():
    result = run("cafs-portable", 20, {}, plant={"dosing_strokes": "0.35 Hz"})
    assert (np.diff(result.trace["air_open"]) < 0).sum() > 3 and raised_at(result)["NO_CONCENTRATE"] < 15


def test_a_compressor_that_tripped_keeps_its_alarm_for_as_long_as_it_holds_the_air():
    events = [(1, {"air_temperature": "130 degC"}), (4, {"air_temperature": "110 degC"})]
    expect = [{"signal": "air_open", "max": 0, "from": "3 s"}, {"signal": "alarms", "min": 1, "from": "4 s"}]
    run("cafs-portable", 20, {}, events, expect, settings={"compressor_hot": "120 degC"})


@pytest.mark.parametrize("hz", [0.2, 0.3, 0.45, 0.6, 1])
@pytest.mark.parametrize("over", [10, 16])
def test_the_troughs_of_a_hunting_engine_do_not_end_a_slow_start(hz, over):
    plant = {"hunting": "5 %", "hunting_rate": f"{hz} Hz"}
    run("gpv-10", 25, STOPPED, [(1, {"pump": "900 kPa", "over": f"{over} s"})], QUIET, plant=plant)
    short = run("gpv-10", 25, STOPPED, [(1, {"pump": "600 kPa", "over": f"{over} s"})], plant=plant)
    assert raised_at(short)["CAVITATION_LOST"] < min(1 + over + 1 / hz + 3.5, 20.5)


@pytest.mark.parametrize("start", [{}, {"pump": "0 kPa"}])
def test_a_generator_wired_with_its_sensors_swapped_says_that_and_not_that_the_foam_is_lost(start):
    events = [(0, {"fault": "sensors-swapped"}), (1, {"pump": "900 kPa", "over": "3 s"})]
    alarms = raised_at(run("gpv-10", 8, {"back_pressure": "300 kPa"} | start, events))
    assert [*alarms] == ["SENSOR_SWAPPED"]


@pytest.mark.parametrize(
    ("warning", "loss"),
    [
        ([(4, {"air_temperature": "110 degC"})], [(14, {"air_temperature": "135 degC"})]),
        ([(3, {"mode": "solution"}), (4, {"fault": "p-air-open"})], [(14, {"mode": "foam"})]),
        ([(0, {"mode": "solution", "fault": "flowmeter-jammed"})], [(14, {"mode": "foam"})]),
    ],
    ids=["a hot compressor trips", "foam is selected with a dead sensor", "or with a jammed flowmeter"],
)
def test_an_acknowledged_alarm_sounds_again_once_when_it_costs_the_foam(warning, loss):
    acknowledged = [(9, {"press": "acknowledge"}), (19, {"press": "acknowledge"})]
    trace = run("cafs-portable", 30, {}, warning + loss + acknowledged).trace

    def horn(from_s, to_s):
        return trace["horn"][between(trace, from_s, to_s)].any()

    assert horn(0, 9) and not horn(9.1, 14) and horn(14, 18) and not horn(19.1, 30)
    assert not trace["air_open"][between(trace, 16, 30)].any()


@pytest.mark.parametrize("fault", ["p-water-open", "p-air-shorted", "p-out-frozen"])
def test_mending_a_sensor_raises_no_other_alarm(fault):
    result = run("cafs-portable", 15, {}, [(4, {"fault": fault}), (10, {"clear": fault})])
    assert len(raised_at(result)) == 1 and result.trace["air_open"][-1]


def test_air_that_is_still_held_once_a_sensor_is_mended_is_alarmed():
    events = [(0, {"fault": "p-air-open"}), (10, {"clear": "p-air-open"})]
    result = run("cafs-portable", 15, {"tip": "5 mm"}, events, settings={"has_wet_dry": False})
    assert 10 < raised_at(result)["AIR_HELD"] < 13.5


@pytest.mark.parametrize("pump_kpa", [900, 1050, 1200])
@pytest.mark.parametrize("stop_s", [10, 10.03, 10.06])
def test_the_concentrate_shown_only_falls_once_dosing_stops(pump_kpa, stop_s):
    trace = run("gpv-10", 14, {"pump": f"{pump_kpa} kPa"}, [(stop_s, {"mode": "water"})]).trace
    assert trace["concentrate_pct"][between(trace, 10, 14)].max() < 7  # the top of its band
    assert trace["concentrate_pct"][-1] == 0


@pytest.mark.parametrize(("unit", "start"), [("cafs-portable", {"tip": "38 mm"}), ("gpv-10", {})])
@pytest.mark.parametrize("at_s", [3, 3.2, 3.4, 3.6, 3.8])  # right through the dosing pump's stroke
def test_a_start_with_a_jammed_flowmeter_is_dosed_within_three_seconds(unit, start, at_s):
    events = [(0, {"fault": "flowmeter-jammed"}), (at_s, {"pump": "900 kPa"})]
    plant = {"dosing_strokes": "1 Hz", "concentrate_delay": "1 s"}
    result = run(unit, 9, {"pump": "0 kPa", **start}, events, plant=plant)
    trace = result.trace
    flowing_s = trace["time_s"][trace["true_flow_lps"] > 1][0]
    assert trace["time_s"][trace["true_concentrate_lps"] > 0][0] - flowing_s < 3
    assert "SENSOR_FLOW" in raised_at(result)
    assert not trace["air_open"].any()
