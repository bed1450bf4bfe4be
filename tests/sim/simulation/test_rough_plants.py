"""Each disturbance at its worst: foam in band with no horn, and as its twin, the real alarm still comes."""

import numpy as np
import pytest

from foamsim.scenario.checks import between
from support.runs import raised_at, run


def ripple(tapping, hz):
    return {f"{tapping}_ripple": "10 %", f"{tapping}_ripple_rate": f"{hz} Hz"}


def hunting(hz):
    return {"hunting": "5 %", "hunting_rate": f"{hz} Hz"}


BOTH = [
    *(ripple(tapping, hz) for tapping in ("p_water", "p_out") for hz in (3, 4.4, 7, 47, 99.8, 200)),
    ripple("p_water", 47) | {"input_filter": "0.5 ms"},
    ripple("p_water", 4.4) | ripple("p_out", 4.6),
    *map(hunting, (0.2, 0.45, 1)),
    *({"dosing_strokes": f"{hz} Hz"} for hz in (1, 1.4, 5)),
    {"noise": "0 kPa"},
    {"damping": "1 s"},
    {"update_rate": "10 Hz", "noise": "0 kPa"},
    {"flowmeter_inertia": "0.5 s"},
    {"concentrate_delay": "1 s"},
    ripple("p_water", 7) | hunting(0.4) | {"dosing_strokes": "1 Hz", "damping": "0.3 s"},
]
CAFS = [
    *BOTH,
    ripple("p_air", 4.4),
    ripple("p_air", 47),
    {"water_valve_stiction": "5 %"},
    {"water_valve_rangeability": 50},
    {"starts_empty": True, "hose_rise": "15 m", "friction_factor": 2},
]
NO_HORN = {"alarm": "none", "except": "SIGNAL_ROUGH"}


def lag_s(plant):
    return float(plant.get("damping", "0").split()[0]) + 0.1 * ("update_rate" in plant)


def swing(trace, column, from_s, to_s):
    """From the lowest figure shown to the highest, as a share of their mean."""
    shown = trace[column][between(trace, from_s, to_s)]
    return np.ptp(shown) / shown.mean()


@pytest.mark.parametrize("plant", CAFS, ids=str)
def test_a_cafs_makes_foam_through_a_shut_tip_and_then_alarms_for_each_real_fault(plant):
    events = [
        (24, {"tip": "shut"}),
        (36, {"tip": "24 mm"}),
        (46, {"fault": "dosing-pump-seized"}),
        (51, {"clear": "dosing-pump-seized"}),
        (57, {"fault": "regulator-stuck"}),
        (58, {"pump": "1000 kPa"}),
        (66, {"fault": "water-lost"}),
    ]
    learned_s = 6 * ("water_valve_rangeability" in plant)  # the profile does not state it
    expect = [
        {"target": name, "from": f"{learned_s} s", "to": "24 s"}
        for name in ("balance", "expansion", "dosing")
    ]
    expect += [NO_HORN | {"to": "46 s"}, {"signal": "air_open", "min": 1, "from": "2 s", "to": "24 s"}]
    expect += [{"signal": "air_open", "min": 1, "from": "40 s", "to": "46 s"}]
    result = run("cafs-portable", 70, {"hose_length": "40 m"}, events, expect, plant=plant)
    alarms, trace = raised_at(result), result.trace
    assert alarms["NO_CONCENTRATE"] < 46 + 2.5
    assert alarms["AIR_IMBALANCE"] < 58 + 5 + lag_s(plant)
    assert alarms["WATER_LOST"] < 66 + 2 + lag_s(plant)
    # 80 % of the compressor's 20 l/s, at an expansion of 8
    assert trace["true_flow_lps"][between(trace, 14, 24)].mean() == pytest.approx(16 / 7, rel=0.1)
    if "hunting" not in plant:
        assert swing(trace, "p_water_kpa", 14, 24) < 0.01 and swing(trace, "flow_lps", 14, 24) < 0.07
    assert swing(trace, "concentrate_pct", 14, 24) < 0.1 and swing(trace, "expansion", 14, 24) < 0.1


