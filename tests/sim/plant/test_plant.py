"""The plant against physics, and against how hard it has to be."""

from random import Random

import numpy as np
import pytest
from scipy import signal

from foamfw.core.signals import FULL_DUTY, Inputs, Outputs
from foamsim import load_profile
from foamsim.plant.assembly import Plant
from foamsim.plant.instruments import Response, Transmitter
from foamsim.plant.parts import Valve
from foamsim.plant.world import Deviations, World


def plant(unit="cafs-portable", deviations=None, **world):
    return Plant(load_profile(unit), Deviations(**deviations or {}), World(**world), seed=1)


def drive(unit, seconds, **outputs):
    """Returns the truth at each step."""
    driven = Outputs()
    vars(driven).update(outputs)
    history = []
    for _ in range(round(seconds * 100)):
        unit.step(driven)
        history.append(vars(unit.truth).copy())
    return {name: np.array([row[name] for row in history]) for name in history[0]}


def test_the_regulator_has_dead_time_lag_and_hysteresis():
    unit = plant()
    pressure = drive(unit, 3, regulator_duty=FULL_DUTY // 2)["p_air"]
    dead_s = np.argmax(pressure > 0) / 100
    assert dead_s >= 0.05
    assert np.argmax(pressure > 0.632 * pressure[-1]) / 100 - dead_s >= 0.15
    drive(unit, 3, regulator_duty=FULL_DUTY * 6 // 10)
    assert drive(unit, 3, regulator_duty=FULL_DUTY // 2)["p_air"][-1] > pressure[-1] + 3e3


def test_a_sensor_is_noisy_and_quantised():
    sensor = Transmitter("p-air", (0, 1.6e6), (1, 0), Deviations().noise, Response(), Random(1))
    sensor.follow(800e3, {})
    counts = np.array([sensor.read({}) for _ in range(20_000)])
    pascals = (counts / 65535 * 22 - 4) / 16 * 1.6e6
    assert pascals.mean() == pytest.approx(800e3, abs=100)
    assert pascals.std() == pytest.approx(2000, rel=0.03)
    assert set(counts % 16) == {0}


def test_the_concentrate_pump_follows_the_measured_table():
    measured = dict(zip(range(1, 11), (1, 5, 13, 22, 30, 38, 46, 52, 60, 60), strict=True))
    for knob, ml_s in {0.5: 0, **measured}.items():
        assert drive(plant(), 3, dosing_duty=round(FULL_DUTY * knob / 10))["concentrate"][
            -1
        ] * 1e6 == pytest.approx(ml_s, abs=0.01)


def test_water_through_hose_and_tip_loses_what_darcy_and_bernoulli_say():
    truth = drive(plant(), 5)
    flow = truth["flow"][-1]
    speed = flow / (np.pi * 0.051**2 / 4)
    factor = 0.11 * (0.128 / 51 + 68 / (speed * 0.051 / 1.004e-6)) ** 0.25
    tip = 998.2 / 2 * (flow / (np.pi * 0.024**2 / 4)) ** 2
    assert truth["p_out"][-1] == pytest.approx(factor * 100 / 0.051 * 998.2 * speed**2 / 2 + tip, rel=0.005)
    assert truth["p_water"][-1] - truth["p_out"][-1] == pytest.approx(
        998.2 / 2 * (flow / 150e-6) ** 2, rel=0.005
    )


def test_a_shut_hose_stores_the_air_that_boyles_law_allows():
    unit = plant(tip=0.0, hose_length=20, pump=0.0)
    unit.world.tip = 0.024
    blow = {"air_open": 1, "air_valve_duty": FULL_DUTY // 4, "regulator_duty": FULL_DUTY // 2}
    drive(unit, 90, **blow)  # blow the water out
    unit.world.tip = 0.0
    truth = drive(unit, 40, **blow)
    volume = np.pi * 0.051**2 / 4 * 20
    assert truth["air"].sum() / 100 == pytest.approx(
        volume * (truth["p_out"][-1] - truth["p_out"][0]) / 101_325, rel=0.1
    )
    assert truth["flow"].max() == 0  # the check valve


def test_the_compressor_gives_no_more_than_its_rating():
    truth = drive(
        plant(pump=0.0, hose_length=20),
        60,
        air_open=1,
        air_valve_duty=FULL_DUTY,
        regulator_duty=FULL_DUTY // 2,
    )
    assert truth["air"][-1] == pytest.approx(20e-3, rel=0.01)


def test_a_generator_stops_drawing_air_while_its_flow_is_steady_and_starts_again_only_lower():
    unit = plant("gpv-10", pump=912e3)
    states = []
    for unit.world.back_pressure in (200e3, 440e3, 460e3, 440e3, 420e3):
        truth = drive(unit, 2)
        states.append(truth["cavitating"][-1])
        assert truth["flow"][-1] == pytest.approx(10e-3, rel=0.005)
    assert states == [1, 1, 0, 0, 1]


def readings_kpa(response, pressures_pa):
    sensor = Transmitter("p-air", (0, 1.6e6), (1, 0), 0, response, Random(1))
    counts = np.array([sensor.follow(pressure_pa, {}) or sensor.read({}) for pressure_pa in pressures_pa])
    return (counts / 65535 * 22 - 4) / 16 * 1600


@pytest.mark.parametrize(("hz", "damping_s"), [(3, 0), (47, 0), (99.5, 0), (7, 0.05)])
def test_ripple_arrives_as_the_filters_leave_it_and_aliases(hz, damping_s):
    kpa = readings_kpa(Response(0.1, hz, damping_s, filter_s=0.01), [800e3] * 2000)
    _, (gain,) = signal.freqs([1], np.polymul([damping_s, 1], [1e-4, 2e-2, 1]), [2 * np.pi * hz])
    spectrum = np.abs(np.fft.rfft(kpa - 800)) / 1000
    assert spectrum.max() == pytest.approx(80 * abs(gain), rel=0.02)
    assert np.fft.rfftfreq(2000, 0.01)[spectrum.argmax()] == pytest.approx(min(hz, 100 - hz))


def test_a_step_arrives_as_the_damping_and_the_filter_let_it():
    time = np.arange(300) / 100
    for response, poles in ((Response(damping_s=1), [1, 1]), (Response(filter_s=0.01), [1e-4, 2e-2, 1])):
        expected = 800 * signal.step(([1], poles), T=time)[1]
        assert readings_kpa(response, 800e3 * (time > 0)) == pytest.approx(expected, abs=0.5)


def test_a_digital_transmitter_holds_the_mean_of_its_last_interval():
    kpa = readings_kpa(Response(update_hz=10), np.arange(1, 101) * 1e4)
    assert kpa[9:] == pytest.approx(np.repeat(np.arange(55, 1000, 100), 10)[:91], abs=0.5)


def test_the_engine_hunts_by_as_much_as_it_is_told_to():
    pressure = drive(plant(deviations={"hunting": 0.05, "hunting_rate": 0.5}, tip=0.0), 12)["p_water"][800:]
    assert (pressure.min(), pressure.max()) == pytest.approx((665e3, 735e3), rel=0.002)


def test_a_piston_delivers_the_same_in_half_the_time_and_the_mixer_gets_it_late():
    unit = plant(deviations={"dosing_strokes": 1, "concentrate_delay": 0.7})
    flow = drive(unit, 6, dosing_duty=FULL_DUTY // 2)["concentrate"] * 1e6
    assert np.argmax(flow > 0) == 70
    assert (flow[400:].mean(), flow[400:].max()) == pytest.approx((30, 30 * np.pi), rel=0.002)
    assert (flow[400:] > 1e-6).mean() == pytest.approx(0.5, abs=0.01)


def test_a_paddlewheel_coasts_for_its_time_constant():
    def pulses_after_the_stop(inertia_s):
        unit, inputs = plant(deviations={"flowmeter_inertia": inertia_s}), Inputs()
        flow = drive(unit, 6)["flow"][-1]
        unit.sense(inputs)
        unit.world.tip = 0.0
        drive(unit, 6)
        unit.sense(inputs)
        return inputs.flow_pulses, flow * 1e5

    (prompt, _), (coasting, per_second) = pulses_after_the_stop(0), pulses_after_the_stop(0.5)
    assert coasting - prompt == pytest.approx(0.5 * per_second, rel=0.02)


def test_a_sticky_valve_stays_and_then_jumps():
    valve = Valve(1.0, "stuck", stiction=0.05)

    def settle(target):
        return [valve.step(target, {}) for _ in range(100)][-1]

    assert [*map(settle, (0.5, 0.54, 0.46, 0.56, 0.03, 0))] == pytest.approx([0.5, 0.5, 0.5, 0.56, 0.03, 0])


def test_each_step_of_an_equal_percentage_valve_multiplies_its_area():
    unit = plant(deviations={"water_valve_rangeability": 50})
    areas = [
        drive(unit, 2, wet_dry_duty=round(FULL_DUTY * shut / 0.93))["water_opening"][-1]
        for shut in (0, 0.3, 0.6)
    ]
    assert areas == pytest.approx([1, 50**-0.3, 50**-0.6], rel=1e-3)


def test_a_rise_costs_its_head_of_water():
    level, raised = (
        drive(plant(deviations={"hose_rise": rise}, pump=pump), 8) for rise, pump in ((0, 400e3), (20, 600e3))
    )
    spare_pa = raised["p_water"][-1] - 998.2 * 9.80665 * 20
    assert (raised["flow"][-1] / level["flow"][-1]) ** 2 == pytest.approx(
        spare_pa / level["p_water"][-1], rel=0.005
    )


def test_an_empty_hose_takes_its_volume_before_it_is_charged():
    truth = drive(plant(deviations={"starts_empty": True}, tip=0.0), 90)
    volume = np.pi * 0.051**2 / 4 * 100
    # The hose swells 3.5 %, and Boyle's law leaves the air an eighth of the room that it had.
    assert truth["flow"].sum() / 100 == pytest.approx(volume * (1.035 - 101.325 / 801.325), rel=0.02)


LINE = {"pump": 900e3, "line_length": 60.0, "line_diameter": 0.15, "back_pressure": 200e3}


def test_an_empty_line_fills_by_boyles_law_and_bursts_its_disc():
    truth = drive(plant("gpv-10", {"starts_empty": True, "bursting_disc": 80e3}, **LINE), 50)
    burst = truth["p_out"].argmax()
    solution, air = (truth[name][:burst].sum() / 100 for name in ("flow", "air"))
    volume = np.pi * 0.15**2 / 4 * 60
    assert 101_325 * (volume + air) / (volume - solution) - 101_325 == pytest.approx(280e3, rel=0.01)
    assert (truth["p_out"][burst], truth["p_out"][-1]) == pytest.approx((280e3, 200e3), abs=6e3)


def test_a_disc_on_a_full_line_holds_until_the_pump_can_burst_it():
    for pump_pa, flows in ((450e3, False), (900e3, True)):
        unit = plant("gpv-10", {"bursting_disc": 300e3}, **LINE | {"pump": pump_pa})
        assert (drive(unit, 5)["flow"][-1] > 1e-3) == flows


def test_the_friction_factor_scales_the_loss_of_foam_in_the_line():
    single, double = (drive(plant("gpv-10", {"friction_factor": factor}, **LINE), 200) for factor in (1, 2))
    assert (double["p_out"][-1] - 200e3) / (single["p_out"][-1] - 200e3) == pytest.approx(2, rel=0.01)
