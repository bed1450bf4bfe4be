"""The solution flow: the meter, checked against the pressures, which stand in when it jams.

A silent meter with a drop across the nozzle is either a jam, or no flow and a sensor that has drifted.
Only a meter that stopped dead in steady flow, with the pressures unmoved, is known to be the first.
Then the model may carry the air. Otherwise it carries the dosing alone.

The two sides also lag. A paddlewheel coasts, and damped transmitters fall behind. Each is excused only
while it is visibly on its way to agreeing.
"""

from array import array

from foamfw.const import TYPE_CHECKING, const
from foamfw.core import pulses
from foamfw.core.alarm_table import SENSOR_FLOW, SENSOR_MISMATCH, SENSOR_SWAPPED
from foamfw.core.analog import FELL
from foamfw.core.fixed import clamp, lowpass, scale, steady
from foamfw.core.pulses import count
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings
from foamfw.core.signals import OFF, Inputs, Status

if TYPE_CHECKING:
    from foamfw.core.cafs.wet_dry import WetDry
    from foamfw.core.generator.venturi import Venturi

MAX_FLOW_ML_S = const(300_000)  # with its concentrate, this must fit a recording's 16 bits
_TIMEOUT_MS = const(250)
_PROBATION_MS = const(1500)  # after a jam: long enough for damped transmitters to show a real stop
_STAND_IN_MS = const(1000)  # sooner than the alarm, to leave time for a slow stroke and the line to the mixer
_USUAL_FLOW_MS = const(700)
_USUAL_DROP_MS = const(600)
_SHOWN_MS = const(250)
_AGREED_MS = const(1500)
_GAIN_MS = const(2000)
_UNITY = const(1 << 16)


