"""Every boundary of the cavitation monitor, from both sides.

The generator is rated at 900 kPa and 10 l/s, and its limit is half its inlet pressure.
"""

import pytest

from foamfw.core import alarm_table as alarm
from foamfw.core.generator.cavitation import Cavitation
from foamfw.core.generator.start import Start
from foamfw.core.generator.trend import Trend
from foamfw.core.pump import Pump
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings
from foamfw.core.signals import MODES, Inputs, Status

LOST, LOW = alarm.CAVITATION_LOST, alarm.CAVITATION_MARGIN_LOW
INLET_LOW, FLOW_LOW, WATER_LOST = alarm.INLET_PRESSURE_LOW, alarm.GENERATOR_FLOW_LOW, alarm.WATER_LOST


class ExactVenturi:
    """Round numbers, so that a boundary is where the manual puts it."""

    def limit_pa(self, inlet_pa):
        return inlet_pa // 2

    def inlet_for_pa(self, limit_pa):
        return 2 * limit_pa

    def choked_ml_s(self, inlet_pa):
        return inlet_pa // 90


class Signals:
    def __init__(self, **settings):
        self.settings = Settings({"kind": 1, **settings})
        self.status, self.readings = Status(), Readings()
        self.put(mode="foam", inlet=900_000, outlet=300_000, flow=10_000)

    def put(self, **changes):
        status, readings = self.status, self.readings
        for name, value in changes.items():
            if name == "mode":
                status.mode = MODES.index(value)
            elif name == "inlet":
                status.p_water_pa, readings.water_pa = value, readings.water_pa if value is None else value
                readings.quick_water_pa = readings.water_pa
            elif name == "outlet":
                status.p_out_pa = value
                readings.out_pa = readings.quick_out_pa = readings.out_pa if value is None else value
            elif name == "flow":
                readings.flow_ml_s = readings.metered_ml_s = value
            elif name == "active":
                status.alarms_active = value
            else:
                assert hasattr(readings, name)
                setattr(readings, name, value)

    def run(self, ms, dt_ms=10, **changes):
        """Returns what the last step gave."""
        self.put(**changes)
        return [self.step(dt_ms) for _ in range(ms // dt_ms)][-1]

    def ramp(self, ms, dt_ms=10, **per_second):
        for _ in range(ms // dt_ms):
            now = {"inlet": self.readings.water_pa, "outlet": self.readings.out_pa}
            last = self.run(
                dt_ms, dt_ms, **{k: now[k] + rate * dt_ms // 1000 for k, rate in per_second.items()}
            )
        return last


class Monitor(Signals):
    def __init__(self, **settings):
        super().__init__(**settings)
        self.monitor = Cavitation(self.status, self.readings, ExactVenturi())
        self.monitor.configure(self.settings)

    def step(self, dt_ms):
        supply = self.monitor.watch_supply(Inputs(), dt_ms)
        assert self.monitor.forecast(Inputs(), dt_ms) == 0
        return supply | self.monitor.update(dt_ms)

    def now(self, **changes):
        """The margin's conditions alone, with no time for a trend."""
        self.put(**changes)
        return self.monitor.update(0)


def running(settings=None, **changes):
    unit = Monitor(**settings or {})
    unit.run(3000, **changes)
    return unit


# The margin


def test_the_margin_is_the_limit_less_the_shown_back_pressure():
    unit = running()
    unit.status.p_water_pa, unit.status.p_out_pa = 800_000, 390_000
    assert unit.monitor.update(10) == 0  # the alarms go by the means
    assert (unit.status.limit_pa, unit.status.margin_pa, unit.status.margin_permille) == (400_000, 10_000, 25)


@pytest.mark.parametrize(
    ("inlet", "outlet", "permille"),
    [
        (900_000, 0, 1000),
        (900_000, -9000, 1000),
        (200_000, 900_000, -1000),
        (0, 1, -1000),
        (2, 0, 1000),
        (4, 1, 500),
        (20_000, 5, 999),
        (20_000, -10, 1000),
        (20_000, 20_010, -1000),
    ],
)
def test_its_share_stays_within_the_whole(inlet, outlet, permille):
    assert running(inlet=inlet, outlet=outlet).status.margin_permille == permille


@pytest.mark.parametrize(("sensor", "limit"), [("inlet", None), ("outlet", 450_000)])
def test_an_unknown_pressure_leaves_no_figure_and_no_verdict(sensor, limit):
    unit = running()
    unit.ramp(5000, outlet=25_000)
    status = unit.status
    assert status.time_to_loss_ms and status.restore_inlet_pa
    for verdict in (unit.now(**{sensor: None}), unit.run(100)):
        figures = (status.margin_pa, status.margin_permille, status.time_to_loss_ms, status.restore_inlet_pa)
        assert (verdict, status.limit_pa, figures) == (0, limit, (None,) * 4)


@pytest.mark.parametrize(("active", "outlet"), [(0, 405_000), (LOST, 405_000), (LOW, 391_500)])
def test_the_warning_comes_under_10_percent_and_goes_at_13(active, outlet):
    unit = running(active=active)
    assert (unit.now(outlet=outlet - 100), unit.now(outlet=outlet + 100)) == (0, LOW)


@pytest.mark.parametrize(("ripple_pa", "outlet"), [(0, 444_000), (20_000, 439_000)])
def test_the_loss_comes_at_the_sensors_error_and_goes_at_6_percent(ripple_pa, outlet):
    unit = running(ripple_pa=ripple_pa)
    assert (unit.now(outlet=outlet - 1), unit.now(outlet=outlet)) == (LOW, LOST | LOW)
    assert (unit.now(outlet=423_100), unit.now(outlet=422_900)) == (LOST | LOW, LOW)


def test_a_cavity_that_never_collapsed_is_not_lost_at_4_percent():
    assert Monitor().run(3000, outlet=432_000) == LOW


@pytest.mark.parametrize("mode", MODES)
def test_only_foam_and_solution_are_judged(mode):
    judged = mode in ("foam", "solution")
    assert Monitor().run(5000, mode=mode, inlet=700_000, outlet=500_000, flow=0) == judged * (
        LOST | LOW | INLET_LOW | FLOW_LOW
    )
    unit = Monitor()
    unit.run(100, mode=mode)
    assert unit.status.starting == judged


def test_nothing_is_judged_before_there_is_a_mean():
    unit = Monitor()
    assert (unit.run(320, 1, outlet=600_000), unit.run(1, 1)) == (0, LOST | LOW)


def test_only_back_pressure_beyond_the_rated_limit_gets_no_grace():
    unit = Monitor()
    assert (unit.run(500, inlet=600_000, outlet=450_000, flow=0), unit.status.starting) == (0, 1)
    assert unit.run(10, outlet=450_001) == LOST | LOW
    assert unit.run(10, inlet=1_200_000) == 0


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({}, 0),
        ({"active": LOST}, LOST),
        ({"outlet": 612_500}, LOST | LOW),
        ({"flow": 0}, LOST | LOW),
        ({"coasting": True}, LOST | LOW),
    ],
)
def test_flow_from_the_outlet_to_a_lower_inlet_is_left_to_the_alarm_for_swapped_sensors(change, verdict):
    assert running().now(**{"inlet": 500_000, "outlet": 612_501, "flow": 1} | change) == verdict


@pytest.mark.parametrize("active", [LOST, LOW, INLET_LOW, FLOW_LOW])
def test_a_grace_raises_nothing_but_ends_nothing(active):
    assert Monitor().run(500, inlet=600_000, outlet=400_000, flow=0, active=active) == active


def test_it_starts_with_no_forecast_and_a_grace_makes_none():
    unit = Monitor()
    unit.monitor.update(320)
    assert unit.now(active=LOW) == unit.run(10) == 0
    for _ in range(150):
        unit.monitor.watch_supply(Inputs(), 10)
    assert (unit.now(), unit.status.starting) == (0, 0)
    unit = Monitor()
    for _ in range(150):
        unit.monitor.watch_supply(Inputs(), 10)
    assert (unit.now(), unit.status.starting) == (0, 0)


def test_a_start_that_is_over_before_the_first_forecast_has_a_trend_to_follow():
    unit = Monitor(start_time=2000)
    assert unit.run(2000, 2000) == unit.run(2000) == 0


def test_it_holds_nothing_but_whole_numbers():
    unit = running()
    unit.ramp(500, inlet=-100_001)
    parts = (unit.status, unit.monitor, unit.monitor._trend, unit.monitor._start)
    assert [name for part in parts for name, value in vars(part).items() if isinstance(value, float)] == []


# The supply


@pytest.mark.parametrize(("active", "inlet"), [(0, 750_000), (FLOW_LOW, 750_000), (INLET_LOW, 773_437)])
def test_the_inlet_is_low_under_min_inlet_and_until_3_percent_over(active, inlet):
    unit = running(outlet=0, active=active)
    assert (unit.run(10, inlet=inlet), unit.run(10, inlet=inlet - 1)) == (0, INLET_LOW)


@pytest.mark.parametrize(("active", "flow"), [(0, 8000), (INLET_LOW, 8000), (FLOW_LOW, 8500)])
def test_the_flow_is_low_under_80_percent_and_until_85(active, flow):
    unit = running(active=active)
    assert (unit.run(10, flow=flow), unit.run(10, flow=flow - 1)) == (0, FLOW_LOW)


@pytest.mark.parametrize("doubt", [{"flow_ml_s": None}, {"flow_ml_s": 5000}, {"active": alarm.SENSOR_FLOW}])
def test_only_a_sound_meter_is_judged(doubt):
    assert running(flow=0).run(10, **doubt) == 0


def test_a_lost_pump_is_not_also_told_as_a_low_inlet_and_a_low_flow():
    unit = running()
    assert unit.run(10, inlet=0, flow=0) == WATER_LOST | LOST | LOW
    assert running(inlet=700_000, outlet=0).run(10, inlet=None) == 0


# The forecast


@pytest.mark.parametrize(("active", "warning_s"), [(0, 5), (LOST, 5), (LOW, 10)])
def test_the_forecast_warns_at_loss_warning_and_stays_until_twice_that(active, warning_s):
    unit = running(outlet=120_000, active=active)
    while not unit.ramp(10, outlet=20_000):
        assert unit.status.starting == 0
    assert unit.status.margin_pa == pytest.approx(20_000 * warning_s, rel=0.01)
    assert unit.status.time_to_loss_ms == pytest.approx(1000 * warning_s, abs=20)


def test_a_forecast_of_exactly_loss_warning_is_no_warning(monkeypatch):
    for left_ms, verdict in ((5000, 0), (4999, LOW)):
        monkeypatch.setattr(Trend, "time_left_ms", lambda self, least, left_ms=left_ms: left_ms)
        assert running().run(10) == verdict


@pytest.mark.parametrize(
    ("inlet", "ripple_pa", "least"), [(1_536_000, 0, 3000), (512_000, 0, 1500), (900_000, 8000, 2757)]
)
def test_a_trend_no_larger_than_the_noise_gives_no_forecast(inlet, ripple_pa, least):
    for rate, shown in ((least * 0.85, False), (least * 1.15, True)):
        unit = running(inlet=inlet, outlet=200_000, ripple_pa=ripple_pa)
        unit.ramp(8000, 100, outlet=round(rate))
        assert (unit.status.time_to_loss_ms is not None) == shown


def test_a_falling_inlet_is_forecast_only_under_twice_the_warning_margin():
    unit = running(inlet=1_200_000)
    while not unit.ramp(10, inlet=-60_000) & LOW:
        pass
    assert unit.status.margin_permille in (198, 199)


def test_a_forecast_that_a_filling_line_mutes_is_owned_up_to():
    unit = Monitor()
    unit.put(outlet=120_000)
    assert (unit.ramp(3000, outlet=20_000), unit.status.starting) == (0, 0)
    assert (unit.ramp(9000, outlet=20_000), unit.status.starting) == (0, 1)
    assert unit.ramp(2400, outlet=20_000) == LOW  # the margin itself is never muted


def test_a_line_that_does_not_take_the_flow_is_not_filling():
    assert running(outlet=0, inlet=740_000).ramp(2000, outlet=100_000) == INLET_LOW
    assert running(outlet=0, flow=7000).ramp(2000, outlet=100_000) == LOW | FLOW_LOW


def test_a_quick_fill_leaves_no_forecast_behind():
    unit = Monitor()
    unit.put(outlet=0)
    unit.ramp(2000, outlet=170_000)
    assert [unit.run(10) for _ in range(500)] == [0] * 500


def test_the_line_may_be_filling_while_it_is_under_a_quarter_of_the_limit():
    assert running(outlet=112_500).ramp(3000, outlet=60_000) == LOW
    assert running(outlet=100_000).ramp(3000, outlet=60_000) == 0


def test_a_trend_does_not_span_a_time_of_unknown_pressure():
    unit = running(outlet=150_000)
    unit.run(10, outlet=None)
    unit.readings.out_pa = 330_000
    unit.run(10)
    assert (unit.run(500, outlet=330_000), unit.status.time_to_loss_ms) == (0, None)
    unit.ramp(4000, outlet=10_000)
    assert unit.status.time_to_loss_ms == pytest.approx(8000, rel=0.05)


@pytest.mark.parametrize(
    ("inlet", "outlet", "needed"),
    [
        (900_000, 359_900, None),
        (900_000, 360_100, 900_250),
        (900_000, 640_000, 1_600_000),
        (900_000, 640_200, None),
        (500_000, 240_000, 750_000),
        (0, 0, 750_000),
    ],
)
def test_the_inlet_that_it_asks_for_gives_20_percent_if_the_sensor_could_read_it(inlet, outlet, needed):
    found = running(inlet=inlet, outlet=outlet).status.restore_inlet_pa
    assert found == (needed and pytest.approx(needed, abs=200))


def test_it_asks_for_nothing_while_the_back_pressure_leaps_towards_a_shut_valve():
    unit = running(outlet=500_000)
    unit.run(10, quick_out_pa=0)
    assert unit.status.restore_inlet_pa == pytest.approx(1_250_000, abs=200)
    unit.run(10, quick_out_pa=800_000)
    assert unit.status.restore_inlet_pa is None


class Slopes(Signals):
    slim = False

    def __init__(self):
        super().__init__()
        self.trend = Trend()
        self.trend.restart(300_000, 150_000)

    def step(self, dt_ms):
        inlet, outlet = self.readings.water_pa, self.readings.out_pa
        self.margin = inlet // 2 - outlet
        self.trend.follow(inlet, outlet, self.margin, self.slim, dt_ms)
        return self.trend.time_left_ms(500)


@pytest.mark.parametrize(
    ("inlet", "outlet", "slim", "loss"),
    [
        (0, 8000, False, 8000),
        (-8000, 8000, False, 8000),
        (8000, 8000, False, 6000),
        (-24_000, 2000, True, 14_000),
    ],
)
def test_the_loss_is_the_rise_of_the_back_pressure_and_a_sag_once_the_margin_is_slim(
    inlet, outlet, slim, loss
):
    unit = Slopes()
    unit.slim = slim
    assert unit.ramp(8000, inlet=inlet, outlet=outlet) == pytest.approx(1000 * unit.margin / loss, rel=0.02)


def test_a_fall_of_the_inlet_is_a_sag_only_beyond_11_percent_of_its_crest():
    for inlet, sags in ((801_000, False), (800_999, True)):
        unit = Slopes()
        unit.slim = True
        unit.run(10)
        assert (unit.run(100, 100, inlet=inlet) is not None) == sags
    assert Slopes().ramp(8000, inlet=-24_000) is None


def test_a_new_trend_starts_from_nothing():
    trend = Trend()
    trend.follow(0, 0, 0, False, 10)
    assert trend.time_left_ms(0) is None


def test_a_steady_ramp_gives_the_time_to_the_millisecond():
    unit = Slopes()
    unit.trend.restart(0, 30_000_000)
    unit.put(inlet=60_000_000, outlet=0)
    assert unit.ramp(20_000, 100, outlet=1_000_000) == pytest.approx(10_000, abs=4)


def test_the_worst_of_a_swing_is_held_through_the_crest_and_then_let_go():
    unit = Slopes()
    at_the_trough = unit.ramp(5000, outlet=10_000)
    assert at_the_trough < unit.run(500, inlet=1_000_000) < 2 * at_the_trough
    assert unit.run(10_000) is None


def test_a_forecast_needs_a_margin_and_a_loss_and_has_a_longest():
    assert Slopes().ramp(8000, outlet=20_000) is None
    assert Slopes().ramp(7500, outlet=20_000) is None
    unit = Slopes()
    unit.ramp(7490, outlet=20_000)
    assert unit.run(10, outlet=449_999) == 0
    unit = Slopes()
    assert unit.trend.time_left_ms(0) is None
    assert (unit.run(10), unit.trend.time_left_ms(0)) == (None, None)
    unit.run(10, outlet=300_100)
    assert unit.trend.time_left_ms(0) == 999_000


# The pump


class Pumping(Signals):
    def __init__(self, **settings):
        super().__init__(**settings)
        self.pump = Pump(self.status, self.readings)
        self.pump.configure(self.settings)

    def step(self, dt_ms):
        return self.pump.update(MODES[self.status.mode] == "foam", dt_ms)


def test_a_pump_that_has_run_is_lost_under_running_pressure_and_back_an_eighth_over_it():
    unit = Pumping()
    inlets = (125_001, 100_000, 99_999, 112_500, 112_501)
    assert [unit.run(10, inlet=inlet) for inlet in inlets] == [0, 0, WATER_LOST, WATER_LOST, 0]


@pytest.mark.parametrize("before", [None, "water selected"])
def test_one_that_has_not_run_has_start_time(before):
    unit = Pumping(start_time=3000)
    if before:
        unit.run(5000)
        unit.run(10, inlet=0)
        unit.run(10, mode="water", inlet=125_000)
    assert unit.run(1, 1, mode="foam", inlet=125_000) == unit.run(2998, 1, inlet=0) == 0
    assert unit.run(1, 1) == WATER_LOST


def test_a_pump_that_barely_comes_back_and_dies_again_gets_no_second_start_time():
    unit = Pumping()
    inlets = (900_000, 0, 120_000, 0)
    assert [unit.run(10, inlet=inlet) for inlet in inlets] == [0, WATER_LOST, 0, WATER_LOST]


def test_one_that_was_late_and_has_still_not_run_has_start_time_again():
    unit = Pumping(start_time=3000)
    assert (unit.run(3000, inlet=0), unit.run(10, inlet=120_000)) == (WATER_LOST, 0)
    assert (unit.run(2999, 1, inlet=0), unit.run(1, 1)) == (0, WATER_LOST)


def test_turning_the_selector_ends_the_loss_and_a_pump_that_ran_before_foam_was_selected_has_run():
    unit = Pumping()
    unit.run(10)
    assert (unit.run(10, inlet=0), unit.run(10, mode="off", inlet=105_000)) == (WATER_LOST, 0)
    assert (unit.run(10, inlet=900_000), unit.run(10, mode="foam", inlet=0)) == (0, WATER_LOST)


def test_a_pump_that_could_not_be_seen_is_taken_to_have_run():
    unit = Pumping()
    assert (unit.run(10, inlet=0), unit.run(10, inlet=None), unit.run(10, inlet=0)) == (0, 0, WATER_LOST)


def test_a_long_job_does_not_overflow_its_clock():
    unit = Pumping()
    unit.run(1_010_000, 1000)
    assert unit.pump.age_ms == 1_000_000


@pytest.mark.parametrize(("news", "verdict"), [(alarm.RESTARTED, WATER_LOST), (alarm.TANK_LOW, 0)])
def test_after_a_reset_the_pump_is_taken_to_have_run(news, verdict):
    unit = Pumping()
    unit.status.alarms_unacknowledged = news
    assert unit.run(10, inlet=0) == verdict
    assert (unit.run(10, inlet=120_000), unit.run(10, inlet=0)) == (0, verdict)
    assert unit.run(10, mode="off") == unit.run(10, mode="foam") == 0


@pytest.mark.parametrize(
    ("sound", "outlet", "verdict"), [(False, 0, 0), (True, 0, WATER_LOST), (True, 900_000, 0)]
)
def test_behind_swapped_sensors_the_higher_is_the_pump(sound, outlet, verdict):
    unit = Pumping()
    unit.run(10)
    unit.put(inlet=0, outlet=outlet, drop_is_known=sound)
    assert unit.run(10, inlet=None) == verdict


# The start


class Starting(Pumping):
    def __init__(self, **settings):
        super().__init__(**settings)
        self.start = Start(self.readings, self.pump)
        self.start.configure(self.settings)

    def step(self, dt_ms):
        super().step(dt_ms)
        self.start.update(
            MODES[self.status.mode] == "foam", self.status.p_water_pa is not None, 450_000, dt_ms
        )
        return self.start.grace

    def lasts(self, what="grace", **changes):
        """For how many more milliseconds."""
        self.put(**changes)
        for ms in range(1, 70_000):
            self.step(1)
            if not getattr(self.start, what):
                return ms
        return None


def test_a_level_inlet_ends_the_grace_a_second_after_it_is_first_seen():
    assert Starting().lasts() == Starting().lasts(inlet=100_000) == 1001
    assert Starting().lasts(inlet=99_999) == Starting().lasts(inlet=None) == 20_000


@pytest.mark.parametrize(
    ("settings", "step"), [({}, 6000), ({"pressure_error": 9000}, 9000), ({"rated_inlet": 1_500_149}, 10_000)]
)
def test_only_a_rise_of_more_than_a_step_starts_the_second_again(settings, step):
    for rise, left_ms in ((step, 501), (step + 1, 1001)):
        unit = Starting(**settings)
        unit.run(500, 1)
        assert unit.lasts(inlet=900_000 + rise) == left_ms


def test_a_climb_that_never_ends_has_start_time():
    unit = Starting(start_time=5000)
    assert (unit.ramp(4999, 1, inlet=20_000), unit.ramp(1, 1, inlet=20_000)) == (True, False)


@pytest.mark.parametrize(
    ("top", "dip", "climb_ms", "pause_ms"),
    [
        (854_999, 3001, 4000, 2000),
        (854_999, 3001, 12_000, 3000),
        (854_999, 3001, 3, 1000),
        (854_999, 3000, 4000, 1000),
        (855_000, 3001, 4000, 1000),
    ],
)
def test_a_dip_on_a_slow_climb_to_short_of_the_rating_needs_a_longer_pause(top, dip, climb_ms, pause_ms):
    unit = Starting()
    unit.run(climb_ms - 1, 1, inlet=0)
    unit.run(1, 1, inlet=top - 1000)
    unit.run(1, 1, inlet=top)
    unit.run(1, 1, inlet=top - dip)
    assert 2 + unit.lasts(inlet=top) == pause_ms


@pytest.mark.parametrize(("inlet", "pause_ms"), [(700_000, 2000), (699_999, 1000)])
def test_a_fall_of_more_than_an_eighth_is_no_trough(inlet, pause_ms):
    unit = Starting()
    unit.run(3999, 1, inlet=0)
    unit.run(1, 1, inlet=800_000)
    assert unit.lasts(inlet=inlet) == pause_ms


@pytest.mark.parametrize(("inlet", "left_ms"), [(750_000, 1), (749_999, 1000)])
def test_a_pump_that_was_up_before_foam_was_selected_gets_no_grace(inlet, left_ms):
    unit = Starting()
    unit.run(100_000, 100, mode="water", inlet=inlet)
    assert unit.lasts(mode="foam") == left_ms


def test_a_loss_ends_the_grace_and_the_pumps_return_begins_another():
    unit = Starting()
    assert (unit.run(500), unit.run(10, inlet=0), unit.run(10, inlet=900_000)) == (True, False, True)
    assert (unit.run(3000), unit.start.filling) == (False, False)
    assert (unit.run(10, inlet=0), unit.run(10, inlet=900_000), unit.start.filling) == (False, True, True)
    unit.run(3000)
    assert (unit.step(0), unit.start.filling) == (False, False)


@pytest.mark.parametrize(("rose_ms", "pause_ms"), [(1, 1000), (4000, 2000), (12_000, 3000)])
def test_the_longer_the_line_has_been_filling_the_longer_the_pause_that_ends_it(rose_ms, pause_ms):
    unit = Starting()
    unit.ramp(rose_ms, 1, outlet=10_000)
    unit.run(1, 1, outlet=unit.readings.out_pa + 3516)
    assert unit.lasts("filling", outlet=unit.readings.out_pa + 3515) == pause_ms


def test_the_fill_cannot_end_before_the_grace_nor_be_judged_by_an_earlier_job():
    unit = Starting()
    unit.ramp(5000, inlet=20_000)
    assert unit.start.filling
    unit.run(3000, outlet=400_000)
    unit.run(10, mode="water", outlet=200_000)
    unit.put(mode="foam")
    unit.ramp(5000, outlet=20_000)
    assert unit.start.filling


def test_a_line_that_stays_low_has_start_time_and_one_that_keeps_rising_has_three():
    assert Starting(start_time=5000).lasts("filling", outlet=112_499) == 5000
    assert Starting(start_time=5000).lasts("filling", outlet=112_500) == 1001
    unit = Starting(start_time=5000)
    unit.ramp(14_999, 1, outlet=10_000)
    assert unit.lasts("filling") == 1


@pytest.mark.parametrize(
    ("range_pa", "counts", "outlet", "lost"),
    [
        (600_000, 52_001, None, True),
        (450_001, 65_535, None, True),
        (899_999, 65_535, None, True),
        (600_000, 52_000, None, False),  # a broken wire, or a frozen reading
        (600_000, None, None, False),
        (600_000, 65_535, 300_000, False),  # one wild sample
        (450_000, 65_535, None, False),  # the limit may lie beyond its scale
        (900_000, 65_535, None, False),  # nothing could drive it there
        (0, 65_535, None, False),
    ],
)
def test_a_short_range_sensor_that_goes_off_its_scale_is_a_loss(range_pa, counts, outlet, lost):
    signals = Signals(p_out_range=range_pa, min_inlet=950_000, start_time=2000)
    monitor, inputs = Cavitation(signals.status, signals.readings, ExactVenturi()), Inputs()
    monitor.configure(signals.settings)
    signals.put(outlet=outlet)
    inputs.p_out_counts = counts
    assert [monitor.watch_supply(inputs, 100) for _ in range(30)][-1] == INLET_LOW | LOST * lost


@pytest.mark.parametrize(
    ("range_pa", "flow", "lost"), [(450_000, 4999, True), (450_000, 5000, False), (1, 0, True), (0, 0, False)]
)
def test_with_the_limit_off_the_scale_too_it_is_a_loss_once_the_flow_has_halved(range_pa, flow, lost):
    signals = Signals(start_time=2000)
    signals.settings.put("p_out_range", range_pa)
    monitor, inputs = Cavitation(signals.status, signals.readings, ExactVenturi()), Inputs()
    monitor.configure(signals.settings)
    signals.put(outlet=None, flow=flow)
    inputs.p_out_counts = 65_535
    assert [monitor.watch_supply(inputs, 100) for _ in range(30)][-1] & LOST == LOST * lost
