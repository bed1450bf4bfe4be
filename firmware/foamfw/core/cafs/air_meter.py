"""The air flowmeter: it trims the air valve, and shows up a valve that does not obey.

The trim is the valve's true area over its stated one. It closes the last of the gap that the model leaves,
so the model still does the quick work, and carries on alone when the meter cannot be believed.
"""

from foamfw.const import const
from foamfw.core.alarm_table import AIR_LEAK, AIR_VALVE_STUCK, RESTARTED, SENSOR_AIR_FLOW
from foamfw.core.analog import MEAN, QUICK, set_limits
from foamfw.core.atmosphere import atmosphere_pa
from foamfw.core.cafs.kernels import gas_flux
from foamfw.core.cafs.mixing import Mixing
from foamfw.core.cafs.models import gas_flow_ml_s
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.readings import Readings
from foamfw.core.second_word import SecondWord, in_second_word
from foamfw.core.sensors import Sensor
from foamfw.core.settings import Settings
from foamfw.core.signals import FOAM, Inputs, Outputs, Status

_STUCK, _LEAK, _DEAD = map(in_second_word, (AIR_VALVE_STUCK, AIR_LEAK, SENSOR_AIR_FLOW))

_UNITY = const(1 << 16)
_TRIM_LOW = const(_UNITY * 2 // 5)  # both are past what `_judge` allows, so a stuck valve ends in its alarm
_TRIM_HIGH = const(_UNITY * 9 // 4)
_TRIM_MS = const(1800)
_LATE_MS = const(1200)  # how far the valve and the meter together may be behind
_EARLIER_MS = const(1000)
_TOP_COUNTS = const(59_578)  # 20 mA
_PROOF_MS = const(600)
_OVERDUE_MS = const(1700)
_AMPLE_DROP_PA = const(100_000)
_MOST_ML_S = const(20_000_000)
_NOISE_COUNTS = const(2400)
_RIPPLE_Q8 = const(64)


class AirMeter:
    def __init__(self, status: Status, readings: Readings, outputs: Outputs, mixing: Mixing) -> None:
        self._status = status
        self._readings = readings
        self._outputs = outputs
        self._mixing = mixing
        self._sensor = Sensor()
        self._alarms = SecondWord(status)
        self._jobs = (self._trim, self._expect, self._judge)
        self._turn = 0
        self._trim_q16 = _UNITY
        self._late_ml_s = self._least_ml_s = 0
        self._most_ml_s = -1
        self._proof_ms = self._charging_ml_s = self._earlier_ml_s = 0
        self._seat_leaks = self._has_surged = False
        self._stuck_ml_s: int | None = None  # the flow at which it was found to be stuck

    def configure(self, settings: Settings) -> None:
        """Call after the mixing's own."""
        range_ml_s = settings.air_meter_range_ml_s or settings.compressor_flow_ml_s * 3 // 2
        gain_ppm = settings.air_meter_gain_ppm
        self._span_ml_s = span_ml_s = max(scale(range_ml_s, gain_ppm, 1_000_000), 1000)
        self._sensor.calibrate(-scale(settings.air_meter_zero_ml_s, gain_ppm, 1_000_000), span_ml_s)
        set_limits(self._sensor.words, settings.frozen_time_ms, _NOISE_COUNTS, _RIPPLE_Q8)
        self._slack_ml_s = span_ml_s >> 5
        self._atmosphere_pa = atmosphere_pa(settings.altitude_m)
        self._error_pa = 2 * settings.pressure_error_pa
        self._stated_mm2_x100 = self._mixing.full_mm2_x100
        self._mixing.meter_error_ml_s = span_ml_s >> 6
        if self._most_ml_s < 0:  # after a reset, a slow meter still shows the air from before it
            self._most_ml_s = span_ml_s >> 2
        self._put(self._trim_q16)

    def _put(self, trim_q16: int) -> None:
        self._trim_q16 = trim_q16
        self._mixing.full_mm2_x100 = scale(self._stated_mm2_x100, trim_q16, _UNITY)

    def tick(self, inputs: Inputs, held_ms: int, dt_ms: int) -> int:
        """Read the meter. Returns whether the shut-off should open.

        Behind a shut air valve, a shut-off that is stuck open passes nothing. So when foam is selected and
        the interlock allows air, the air valve opens first, and any flow then has come past the shut-off.
        That is skipped if the foam is late already. `held_ms` is how long solution has flowed without air.
        """
        status = self._status
        status.air_ml_s = self._sensor.read(inputs.air_flow_counts, dt_ms, 0)
        if status.air_ml_s is not None:  # a short circuit is too quick for the mean
            due_ml_s = max(self._late_ml_s, self._wanted_ml_s())
            headroom_ml_s = max(self._span_ml_s - due_ml_s, self._span_ml_s >> 2)
            self._has_surged = self._sensor.words[MEAN] > due_ml_s + (headroom_ml_s >> 3)
        elif (inputs.air_flow_counts or 0) < _TOP_COUNTS:
            self._has_surged = False
        if status.mode != FOAM:
            self._proof_ms, self._seat_leaks = 0, False
            return 1
        if self._proof_ms >= _PROOF_MS:
            return 1
        if status.air_ml_s is None or held_ms > _OVERDUE_MS or status.alarms_unacknowledged & RESTARTED:
            self._proof_ms = _PROOF_MS
        elif self._outputs.air_valve_duty:
            air_ml_s = self._sensor.words[QUICK]
            if not self._proof_ms:  # the regulator may still be filling the pipe up to the shut-off
                self._charging_ml_s = max(air_ml_s, 0)
            self._proof_ms += dt_ms
            self._seat_leaks = self._is_too_much(air_ml_s - self._charging_ml_s)
        return 0

    def _wanted_ml_s(self) -> int:
        return self._mixing.wanted_ml_s if self._outputs.air_open and self._status.mode == FOAM else 0

    def _is_too_much(self, air_ml_s: int) -> bool:
        return air_ml_s - self._slack_ml_s > self._most_ml_s * 7 // 4

    def take_turn(self, round_ms: int) -> None:
        """Call three times a round."""
        self._turn = (self._turn + 1) % 3
        self._jobs[self._turn](round_ms)

    def _trim(self, dt_ms: int) -> None:
        status, readings, mixing = self._status, self._readings, self._mixing
        wanted_ml_s = self._wanted_ml_s()
        self._late_ml_s = late_ml_s = lowpass(self._late_ml_s, wanted_ml_s, dt_ms, _LATE_MS)
        if status.air_ml_s is None or self._stuck_ml_s is not None:
            self._put(_UNITY)
        elif not wanted_ml_s:  # what it learned near balance may be the pressure sensors' error
            self._put(clamp(self._trim_q16, _UNITY * 2 // 3, _UNITY * 4 // 3))
        else:
            # The air may be anywhere between what is wanted and what was.
            air_ml_s = self._sensor.words[MEAN]
            due_ml_s = clamp(air_ml_s, min(late_ml_s, wanted_ml_s), max(late_ml_s, wanted_ml_s))
            error_q16 = clamp(scale(air_ml_s - due_ml_s, _UNITY, wanted_ml_s), -_UNITY // 3, _UNITY // 3)
            # Opening further cannot help a valve that is wide open, and would drain a starved compressor.
            is_starved = readings.air_pa < readings.water_pa - (readings.water_pa >> 4)
            if error_q16 > 0 or not (is_starved or mixing.area_mm2_x100 >= mixing.full_mm2_x100):
                step_q16 = scale(error_q16 * min(dt_ms, 400) // _TRIM_MS, self._trim_q16, _UNITY)
                self._put(clamp(self._trim_q16 + step_q16, _TRIM_LOW, _TRIM_HIGH))

    def _expect(self, dt_ms: int) -> None:
        """The least and the most that the stated valve would pass, for how far it was told to open."""
        readings, mixing = self._readings, self._mixing
        least_ml_s = most_ml_s = 0
        if self._outputs.air_open:
            area = scale(mixing.area_mm2_x100, _UNITY, self._trim_q16)
            supply_pa, back_pa = readings.air_pa + self._atmosphere_pa, readings.out_pa + self._atmosphere_pa
            doubt_pa = self._error_pa + (readings.ripple_pa >> 2)
            least_ml_s = gas_flow_ml_s(area, gas_flux(supply_pa, back_pa + doubt_pa, mixing.air_c))
            most_ml_s = gas_flow_ml_s(area, gas_flux(supply_pa + doubt_pa, back_pa, mixing.air_c))
        least_ml_s, most_ml_s = min(least_ml_s, _MOST_ML_S), min(most_ml_s, _MOST_ML_S)
        self._least_ml_s = min(least_ml_s, lowpass(self._least_ml_s, least_ml_s, dt_ms, _LATE_MS))
        self._most_ml_s = max(most_ml_s, lowpass(self._most_ml_s, most_ml_s, dt_ms, _LATE_MS))

    def _judge(self, dt_ms: int) -> None:
        status, air_ml_s = self._status, self._sensor.words[MEAN]
        conditions = _STUCK if self._seat_leaks else 0
        self._earlier_ml_s = earlier_ml_s = lowpass(self._earlier_ml_s, air_ml_s, dt_ms, _EARLIER_MS)
        # A slow meter is still on its way while it moves by an eighth in a second.
        is_over = self._is_too_much(air_ml_s) and 8 * air_ml_s > 7 * earlier_ml_s
        if status.air_ml_s is None:
            conditions, self._stuck_ml_s = _DEAD, None
            if self._has_surged:  # off the top of its scale, and it is the air that took it there
                conditions |= _STUCK if self._outputs.air_open else _LEAK
        elif is_over and not self._outputs.air_open:
            conditions |= _LEAK
        if status.mode != FOAM:
            self._stuck_ml_s = None
        elif status.air_ml_s is not None and (
            self._is_stuck(air_ml_s, is_over) or self._stuck_ml_s is not None
        ):
            conditions |= _STUCK
        self._alarms.update(conditions, dt_ms)

    def _is_stuck(self, air_ml_s: int, is_over: bool) -> bool:
        """It may be the meter that is wrong, so with the alarm the trim stops. Only a change ends that."""
        readings, mixing, late_ml_s = self._readings, self._mixing, self._late_ml_s
        if not self._outputs.air_open:
            return False
        is_spent = mixing.area_mm2_x100 >= mixing.full_mm2_x100 and readings.air_pa >= readings.water_pa
        is_spent = is_spent and readings.air_pa - readings.out_pa > _AMPLE_DROP_PA
        is_short = 2 * (air_ml_s + self._slack_ml_s) < self._least_ml_s or (
            is_spent and 5 * air_ml_s < 4 * late_ml_s
        )
        if is_over or (is_short and 7 * (air_ml_s - (self._slack_ml_s >> 3)) <= 8 * self._earlier_ml_s):
            if self._status.alarms_active_2 & _STUCK:
                self._stuck_ml_s = air_ml_s
            return True
        stuck_ml_s = self._stuck_ml_s
        if stuck_ml_s is not None and (
            abs(air_ml_s - stuck_ml_s) > late_ml_s >> 2 or abs(air_ml_s - late_ml_s) < late_ml_s >> 5
        ):
            self._stuck_ml_s = None
        return False
