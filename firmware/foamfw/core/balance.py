"""Air pressure follows water: feed-forward to the regulator, and a slow trim on its gain."""

from foamfw.const import const
from foamfw.core.alarm_table import AIR_IMBALANCE, COMPRESSOR_LIMIT
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.settings import Settings
from foamfw.core.signals import AIR, FULL_DUTY, OFF, Status

_UNITY = const(1 << 20)
_TRIM_LOW = const(_UNITY * 3 // 4)
_TRIM_HIGH = const(_UNITY * 27 // 20)
_TRIM_HEADROOM = const(_UNITY // 16)
_TRIM_MS = const(650)  # integral time: twice the regulator's lag, dead time and the sensor filter
_SETTLE_MS = const(250)
_IDLE_PA = const(50_000)
_ALARM_SLACK_PA = const(2000)


class Balance:
    def __init__(self) -> None:
        self._drives = True
        self._range_pa = 1
        self._tool_pa = 0
        self._settled_pa = 0
        self._moving = True
        self._trim_q20 = _UNITY
        self._ceiling_q20 = _TRIM_HIGH
        self.target_pa = 0

    def configure(self, settings: Settings, drives: bool) -> None:
        self._drives = drives
        self._range_pa = settings.regulator_range_pa
        self._tool_pa = settings.tool_pressure_pa

    def regulator_duty(self, status: Status) -> int:
        water_pa = status.p_water_pa or 0
        # The band is 0 to +5 %, so aim at the middle.
        self.target_pa = target_pa = self._tool_pa if status.mode == AIR else water_pa + water_pa // 40
        if target_pa < _IDLE_PA:
            return 0
        return clamp(scale(target_pa, self._trim_q20 >> 4, self._range_pa), 0, FULL_DUTY)

    def trim(self, status: Status, dt_ms: int, connected: bool) -> None:
        """`connected` says that the last duty got past the interlock, so that its effect can be judged."""
        target_pa, air_pa = self.target_pa, status.p_air_pa
        if not connected and self._drives and air_pa is not None:
            self._settled_pa = air_pa  # the regulator has that far to go when it is let
        self._settled_pa = lowpass(self._settled_pa, target_pa, dt_ms, _SETTLE_MS)
        self._moving = abs(target_pa - self._settled_pa) > 3000 + (target_pa >> 6)
        if status.mode == OFF:  # a way to make it forget
            self._ceiling_q20 = _TRIM_HIGH
        if not connected or self._moving or air_pa is None or target_pa < _IDLE_PA:
            return
        # Resting inside a dead zone keeps the regulator's hysteresis from making the loop hunt.
        if abs(target_pa - air_pa) <= 1000 + (target_pa >> 8):
            # This gain works. Needing far more later means no air to give, and must not wind the trim up.
            self._ceiling_q20 = clamp(self._trim_q20, _UNITY, _TRIM_HIGH - _TRIM_HEADROOM) + _TRIM_HEADROOM
            return
        error_q20 = clamp(scale(target_pa - air_pa, _UNITY, target_pa), -_UNITY // 4, _UNITY // 4)
        trim_q20 = self._trim_q20 + error_q20 * clamp(dt_ms, 0, 200) // _TRIM_MS
        self._trim_q20 = clamp(trim_q20, _TRIM_LOW, self._ceiling_q20)

    def conditions(self, status: Status) -> int:
        """The alarm conditions, while air goes into solution."""
        water_pa, air_pa = status.p_water_pa, status.p_air_pa
        if water_pa is None or air_pa is None:
            return 0
        if self._moving:
            return status.alarms_active & AIR_IMBALANCE
        slack_pa = -_ALARM_SLACK_PA if status.alarms_active & AIR_IMBALANCE else _ALARM_SLACK_PA
        if air_pa < water_pa - slack_pa:
            return AIR_IMBALANCE | (COMPRESSOR_LIMIT if self._trim_q20 == self._ceiling_q20 else 0)
        return AIR_IMBALANCE if air_pa > water_pa + water_pa // 20 + slack_pa else 0
