"""The control targets, on the plant's true values."""

import numpy as np
import pytest

from foamsim import load_scenario
from foamsim.scenario.checks import between
from foamsim.scenario.faults import FAULTS
from support.runs import play, run


def targets(*names):
    return [{"target": name} for name in names] + [{"alarm": "none"}]


@pytest.mark.parametrize("name", FAULTS)
def test_every_faults_own_scenario(name):
    assert play(load_scenario(name)).passed


@pytest.mark.parametrize("over", ["0 s", "2 s"])
@pytest.mark.parametrize(("low", "tip"), [(276, "13 mm"), (276, "38 mm"), (500, "24 mm"), (733, "24 mm")])
def test_air_is_back_in_its_band_two_seconds_after_a_300_kpa_change_and_does_not_hunt(low, tip, over):
    steps = [(8, {"pump": f"{low + 300} kPa", "over": over}), (16, {"pump": f"{low} kPa", "over": over})]
    trace = run(
        "cafs-portable",
        34,
        {"pump": f"{low} kPa", "tip": tip, "hose_length": "40 m"},
        steps,
        targets("balance"),
    ).trace
    above = 100 * (trace["true_p_air_kpa"] / trace["true_p_water_kpa"] - 1)
    settled = between(trace, 10 + int(over[0]), 15.99) | between(trace, 18 + int(over[0]), 34)
    assert above[settled].min() >= 0 and above[settled].max() <= 5  # whether or not the air is open
    assert np.ptp(above[between(trace, 26, 34)]) < 1.5


@pytest.mark.parametrize("expansion", [4, 8, 20])
@pytest.mark.parametrize(
    ("pump", "tip", "air", "altitude"),
    [(276, 38, -30, 0), (700, 13, 20, 2000), (1033, 24, 100, 0), (550, 24, 60, 1000)],
)
def test_expansion_and_dosing_hold_across_the_range(expansion, pump, tip, air, altitude):
    start = {
        "pump": f"{pump} kPa",
        "tip": f"{tip} mm",
        "air_temperature": f"{air} degC",
        "expansion": expansion,
    }
    run(
        "cafs-portable",
        16,
        start,
        expect=targets("balance", "expansion", "dosing"),
        settings={"altitude": f"{altitude} m"},
    )


@pytest.mark.parametrize(
    ("unit", "share"),
    [("cafs-portable", 0.1), ("cafs-portable", 1), ("gpv-10", 0.1), ("gpv-10", 3), ("gpv-30", 6)],
)
@pytest.mark.parametrize("gain", [0.8, 1, 1.2])
def test_dosing_is_in_its_band_five_seconds_after_a_flow_change(unit, share, gain):
    changes = (
        ({"expansion": 20}, {"expansion": 5})
        if unit == "cafs-portable"
        else ({"pump": "1200 kPa"}, {"pump": "800 kPa"})
    )
    run(
        unit,
        28,
        {"concentrate": f"{share} %"},
        zip((10, 19), changes, strict=True),
        targets("dosing"),
        plant={"dosing_gain": gain},
    )


def test_a_dosing_pump_that_cannot_keep_up_says_so_and_does_not_wind_up():
    result = run(
        "cafs-portable",
        30,
        {"concentrate": "3 %"},
        [(15, {"concentrate": "0.5 %"})],
        [{"target": "dosing", "from": "15 s"}],
    )
    assert [(event.alarm, event.active) for event in result.events] == [
        ("DOSING_LIMIT", True),
        ("DOSING_LIMIT", False),
    ]


def test_a_compressor_that_cannot_keep_up_says_so_and_keeps_its_balance():
    result = run(
        "cafs-portable",
        10,
        {"expansion": 12},
        expect=[{"target": "balance"}],
        settings={"has_wet_dry": False},
    )
    assert [event.alarm for event in result.events] == ["COMPRESSOR_LIMIT"]


def test_a_long_starvation_does_not_wind_up_the_air_pressure():
    events = [(5, {"fault": "compressor-starved"}), (30, {"clear": "compressor-starved"})]
    trace = run(
        "cafs-portable", 45, {"pump": "500 kPa"}, events, [{"target": "balance", "from": "37 s"}]
    ).trace
    assert (trace["true_p_air_kpa"] / trace["true_p_water_kpa"]).max() < 1.12


def test_changing_modes_sends_no_slug_of_air():
    modes = ["solution", "foam", "water", "foam", "off", "foam"]
    trace = run(
        "cafs-portable",
        30,
        {},
        [(4 + 4 * n, {"mode": mode}) for n, mode in enumerate(modes)],
        [{"alarm": "none"}],
    ).trace
    assert np.nanmax(trace["true_expansion"]) < 8 * 1.2
    assert (np.diff(trace["air_open"]) > 0).sum() == 4


