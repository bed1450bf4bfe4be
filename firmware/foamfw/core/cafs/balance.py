"""Air pressure follows water: feed-forward to the regulator, and a slow trim on its gain."""

from foamfw.const import const
from foamfw.core.alarm_table import AIR_IMBALANCE, COMPRESSOR_LIMIT
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings
from foamfw.core.signals import AIR, FULL_DUTY, OFF, Status

_UNITY = const(1 << 20)
_TRIM_LOW = const(_UNITY * 3 // 4)
_TRIM_HIGH = const(_UNITY * 27 // 20)
_TRIM_HEADROOM = const(_UNITY // 16)
# How far the air may be behind its target, and the trim's integral time. It starts patient enough for a slow
# regulator behind a damped transmitter, and turns brisk once it has seen the air move fast.
_PATIENT_MS = const(1400)
_BRISK_LATE_MS = const(400)
_BRISK_MS = const(570)
_RECENT_MS = const(250)
_LEAVE_MS = const(2500)  # and two integral times, is how long the alarm leaves an error to the trim
_MEAN_MS = const(1000)  # takes hunting out of the alarm
_IDLE_PA = const(50_000)
_ALARM_SLACK_PA = const(2000)


class Balance:
    def __init__(self, status: Status, readings: Readings) -> None:
        self._status = status
        self._readings = readings
        self._recent_target_pa = 0
        self._recent_air_pa = 0
        self._late_target_pa = 0
        self._late_ms = self._trim_ms = _PATIENT_MS
        self._good_ms = 0
        self._off_ms = 0
        self._mean_water_pa = 0
        self._mean_air_pa = 0
        self._trim_q20 = _UNITY
        self._ceiling_q20 = _TRIM_HIGH
        self.target_pa = 0

    def configure(self, settings: Settings, trims: bool) -> None:
        self._trims = trims
        self._range_pa = settings.regulator_range_pa
        self._tool_pa = settings.tool_pressure_pa

    def regulator_duty(self) -> int:
        water_pa = self._readings.quick_water_pa
        # The band is 0 to +5 %, so aim at the middle.
        self.target_pa = target_pa = self._tool_pa if self._status.mode == AIR else water_pa + water_pa // 40
        if target_pa < _IDLE_PA:
            return 0
        duty = scale(target_pa, self._trim_q20 >> 4, self._range_pa)
        return duty if duty < FULL_DUTY else FULL_DUTY

    def trim(self, connected: bool, dt_ms: int) -> None:
        """`connected` says that the last duty got past the interlock, so that its effect can be judged."""
        mode, target_pa, air_pa = self._status.mode, self.target_pa, self._readings.quick_air_pa
        if mode == OFF:  # a way to make it forget
            self._ceiling_q20 = _TRIM_HIGH
        if not connected or target_pa < _IDLE_PA:
            # The air has that far to go when it is let.
            self._recent_target_pa = self._late_target_pa = self._recent_air_pa = air_pa
            return
        self._recent_target_pa = lowpass(self._recent_target_pa, target_pa, dt_ms, _RECENT_MS)
        self._recent_air_pa = lowpass(self._recent_air_pa, air_pa, dt_ms, _RECENT_MS)
        self._late_target_pa = late_pa = lowpass(self._late_target_pa, target_pa, dt_ms, self._late_ms)
        miss_pa = abs(target_pa - air_pa)
        # Not even a regulator that is a fifth too strong could make a damped transmitter rise this fast.
        if air_pa < target_pa and (air_pa - self._recent_air_pa) * 2 > target_pa // 5 + miss_pa:
            self._late_ms, self._trim_ms = _BRISK_LATE_MS, _BRISK_MS
        # A gain that holds the band works. Needing far more later means no air to give, and must not
        # wind the trim up.
        self._good_ms = self._good_ms + dt_ms if miss_pa < target_pa >> 5 else max(self._good_ms - dt_ms, 0)
        if self._good_ms > _PATIENT_MS:
            self._good_ms = 0
            self._ceiling_q20 = clamp(self._trim_q20, _UNITY, _TRIM_HIGH - _TRIM_HEADROOM) + _TRIM_HEADROOM
        # The air may be anywhere between where the target is and where it was. But once neither is moving
        # at a pace that would close the gap in a few seconds, the air has arrived.
        moved_pa = target_pa - self._recent_target_pa + air_pa - self._recent_air_pa
        if (moved_pa if target_pa > air_pa else -moved_pa) * 8 < miss_pa:
            self._late_target_pa = late_pa = target_pa
        due_pa = clamp(air_pa, min(late_pa, target_pa), max(late_pa, target_pa))
        if due_pa == air_pa:  # it is ahead, and from here on must keep the pace
            self._late_target_pa = air_pa
        leeway_pa = abs(target_pa - late_pa) >> 2  # for dead time
        due_pa -= clamp(due_pa - air_pa, -leeway_pa, leeway_pa)
        # Resting inside a dead zone keeps the regulator's hysteresis from making the loop hunt.
        if miss_pa > 1000 + (target_pa >> 8):
            error_q20 = clamp(scale(due_pa - air_pa, _UNITY, target_pa), -_UNITY // 4, _UNITY // 4)
            trim_q20 = self._trim_q20 + error_q20 * clamp(dt_ms, 0, 200) // self._trim_ms
            self._trim_q20 = clamp(trim_q20, _TRIM_LOW, self._ceiling_q20)

    def heading_pa(self) -> int:
        """Where the air will be in about a second."""
        return 5 * self._readings.quick_air_pa - 4 * self._recent_air_pa

    def conditions(self, foaming: bool, dt_ms: int) -> int:
        """The alarm conditions. They count while air goes into solution."""
        readings = self._readings
        self._mean_water_pa = water_pa = lowpass(
            self._mean_water_pa or readings.water_pa, readings.water_pa, dt_ms, _MEAN_MS
        )
        self._mean_air_pa = air_pa = lowpass(
            self._mean_air_pa or readings.air_pa, readings.air_pa, dt_ms, _MEAN_MS
        )
        if not foaming:
            self._mean_water_pa, self._off_ms = readings.water_pa, 0
            return 0
        # Air that is moving is excused as much as it will move in a second and a half, and no more.
        soon_pa = air_pa + (readings.air_pa - air_pa) * 3 // 2
        slack_pa = -_ALARM_SLACK_PA if self._status.alarms_active & AIR_IMBALANCE else _ALARM_SLACK_PA
        low_pa, high_pa = water_pa - slack_pa, water_pa + water_pa // 20 + slack_pa
        low, high = air_pa < low_pa and soon_pa < low_pa, air_pa > high_pa and soon_pa > high_pa
        self._off_ms = clamp(
            self._off_ms + (dt_ms if low or high else -dt_ms), 0, _LEAVE_MS + 2 * self._trim_ms
        )
        if low and self._trim_q20 == self._ceiling_q20 and readings.air_pa < air_pa + (water_pa >> 4):
            return AIR_IMBALANCE | COMPRESSOR_LIMIT
        # An error within the trim's reach is left to it for a while; low air, only as long as it is rising.
        mending = (
            readings.quick_air_pa - self._recent_air_pa > water_pa >> 8 if low else self._trim_q20 > _TRIM_LOW
        )
        in_reach = self._trims and abs(soon_pa - water_pa) < water_pa >> 2
        if mending and in_reach and self._off_ms < _LEAVE_MS + 2 * self._trim_ms and slack_pa > 0:
            return 0
        return AIR_IMBALANCE if low or high else 0
