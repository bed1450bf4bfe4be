"""Concentrate follows flow: feed-forward through the pump's curve, trimmed on the concentrate meter.

A piston pump delivers in strokes, as slowly as one a second. So concentrate and solution are both taken
as volumes over the same second, and nothing is ever judged by the rate of the moment.
"""

from foamfw.const import const
from foamfw.core.alarm_table import DOSING_LIMIT, NO_CONCENTRATE, TANK_LOW, WATER_ONLY
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.interlock import LEAST_CONCENTRATE_PPM
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings
from foamfw.core.signals import FOAM, FULL_DUTY, SOLUTION, Inputs, Status
from foamfw.core.window import Window

_MAX_CONCENTRATE_UL_S = const(80_000_000)  # a piston peaks at pi times its mean
_SHOWN_MS = const(500)  # twice over
_RESPONSE_MS = const(300)  # from a change of duty to the meter
_PRIMING_MS = const(1100)  # from starting the pump until a stroke must have come
_TRIM_MS = const(1600)
_UNITY = const(1 << 16)
_TRIM_LOW = const(-_UNITY // 2)
_TRIM_HIGH = const(3 * _UNITY)
_TRIM_DRY = const(_UNITY // 4)  # enough to find a stiff pump's start, and no windup on an empty tank
_NEARLY_FULL_DUTY = const(2000)


class Dosing:
    def __init__(self, status: Status, readings: Readings) -> None:
        self._status = status
        self._readings = readings
        self._concentrate = Window()
        self._shown = Window()
        self._solution = Window()
        self._dosed_ml_s = 0  # the flow that the pump has been driven for, over that second
        self._delivered_ul_s = 0
        self._smooth_ppm = 0
        self._driven_ms = 0
        self._expected_ul_s = 0
        self._trim_q16 = 0
        self.pulses = 0  # that `measure` has yet to take
        self.duty = 0

    def configure(self, settings: Settings) -> None:
        self._pulse_nl = scale(100_000_000, 1000, settings.concentrate_k_per_l_x100)
        self._has_tank_switch = settings.has_tank_switch
        self._least_flow_ml_s = settings.min_flow_ml_s // 2
        # The tolerance is one-sided: +40 % under 1 %, else +30 % or one point. Aim at its middle.
        self._setting_ppm = ppm = settings.concentrate_ppm
        self._aim_ppm = ppm + (ppm // 5 if ppm < 10_000 else min(ppm * 3 // 20, 5000))
        self._full_ul_s = settings.dosing_flow_ul_s
        self._knee_ul_s = scale(self._full_ul_s, settings.dosing_knee_share_permille, 1000)
        self._start_duty = settings.dosing_start_duty_permille * 13_107 // 200
        self._knee_duty = settings.dosing_knee_duty_permille * 13_107 // 200
        self._full_duty = settings.dosing_full_duty_permille * 13_107 // 200

    def measure(self, inputs: Inputs, dt_ms: int) -> int:
        if not dt_ms:
            return 0
        status, readings = self._status, self._readings
        flow_ml_s = readings.flow_ml_s or 0
        rate_ul_s = clamp(scale(self.pulses, self._pulse_nl, dt_ms), 0, _MAX_CONCENTRATE_UL_S)
        self.pulses = 0
        readings.concentrate_ul_s = rate_ul_s
        self._delivered_ul_s = rate_ul_s = self._concentrate.mean(rate_ul_s, dt_ms)
        self._dosed_ml_s = self._solution.mean(flow_ml_s if self.duty else 0, dt_ms)
        share_ppm = clamp(scale(rate_ul_s, 1000, self._dosed_ml_s or flow_ml_s or 1), 0, 1_000_000)
        readings.concentrate_ppm = share_ppm

        # The window leaves a third of the stroke's swing, which is still too much to read.
        status.concentrate_ul_s = self._shown.mean(rate_ul_s, dt_ms)
        if rate_ul_s and flow_ml_s:
            share_ppm = share_ppm if self.duty else 0  # as the pump runs down, the dosed flow falls first
            self._smooth_ppm = smooth = lowpass(self._smooth_ppm, share_ppm, dt_ms, _SHOWN_MS)
            status.concentrate_ppm = lowpass(status.concentrate_ppm or 0, smooth, dt_ms, _SHOWN_MS)
        else:
            self._smooth_ppm = 0
            status.concentrate_ppm = 0 if flow_ml_s else None
        return 0

    def control(self, inputs: Inputs, dt_ms: int) -> int:
        """Sets `duty`, and returns the alarm conditions."""
        status, readings = self._status, self._readings
        wanted = (status.mode == FOAM or status.mode == SOLUTION) and not status.alarms_active & WATER_ONLY
        conditions = TANK_LOW if wanted and inputs.tank_low and self._has_tank_switch else 0
        flow_ml_s = readings.flow_ml_s or 0
        if not wanted or flow_ml_s < self._least_flow_ml_s:
            self.duty = self._expected_ul_s = 0
            self._driven_ms = max(self._driven_ms - dt_ms, 0)
            return conditions
        target_ul_s = scale(flow_ml_s, self._aim_ppm, 1000)
        # The trim is a gain error at high demand, and shades into an offset near the dead zone.
        basis_ul_s = target_ul_s + (self._full_ul_s >> 6)
        trim_ul_s = max(scale(self._trim_q16, basis_ul_s, _UNITY), -target_ul_s >> 1)
        self.duty = self._duty_for(target_ul_s + trim_ul_s)

        asked_ul_s = scale(self._dosed_ml_s, self._aim_ppm, 1000)
        self._expected_ul_s = lowpass(self._expected_ul_s, asked_ul_s, dt_ms, _RESPONSE_MS)
        error_ul_s = self._expected_ul_s - self._delivered_ul_s
        if error_ul_s < 0 or self.duty < FULL_DUTY:
            # Just after the flow has fallen, the window still holds the errors of a larger one.
            error_q16 = clamp(scale(error_ul_s, _UNITY, max(basis_ul_s, asked_ul_s)), -_UNITY, _UNITY)
            trim_q16 = self._trim_q16 + error_q16 * clamp(dt_ms, 0, 200) // _TRIM_MS
            self._trim_q16 = clamp(trim_q16, _TRIM_LOW, _TRIM_HIGH if self._delivered_ul_s else _TRIM_DRY)
        return conditions | self._shortfall(dt_ms)

    def _shortfall(self, dt_ms: int) -> int:
        if self._driven_ms < _PRIMING_MS:
            self._driven_ms += dt_ms
            return self._status.alarms_active & NO_CONCENTRATE
        if self._readings.concentrate_ppm < LEAST_CONCENTRATE_PPM:
            # A trickle that flits between the two must not escape both.
            return NO_CONCENTRATE | (0 if self._status.alarms_active & NO_CONCENTRATE else DOSING_LIMIT)
        share_ppm, setting_ppm = self._status.concentrate_ppm or 0, self._setting_ppm
        if self._status.alarms_active & DOSING_LIMIT:
            return DOSING_LIMIT if share_ppm < setting_ppm + (setting_ppm >> 5) else 0
        exhausted = self.duty > self._full_duty - _NEARLY_FULL_DUTY or self._trim_q16 > _TRIM_HIGH - _TRIM_DRY
        return DOSING_LIMIT if share_ppm < (setting_ppm if exhausted else setting_ppm >> 1) else 0

    def _duty_for(self, command_ul_s: int) -> int:
        """The inverse of the pump's curve: a dead zone, then two straight lines."""
        knee_ul_s, knee_duty = self._knee_ul_s, self._knee_duty
        if command_ul_s < knee_ul_s:
            return max(self._start_duty + scale(command_ul_s, knee_duty - self._start_duty, knee_ul_s), 1)
        rise = scale(command_ul_s - knee_ul_s, self._full_duty - knee_duty, self._full_ul_s - knee_ul_s)
        return knee_duty + min(rise, FULL_DUTY - knee_duty)
