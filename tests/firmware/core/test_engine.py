"""What the margin hold makes of an engine, at each boundary.

The pressure is 1024 kPa, so the step that counts as a change is 4 kPa. The assumed rate is 100 kPa/s.
"""

from math import exp

import pytest

from foamfw.core.generator.engine import Engine
from foamfw.core.generator.retreat import Retreat
from foamfw.core.generator.swing import Dips, Peak

P, STEP = 1_024_000, 4000


def test_a_peak_is_kept_for_the_rest_of_its_swing_and_one_more():
    peak = Peak()
    assert peak.value == 0
    for _ in range(3):
        peak.follow(9, 0)
        peak.follow(5, 5199)
        peak.follow(4, 1)
        peak.follow(3, 5199)
        assert peak.value == 9
        peak.follow(2, 1)
        assert peak.value == 4
    peak.restart(1)
    peak.follow(0, 5200)
    assert peak.value == 1


def dips_of(*samples):
    dips = Dips()
    for inlet_pa, dt_ms in ((P, 0), *samples):
        dips.follow(inlet_pa, dt_ms)
    return dips.depth_pa, dips.fall_ms


DIP = (P - 20_000, 1000), (P - 80_000, 3000), (P - 80_000, 500), (P, 700)


def test_a_dip_counts_once_the_pressure_has_turned_up_by_1_part_in_128():
    assert dips_of(*DIP[:3], (P - 72_000, 100)) == (0, 0)
    assert dips_of(*DIP[:3], (P - 71_999, 100)) == (80_000, 4000)
    assert dips_of((P - 8000, 100), (P + 50_000, 100)) == (0, 0)
    assert dips_of((P - 8001, 100), (P + 50_000, 100)) == (8001, 100)


def test_a_fall_is_timed_from_the_last_high_and_for_30_s_at_most():
    assert dips_of((P - 100, 900), (P, 900), *DIP) == (80_000, 4000)
    assert dips_of((P - 9000, 40_000), (P, 0)) == (9000, 30_000)


def test_smaller_dips_wear_the_memory_down_and_30_quiet_seconds_end_it():
    assert dips_of(*DIP, (P - 9000, 100), (P, 100)) == (60_000, 3500)
    assert dips_of(*DIP, (P, 29_999)) == (80_000, 4000)
    assert dips_of(*DIP, (P, 15_000), (P, 15_000)) == (0, 0)


def unshown_ms(on_ms, after_ms):
    """Of a raise, behind lags of 3.1 s and 1.2 s in series."""

    def integral(ms):
        return (3100**2 * exp(-ms / 3100) - 1200**2 * exp(-ms / 1200)) / 1900

    return integral(after_ms) - integral(after_ms + on_ms)


