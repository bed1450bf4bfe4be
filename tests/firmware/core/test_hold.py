"""Every boundary of the margin hold, with an engine that says what the test tells it to.

The generator's limit is half its inlet pressure and the target is 20 %, so the inlet must be 2.5 times the
back pressure. The inlet is at 1024 kPa, and the assumed rate is 100 kPa/s.
"""

from math import exp
from types import SimpleNamespace

import pytest

from foamfw.core import alarm_table as alarm
from foamfw.core import signals
from foamfw.core.generator import hold as module
from foamfw.core.settings import Settings
from foamfw.core.signals import AT_CEILING, AT_FLOOR, BLOCKED, GIVING_BACK, HOLDING, LET_GO, MODES

P = 1_024_000
BAND = 100_000 // 4 + P // 128
VENTURI = SimpleNamespace(
    inlet_for_pa=lambda limit_pa: 2 * limit_pa, choked_ml_s=lambda inlet_pa: 10_000 if inlet_pa > 0 else 0
)


class Part:
    """Stands in for the engine and the retreat, and keeps the last arguments of each call."""

    def __init__(self, **answers):
        self.told = {}
        self.answers = answers

    def __getattr__(self, name):
        def call(*arguments):
            self.told[name] = arguments
            return self.answers.get(name)

        return call


