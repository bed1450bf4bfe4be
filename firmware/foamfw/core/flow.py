"""The solution flow: the meter, checked against the pressures, which stand in when it jams.

A silent meter with a drop across the nozzle is either a jam, or no flow and a sensor that has drifted.
Only a meter that stopped dead in steady flow, with the pressures unmoved, is known to be the first.
Then the model may carry the air. Otherwise it carries the dosing alone.
"""

from array import array

from foamfw.const import const
from foamfw.core import pulses
from foamfw.core.alarm_table import SENSOR_FLOW, SENSOR_MISMATCH, SENSOR_SWAPPED
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.nozzle import Nozzle
from foamfw.core.pulses import count
from foamfw.core.settings import Settings
from foamfw.core.signals import Status

MAX_FLOW_ML_S = const(100_000)
_TIMEOUT_MS = const(250)
_HANDOVER_MS = const(400)
_STEADY_FILTER_MS = const(700)
_GAIN_FILTER_MS = const(2000)
_UNITY = const(1 << 16)


class Flow:
    def __init__(self, nozzle: Nozzle) -> None:
        self._nozzle = nozzle
        self._meter = array("i", pulses.BLANK)
        self._has_model = True
        self._least_drop_pa = 0
        self._clear_drop_pa = 0
        self._judged_ml_s = 0  # the metered flow, if there are sound pressures to judge it by
        self._plausible_ml_s = MAX_FLOW_ML_S
        self._modelled_ml_s = 0
        self._steady_ml_s = 0
        self._handed_over = False
        self._may_hand_over = False
        self.gain_q16 = _UNITY  # metered over modelled flow, learned while both are sound
        self.reversed = False  # flowing, with the outlet reading above the inlet
        self.vouched_ml_s = 0  # as much of the flow as air may be added to

    def configure(self, settings: Settings, drives_valve: bool) -> None:
        pulses.configure(
            self._meter, 100_000_000 // settings.flowmeter_k_per_l_x100, _TIMEOUT_MS, MAX_FLOW_ML_S
        )
        self._has_model = drives_valve or self._nozzle.is_venturi
        self._running_pa = settings.running_pressure_pa
        self._least_drop_pa = settings.least_drop_pa()
        self._clear_drop_pa = 3 * self._least_drop_pa  # over this, the model is good enough to judge by

    def update(self, new_pulses: "int | None", status: Status, dt_ms: int, drop_is_live: int) -> int:
        """Returns the alarm conditions."""
        metered = count(self._meter, new_pulses or 0, dt_ms)
        status.flow_estimated = self._judged_ml_s = 0
        self.reversed = False
        if new_pulses is None:
            status.flow_ml_s = None
            self.vouched_ml_s = 0
            return SENSOR_FLOW
        if metered:
            metered += status.concentrate_ul_s // 1000  # it joins after the flowmeter
            self._handed_over = False
        status.flow_ml_s = metered
        self.vouched_ml_s = metered if metered < self._plausible_ml_s else self._plausible_ml_s
        inlet_pa, outlet_pa = status.p_water_pa, status.p_out_pa
        if inlet_pa is None or outlet_pa is None or not drop_is_live:
            self._may_hand_over = False
            if self._handed_over:
                status.flow_ml_s = None
            return SENSOR_FLOW if self._handed_over else 0
        if not metered:
            return self._stand_in(status, inlet_pa - outlet_pa) if self._has_model else 0
        if outlet_pa - inlet_pa > self._clear_drop_pa:
            self.reversed = True
            return SENSOR_SWAPPED
        self._may_hand_over = True
        self._judged_ml_s = metered
        return 0

    def cross_check(self, status: Status, dt_ms: int) -> int:
        """Work out the model. Hold a turning meter against it, and learn. Returns the alarm conditions."""
        metered, inlet_pa, outlet_pa = self._judged_ml_s, status.p_water_pa, status.p_out_pa
        self._plausible_ml_s = MAX_FLOW_ML_S
        self._modelled_ml_s = 0
        if not self._has_model or inlet_pa is None or outlet_pa is None:
            return 0
        nozzle, drop_pa = self._nozzle, inlet_pa - outlet_pa
        clear = drop_pa >= self._clear_drop_pa
        nominal = nozzle.flow_ml_s(inlet_pa, drop_pa if clear or not metered else self._clear_drop_pa) or 1
        if drop_pa >= self._least_drop_pa and inlet_pa >= self._running_pa:  # else it is just their zeros
            self._modelled_ml_s = clamp(scale(nominal, self.gain_q16, _UNITY), 0, MAX_FLOW_ML_S)
        if not metered:
            return 0

        self._steady_ml_s = lowpass(self._steady_ml_s, metered, dt_ms, _STEADY_FILTER_MS)
        ratio_q16 = scale(metered, _UNITY, nominal)
        deadband = _UNITY // 16 if status.alarms_active & SENSOR_MISMATCH else 0
        if ratio_q16 > (_UNITY * 13 // 10 if nozzle.is_venturi else _UNITY * 3 // 2) - deadband:
            self._plausible_ml_s = nominal * 3 // 2
            return SENSOR_MISMATCH
        if not clear:
            return 0
        if ratio_q16 < _UNITY * 6 // 10 + deadband:
            return 0 if nozzle.is_venturi else SENSOR_MISMATCH  # a generator has its own alarm for this
        if not nozzle.moving:
            ratio_q16 = clamp(ratio_q16, _UNITY * 3 // 4, _UNITY * 4 // 3)
            self.gain_q16 = lowpass(self.gain_q16, ratio_q16, dt_ms, _GAIN_FILTER_MS)
        return 0

    def _stand_in(self, status: Status, drop_pa: int) -> int:
        modelled = self._modelled_ml_s
        if self._may_hand_over:
            low, high = self._steady_ml_s * 4 // 5, self._steady_ml_s * 6 // 5
            last = pulses.last_gate_rate(self._meter) + status.concentrate_ul_s // 1000
            self._handed_over = drop_pa >= self._clear_drop_pa and low < modelled < high and low < last < high
            self._may_hand_over = self._handed_over and pulses.quiet_ms(self._meter) < _HANDOVER_MS
        alarmed = status.alarms_active & SENSOR_FLOW
        if self._handed_over:
            self.vouched_ml_s = modelled
        elif drop_pa < (self._least_drop_pa if alarmed else self._clear_drop_pa):
            return 0
        if self._handed_over or alarmed:
            status.flow_ml_s = modelled
            status.flow_estimated = 1
        return SENSOR_FLOW