@pytest.mark.parametrize("plant", BOTH, ids=str)
@pytest.mark.parametrize(
    ("trouble", "alarm", "within_s"),
    [
        ({"back_pressure": "500 kPa"}, "CAVITATION_LOST", 1),
        ({"fault": "tank-valve-closed"}, "CAVITATION_LOST", 0.5),
        ({"fault": "water-lost"}, "WATER_LOST", 2),
        ({"pump": "700 kPa", "back_pressure": "200 kPa"}, "INLET_PRESSURE_LOW", 3.5),
    ],
    ids=["back pressure", "valve", "pump", "low inlet"],
)
def test_a_generator_at_20_percent_margin_is_quiet_until_the_trouble_is_real(plant, trouble, alarm, within_s):
    expect = [NO_HORN | {"to": "20 s"}, {"target": "dosing", "to": "20 s"}]
    result = run("gpv-10", 26, {"back_pressure": "355 kPa"}, [(20, trouble)], expect, plant=plant)
    assert raised_at(result)[alarm] <= 20 + within_s + 2 * lag_s(plant)
    if "hunting" not in plant:
        assert swing(result.trace, "margin_kpa", 10, 20) < 0.1


@pytest.mark.parametrize("plant", BOTH, ids=str)
def test_rising_back_pressure_is_forecast_and_its_loss_alarmed(plant):
    events = [(8, {"back_pressure": "500 kPa", "over": "12.5 s"})]
    expect = [{"target": "early-warning"}, {"target": "loss-alarm"}]
    run("gpv-10", 22, {"back_pressure": "250 kPa"}, events, expect, plant=plant)


@pytest.mark.parametrize("plant", [{}, ripple("p_water", 7), hunting(0.3), {"update_rate": "10 Hz"}], ids=str)
@pytest.mark.parametrize("sensor", ["water", "air", "out"])
def test_a_transmitter_that_freezes_is_found_whatever_else_is_going_on(plant, sensor):
    result = run("cafs-portable", 7, {}, [(5, {"fault": f"p-{sensor}-frozen"})], plant=plant)
    assert raised_at(result)[f"SENSOR_P_{sensor.upper()}"] < 6.5


@pytest.mark.parametrize(
    ("unit", "sensor", "pump"),
    [
        ("cafs-portable", "water", 400),
        ("cafs-portable", "air", 400),
        ("cafs-portable", "out", 400),
        ("gpv-10", "water", 600),
    ],
)
def test_a_noiseless_one_is_found_once_another_signal_moves_without_it(unit, sensor, pump):
    events = [(8, {"fault": f"p-{sensor}-frozen"}), (12, {"pump": f"{pump} kPa"})]
    alarms = raised_at(run(unit, 16, {}, events, plant={"noise": "0 kPa"}))
    assert 12 < alarms[f"SENSOR_P_{sensor.upper()}"] < 15


@pytest.mark.parametrize("expansion", [4, 8, 20])
@pytest.mark.parametrize(
    "stated",
    [{"air_valve_rangeability": 50}, {"air_valve_stiction": "5 %"}, {"water_valve_rangeability": 50}],
    ids=str,
)
def test_a_valve_that_the_profile_describes_holds_the_expansion(expansion, stated):
    expect = [{"target": "expansion"}, {"alarm": "none"}]
    run("cafs-portable", 20, {"expansion": expansion}, [(10, {"pump": "950 kPa"})], expect, settings=stated)


@pytest.mark.parametrize("strength", [0.15, 0.4, 1, 3])
def test_false_pulses_on_a_shut_line_are_alarmed_and_let_no_air_in(strength):
    events = [(5, {"fault": "flowmeter-chattering", "strength": strength})]
    expect = [
        {"signal": "true_air_lps", "max": 0, "from": "4 s"},
        {"signal": "alarms", "min": 1, "from": "9 s"},
    ]
    assert "SENSOR_MISMATCH" in raised_at(run("cafs-portable", 30, {"tip": "shut"}, events, expect))


@pytest.mark.parametrize("strength", [0.3, 0.6, 2])
def test_false_pulses_cannot_talk_the_trim_into_shutting_the_water_off(strength):
    events = [(12, {"fault": "flowmeter-chattering", "strength": strength})]
    expect = [{"signal": "true_flow_lps", "min": 0.35, "from": "10 s"}]
    run("cafs-portable", 40, {"expansion": 18}, events, expect, plant={"water_valve_rangeability": 50})