def test_a_jammed_flowmeter_does_not_interrupt_the_foam_and_lost_water_still_does():
    events = [(8, {"fault": "flowmeter-jammed"}), (14, {"pump": "850 kPa"}), (22, {"fault": "water-lost"})]
    expect = [
        {"signal": "air_open", "min": 1, "from": "1 s", "to": "22 s"},
        {"target": "expansion"},
        {"target": "dosing", "to": "22 s"},
    ]
    assert (
        run("cafs-portable", 25, {}, events, expect, plant={"water_valve_gain": 1.2}).trace["air_open"][-1]
        == 0
    )


def test_a_drifted_sensor_cannot_pass_for_a_jam_when_the_water_stops():
    events = [(2, {"fault": "p-water-drifting", "strength": 2}), (10, {"fault": "water-lost"})]
    run("cafs-portable", 30, {}, events, [{"signal": "true_air_lps", "max": 0, "from": "10.7 s"}])


@pytest.mark.parametrize(("unit", "limit"), [("gpv-10", 445), ("gpv-30", 445), ("lab-venturi", 2050)])
@pytest.mark.parametrize(("rate", "start_share"), [(20, 0.8), (20, 0.5), (2, 0.85)])
def test_the_warning_comes_two_seconds_before_the_loss(unit, limit, rate, start_share):
    begin = limit - min(limit * (1 - start_share), 10 * rate + 0.12 * limit)
    seconds = min((limit * 1.04 - begin) / rate, 300)
    ramp = {"back_pressure": f"{begin + rate * seconds} kPa", "over": f"{seconds} s"}
    run(
        unit,
        seconds + 4,
        {"back_pressure": f"{begin} kPa"},
        [(3, ramp)],
        [{"target": "early-warning"}, {"target": "loss-alarm"}],
    )


@pytest.mark.parametrize(
    "change", [{"back_pressure": "480 kPa"}, {"back_pressure": "880 kPa"}, {"fault": "tank-valve-closed"}]
)
def test_a_sudden_loss_alarms_within_half_a_second(change):
    run("gpv-10", 7, {"back_pressure": "300 kPa"}, [(5, change)], [{"target": "loss-alarm"}])


@pytest.mark.parametrize("pump", ["550 kPa", "400 kPa"])
def test_so_does_a_loss_from_a_pump_that_drops_and_stays_down(pump):
    expect = [{"target": "loss-alarm"}, {"alarm": "INLET_PRESSURE_LOW"}]
    run("gpv-10", 10, {"back_pressure": "300 kPa"}, [(5, {"pump": pump})], expect)


def test_a_slowly_sagging_pump_is_not_taken_for_one_that_is_stopping():
    run(
        "gpv-10",
        34,
        {"back_pressure": "340 kPa"},
        [(3, {"pump": "600 kPa", "over": "30 s"})],
        [{"target": "early-warning"}],
    )


def test_a_loss_is_not_missed_when_the_emptied_line_lowers_the_back_pressure():
    start = {"line_length": "30 m", "line_diameter": "80 mm", "back_pressure": "350 kPa"}
    expect = [{"target": "loss-alarm"}]
    run("gpv-10", 60, start, [(5, {"back_pressure": "430 kPa", "over": "55 s"})], expect)


def test_the_inlet_pressure_that_it_asks_for_restores_the_margin():
    start = {"back_pressure": "470 kPa"}
    needed = run("gpv-10", 4, start).trace["restore_inlet_kpa"][-1]
    trace = run("gpv-10", 12, start, [(4, {"pump": f"{needed} kPa"})]).trace
    assert (trace["true_cavitating"][-1], trace["alarms"][-1]) == (1, 0)


def test_the_time_to_loss_is_the_margin_over_its_rate():
    trace = run(
        "gpv-10", 12, {"back_pressure": "200 kPa"}, [(2, {"back_pressure": "300 kPa", "over": "10 s"})]
    ).trace
    assert trace["time_to_loss_s"][-1] == pytest.approx(trace["true_margin_kpa"][-1] / 10, rel=0.1)


def test_an_hour_at_20_percent_margin_raises_nothing():
    trace = run(
        "gpv-10",
        3600,
        {"back_pressure": "355 kPa"},
        expect=[{"alarm": "none"}],
        settings={"tank_volume": "3000 l"},
    ).trace
    assert trace["true_margin_kpa"][-1] / trace["true_limit_kpa"][-1] == pytest.approx(0.2, abs=0.002)
