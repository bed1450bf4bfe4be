"""Concentrate follows flow: feed-forward through the pump's curve, trimmed on the concentrate meter."""

from array import array

from foamfw.const import const
from foamfw.core import pulses
from foamfw.core.alarm_table import DOSING_LIMIT, NO_CONCENTRATE
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.interlock import LEAST_CONCENTRATE_PPM
from foamfw.core.pulses import count
from foamfw.core.settings import Settings
from foamfw.core.signals import FULL_DUTY, Status

_MAX_CONCENTRATE_UL_S = const(8_000_000)
_TIMEOUT_MS = const(600)
_RESPONSE_MS = const(400)  # from a change of duty to the meter's reading
_TRIM_MS = const(1100)
_UNITY = const(1 << 16)
_TRIM_LOW = const(-_UNITY // 2)
_TRIM_HIGH = const(3 * _UNITY)
_TRIM_DRY = const(_UNITY // 4)  # enough to find a stiff pump's start, and no windup on an empty tank


class Dosing:
    def __init__(self) -> None:
        self._meter = array("i", pulses.BLANK)
        self._least_flow_ml_s = 0
        self._setting_ppm = 0
        self._aim_ppm = 0
        self._knee_ul_s = 1
        self._full_ul_s = 2
        self._start_duty = 0
        self._knee_duty = 0
        self._full_duty = 0
        self._expected_ul_s = 0
        self._trim_q16 = 0
        self.duty = 0

    def configure(self, settings: Settings) -> None:
        pulse_nl = scale(100_000_000, 1000, settings.concentrate_k_per_l_x100)
        pulses.configure(self._meter, pulse_nl, _TIMEOUT_MS, _MAX_CONCENTRATE_UL_S)
        self._least_flow_ml_s = settings.min_flow_ml_s // 2
        # The tolerance is one-sided: +40 % under 1 %, else +30 % or one point. Aim at its middle.
        self._setting_ppm = ppm = settings.concentrate_ppm
        self._aim_ppm = ppm + (ppm // 5 if ppm < 10_000 else min(ppm * 3 // 20, 5000))
        self._full_ul_s = settings.dosing_flow_ul_s
        self._knee_ul_s = scale(self._full_ul_s, settings.dosing_knee_share_permille, 1000)
        self._start_duty = settings.dosing_start_duty_permille * 13_107 // 200
        self._knee_duty = settings.dosing_knee_duty_permille * 13_107 // 200
        self._full_duty = settings.dosing_full_duty_permille * 13_107 // 200

    def measure(self, new_pulses: int, status: Status, dt_ms: int) -> None:
        status.concentrate_ul_s = rate = count(self._meter, new_pulses, dt_ms)
        flow_ml_s = status.flow_ml_s
        status.concentrate_ppm = clamp(scale(rate, 1000, flow_ml_s), 0, 1_000_000) if flow_ml_s else None

    def control(self, status: Status, dt_ms: int, wanted: bool) -> int:
        """Sets `duty`, and returns the alarm conditions."""
        flow_ml_s, share_ppm = status.flow_ml_s, status.concentrate_ppm
        if not wanted or flow_ml_s is None or share_ppm is None or flow_ml_s < self._least_flow_ml_s:
            self.duty = self._expected_ul_s = 0
            return 0
        target_ul_s = scale(flow_ml_s, self._aim_ppm, 1000)
        # The trim is a gain error at high demand, and shades into an offset near the dead zone.
        basis_ul_s = target_ul_s + (self._full_ul_s >> 6)
        command_ul_s = target_ul_s + scale(self._trim_q16, basis_ul_s, _UNITY)
        self.duty = self._duty_for(command_ul_s)

        self._expected_ul_s = lowpass(self._expected_ul_s, target_ul_s, dt_ms, _RESPONSE_MS)
        error_ul_s = self._expected_ul_s - status.concentrate_ul_s
        exhausted = self.duty == FULL_DUTY or self._trim_q16 == _TRIM_HIGH
        if error_ul_s < 0 or not exhausted:
            step_q16 = (
                clamp(scale(error_ul_s, _UNITY, basis_ul_s), -_UNITY, _UNITY)
                * clamp(dt_ms, 0, 200)
                // _TRIM_MS
            )
            ceiling_q16 = _TRIM_HIGH if status.concentrate_ul_s else _TRIM_DRY
            self._trim_q16 = clamp(self._trim_q16 + step_q16, _TRIM_LOW, ceiling_q16)

        if share_ppm < LEAST_CONCENTRATE_PPM:
            return NO_CONCENTRATE
        if status.alarms_active & DOSING_LIMIT:
            return DOSING_LIMIT if share_ppm < self._setting_ppm + (self._setting_ppm >> 5) else 0
        return DOSING_LIMIT if exhausted and share_ppm < self._setting_ppm else 0

    def _duty_for(self, command_ul_s: int) -> int:
        """The inverse of the pump's curve: a dead zone, then two straight lines."""
        knee_ul_s, knee_duty = self._knee_ul_s, self._knee_duty
        if command_ul_s < knee_ul_s:
            return max(self._start_duty + scale(command_ul_s, knee_duty - self._start_duty, knee_ul_s), 1)
        rise = scale(command_ul_s - knee_ul_s, self._full_duty - knee_duty, self._full_ul_s - knee_ul_s)
        return knee_duty + min(rise, FULL_DUTY - knee_duty)
