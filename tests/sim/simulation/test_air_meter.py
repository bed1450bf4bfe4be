"""The air meter in closed loop, on true values."""

import pytest

from support.runs import raised_at, run

ROUGH = {"hunting": "3 %", "p_water_ripple": "5 %", "p_air_ripple": "5 %", "dosing_strokes": "2 Hz"}


def attack(seconds, *events, plant=(), fitted=True, range_="30 l/s", **start):
    start = {"pump": "700 kPa", "hose_length": "40 m", **start}
    settings = {"has_air_meter": fitted, "air_meter_range": range_}
    return run("cafs-portable", seconds, start, events, plant=dict(plant), settings=settings)


def since(result, name, from_s):
    return result.trace[name][round(100 * from_s) :]


@pytest.mark.parametrize("gain", [0.7, 1, 1.3])
@pytest.mark.parametrize("expansion", [4, 8, 20])
@pytest.mark.parametrize("lag", ["0.1 s", "1 s"])
def test_the_true_expansion_is_within_five_percent_in_ten_seconds(gain, expansion, lag):
    result = attack(16, plant={"air_valve_gain": gain, "air_meter_lag": lag}, expansion=expansion)
    assert since(result, "true_expansion", 10) == pytest.approx(expansion, rel=0.05)
    assert raised_at(result) == {}


def test_without_the_meter_the_same_valve_makes_wrong_foam_and_shows_the_setting():
    result = attack(12, plant={"air_valve_gain": 0.7}, fitted=False)
    assert result.trace["true_expansion"][-1] < 6.5 and result.trace["expansion"][-1] > 7.6


def test_it_shows_what_is_measured_and_not_the_setting():
    result = attack(20, (8, {"fault": "air-valve-stuck"}), (9, {"pump": "400 kPa", "over": "1 s"}))
    assert result.trace["true_expansion"][-1] != pytest.approx(8, rel=0.1)
    assert result.trace["expansion"][-1] == pytest.approx(result.trace["true_expansion"][-1], rel=0.05)


JOB = [
    (8, {"tip": "shut"}),
    (12, {"tip": "24 mm"}),
    (16, {"mode": "solution"}),
    (19, {"mode": "foam", "expansion": 15}),
    (24, {"pump": "950 kPa", "over": "1 s"}),
]


@pytest.mark.parametrize("gain", [0.7, 1.3])
@pytest.mark.parametrize(
    ("fault", "alarms"),
    [
        ([], set()),
        ([(0, {"fault": "air-valve-stuck"})], {"AIR_VALVE_STUCK"}),
        ([(0, {"fault": "shut-off-stuck"})], {"AIR_VALVE_STUCK"}),
        ([(6, {"fault": "shut-off-stuck"})], {"AIR_VALVE_STUCK"}),
    ],
    ids=["sound", "valve shut", "shut-off shut", "shut-off open"],
)
def test_a_rough_job_alarms_only_on_a_stuck_valve(gain, fault, alarms):
    result = attack(32, *fault, *JOB, plant=ROUGH | {"air_valve_gain": gain})
    assert set(raised_at(result)) - {"SIGNAL_ROUGH"} == alarms


@pytest.mark.parametrize("mode", ["off", "water", "solution"])
def test_air_that_flows_when_it_should_not_is_alarmed(mode):
    result = attack(14, (5, {"mode": mode}), (5, {"fault": "air-bypass-open"}))
    leaks = since(result, "true_air_lps", 12).min() > 1
    assert ("AIR_LEAK" in raised_at(result)) == leaks and (leaks or mode != "solution")


@pytest.mark.parametrize("fault", ["air-meter-open", "air-meter-shorted", "air-meter-frozen"])
def test_a_failed_meter_is_told_and_the_model_carries_on_until_it_is_sound(fault):
    plant = {"air_valve_gain": 0.8}
    result = attack(32, (10, {"fault": fault}), (18, {"clear": fault}), plant=plant)
    by_model = attack(10, plant=plant, fitted=False).trace["true_expansion"][-1]
    assert list(raised_at(result)) == ["SENSOR_AIR_FLOW"] and since(result, "air_open", 2).all()
    assert result.trace["true_expansion"][1790] == pytest.approx(by_model, rel=0.03)
    assert since(result, "true_expansion", 30) == pytest.approx(8, rel=0.05)


@pytest.mark.parametrize("start", [{"mode": "water"}, {"expansion": 4, "tip": "13 mm"}, {}], ids=str)
@pytest.mark.parametrize("gain", [0.7, 1.3])
def test_a_short_circuit_is_not_taken_for_air(start, gain):
    result = attack(14, (9, {"fault": "air-meter-shorted"}), plant={"air_valve_gain": gain}, **start)
    assert list(raised_at(result)) == ["SENSOR_AIR_FLOW"]


def test_air_that_drives_the_meter_off_its_scale_is_not_blamed_on_the_meter_alone():
    surge = (9, {"fault": "air-bypass-open", "strength": 3})
    result = attack(14, surge, range_="22 l/s")
    assert {"SENSOR_AIR_FLOW", "AIR_VALVE_STUCK"} <= set(raised_at(result))


@pytest.mark.parametrize("gain", [0.7, 1.3])
@pytest.mark.parametrize(
    ("fault", "alarms"), [([], set()), ([(14, {"fault": "air-bypass-open"})], {"AIR_LEAK"})]
)
def test_a_slow_meter_is_no_leak_but_shows_one(gain, fault, alarms):
    result = attack(
        34, (15, {"mode": "solution"}), *fault, plant={"air_valve_gain": gain, "air_meter_lag": "3 s"}
    )
    assert set(raised_at(result)) == alarms
