"""The plant against physics, and against how hard it has to be."""

from random import Random

import numpy as np
import pytest

from foamfw.core.signals import FULL_DUTY, Outputs
from foamsim.plant.instruments import Transmitter
from foamsim.plant.unit import Plant
from foamsim.plant.world import Deviations, World
from foamsim.profile import load_profile


def plant(unit="cafs-portable", **world):
    return Plant(load_profile(unit), Deviations(), World(**world), seed=1)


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
    sensor = Transmitter("p-air", 0, 1.6e6, 1, 0, Deviations().noise, Random(1))
    counts = np.array([sensor.read(800e3, {}) for _ in range(20_000)])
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
