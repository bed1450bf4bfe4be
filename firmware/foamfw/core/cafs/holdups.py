"""Air that is held while solution flows always gets an alarm, and one that says why."""

from foamfw.const import const
from foamfw.core import alarm_table as alarm
from foamfw.core.signals import (
    HELD_HOT,
    HELD_NO_CONCENTRATE,
    HELD_NO_PRESSURE,
    HELD_PROVING,
    HELD_SENSOR,
    NOT_HELD,
    Status,
)

_PATIENCE_MS = const(2600)
_WHY = {
    NOT_HELD: alarm.AIR_IMBALANCE,
    HELD_HOT: alarm.COMPRESSOR_HOT,
    HELD_NO_PRESSURE: alarm.WATER_LOST,
    HELD_NO_CONCENTRATE: alarm.NO_CONCENTRATE,
}
_EXPLAINED = (
    alarm.WATER_ONLY
    | alarm.SENSOR_P_WATER
    | alarm.SENSOR_P_AIR
    | alarm.SENSOR_P_OUT
    | alarm.SENSOR_SWAPPED
    | alarm.SENSOR_MISMATCH
)
_REASONS = _EXPLAINED | sum(_WHY.values()) | alarm.AIR_HELD | alarm.SENSOR_FLOW


class Holdups:
    def __init__(self) -> None:
        self.held_ms = 0
        self._why = alarm.AIR_HELD
        self._lost_ms = 0
        self._told = False

    def overdue(
        self, status: Status, flowing: bool, believable: bool, starved: bool, drops: bool, dt_ms: int
    ) -> int:
        """The alarm that must be active by now, or 0.

        `flowing` is by the meter, with foam selected, and `believable` is the pressures agreeing.
        `starved` is air that is let in with too little pressure to enter the mixer.
        `drops` is a clear drop in pressure, the right way round.
        """
        hold = status.hold
        if not flowing or not (hold or starved):
            # Air that comes back only to be cut again earns its time back slowly.
            self.held_ms = max(self.held_ms - (dt_ms >> 2 if flowing else dt_ms), 0)
            return 0
        if hold == HELD_SENSOR and status.alarms_active & _EXPLAINED:
            # It has its own alarm, and once mended the flow needs time to be proven. But the open valve
            # can take away the drop that showed a swap, and that alarm then ends with nothing mended.
            unmended = status.alarms_active & alarm.SENSOR_SWAPPED and not drops
            self.held_ms = _PATIENCE_MS if unmended else 0
            return 0
        self.held_ms = min(self.held_ms + dt_ms, _PATIENCE_MS)
        if hold != HELD_PROVING:
            self._why = _WHY.get(hold, alarm.AIR_HELD if believable else alarm.SENSOR_MISMATCH)
        if self.held_ms < _PATIENCE_MS:
            return 0
        if hold in _WHY or hold == HELD_PROVING or not status.alarms_active & _EXPLAINED:
            return self._why
        return 0

    def remind(self, status: Status, lost: bool, dt_ms: int) -> None:
        """Sound the horn again if the reason for the lost foam was acknowledged before it was lost."""
        lost_ms = self._lost_ms + (dt_ms if lost else -dt_ms)
        if lost_ms <= 0:
            lost_ms, self._told = 0, False
        elif status.alarms_unacknowledged & _REASONS:
            self._told = True
        elif lost_ms >= _PATIENCE_MS and not self._told:
            status.alarms_unacknowledged |= status.alarms_active & _REASONS
        self._lost_ms = lost_ms if lost_ms < _PATIENCE_MS else _PATIENCE_MS
