"""Raw signals to the status."""

from math import sin
from random import Random

import pytest

from foamfw.core.alarm_table import names
from foamfw.core.controller import Controller
from foamfw.core.settings import Settings
from foamfw.core.signals import FLUSH, SOLUTION, WATER, Inputs


class Bench:
    """Signal generators on the inputs."""

    def __init__(self, mode=WATER, **settings):
        self.core = Controller(Settings({"has_temperature": 0, **settings}))
        self.status = self.core.status
        self.inputs = Inputs()
        self.inputs.selector = mode
        self._phases = [0.0, 0.0]
        self._dither = 1
        self._rng = Random(1)

    def run(self, seconds, milliamps=4.0, flow_hz=0.0, concentrate_hz=0.0, dt_ms=10, dither=1, noise=0):
        inputs = self.inputs
        for _ in range(round(seconds * 1000 / dt_ms)):
            inputs.time_ms += dt_ms
            self._dither = -self._dither
            inputs.p_water_counts = inputs.p_air_counts = inputs.p_out_counts = (
                round(milliamps / 22 * 65535) + dither * self._dither + round(self._rng.gauss(0, noise))
            )
            phases = [
                phase + hz * dt_ms / 1000
                for phase, hz in zip(self._phases, (flow_hz, concentrate_hz), strict=True)
            ]
            inputs.flow_pulses, inputs.concentrate_pulses = map(int, phases)
            self._phases = [phase % 1 for phase in phases]
            self.core.tick(inputs)
        return self.status


@pytest.mark.parametrize(("milliamps", "kpa"), [(4, 0), (12, 800), (20, 1600), (3.801, -20), (20.499, 1650)])
def test_the_loop_current_is_the_pressure(milliamps, kpa):
    assert Bench().run(1, milliamps).p_water_pa == pytest.approx(kpa * 1000, abs=400)


def test_calibration_takes_off_the_zero_and_then_scales():
    status = Bench(p_air_zero=20_000, p_air_gain=1_100_000).run(1, 12)
    assert status.p_air_pa == pytest.approx(1.1 * 780_000, abs=400)


@pytest.mark.parametrize(("fault", "between"), [(3.6, 3.7), (21.0, 20.7)])
def test_a_fault_level_is_never_a_number_and_only_a_valid_level_ends_it(fault, between):
    bench = Bench()
    bench.run(1, 12)
    assert bench.run(1, between).p_water_pa is not None
    assert bench.run(0.3, fault, dither=0).p_water_pa is None
    assert "SENSOR_P_WATER" in names(bench.status.alarms_active)
    assert bench.run(1, between).p_water_pa is None
    assert bench.run(0.4, 12).p_water_pa == pytest.approx(800_000, abs=400)


def test_one_wild_sample_is_not_used_and_is_no_fault():
    bench = Bench()
    bench.run(1, 12)
    assert bench.run(0.02, 0.1).p_water_pa == pytest.approx(800_000, abs=400)
    assert bench.run(1, 12).alarms_unacknowledged == 0


@pytest.mark.parametrize(
    ("milliamps", "frozen_time", "noise", "frozen"),
    [
        (12, 1000, 60, True),
        (4, 1000, 60, False),
        (12, 0, 60, False),
        (12, 1000, 8, False),
        (12, 1000, 0, False),
    ],
    ids=["was noisy", "at rest", "not looked for", "was quiet", "never moved"],
)
def test_a_reading_that_stops_dead_is_frozen_only_if_it_was_fluttering(milliamps, frozen_time, noise, frozen):
    bench = Bench(frozen_time=frozen_time)
    bench.run(2, milliamps, noise=noise)
    assert (bench.run(1.1, milliamps, dither=0).p_out_pa is None) == frozen


def test_ripple_that_dies_away_on_a_noiseless_transmitter_is_no_freeze():
    bench = Bench()
    for tick in range(250):
        bench.run(0.01, 12 + 0.4 * min((250 - tick) / 50, 1) * sin(tick * 0.44), dither=0)
    assert bench.run(3, 12, dither=0).p_out_pa is not None


def test_a_coarse_transmitter_that_dithers_and_then_rests_is_not_frozen():
    bench = Bench()
    bench.run(2, 12, dither=50)
    assert bench.run(3, 12, dither=0).p_out_pa is not None


@pytest.mark.parametrize(("share", "found"), [(0.015, []), (0.04, ["SIGNAL_ROUGH"]), (0.15, None)])
def test_noise_is_a_notice_until_the_mean_is_no_good(share, found):
    status = Bench().run(8, 12, noise=share * 16 / 22 * 65535)
    if found is None:
        assert status.p_water_pa is None and "SENSOR_P_WATER" in names(status.alarms_active)
    else:
        assert (status.p_water_pa, names(status.alarms_active)) == (pytest.approx(800_000, abs=20_000), found)


def test_a_loop_that_is_open_most_of_the_time_is_a_fault_though_no_break_is_long():
    bench = Bench()
    bench.run(1, 12)
    for _ in range(20):
        bench.run(0.01, 12)
        bench.run(0.03, 0)
    assert "SENSOR_P_WATER" in names(bench.status.alarms_active)


