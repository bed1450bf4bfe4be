"""Conditions to alarms: delays, latching, the first cause, the horn and the lamp."""

from array import array

from foamfw.core.alarm_table import ALARMS, CRITICAL, WARNING, Alarm
from foamfw.core.delays import expired
from foamfw.core.signals import Outputs, Status

BLINK_MS = 500
_CRITICAL = sum(alarm.bit for alarm in ALARMS if alarm.priority == CRITICAL)
_WARNING = sum(alarm.bit for alarm in ALARMS if alarm.priority == WARNING)
_ON_MS = array("i", [alarm.on_ms for alarm in ALARMS])
_OFF_MS = array("i", [alarm.off_ms for alarm in ALARMS])


def top(status: Status) -> "Alarm | None":
    """The one alarm to show: the most urgent, and among equals the first cause."""
    shown = status.alarms_active | status.alarms_unacknowledged
    urgent = shown & _CRITICAL or shown & _WARNING or shown
    bits = urgent & status.first_alarm or urgent
    for alarm in ALARMS:
        if alarm.bit & bits:
            return alarm
    return None


class AlarmManager:
    """An alarm is active while its condition holds, and shown until it is also acknowledged."""

    def __init__(self, status: Status) -> None:
        self._status = status
        self._waited_ms = array("i", _ON_MS)
        self._waiting = 0
        self._button_was_down = 1  # so that a stuck button acknowledges nothing
        self._blink_ms = 0

    def update(self, conditions: int, button: int, dt_ms: int) -> None:
        status = self._status
        if button and not self._button_was_down:
            self.acknowledge()
        self._button_was_down = button

        active = status.alarms_active
        pending = conditions ^ active
        if pending:
            raised = expired(pending & conditions, self._waiting, dt_ms, _ON_MS, self._waited_ms)
            cleared = expired(pending & active, self._waiting, dt_ms, _OFF_MS, self._waited_ms)
            status.alarms_active = active = active ^ raised ^ cleared
            status.alarms_unacknowledged |= raised
            status.first_alarm = status.first_alarm or raised & -raised  # the lowest bit is the most urgent
        self._waiting = conditions ^ active
        if not active | status.alarms_unacknowledged:
            status.first_alarm = 0

    def acknowledge(self) -> None:
        self._status.alarms_unacknowledged = 0

    def annunciate(self, outputs: Outputs, dt_ms: int) -> None:
        """The lamp blinks until acknowledged, then burns while anything is active."""
        unacknowledged = self._status.alarms_unacknowledged
        self._blink_ms = blink_ms = (self._blink_ms + dt_ms) % (2 * BLINK_MS) if unacknowledged else 0
        blink = blink_ms < BLINK_MS
        outputs.horn = 1 if unacknowledged & _CRITICAL or (unacknowledged & _WARNING and blink) else 0
        outputs.lamp = 1 if (blink if unacknowledged else self._status.alarms_active) else 0
