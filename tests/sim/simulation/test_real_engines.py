"""Full-size units and their sensors, in closed loop."""

import numpy as np
import pytest

from foamsim import load_scenario, simulate
from support.runs import play, raised_at, run, scenario_of

LARGEST = {
    "rated_flow": "3000 gpm",
    "min_flow": "300 gpm",
    "flowmeter_k": "10 /gal",
    "dosing_flow": "300 gpm",
    "concentrate_k": "100 /gal",
    "tank_volume": "10000 gal",
}
LARGEST_CAFS = {
    **{key: value for key, value in LARGEST.items() if key != "rated_flow"},
    "pump_flow": "3000 gpm",
    "compressor_flow": "1500 cfm",
    "water_valve_area": "Cv 750",
    "air_valve_area": "Cv 70",
    "min_flow": "100 gpm",
    "flowmeter_k": "20 /gal",
    "expansion": 4,
    "concentrate": "6 %",
}
SHORT_RANGE = {"p_out_range": "600 kPa"}


def test_the_largest_generator_doses_and_alarms_without_allocating():
    start = {"pump": "900 kPa", "back_pressure": "300 kPa"}
    events = [(12, {"back_pressure": "500 kPa", "over": "10 s"})]
    expect = [{"target": name} for name in ("early-warning", "loss-alarm")] + [
        {"target": "dosing", "to": "12 s"}
    ]
    scenario = scenario_of(
        "gpv-10", 22, start, events, expect, settings=LARGEST, plant={"dosing_strokes": "3 Hz"}
    )
    result = simulate(scenario, "micropython")
    assert result.failures == []
    assert result.trace["flow_lps"][1000] == pytest.approx(189.3, rel=0.02)


def test_the_largest_cafs_holds_its_targets_without_allocating():
    start = {"pump": "1000 kPa", "hose_diameter": "15 in", "hose_length": "30 m", "tip": "7 in"}
    expect = [{"target": name, "from": "8 s"} for name in ("balance", "expansion", "dosing")] + [
        {"alarm": "none"}
    ]
    result = simulate(
        scenario_of("cafs-portable", 18, start, (), expect, settings=LARGEST_CAFS), "micropython"
    )
    assert result.failures == []
    assert result.trace["true_flow_lps"][-1] == pytest.approx(0.9 * 189.3, rel=0.05)


def test_the_engine_passes_the_attack():
    play(load_scenario("cafs-attack", "cafs-engine"))


@pytest.mark.parametrize("expansion", [4, 8])
def test_an_engine_on_one_long_narrow_hose_keeps_its_air_on(expansion):
    start = {
        "pump": "75 psi",
        "hose_diameter": "1.75 in",
        "hose_length": "600 ft",
        "tip": "2 in",
        "expansion": expansion,
    }
    plant = {"friction_factor": 1.5, "water_valve_gain": 1.14, "lag": 0.5, "p_water_ripple": "3 %"}
    result = run("cafs-engine", 25, start, (), [{"alarm": "none"}], plant=plant)
    assert result.trace["air_open"][500:].all()


@pytest.mark.parametrize("signal", ["0.5-4.5 V", "1-5 V"])
@pytest.mark.parametrize("fault", ["p-water-open", "p-air-shorted", "p-out-open", "p-out-frozen"])
def test_voltage_sensors_make_foam_and_their_faults_are_seen(signal, fault):
    alarm = "SENSOR_" + fault.rpartition("-")[0].upper().replace("-", "_")
    expect = [{"target": "balance", "to": "5 s"}, {"alarm": "none", "to": "5 s"}]
    start = {"pump": "1000 kPa", "hose_length": "40 m"}
    result = run(
        "cafs-portable", 7, start, [(5, {"fault": fault})], expect, settings={"pressure_signal": signal}
    )
    assert 5 < raised_at(result)[alarm] <= 5 + (1.5 if "frozen" in fault else 0.3)


