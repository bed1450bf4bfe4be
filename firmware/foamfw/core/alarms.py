"""Conditions to alarms: delays, latching, the first cause, the horn and the lamp."""

from foamfw.core.alarm_table import ALARMS, CRITICAL, WARNING, Alarm
from foamfw.core.signals import Outputs, Status

BLINK_MS = 500


def _of_priority(priority: int) -> int:
    return sum(alarm.bit for alarm in ALARMS if alarm.priority == priority)


BY_BIT = {alarm.bit: alarm for alarm in ALARMS}
_CRITICAL = _of_priority(CRITICAL)
_WARNING = _of_priority(WARNING)


def top(status: Status) -> "Alarm | None":
    """The one alarm to show: the most urgent, and among equals the first cause."""
    shown = status.alarms_active | status.alarms_unacknowledged
    urgent = shown & _CRITICAL or shown & _WARNING or shown
    bits = urgent & status.first_alarm or urgent
    return BY_BIT.get(bits & -bits)


class AlarmManager:
    """An alarm is active while its condition holds, and shown until it is also acknowledged."""

    def __init__(self, status: Status) -> None:
        self._status = status
        self._waited_ms = dict.fromkeys(BY_BIT, 0)
        self._waiting = 0
        self._button_was_up = False  # so that a stuck button acknowledges nothing
        self._blink_ms = 0

    def update(self, conditions: int, button: int, dt_ms: int) -> None:
        status = self._status
        if button and self._button_was_up:
            self.acknowledge()
        self._button_was_up = not button

        differing = conditions ^ status.alarms_active
        changed = self._expired(differing, conditions, dt_ms) if differing else 0
        self._waiting = differing ^ changed
        if changed:
            raised = changed & conditions
            status.alarms_active ^= changed
            status.alarms_unacknowledged |= raised
            status.first_alarm = status.first_alarm or raised & -raised  # the lowest bit is the most urgent
        if not status.alarms_active | status.alarms_unacknowledged:
            status.first_alarm = 0

    def acknowledge(self) -> None:
        self._status.alarms_unacknowledged = 0

    def annunciate(self, outputs: Outputs, dt_ms: int) -> None:
        """The lamp blinks until acknowledged, then burns while anything is active."""
        unacknowledged = self._status.alarms_unacknowledged
        self._blink_ms = (self._blink_ms + dt_ms) % (2 * BLINK_MS) if unacknowledged else 0
        blink = self._blink_ms < BLINK_MS
        outputs.horn = 1 if unacknowledged & _CRITICAL or (unacknowledged & _WARNING and blink) else 0
        outputs.lamp = 1 if (blink if unacknowledged else self._status.alarms_active) else 0

    def _expired(self, differing: int, conditions: int, dt_ms: int) -> int:
        """Time the alarms that differ from their condition, and return those whose delay is up."""
        expired = 0
        while differing:
            bit = differing & -differing
            differing ^= bit
            alarm = BY_BIT[bit]
            self._waited_ms[bit] = waited_ms = self._waited_ms[bit] + dt_ms if self._waiting & bit else 0
            if waited_ms >= (alarm.on_ms if conditions & bit else alarm.off_ms):
                expired |= bit
        return expired