class Rig:
    def __init__(self, monkeypatch, **settings):
        self.engine = engine = Part(heading_pa=0, wasted_ms=10**7, level_pa=77, patience_ms=88)
        engine.rate_pa_s, engine.paused, engine.starved = 200_000, False, False
        engine.crest, engine.trough = SimpleNamespace(value=P), SimpleNamespace(value=-P)
        engine.pending, engine.dips = SimpleNamespace(ms=0), SimpleNamespace(depth_pa=0)
        self.retreat = Part(direction=-1)
        monkeypatch.setattr(module, "Engine", lambda: engine)
        monkeypatch.setattr(module, "Retreat", lambda: self.retreat)
        self.status, self.outputs, self.inputs = signals.Status(), signals.Outputs(), signals.Inputs()
        self.hold = module.Hold(self.status, self.outputs, VENTURI)
        stated = {"kind": 1, "max_inlet": 1_406_000, "pressure_range": 2_000_000, "min_inlet": 0}
        self.hold.configure(Settings(stated | settings))
        vars(self.status).update(mode=signals.FOAM, margin_pa=1, flow_ml_s=10_000, p_water_pa=P, p_out_pa=0)

    def tick(self, ms=10, preset=0, dt_ms=10, **status):
        vars(self.status).update(status)
        self.inputs.preset = preset
        return [self.hold.tick(self.inputs, dt_ms) for _ in range(ms // dt_ms)][-1]

    def inlet(self, inlet_pa):
        self.status.p_water_pa = inlet_pa
        assert self.hold.listen(self.inputs, 7) == 0

    def engage(self, at_pa=P):
        self.inlet(at_pa)
        self.tick()
        conditions = self.tick(1950, preset=1)
        self.tick()
        return conditions

    def assess(self, back_pa, dt_ms, **status):
        vars(self.status).update(status, p_out_pa=back_pa)
        assert self.hold.assess(self.inputs, dt_ms) == 0

    def settle(self, needed_pa):
        """The back pressure leaps to what needs that inlet, and then stays."""
        assert needed_pa % 5 == 0
        self.assess(-(10**6), 1)
        self.assess(needed_pa * 2 // 5, 1)
        self.assess(needed_pa * 2 // 5, 1000)
        return self

    def steer(self, dt_ms=100):
        """Returns the switch."""
        self.conditions = self.hold.steer(self.inputs, dt_ms)
        self.tick(preset=self.inputs.preset)
        assert {self.outputs.throttle_raise, self.outputs.throttle_lower} in ({0}, {0, 1})
        return self.outputs.throttle_raise - self.outputs.throttle_lower

    @property
    def says(self):
        return self.status.margin_hold, self.conditions


@pytest.fixture
def off(monkeypatch):
    return lambda **settings: Rig(monkeypatch, **settings)


@pytest.fixture
def on(off):
    """Engaged at a lower pressure than it now has."""

    def engaged(needed_pa=1_000_000, floor_pa=500_000, inlet_pa=P, **settings):
        rig = off(**settings)
        assert (rig.engage(floor_pa), rig.status.margin_hold) == (0, HOLDING)
        rig.inlet(inlet_pa)
        return rig.settle(needed_pa)

    return engaged


def test_two_seconds_of_preset_less_its_debouncing_engage_it(off):
    rig = off()
    rig.inlet(P)
    assert (rig.tick(), rig.tick(1949, 1, dt_ms=1), rig.status.margin_hold) == (0, 0, LET_GO)
    assert (rig.tick(1, 1, dt_ms=1), rig.status.margin_hold) == (0, HOLDING)
    rig.inlet(P + 200_000)
    rig.tick(9000, 1)
    rig.settle(0).engine.trough.value = -(P + 200_000)
    assert rig.steer() == -1, "holding on neither lets go nor moves the floor"


def test_a_stall_is_not_a_long_press_and_a_button_stuck_from_the_start_is_none(off):
    rig = off()
    rig.inlet(P)
    rig.tick(9000, 1)
    assert rig.status.margin_hold == LET_GO
    rig.tick()
    rig.tick(38 * 2000, 1, dt_ms=2000)
    assert rig.status.margin_hold == LET_GO
    rig.tick(2000, 1, dt_ms=2000)
    assert rig.status.margin_hold == HOLDING


BLIND = [{"margin_pa": None}, {"alarms_active": alarm.SELF_TEST_FAILED}]


@pytest.mark.parametrize("trouble", BLIND, ids=str)
def test_it_neither_engages_nor_stays_engaged_blind_and_says_so(off, on, trouble):
    rig = off()
    vars(rig.status).update(trouble)
    assert (rig.tick(), rig.engage(), rig.status.margin_hold) == (0, alarm.HOLD_DROPPED, LET_GO)
    rig = on(1_100_000)
    assert (rig.steer(), rig.tick(alarms_active=alarm.CAVITATION_LOST)) == (1, 0)
    assert (rig.tick(**trouble), rig.status.margin_hold, rig.outputs.throttle_raise) == (
        alarm.HOLD_DROPPED,
        0,
        0,
    )
    assert rig.engine.told["restart"] == (P,)


def test_it_needs_a_running_pump(off, on):
    assert [off().engage(inlet_pa) for inlet_pa in (99_999, 100_000)] == [alarm.HOLD_DROPPED, 0]
    for inlet_pa, state in ((100_000, HOLDING), (99_999, GIVING_BACK)):
        rig = on(inlet_pa=inlet_pa)
        rig.engine.crest.value = inlet_pa
        rig.steer()
        assert rig.status.margin_hold == state


@pytest.mark.parametrize("mode", [mode for mode in range(len(MODES)) if mode != signals.FOAM])
def test_outside_foam_it_is_quietly_off(on, mode):
    for status in ({}, {"margin_pa": None}):
        rig = on()
        assert (rig.tick(mode=mode, **status), rig.status.margin_hold) == (0, LET_GO)
        assert (rig.engage(), rig.status.margin_hold) == (0, LET_GO)


def test_a_press_lets_go_however_long_it_lasts_and_then_nothing_moves(on):
    rig = on(1_100_000)
    assert (rig.steer(), rig.tick(10, 1), rig.status.margin_hold) == (1, 0, LET_GO)
    rig.tick(9000, 1)
    assert (rig.steer(), rig.says) == (0, (LET_GO, 0))


def test_the_engine_is_told_the_rate_the_pressure_and_what_the_interlock_let_through(on):
    rig = on(1_100_000)
    rig.steer()
    rig.outputs.throttle_raise = 0
    rig.inlet(None)
    rig.steer(90)
    assert rig.engine.told.items() >= {"configure": (100_000,), "listen": (P, 7), "drive": (0, P, 90)}.items()
    rig.steer(80)
    assert rig.engine.told["drive"] == (1, P, 80)


@pytest.mark.parametrize("unknown", ["p_water_pa", "p_out_pa"])
def test_an_unknown_pressure_is_not_assessed(on, unknown):
    rig = on(1_100_000)
    vars(rig.status).update({"p_out_pa": 0, unknown: None})
    assert (rig.hold.assess(rig.inputs, 100), rig.steer()) == (0, 1)


@pytest.mark.parametrize(("target", "back_pa"), [(200, 409_600), (500, 256_000)])
def test_it_raises_as_soon_as_the_margin_is_short(on, target, back_pa):
    for inlet_pa, switch in ((P, 0), (P - 1, 1)):
        rig = on(inlet_pa=inlet_pa, margin_target=target).settle(back_pa * 5 // 2)
        assert (rig.steer(), rig.says) == (switch, (HOLDING, 0))


@pytest.mark.parametrize(
    ("pending_ms", "rate_pa_s", "coming_pa"),
    [(760, 200_000, 76_000), (950, 80_000, 76_000), (-500, 80_000, 0)],
)
def test_it_allows_for_what_is_coming_at_no_more_than_the_assumed_rate(on, pending_ms, rate_pa_s, coming_pa):
    for less_pa, switch in ((0, 0), (1, 1)):
        rig = on(1_100_000, inlet_pa=1_100_000 - coming_pa - less_pa)
        rig.engine.pending.ms, rig.engine.rate_pa_s = pending_ms, rate_pa_s
        assert rig.steer() == switch


def climbing(on, pa_s, seconds=20, **more):
    """The needed pressure has risen at that rate, to 1000 kPa."""
    rig = on(1_000_000 - round(pa_s * seconds), **more)
    for left in reversed(range(round(10 * seconds))):
        rig.assess(400_000 - left * pa_s // 25, 100)
    return rig


def raises_under(rig):
    """The inlet pressure under which it raises."""
    low_pa, high_pa = 500_000, 1_900_000
    while high_pa - low_pa > 1:
        rig.inlet(middle_pa := (low_pa + high_pa) // 2)
        low_pa, high_pa = (
            (middle_pa, high_pa) if max(rig.steer(300), rig.steer(300)) > 0 else (low_pa, middle_pa)
        )
    return high_pa


def led(lead_pa_s):
    """Where 5 s of a rise, less 1 part in 512 of the inlet each second for noise, makes up the spare."""
    return pytest.approx((1_000_000 + 5 * lead_pa_s) / (1 + 5 / 512), abs=150)


def test_it_leads_a_rise_by_five_seconds(on):
    assert raises_under(climbing(on, 20_000)) == led(20_000)
    assert raises_under(climbing(on, 1000)) == 1_000_000


def test_a_rise_is_taken_up_in_1200_ms_and_as_a_sixteenth_of_the_inlet_at_most(on):
    assert raises_under(climbing(on, 20_000, 1.2)) == led(20_000 * (1 - exp(-1.2 / 1.25)))
    assert raises_under(climbing(on, 100_000, 12)) == led(P / 16)


def test_a_fall_makes_no_trend_and_nor_does_hunting(on):
    rig = on(1_050_000)
    for back_pa in (415_000, 410_000, 405_000, 400_000, 395_000, 400_000):
        rig.assess(back_pa, 100)
    assert raises_under(rig) == 1_000_000


@pytest.mark.parametrize(
    ("depth_pa", "coming_pa", "lead_share"), [(0, 150_000, 1), (40_000, 150_000, 1), (0, 400_000, 2)]
)
def test_behind_a_rise_it_counts_its_shortfall_twice_and_a_dip_once_up_to_the_lead(
    on, depth_pa, coming_pa, lead_share
):
    rig = climbing(on, 20_000)
    rig.engine.pending.ms, rig.engine.dips.depth_pa = coming_pa // 100, depth_pa
    inlet_pa = raises_under(rig)
    short_pa, lead_pa = 1_000_000 - inlet_pa, 5 * (20_000 - inlet_pa / 512)
    more_pa = lead_pa if lead_share == 2 else short_pa + depth_pa
    assert short_pa + lead_pa + more_pa == pytest.approx(coming_pa, abs=150)


@pytest.mark.parametrize("sign", [1, -1])
def test_after_a_leap_it_waits_a_second_for_a_shut_valve_to_show(on, sign):
    """A leap is 1 part in 4096 of the inlet in a millisecond."""
    for step_pa, waits in ((10_000, False), (10_016, True)):
        rig = on(1_200_000)
        rig.assess(back_pa := 480_000 + sign * step_pa, 100)
        rig.assess(back_pa, 999)
        assert rig.steer() == (not waits)
        rig.assess(back_pa, 1)
        assert rig.steer() == 1


def test_a_leap_ends_the_trend_and_lowering_too_waits(on):
    rig = climbing(on, 20_000)
    rig.assess(300_000, 100)
    assert rig.steer() == 0
    rig.assess(300_000, 1000)
    assert rig.steer() == -1
    assert raises_under(rig) == 750_000


@pytest.mark.parametrize("flow", [{"flow_ml_s": 7999}, {"flow_ml_s": None}, {"flow_estimated": 1}], ids=str)
def test_under_80_percent_of_the_flow_it_waits_and_alarms_if_the_margin_is_short(on, flow):
    for inlet_pa, conditions in ((1_000_000, 0), (999_999, alarm.HOLD_LIMITED)):
        rig = on(inlet_pa=inlet_pa)
        rig.assess(400_000, 2000, **flow)
        assert (rig.steer(), rig.says) == (0, (BLOCKED, conditions))
    rig.assess(400_000, 1000, flow_ml_s=8000, flow_estimated=0)
    assert (rig.steer(), rig.says) == (1, (HOLDING, 0))


CEILINGS = [
    ({}, 200_000, 1_400_000 - 100_000),
    ({}, 80_000, 1_400_000 - 63_636 - 10_000),
    ({"pressure_range": 1_440_000, "pressure_error": 0}, 200_000, 1_350_000 - 100_000),
]


@pytest.mark.parametrize(("settings", "rate_pa_s", "ceiling_pa"), CEILINGS)
def test_it_keeps_back_the_sensors_error_and_a_hangs_raising_or_a_reserve(
    on, settings, rate_pa_s, ceiling_pa
):
    for over_pa in (0, 1):
        rig = on(1_100_000, **settings)
        rig.engine.rate_pa_s, rig.engine.answers["heading_pa"] = rate_pa_s, ceiling_pa + over_pa
        rig.engine.crest.value = ceiling_pa - 76_000 + over_pa
        assert (rig.steer(), rig.says) == (
            (0, (AT_CEILING, alarm.HOLD_LIMITED)) if over_pa else (1, (HOLDING, 0))
        )


def test_it_is_at_its_ceiling_only_while_short_and_for_a_swing_after(on):
    rig = on(inlet_pa=1_000_000)
    rig.engine.crest.value = 1_500_000
    for inlet_pa, dt_ms, state in (
        (0, 0, HOLDING),
        (-1, 9, AT_CEILING),
        (0, 5199, AT_CEILING),
        (0, 1, HOLDING),
        (0, 9, HOLDING),
    ):
        rig.inlet(1_000_000 + inlet_pa)
        rig.steer(dt_ms)
        assert rig.status.margin_hold == state


def test_it_does_not_raise_while_the_engine_is_paused_and_then_rests_a_quarter_second(on):
    rig = on(1_100_000)
    assert [rig.steer(0), rig.steer()] == [1, 1]
    rig.engine.paused = True
    assert rig.steer() == 0
    rig.engine.paused = False
    assert [rig.steer(249), rig.steer(1)] == [0, 1]
    rig.settle(0)
    assert [rig.steer(), rig.steer(250)] == [0, -1]


@pytest.mark.parametrize(("pending_ms", "falling_pa"), [(0, 0), (500, 0), (-100, 40_000)])
def test_it_lowers_only_what_is_spare_in_the_trough_with_a_band_and_room_for_the_fall(
    on, pending_ms, falling_pa
):
    for more_pa, switch in ((0, 0), (1, -1)):
        rig = on(800_000)
        rig.engine.pending.ms, rig.engine.trough.value = pending_ms, -(800_000 + BAND + falling_pa + more_pa)
        assert rig.steer() == switch


def test_it_lowers_for_the_most_that_was_needed_in_the_last_swings(on):
    rig = on(1_000_000)
    for switch in (0, -1):
        rig.assess(300_000, 5200)
        assert rig.steer() == switch


FLOORS = [({"floor_pa": 825_000}), ({"min_inlet": 800_000})]


@pytest.mark.parametrize("floor", FLOORS, ids=str)
def test_it_never_lowers_under_where_it_was_engaged_or_just_over_min_inlet(on, floor):
    for more_pa, switch in ((-1, 0), (0, -1)):
        rig = on(0, **floor)
        rig.engine.trough.value = -(825_000 + BAND + more_pa)
        assert rig.steer() == switch


@pytest.mark.parametrize("floor", FLOORS, ids=str)
@pytest.mark.parametrize(
    ("needed_pa", "trough_pa", "state"), [(-5, -1, AT_FLOOR), (0, -1, HOLDING), (-5, 0, HOLDING)]
)
def test_it_says_when_only_the_floor_keeps_it_up(on, floor, needed_pa, trough_pa, state):
    rig = on(825_000 - BAND + needed_pa, **floor)
    rig.engine.trough.value = -(825_000 + 2 * BAND + trough_pa)
    rig.steer()
    assert rig.says == (state, 0)


@pytest.mark.parametrize(("pending_ms", "falling_pa"), [(0, 0), (-100, 20_000)])
def test_past_max_inlet_it_lowers_though_nothing_is_spare(on, pending_ms, falling_pa):
    for over_pa, switch in ((0, 0), (1, -1)):
        rig = on(1_390_000, inlet_pa=1_400_000 + falling_pa + over_pa)
        rig.engine.pending.ms = pending_ms
        assert rig.steer() == switch


@pytest.mark.parametrize(
    ("rounds", "wasted_ms", "amount_ms"),
    [
        ([1, 1, 1, -1], 900, 200),
        ([1, 1, 1], 250, 250),
        ([-1], 900, 0),
        ([1] * 10_001, 10**7, 10**6),
        ([-1] * 10_001 + [1] * 10_001, 900, 100),
    ],
    ids=["net", "waste", "none", "most", "least"],
)
def test_it_gives_back_the_waste_but_no_more_than_it_has_added(on, rounds, wasted_ms, amount_ms):
    rig = on()
    for number, switch in enumerate(rounds, 1):
        rig.outputs.throttle_raise, rig.outputs.throttle_lower = int(switch > 0), int(switch < 0)
        rig.engine.starved, rig.engine.answers["wasted_ms"] = number == len(rounds), wasted_ms
        rig.steer()
    assert rig.retreat.told == {"begin": (amount_ms, 77, 88), "direction": (0, P, 100)}


def test_it_alarms_while_it_gives_back_and_then_lets_go(on):
    rig = on(1_100_000)
    rig.engine.starved = True
    assert (rig.steer(), rig.says) == (-1, (GIVING_BACK, alarm.THROTTLE_NO_EFFECT))
    rig.engine.starved, rig.retreat.told = False, {}
    rig.retreat.answers["direction"] = 1
    assert (rig.steer(90), rig.retreat.told) == (1, {"direction": (-1, P, 90)})
    rig.retreat.answers["direction"] = None
    assert (rig.steer(), rig.says) == (0, (LET_GO, alarm.THROTTLE_NO_EFFECT))
    rig.engage()
    rig.engine.starved = True
    rig.steer()
    assert rig.retreat.told["begin"][0] == 0, "what it added before is the operator's now"