class Flow:
    def __init__(self, status: Status, readings: Readings, nozzle: "WetDry | Venturi") -> None:
        self._status = status
        self._readings = readings
        self._nozzle = nozzle
        self._meter = array("i", pulses.BLANK)
        self._unplugged = False
        self._usual_ml_s = 0
        self._usual_drop_pa = 0
        self._heading_pa = 0  # where the drop will be in about a second
        self._gain_q16 = _UNITY  # metered over modelled flow, learned while both are sound
        self._agreed_ms = 0  # of the meter with the model, since the valve last moved
        self._plausible_ml_s = MAX_FLOW_ML_S
        self._modelled_ml_s = 0
        self._stand_in_ml_s: int | None = 0
        self._unmetered_ms = 0  # of a drop across the nozzle, with the meter long at rest
        self._may_hand_over = False
        self._handed_over = False
        self.comparable = False  # the meter and the drop are both clear, steady and believable
        self.surprise = 0  # FELL, if the flow has fallen under the model while a pressure stood still

    def configure(self, settings: Settings, has_model: bool) -> None:
        pulses.configure(
            self._meter, 100_000_000 // settings.flowmeter_k_per_l_x100, _TIMEOUT_MS, MAX_FLOW_ML_S
        )
        self._has_model = has_model
        self._running_pa = settings.running_pressure_pa
        self._errors_pa = 2 * settings.pressure_error_pa
        self._trickle_ml_s = settings.min_flow_ml_s // 2
        self._least_drop_pa = settings.least_drop_pa()
        self._clear_drop_pa = 3 * self._least_drop_pa  # over this, the model is good enough to judge by

    def update(self, new_pulses: "int | None", dt_ms: int) -> None:
        """Call on every tick."""
        readings = self._readings
        metered = count(self._meter, new_pulses or 0, dt_ms)
        self._unplugged = new_pulses is None
        if new_pulses is None:
            self._may_hand_over = self._handed_over = False
            readings.metered_ml_s = readings.vouched_ml_s = 0
            readings.flow_ml_s = None
        elif metered:
            self._handed_over = False
            metered += self._status.concentrate_ul_s // 1000  # it joins after the flowmeter
            readings.metered_ml_s = readings.flow_ml_s = metered
            readings.vouched_ml_s = metered if metered < self._plausible_ml_s else self._plausible_ml_s
        else:
            if self._may_hand_over:
                self._may_hand_over = False
                last = pulses.last_gate_rate(self._meter) + self._status.concentrate_ul_s // 1000
                self._handed_over = self._as_usual(last) and self._as_usual(self._modelled_ml_s)
            readings.metered_ml_s = 0
            readings.vouched_ml_s = vouched = self._modelled_ml_s if self._handed_over else 0
            readings.flow_ml_s = vouched or self._stand_in_ml_s

    def _as_usual(self, flow_ml_s: int) -> bool:
        return self._usual_ml_s * 4 < flow_ml_s * 5 < self._usual_ml_s * 6

    def follow(self, inputs: Inputs, dt_ms: int) -> int:
        """Keep track of where the flow and the drop are going, and show the flow."""
        status, readings = self._status, self._readings
        metered, flow_ml_s = readings.metered_ml_s, readings.flow_ml_s
        if metered:
            self._usual_ml_s = lowpass(self._usual_ml_s, metered, dt_ms, _USUAL_FLOW_MS)
        elif pulses.quiet_ms(self._meter) > 2 * _PROBATION_MS:
            self._usual_ml_s = 0
        readings.coasting = 0 < metered * 4 < self._usual_ml_s * 3
        drop_pa = readings.water_pa - readings.out_pa
        self._usual_drop_pa = lowpass(self._usual_drop_pa, drop_pa, dt_ms, _USUAL_DROP_MS)
        self._heading_pa = 3 * drop_pa - 2 * self._usual_drop_pa
        status.flow_estimated = 1 if flow_ml_s and not metered else 0
        if flow_ml_s and status.flow_ml_s:
            flow_ml_s = steady(status.flow_ml_s, flow_ml_s, dt_ms, _SHOWN_MS, flow_ml_s // 6)
        status.flow_ml_s = flow_ml_s
        return SENSOR_FLOW if self._unplugged else 0

    def cross_check(self, inputs: Inputs, dt_ms: int) -> int:
        """Work out the model, and hold the meter against it. Returns the alarm conditions."""
        readings = self._readings
        inlet_pa, metered = readings.water_pa, readings.metered_ml_s
        drop_pa = inlet_pa - readings.out_pa
        self._plausible_ml_s = MAX_FLOW_ML_S
        self._modelled_ml_s = self._stand_in_ml_s = 0
        self._may_hand_over = self.comparable = False
        self.surprise = 0
        if not readings.drop_is_known:
            jammed = self._handed_over or self._status.alarms_active & SENSOR_FLOW
            if metered or not jammed or self._status.mode == OFF:
                return 0
            self._stand_in_ml_s = None
            return SENSOR_FLOW
        uphill_pa = (
            self._least_drop_pa if self._status.alarms_active & SENSOR_SWAPPED else self._clear_drop_pa
        )
        if metered and not readings.coasting and max(drop_pa, self._heading_pa) < -uphill_pa:
            return SENSOR_SWAPPED
        if not self._has_model:
            return 0
        nominal = self._nozzle.flow_ml_s(inlet_pa, drop_pa)
        if drop_pa >= self._least_drop_pa and inlet_pa >= self._running_pa:  # else it is just their zeros
            self._modelled_ml_s = clamp(scale(nominal, self._gain_q16, _UNITY), 0, MAX_FLOW_ML_S)
        if metered:
            return self._judge_turning(metered, nominal, drop_pa, dt_ms)
        return self._judge_silent(drop_pa, dt_ms)

    def _judge_turning(self, metered: int, nominal: int, drop_pa: int, dt_ms: int) -> int:
        readings, nozzle, heading_pa = self._readings, self._nozzle, self._heading_pa
        alarmed = self._status.alarms_active & SENSOR_MISMATCH
        most_drop_pa = max(drop_pa, heading_pa) + self._errors_pa + readings.ripple_pa
        self._plausible_ml_s = most = nozzle.most_ml_s(readings.water_pa, most_drop_pa)
        if readings.coasting or metered < self._trickle_ml_s:
            return 0
        if metered > most - (most >> 4 if alarmed else 0):
            return SENSOR_MISMATCH
        if drop_pa < self._clear_drop_pa:
            # The alarm opens the wet/dry valve, and that must not excuse false pulses.
            return alarmed if drop_pa < self._least_drop_pa else 0
        self._may_hand_over = readings.drop_is_live
        self.comparable = abs(heading_pa - drop_pa) < drop_pa
        if nozzle.moving:
            self._agreed_ms = 0
        elif self.comparable:
            self._learn(scale(self._status.flow_ml_s or 0, _UNITY, nominal or 1), dt_ms)
        return 0

    def _learn(self, ratio_q16: int, dt_ms: int) -> None:
        apart_q16 = abs(ratio_q16 - self._gain_q16)
        if apart_q16 < _UNITY // 16:  # a valve that is being trimmed may be about to jump
            step_ms = -dt_ms if self._nozzle.trimming else dt_ms
            self._agreed_ms = clamp(self._agreed_ms + step_ms, 0, _AGREED_MS * 4 // 3)
        elif self._agreed_ms < _AGREED_MS or self._readings.drop_is_live:
            self._agreed_ms = 0
        else:  # a pressure may be frozen, and that must not be learned
            drop_pa = self._usual_drop_pa
            if self._gain_q16 - ratio_q16 > _UNITY // 8 and abs(self._heading_pa - drop_pa) < drop_pa // 3:
                self.surprise = FELL  # a rise is no evidence, as false pulses give one too
            return
        ratio_q16 = clamp(ratio_q16, _UNITY * 3 // 4, _UNITY * 4 // 3)
        self._gain_q16 = lowpass(self._gain_q16, ratio_q16, dt_ms, _GAIN_MS)

    def _judge_silent(self, drop_pa: int, dt_ms: int) -> int:
        on_probation = pulses.quiet_ms(self._meter) < _PROBATION_MS
        moved = self._heading_pa < 0 or (on_probation and not self._as_usual(self._modelled_ml_s))
        if moved or not self._readings.drop_is_live:
            self._handed_over = False
        alarmed = self._status.alarms_active & SENSOR_FLOW
        least_drop_pa = self._least_drop_pa if alarmed else self._clear_drop_pa
        jammed = self._handed_over or (drop_pa >= least_drop_pa and self._heading_pa >= 0)
        step_ms = dt_ms if jammed and not on_probation else -dt_ms
        self._unmetered_ms = clamp(self._unmetered_ms + step_ms, 0, _STAND_IN_MS)
        if not jammed:
            return 0
        if alarmed or self._unmetered_ms == _STAND_IN_MS:
            self._stand_in_ml_s = self._modelled_ml_s
        return SENSOR_FLOW
