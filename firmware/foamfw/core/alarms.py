"""Conditions to alarms: delays, latching, the first cause, the horn and the lamp."""

from array import array

from foamfw.const import const
from foamfw.core.alarm_table import ALARMS, CRITICAL, WARNING, WATER_LOST, Alarm
from foamfw.core.delays import BLANK, expired
from foamfw.core.signals import Outputs, Status

_BLINK_MS = const(500)
_CRITICAL = sum(alarm.bit for alarm in ALARMS if alarm.priority == CRITICAL)
_WARNING = sum(alarm.bit for alarm in ALARMS if alarm.priority == WARNING)


def _most_urgent(bits: int) -> int:
    return bits & _CRITICAL or bits & _WARNING or bits


def top(status: Status) -> "Alarm | None":
    """The one alarm to show: the most urgent, and among equals the first cause.

    A dying pump ends the cavitation before its pressure is gone, but it is the cause.
    """
    urgent = _most_urgent(status.alarms_active | status.alarms_unacknowledged)
    bits = status.alarms_active & WATER_LOST or urgent & status.first_alarm or urgent
    for alarm in ALARMS:
        if alarm.bit & bits:
            return alarm
    return None


class AlarmManager:
    """An alarm is active while its condition holds, and shown until it is also acknowledged."""

    def __init__(self, status: Status, outputs: Outputs) -> None:
        self._status = status
        self._outputs = outputs
        self._delays = array("i", BLANK)
        for alarm in ALARMS:
            self._delays.extend(array("i", (alarm.on_ms, alarm.off_ms, 0)))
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
        unacknowledged = status.alarms_unacknowledged
        if unacknowledged:
            self._blink_ms = blink_ms = (self._blink_ms + dt_ms) % (2 * _BLINK_MS)
            outputs.lamp = blink = 1 if blink_ms < _BLINK_MS else 0
            outputs.horn = 1 if unacknowledged & _CRITICAL else blink if unacknowledged & _WARNING else 0
            return
        self._blink_ms = outputs.horn = 0
        if status.alarms_active:
            outputs.lamp = 1
        else:
            outputs.lamp = status.first_alarm = 0

    def raise_now(self, bits: int) -> None:
        """Skip the on delay, for a condition that has been timed already."""
        status = self._status
        raised = bits & ~status.alarms_active
        status.alarms_active |= raised
        status.alarms_unacknowledged |= raised
        raised = _most_urgent(raised)
        status.first_alarm = status.first_alarm or raised & -raised

    def acknowledge(self) -> None:
        self._status.alarms_unacknowledged = 0