@pytest.mark.parametrize(("signal", "shift_kpa"), [("0.5-4.5 V", 0.04 * (200 + 800)), ("1-5 V", 0)])
def test_a_ratiometric_sensor_follows_its_supply(signal, shift_kpa):
    plant = {"sensor_supply": 1.04, "p_water_offset": "0 kPa"}
    trace = run("gpv-10", 2, {"pump": "810 kPa"}, settings={"pressure_signal": signal}, plant=plant).trace
    assert np.mean((trace["p_water_kpa"] - trace["true_p_water_kpa"])[100:]) == pytest.approx(
        shift_kpa, abs=1
    )


@pytest.mark.parametrize("saturating", [False, True])
@pytest.mark.parametrize("signal", ["4-20 mA", "0.5-4.5 V"])
def test_a_shut_valve_is_a_loss_though_it_drives_a_short_range_sensor_off_its_scale(signal, saturating):
    expect = [{"alarm": "none", "to": "5 s"}, {"target": "loss-alarm"}]
    settings, plant = SHORT_RANGE | {"pressure_signal": signal}, {"saturating": saturating}
    run(
        "gpv-10",
        7,
        {"back_pressure": "300 kPa"},
        [(5, {"fault": "tank-valve-closed"})],
        expect,
        settings=settings,
        plant=plant,
    )


def test_a_sensor_that_stops_at_its_top_cannot_hide_a_limit_beyond_it():
    start, events = (
        {"pump": "1250 kPa", "back_pressure": "300 kPa"},
        [(3, {"back_pressure": "700 kPa", "over": "20 s"})],
    )
    result = run("gpv-10", 24, start, events, settings={"p_out_range": "500 kPa"}, plant={"saturating": True})
    lost_s = result.trace["time_s"][300:][result.trace["true_cavitating"][300:].argmin()]
    assert raised_at(result)["SENSOR_P_OUT"] < lost_s and np.isnan(result.trace["margin_kpa"][-1])


NARROW = {"pump": "100 psi", "hose_diameter": "1.75 in", "hose_length": "600 ft", "tip": "0.9375 in"}


@pytest.mark.parametrize(("fault", "pump"), [("flowmeter-jammed", "85 psi"), ("sensors-swapped", "100 psi")])
def test_an_alarm_outlasts_the_drop_that_its_own_open_valve_takes_away(fault, pump):
    trace = run("cafs-engine", 25, NARROW | {"pump": pump}, [(0, {"fault": fault})]).trace
    assert (trace["alarms"][400:] != 0).mean() > 0.95


def test_air_that_is_falling_with_the_pump_is_not_starved():
    start = NARROW | {"hose_length": "460 ft", "tip": "2 in"}
    plant = {"starts_empty": True, "friction_factor": 1.3, "regulator_gain": 0.934, "water_valve_gain": 1.15}
    events = [(3.4, {"pump": "49 psi", "over": "1.8 s"})]
    run("cafs-engine", 9, start, events, [{"alarm": "none"}], plant=plant)


def test_an_air_valve_that_is_asked_for_less_than_it_can_control_does_not_shut():
    """A Cv of 10 with a rangeability of 11 passes 27 l/s at its least, and wet foam in one hose needs 18."""
    start = {"pump": "148 psi", "hose_diameter": "1.75 in", "hose_length": "400 ft", "tip": "0.9375 in"}
    trace = run("cafs-engine", 12, start | {"expansion": 4}, settings={"air_valve_rangeability": 11}).trace
    assert trace["true_expansion"][600:].min() > 3.5 and trace["true_expansion"][600:].max() < 7


def test_a_shut_valve_stays_a_loss_when_the_rising_inlet_takes_the_limit_off_the_scale():
    start, events = {"pump": "950 kPa", "back_pressure": "200 kPa"}, [(4, {"fault": "tank-valve-closed"})]
    expect = [{"alarm": "CAVITATION_LOST", "from": "4 s"}]
    trace = run("gpv-10", 12, start, events, expect, settings={"p_out_range": "450 kPa"}).trace
    assert (trace["alarms"][600:].astype(int) & 1).all()
