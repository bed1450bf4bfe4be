import pytest

from foamfw.core import alarm_table as table
from foamfw.core.alarm_table import (
    ALARMS,
    CAVITATION_LOST,
    INLET_PRESSURE_LOW,
    NO_CONCENTRATE,
    RESTARTED,
    SETTINGS_CORRUPT,
    STORAGE_FAULT,
    TANK_LOW,
    WATER_LOST,
)
from foamfw.core.alarms import AlarmManager, _bits, is_active, top
from foamfw.core.second_word import SecondWord, in_second_word
from foamfw.core.signals import Outputs, Status


class Panel:
    def __init__(self):
        self.status, self.outputs = Status(), Outputs()
        self.manager = AlarmManager(self.status, self.outputs)

    def run(self, conditions, ms, dt_ms=10, button=0):
        """Returns the active alarms."""
        for _ in range(ms // dt_ms):
            self.manager.update(conditions, button, dt_ms)
        return self.status.alarms_active

    def horn_and_lamp(self, conditions):
        """Each as a string of its next 2000 ms."""
        states = [(self.run(conditions, 1, 1), self.outputs.horn, self.outputs.lamp) for _ in range(2000)]
        return tuple("".join(str(state[index]) for state in states) for index in (1, 2))


def test_the_table_fits_two_small_integers_and_has_the_fixed_names():
    assert [alarm.bit for alarm in ALARMS] == [1 << index for index in range(len(ALARMS))]
    assert len(ALARMS) <= 2 * 30
    assert all(getattr(table, alarm.name) == alarm.bit for alarm in ALARMS)
    assert {"CAVITATION_MARGIN_LOW", "CAVITATION_LOST", "AIR_IMBALANCE", "NO_CONCENTRATE"} <= set(
        table.names(-1)
    )


@pytest.mark.parametrize("alarm", ALARMS[:30], ids=lambda alarm: alarm.name)
def test_each_alarm_keeps_its_delays_to_the_millisecond(alarm):
    panel = Panel()
    for _ in range(2):
        assert panel.run(alarm.bit, alarm.on_ms, 1) == 0
        assert panel.run(alarm.bit, 1, 1) == alarm.bit
        assert panel.run(0, alarm.off_ms, 1) == alarm.bit
        assert panel.run(0, 1, 1) == 0


def test_a_break_takes_only_its_own_length_off_the_delay():
    """The tick on which a condition comes or goes counts for neither side."""
    panel = Panel()
    assert panel.run(TANK_LOW, 1501, 1) == panel.run(0, 301, 1) == 0
    assert panel.run(TANK_LOW, 800, 1) == 0
    assert panel.run(TANK_LOW, 1, 1) == TANK_LOW


def test_two_delays_count_down_together():
    panel = Panel()
    panel.run(TANK_LOW | INLET_PRESSURE_LOW, 1500)
    panel.run(0, 1500)
    assert panel.run(TANK_LOW | INLET_PRESSURE_LOW, 2000) == 0


def test_a_long_break_earns_no_credit():
    panel = Panel()
    for dt_ms in (1, 7):
        panel.run(TANK_LOW, 500)
        panel.run(0, 7000, dt_ms)
        assert panel.run(TANK_LOW, 2000, 1) == 0
        assert panel.run(TANK_LOW, 1, 1) == TANK_LOW
        panel.run(0, 6000)


@pytest.mark.parametrize(("bad_ms", "good_ms", "comes"), [(90, 10, True), (60, 40, True), (40, 60, False)])
def test_a_condition_that_flickers_alarms_if_it_holds_most_of_the_time(bad_ms, good_ms, comes):
    panel = Panel()
    for _ in range(120):
        panel.run(TANK_LOW, bad_ms)
        panel.run(0, good_ms)
    assert bool(panel.status.alarms_active) == comes


def test_one_bad_moment_restarts_the_off_delay():
    panel = Panel()
    panel.run(CAVITATION_LOST, 200)
    for _ in range(3):
        assert panel.run(0, 1000, 1) == panel.run(CAVITATION_LOST, 10) == CAVITATION_LOST


def test_an_alarm_that_is_raised_at_once_is_raised_only_once():
    panel = Panel()
    panel.run(CAVITATION_LOST, 200)
    panel.manager.raise_now(TANK_LOW)
    assert panel.status.alarms_active == panel.status.alarms_unacknowledged == CAVITATION_LOST | TANK_LOW
    panel.run(TANK_LOW, 10, button=1)
    panel.manager.raise_now(TANK_LOW)
    assert (panel.status.alarms_active, panel.status.alarms_unacknowledged) == (CAVITATION_LOST | TANK_LOW, 0)


def test_a_stall_is_no_evidence_of_a_condition_seen_only_after_it():
    panel = Panel()
    assert panel.run(CAVITATION_LOST, 400, 400) == 0
    assert panel.run(CAVITATION_LOST, 400, 400) == CAVITATION_LOST


def test_alarms_time_themselves_apart():
    panel = Panel()
    panel.run(NO_CONCENTRATE, 500)
    assert panel.run(NO_CONCENTRATE | CAVITATION_LOST | TANK_LOW, 510) == NO_CONCENTRATE | CAVITATION_LOST
    assert panel.run(CAVITATION_LOST | TANK_LOW, 1500) == CAVITATION_LOST | TANK_LOW
    assert panel.status.alarms_unacknowledged == NO_CONCENTRATE | CAVITATION_LOST | TANK_LOW


def test_an_alarm_that_has_passed_stays_until_acknowledged_however_often_it_came():
    panel = Panel()
    for _ in range(2):
        panel.run(RESTARTED, 10)
        assert panel.run(0, 5000) == 0
    assert (top(panel.status).name, panel.status.first_alarm) == ("RESTARTED", RESTARTED)
    panel.run(0, 10, button=1)
    assert (top(panel.status), panel.status.first_alarm, panel.status.alarms_unacknowledged) == (None, 0, 0)


def test_acknowledging_silences_the_horn_and_hides_nothing():
    panel = Panel()
    panel.run(CAVITATION_LOST, 200)
    assert panel.run(CAVITATION_LOST, 10, button=1) == CAVITATION_LOST
    assert panel.horn_and_lamp(CAVITATION_LOST) == ("0" * 2000, "1" * 2000)
    assert (top(panel.status).name, panel.status.first_alarm) == ("CAVITATION_LOST", CAVITATION_LOST)


@pytest.mark.parametrize("released_first", [False, True])
def test_a_button_held_down_acknowledges_nothing_new(released_first):
    panel = Panel()
    if released_first:
        panel.run(0, 10)
    else:
        panel.status.alarms_unacknowledged = CAVITATION_LOST
    panel.run(CAVITATION_LOST * released_first, 500, button=1)
    assert panel.status.alarms_unacknowledged == CAVITATION_LOST


BLINK = ("1" * 499 + "0" * 500 + "1") * 2


@pytest.mark.parametrize(
    ("bits", "horn", "lamp"),
    [
        (0, "0" * 2000, "0" * 2000),
        (SETTINGS_CORRUPT, "1" * 2000, BLINK),
        (TANK_LOW, BLINK, BLINK),
        (RESTARTED, "0" * 2000, BLINK),
    ],
    ids=["none", "critical", "warning", "notice"],
)
def test_the_horn_tells_the_priority_and_starts_at_once(bits, horn, lamp):
    panel = Panel()
    panel.run(0, 730)
    panel.status.alarms_active = panel.status.alarms_unacknowledged = bits
    assert panel.horn_and_lamp(bits) == (horn, lamp)


def test_the_first_alarm_after_boot_blinks_from_the_start():
    panel = Panel()
    assert panel.horn_and_lamp(RESTARTED)[1] == BLINK


def test_the_top_alarm_is_the_most_urgent_and_among_equals_the_first_cause():
    panel = Panel()
    for conditions, name in (
        (STORAGE_FAULT, "STORAGE_FAULT"),
        (STORAGE_FAULT | RESTARTED, "STORAGE_FAULT"),
        (STORAGE_FAULT | TANK_LOW, "TANK_LOW"),
        (TANK_LOW | NO_CONCENTRATE, "NO_CONCENTRATE"),
    ):
        panel.run(conditions, 3000)
        assert (top(panel.status).name, panel.status.first_alarm) == (name, STORAGE_FAULT)


@pytest.mark.parametrize(("first", "later"), [(TANK_LOW, SETTINGS_CORRUPT), (RESTARTED, TANK_LOW)])
def test_a_first_cause_does_not_hide_a_more_urgent_alarm(first, later):
    status = Status()
    status.first_alarm, status.alarms_unacknowledged = first, first | later
    assert top(status).bit == later


def test_of_alarms_that_come_together_the_most_urgent_is_the_first_cause():
    panel = Panel()
    panel.run(RESTARTED | SETTINGS_CORRUPT | table.SELF_TEST_FAILED, 10)
    assert panel.status.first_alarm == SETTINGS_CORRUPT


def test_that_goes_by_priority_and_not_by_place_in_the_table():
    panel = Panel()
    panel.manager.raise_now(RESTARTED | TANK_LOW | WATER_LOST)
    assert panel.status.first_alarm == WATER_LOST


def test_a_dead_pump_is_shown_before_the_loss_that_it_caused():
    panel = Panel()
    panel.run(CAVITATION_LOST, 200)
    panel.run(CAVITATION_LOST | WATER_LOST, 300)
    assert (top(panel.status).name, panel.status.first_alarm) == ("WATER_LOST", CAVITATION_LOST)
    panel.run(CAVITATION_LOST, 600)
    assert top(panel.status).name == "CAVITATION_LOST"


def test_each_word_has_a_mask_of_each_priority():
    """They are worked out on import, which is before a mutant can take effect."""
    for priority in (table.CRITICAL, table.WARNING):
        bits = sum(alarm.bit for alarm in ALARMS if alarm.priority == priority)
        assert (_bits(priority, 1), _bits(priority, 0)) == divmod(bits, 2**30)


STUCK, LEAK, NO_METER = 1, 2, 4  # the second word's, of which only the leak is critical


class LongPanel(Panel):
    def __init__(self):
        super().__init__()
        self.second = SecondWord(self.status)

    def run_2(self, conditions, ms, dt_ms=10, first_word=0):
        for _ in range(ms // dt_ms):
            self.second.update(conditions, dt_ms)
            self.manager.update(first_word, 0, dt_ms)
        return self.status.alarms_active_2


@pytest.mark.parametrize("alarm", ALARMS[30:], ids=lambda alarm: alarm.name)
def test_the_second_word_keeps_its_delays_and_waits_to_be_acknowledged(alarm):
    panel, bit = LongPanel(), alarm.bit >> 30
    assert in_second_word(alarm.bit) == bit
    assert (panel.run_2(bit, alarm.on_ms, 1), panel.run_2(bit, 1, 1)) == (0, bit)
    assert is_active(alarm, panel.status) and not is_active(ALARMS[ALARMS.index(alarm) - 30], panel.status)
    assert (panel.run_2(0, alarm.off_ms, 1), panel.run_2(0, 1, 1)) == (bit, 0)
    status = panel.status
    assert (status.alarms_unacknowledged_2, status.first_alarm_2, top(status)) == (bit, bit, alarm)
    assert not is_active(alarm, status)
    panel.manager.acknowledge()
    panel.run_2(0, 10)
    assert (status.alarms_unacknowledged_2, status.first_alarm_2, top(status)) == (0, 0, None)


def test_an_acknowledged_alarm_of_the_second_word_stays_so_as_it_ends_and_as_others_come():
    panel = LongPanel()
    panel.run_2(NO_METER, 200)
    panel.manager.acknowledge()
    assert panel.horn_and_lamp(0) == ("0" * 2000, "1" * 2000)
    assert panel.run_2(NO_METER | LEAK, 1100) == NO_METER | LEAK
    assert panel.run_2(STUCK, 2100) == STUCK
    assert (panel.status.alarms_unacknowledged_2, panel.status.first_alarm_2) == (STUCK | LEAK, NO_METER)


@pytest.mark.parametrize(("bit", "steady"), [(LEAK, True), (STUCK, False)])
def test_the_second_word_sounds_the_horn_by_its_priority(bit, steady):
    panel = LongPanel()
    panel.run_2(bit, 2100)
    horn, lamp = panel.horn_and_lamp(0)
    assert horn == ("1" * 2000 if steady else lamp) and lamp.count("1") == 1000


@pytest.mark.parametrize(
    ("earlier", "later", "shown"),
    [
        ("TANK_LOW", "AIR_LEAK", "AIR_LEAK"),
        ("AIR_VALVE_STUCK", "NO_CONCENTRATE", "NO_CONCENTRATE"),
        ("AIR_VALVE_STUCK", "AIR_LEAK", "AIR_LEAK"),
        ("SIGNAL_ROUGH", "SENSOR_AIR_FLOW", "SENSOR_AIR_FLOW"),
        ("AIR_LEAK", "NO_CONCENTRATE", "AIR_LEAK"),
        ("NO_CONCENTRATE", "AIR_LEAK", "NO_CONCENTRATE"),
        ("SENSOR_AIR_FLOW", "AIR_VALVE_STUCK", "SENSOR_AIR_FLOW"),
        ("SENSOR_AIR_FLOW", "SENSOR_P_AIR", "SENSOR_AIR_FLOW"),
        ("SENSOR_P_AIR", "SENSOR_AIR_FLOW", "SENSOR_P_AIR"),
    ],
)
def test_across_the_words_the_most_urgent_is_shown_and_among_equals_the_first(earlier, later, shown):
    panel, first = LongPanel(), getattr(table, earlier)
    for bits in (first, first | getattr(table, later)):
        panel.run_2(bits >> 30, 20_000, 50, bits % 2**30)
    assert top(panel.status).name == shown
    assert panel.status.first_alarm | panel.status.first_alarm_2 << 30 == first


def test_of_two_that_come_together_in_the_second_word_one_is_the_first():
    panel = LongPanel()
    panel.run_2(STUCK, 1000)
    panel.run_2(STUCK | LEAK, 1010)
    assert (panel.status.alarms_active_2, panel.status.first_alarm_2) == (STUCK | LEAK, STUCK)
