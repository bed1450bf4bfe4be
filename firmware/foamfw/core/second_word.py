"""The alarms past the first 30. Only the air meter has any, so only it loads this."""

from foamfw.core.alarm_table import ALARMS, WORD_BITS
from foamfw.core.alarms import delays_of
from foamfw.core.delays import expired
from foamfw.core.signals import Status


def in_second_word(bit: int) -> int:
    """Shifting it down would give a long integer, with which every operation allocates."""
    return 1 << [alarm.bit for alarm in ALARMS].index(bit) - WORD_BITS


class SecondWord:
    """It delays and latches them. The `AlarmManager` sounds and acknowledges them."""

    def __init__(self, status: Status) -> None:
        self._status = status
        self._delays = delays_of(1)

    def update(self, conditions: int, dt_ms: int) -> None:
        status = self._status
        changed = expired(self._delays, conditions, status.alarms_active_2, dt_ms)
        raised = changed & conditions
        status.alarms_active_2 ^= changed
        status.alarms_unacknowledged_2 |= raised
        if not status.first_alarm and not status.first_alarm_2:
            status.first_alarm_2 = raised & -raised