@pytest.mark.parametrize("dt_ms", [5, 10, 17, 40])
@pytest.mark.parametrize("hz", [13, 97, 5000])
def test_flow_and_totals_are_true_to_the_time_step(dt_ms, hz):
    bench = Bench()
    bench.run(2, flow_hz=hz, dt_ms=dt_ms)
    flows = [
        bench.run(dt_ms * 7 / 1000, flow_hz=hz, dt_ms=dt_ms).flow_ml_s for _ in range(44_000 // (7 * dt_ms))
    ]
    assert sum(flows) / len(flows) == pytest.approx(hz * 10, rel=0.015)
    assert bench.status.water_l == pytest.approx(hz / 100 * bench.inputs.time_ms / 1000, rel=0.015, abs=1)


def test_the_tank_is_counted_down_and_gives_the_time_left():
    status = Bench(SOLUTION).run(60, flow_hz=200, concentrate_hz=120)  # 2 l/s and 12 ml/s
    assert status.flow_ml_s == pytest.approx(2012, rel=0.02)
    assert status.concentrate_ml == pytest.approx(720, rel=0.01)
    assert status.tank_ml == 20_000 - status.concentrate_ml
    assert status.time_left_s == pytest.approx(19_280 / 12, rel=0.02)


def test_the_tank_switch_overrules_the_count():
    bench = Bench(SOLUTION)
    bench.inputs.tank_low = 1
    assert bench.run(1).tank_ml == 20_000  # a slosh
    assert bench.run(2).tank_ml == 2000
    assert bench.run(10, flow_hz=200, concentrate_hz=500).tank_ml == pytest.approx(1500, abs=15)
    bench.inputs.tank_low = 0
    assert bench.run(1).tank_ml == 2000


def test_a_flush_counts_down_its_volume():
    bench = Bench(FLUSH, flush_volume=50)
    assert bench.run(5, flow_hz=400).flush_left_l == pytest.approx(30, abs=1)
    assert bench.run(10, flow_hz=400).flush_left_l == 0


def test_sensors_that_need_zeroing_do_not_make_a_stopped_unit_count_as_flowing():
    status = Bench(p_water_zero=-45_000, p_out_zero=45_000).run(5)
    assert status.p_water_pa - status.p_out_pa == pytest.approx(90_000, abs=400)
    assert (status.flow_ml_s, status.flowing) == (0, 0)


def volts(value):
    """As the current that gives the same counts: 5.5 V is the converter's full scale, as 22 mA is."""
    return value * 4


@pytest.mark.parametrize(("signal", "zero"), [(1, 0.5), (2, 1.0)])
@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_a_voltage_is_the_pressure(signal, zero, share):
    status = Bench(pressure_signal=signal).run(1, volts(zero + 4 * share))
    assert [status.p_water_pa, status.p_air_pa, status.p_out_pa] == pytest.approx(
        [share * 1.6e6] * 3, abs=400
    )


@pytest.mark.parametrize(
    ("signal", "sound", "dead"), [(1, 0.301, 0.249), (1, 4.62, 4.751), (2, 0.951, 0.899), (2, 5.12, 5.251)]
)
def test_each_voltage_signal_has_its_fault_limits(signal, sound, dead):
    bench = Bench(pressure_signal=signal)
    assert bench.run(1, volts(sound)).p_water_pa is not None
    assert bench.run(0.3, volts(dead)).p_water_pa is None
    assert "SENSOR_P_WATER" in names(bench.status.alarms_active)


def test_a_broken_wire_on_an_esp32s_own_converter_is_not_taken_for_a_sensor_at_rest():
    bench = Bench(pressure_signal=1)
    bench.core = Controller(bench.core.settings, False, False, (1787, 0))  # 60 mV across 100 ohms
    bench.status = bench.core.status
    assert bench.run(1, volts(0.5)).p_water_pa == pytest.approx(0, abs=400)
    assert bench.run(0.3, volts(0.150 / 0.4)).p_water_pa is None  # the least that it reads, over the divider


def test_the_back_pressure_sensor_may_have_its_own_range_and_is_not_believed_at_its_top():
    bench = Bench(p_out_range=600_000)
    status = bench.run(1, 12)
    assert [status.p_water_pa, status.p_out_pa] == pytest.approx([800_000, 300_000], abs=400)
    assert bench.run(1, 19.8).p_out_pa is not None
    assert (bench.run(0.3, 20).p_out_pa, status.p_water_pa is None) == (None, False)


@pytest.mark.parametrize("dt_ms", [10, 50])
def test_the_largest_flow_and_its_concentrate_are_measured(dt_ms):
    bench = Bench(SOLUTION, flowmeter_k=500, concentrate_k=5000, dosing_flow=20_000_000, tank_volume=10**8)
    status = bench.run(20, 12, flow_hz=178 * 5, concentrate_hz=12 * 50, dt_ms=dt_ms)
    assert (status.flow_ml_s, status.concentrate_ul_s) == pytest.approx((190_000, 12e6), rel=0.005)
    assert status.concentrate_ppm == pytest.approx(1e6 * 12 / 190, rel=0.01)
    assert (status.water_l, status.concentrate_ml) == pytest.approx((20 * 178, 20 * 12_000), rel=0.05)
