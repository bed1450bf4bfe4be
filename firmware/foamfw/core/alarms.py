"""Conditions to alarms: delays, latching, the first cause, the horn and the lamp."""

from array import array

from foamfw.const import const
from foamfw.core.alarm_table import ALARMS, CRITICAL, WARNING, WATER_LOST, WORD_BITS, Alarm, first_of
from foamfw.core.delays import BLANK, expired
from foamfw.core.signals import Outputs, Status

_BLINK_MS = const(500)


def _word(word: int) -> "list[Alarm]":
    return ALARMS[WORD_BITS * word : WORD_BITS * (word + 1)]


def _bits(priority: int, word: int) -> int:
    return sum(1 << at for at, alarm in enumerate(_word(word)) if alarm.priority == priority)


_CRITICAL, _WARNING = _bits(CRITICAL, 0), _bits(WARNING, 0)
_CRITICAL_2, _WARNING_2 = _bits(CRITICAL, 1), _bits(WARNING, 1)


def delays_of(word: int) -> "array[int]":
    delays = array("i", BLANK)
    for alarm in _word(word):
        delays.extend(array("i", (alarm.on_ms, alarm.off_ms, 0)))
    return delays


def top(status: Status) -> "Alarm | None":
    """The one alarm to show: the most urgent, and among equals the first cause.

    A dying pump ends the cavitation before its pressure is gone, but it is the cause.
    """
    if status.alarms_active & WATER_LOST:
        return first_of(WATER_LOST, 0)
    shown = status.alarms_active | status.alarms_unacknowledged
    shown_2 = status.alarms_active_2 | status.alarms_unacknowledged_2
    if shown & _CRITICAL or shown_2 & _CRITICAL_2:
        shown, shown_2 = shown & _CRITICAL, shown_2 & _CRITICAL_2
    elif shown & _WARNING or shown_2 & _WARNING_2:
        shown, shown_2 = shown & _WARNING, shown_2 & _WARNING_2
    if shown and not shown_2 & status.first_alarm_2:
        return first_of(shown & status.first_alarm or shown, 0)
    return first_of(shown_2 & status.first_alarm_2 or shown_2, 1) if shown_2 else None


def is_active(alarm: Alarm, status: Status) -> int:
    index = ALARMS.index(alarm)
    return (status.alarms_active if index < WORD_BITS else status.alarms_active_2) >> index % WORD_BITS & 1


class AlarmManager:
    """An alarm is active while its condition holds, and shown until it is also acknowledged."""

    def __init__(self, status: Status, outputs: Outputs) -> None:
        self._status = status
        self._outputs = outputs
        self._delays = delays_of(0)
        self._button_was_down = 1  # so that a stuck button acknowledges nothing
        self._blink_ms = 0

    def update(self, conditions: int, button: int, dt_ms: int) -> None:
        """Also sets the horn and the lamp, which blinks until acknowledged and then burns."""
        status, outputs = self._status, self._outputs
        if button and not self._button_was_down:
            self.acknowledge()
        self._button_was_down = button

        changed = expired(self._delays, conditions, status.alarms_active, dt_ms)
        if changed:
            status.alarms_active &= ~changed
            self.raise_now(changed & conditions)
        new, new_2 = status.alarms_unacknowledged, status.alarms_unacknowledged_2
        if new or new_2:
            self._blink_ms = blink_ms = (self._blink_ms + dt_ms) % (2 * _BLINK_MS)
            outputs.lamp = blink = 1 if blink_ms < _BLINK_MS else 0
            if new & _CRITICAL or new_2 & _CRITICAL_2:
                outputs.horn = 1
            else:
                outputs.horn = blink if new & _WARNING or new_2 & _WARNING_2 else 0
            return
        self._blink_ms = outputs.horn = 0
        if status.alarms_active or status.alarms_active_2:
            outputs.lamp = 1
        else:
            outputs.lamp = status.first_alarm = status.first_alarm_2 = 0

    def raise_now(self, bits: int) -> None:
        """Skip the on delay, for a condition that has been timed already."""
        status = self._status
        raised = bits & ~status.alarms_active
        status.alarms_active |= raised
        status.alarms_unacknowledged |= raised
        if not status.first_alarm and not status.first_alarm_2:
            raised = raised & _CRITICAL or raised & _WARNING or raised
            status.first_alarm = raised & -raised

    def acknowledge(self) -> None:
        self._status.alarms_unacknowledged = self._status.alarms_unacknowledged_2 = 0