class Watched:
    """An engine that has stood at P."""

    def __init__(self):
        self.engine = Engine()
        self.engine.configure(100_000)
        self.engine.trough.restart(-P)
        self.run(10)

    def run(self, ms, inlet_pa=P, direction=0, dt_ms=10):
        for _ in range(ms // dt_ms):
            self.engine.drive(direction, inlet_pa, dt_ms)
            self.engine.listen(inlet_pa, dt_ms)
        return self

    def at_once(self, on_ms, inlet_pa=P, shown=True):
        """A raise in one step, with the lags taken as over or as not begun, so that figures are round."""
        self.engine.drive(1, inlet_pa, on_ms)
        for pending in (self.engine.pending, self.engine._unseen):
            pending.clear()
            pending.ms = 0 if shown else on_ms
        return self

    def hear(self, inlet_pa, dt_ms=0):
        self.engine.listen(inlet_pa, dt_ms)
        return self

    def owing(self, ms):
        """Mark P with that much raising still to show."""
        self.engine.pending.ms = ms
        self.engine.restart(P)
        return self

    def paused(self, on_ms=1000):
        assert self.at_once(on_ms).hear(P, 2100).state == "paused"
        return self

    @property
    def state(self):
        return "starved" if self.engine.starved else "paused" if self.engine.paused else "free"

    @property
    def answered(self):
        return self.engine.wasted_ms() == 0


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("after_ms", [0, 1000, 4000])
def test_what_has_yet_to_show_is_that_of_the_slowest_engine_and_sensor(direction, after_ms):
    pending = Watched().run(2000, direction=direction, dt_ms=100).run(after_ms, dt_ms=100).engine.pending
    assert pending.ms == pytest.approx(direction * unshown_ms(2000, after_ms), abs=45)


def test_at_rest_nothing_is_to_come():
    engine = Watched().run(20_000).engine
    assert (engine.pending.ms, engine.heading_pa(), engine.wasted_ms(), engine.level_pa()) == (0, P, 0, 0)
    assert Engine().pending.ms == 0
    assert (engine.crest.value, engine.trough.value, engine.rate_pa_s) == (P, -P, 200_000)


@pytest.mark.parametrize(("on_ms", "shown", "rise_pa"), [(1000, False, STEP), (1000, True, 25_000)])
def test_an_answer_is_a_step_or_half_of_what_the_slowest_engine_would_have_given(on_ms, shown, rise_pa):
    watched = Watched().at_once(on_ms, shown=shown)
    assert not watched.hear(P + rise_pa).answered
    assert watched.hear(P + rise_pa + 1).answered


@pytest.mark.parametrize(("after_ms", "doubt"), [(0, 0.15), (3000, 0.03), (30_000, 0.002)])
def test_what_is_due_grows_as_the_lags_pass(after_ms, doubt):
    half_due_pa = 25 * (2000 - unshown_ms(2000, after_ms))
    for share, answered in ((1 - doubt, False), (1 + doubt, True)):
        watched = Watched().run(2000, direction=1, dt_ms=50)
        for _ in range(after_ms // 50):
            watched.engine.drive(0, P, 50)
        assert watched.hear(P + int(share * half_due_pa)).answered == answered


def test_raising_pauses_after_2100_ms_with_no_answer_counted_from_the_first_raise():
    watched = Watched().hear(P, 3000).at_once(500).hear(P, 1000).at_once(500)
    assert watched.hear(P, 1099).state == "free"
    assert watched.hear(P, 1).state == "paused"
    assert watched.hear(P + 30_000).state == "free"


def test_a_raise_too_small_to_see_is_not_waited_for():
    assert Watched().at_once(160).hear(P, 9000).state == "free"
    assert Watched().at_once(161).hear(P, 9000).state == "paused"


def test_a_flat_pressure_is_starved_1200_ms_into_the_pause_however_late_that_began():
    watched = Watched().at_once(321).hear(P, 9000)
    assert watched.hear(P + STEP, 1199).state == "paused"
    assert watched.hear(P + STEP, 1).state == "starved"
    assert (watched.engine.patience_ms(), watched.engine.level_pa()) == (1200, P - STEP)


def bounced():
    return Watched().at_once(1000).hear(P - 5000).hear(P - 5000 + STEP + 1).hear(P - 5000, 2100)


@pytest.mark.parametrize("doubtful", [bounced, lambda: Watched().paused(320)], ids=["bounced", "slight"])
def test_a_doubtful_pressure_is_watched_for_a_whole_swing(doubtful):
    watched = doubtful()
    assert watched.hear(P - 5000, 5199).state == "paused"
    assert watched.hear(P - 5000, 1).state == "starved"


@pytest.mark.parametrize(
    ("fall_pa", "rise_pa", "patience_ms"), [(2001, 4001, 5200), (2000, 9000, 1200), (9000, 4000, 1200)]
)
def test_half_a_step_down_and_a_step_up_is_a_bounce_and_makes_a_fall_slow_to_show(
    fall_pa, rise_pa, patience_ms
):
    watched = Watched().at_once(1000).hear(P - fall_pa).hear(P - fall_pa + rise_pa)
    assert watched.engine.patience_ms() == patience_ms


@pytest.mark.parametrize(("fall_ms", "watch_ms"), [(500, 5200), (4000, 8000), (7000, 12_000)])
def test_an_engine_that_has_dipped_is_watched_for_twice_its_fall(fall_ms, watch_ms):
    watched = Watched().hear(P - 50_000, fall_ms).hear(P).owing(0).paused()
    assert watched.hear(P, watch_ms - 1).state == "paused"
    assert watched.hear(P, 1).state == "starved"


@pytest.mark.parametrize(("pending_ms", "depth_pa"), [(-40, 50_000), (-41, 0)])
def test_a_dip_of_its_own_making_is_none(pending_ms, depth_pa):
    watched = Watched()
    watched.engine.pending.ms = pending_ms
    assert watched.hear(P - 50_000, 100).hear(P, 100).engine.dips.depth_pa == depth_pa


@pytest.mark.parametrize(
    ("direction", "pending_ms", "depth_pa"), [(1, 40, 0), (1, 41, 50_000), (0, 0, 50_000)]
)
def test_nor_is_a_fall_that_its_own_raising_ends(direction, pending_ms, depth_pa):
    watched = Watched().hear(P - 50_000, 100)
    watched.engine.pending.ms = pending_ms
    watched.engine.drive(direction, P - 50_000, 100)
    assert watched.hear(P, 100).engine.dips.depth_pa == depth_pa


@pytest.mark.parametrize(("rise_pa", "state"), [(25_000, "starved"), (25_001, "free")])
def test_troughs_that_have_risen_are_an_answer_too(rise_pa, state):
    low_pa = P - 90_000
    watched = Watched().at_once(1000).hear(low_pa).hear(P, 2100).hear(low_pa + rise_pa).hear(P, 5200)
    assert watched.state == state
    assert watched.engine.heading_pa() >= P


@pytest.mark.parametrize(("fall_pa", "level_pa"), [(STEP - 1, P - 2 * STEP + 1), (STEP, 0)])
def test_a_pressure_that_falls_of_itself_has_no_level(fall_pa, level_pa):
    watched = Watched().paused()
    assert watched.engine.level_pa() == 0
    assert watched.hear(P - fall_pa, 1200).engine.level_pa() == level_pa


def test_the_waste_is_what_was_given_since_the_mark_and_most_of_what_was_owed_then():
    assert Watched().owing(800).engine.wasted_ms() == 0
    assert Watched().owing(-800).at_once(300).at_once(200).engine.wasted_ms() == 500
    assert Watched().owing(800).at_once(500).engine.wasted_ms() == 500 + 600
    assert Watched().owing(800).at_once(500).hear(P - 9000).hear(P).engine.wasted_ms() == 500 + 800


def test_the_heading_is_the_quickest_engines_with_a_quarter_more_for_what_is_owed():
    assert Watched().at_once(500).engine.heading_pa() == P + 100_000
    assert Watched().owing(800).at_once(500).engine.heading_pa() == P + 300_000
    assert Watched().hear(P + STEP).engine.heading_pa() == P + STEP


@pytest.mark.parametrize(
    ("swing_pa", "on_ms", "allowance_pa"),
    [(30_000, 300, 20_000), (30_000, 900, 30_000), (300_000, 2000, 112_640)],
)
def test_the_heading_allows_for_a_mark_in_a_trough_up_to_11_percent(swing_pa, on_ms, allowance_pa):
    watched = Watched().hear(P - swing_pa).hear(P).at_once(on_ms)
    assert watched.engine.heading_pa() == P + 200 * on_ms + allowance_pa
    assert type(watched.engine.heading_pa()) is int


@pytest.mark.parametrize(
    ("swing_pa", "rise_pa", "pending_ms", "rate_pa_s"),
    [
        (0, 156_000, 0, 80_000),
        (0, 156_000, -500, 80_000),
        (0, 156_000, 800, 160_000),
        (20_000, 156_000, 0, 90_000),
        (0, 60_000, 0, 50_000),
        (0, 500_000, 0, 200_000),
        (0, 60_000, 1600, 200_000),
    ],
)
def test_an_answer_bounds_the_rate_by_the_raising_that_must_have_shown(
    swing_pa, rise_pa, pending_ms, rate_pa_s
):
    watched = Watched().hear(P - swing_pa).hear(P).at_once(1000).at_once(1000, P + 9000)
    watched.engine.pending.ms = pending_ms
    assert watched.hear(P + rise_pa).engine.rate_pa_s == pytest.approx(rate_pa_s, abs=8)


@pytest.mark.parametrize(
    ("change", "rate_pa_s"),
    [
        (lambda engine: engine.drive(0, P, 10), 80_000),
        (lambda engine: engine.configure(100_000), 80_000),
        (lambda engine: engine.configure(60_000), 120_000),
        (lambda engine: engine.drive(-1, P, 10), 200_000),
        (lambda engine: engine.restart(P), 200_000),
    ],
)
def test_what_a_climb_has_shown_is_forgotten_when_it_ends(change, rate_pa_s):
    engine = Watched().at_once(2000).hear(P + 156_000).engine
    change(engine)
    assert engine.rate_pa_s == pytest.approx(rate_pa_s, abs=8)


def test_a_millisecond_that_must_have_shown_is_enough_for_a_new_bound():
    watched = Watched().at_once(2001).hear(P + 156_000)
    watched.engine.pending.ms = 1600
    assert watched.hear(P + 170_000).engine.rate_pa_s == 200_000


def test_a_second_climb_is_measured_from_its_own_start():
    watched = Watched().at_once(2000).hear(P + 156_000)
    watched.engine.crest.restart(P)
    assert watched.owing(0).at_once(1000).hear(P + 66_000).engine.rate_pa_s == 70_000


@pytest.mark.parametrize(("pending_ms", "answered"), [(-40, False), (-41, True)])
def test_the_mark_follows_a_pressure_that_is_being_lowered(pending_ms, answered):
    watched = Watched()
    watched.engine.pending.ms = pending_ms
    assert watched.hear(P - 50_000).at_once(100).hear(P - 40_000).answered == answered


@pytest.mark.parametrize(("last_ms", "answered"), [(5199, False), (5200, True)])
def test_an_old_mark_gives_way_to_the_crest_of_the_last_swings(last_ms, answered):
    watched = Watched().hear(P - 50_000, 5200).hear(P - 50_000, last_ms)
    assert watched.at_once(100).hear(P - 40_000).answered == answered


def test_the_low_that_goes_with_such_a_mark_is_the_last_swings_trough():
    watched = Watched().hear(P - 90_000).hear(P - 40_000, 5200).hear(P, 100).hear(P, 5100)
    watched.at_once(1000).hear(P, 2100).hear(P - 15_000)
    assert watched.hear(P, 5200).state == "starved"
    watched = Watched().hear(P - 40_000).hear(P, 5200).at_once(1000).hear(P, 2100).hear(P - 14_999)
    assert watched.hear(P, 5200).state == "free"


def retreat(amount_ms, level_pa, falls_at=None, dt_ms=110, patience_ms=440):
    """The switch in each round, as a string."""
    giving, driven, switches = Retreat(), 0, ""
    giving.begin(amount_ms, level_pa, patience_ms)
    while True:
        has_fallen = falls_at is not None and len(switches) >= falls_at
        if (driven := giving.direction(driven, P - has_fallen, dt_ms)) is None:
            return switches
        switches += "-.+"[driven + 1]
        assert len(switches) < 2000


def test_it_gives_back_to_the_nearest_round():
    assert [retreat(ms, 0) for ms in (0, 55, 56, 605, 606)] == ["", "", "-", "-----", "------"]
    assert retreat(1, 0, dt_ms=1) == "-" and Retreat().direction(0, P, 1) is None


def test_it_tries_a_third_of_a_second_and_waits_before_the_rest():
    assert retreat(660, P) == "---....---"
    assert retreat(660, P, patience_ms=441) == "---.....---"


def test_a_fall_takes_back_the_last_third_of_a_second_and_ends_it():
    assert retreat(1100, P, falls_at=5) == "---..+++"
    assert retreat(1100, P, falls_at=10) == "---....---+++"
    assert retreat(1100, P, falls_at=1) == "-+"
    assert retreat(9, P, falls_at=2, dt_ms=1) == "--++"
