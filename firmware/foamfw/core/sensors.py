"""The first stage of a tick: the pressures, from counts to their means."""

from array import array

from foamfw.const import const
from foamfw.core import analog
from foamfw.core.alarm_table import SENSOR_P_OUT, SENSOR_P_WATER, SENSOR_SWAPPED, SIGNAL_ROUGH
from foamfw.core.analog import BRIDGED, MEAN, QUICK, ROUGHNESS, SHOWN, STILL_MS, average, check
from foamfw.core.fixed import clamp, scale
from foamfw.core.params import RATIOMETRIC
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings
from foamfw.core.signals import Inputs, Status

# From one sample to the next, ripple of 10 % can move a pressure by 20 %. These leave room for that.
_NOISE_COUNTS = const(2400)  # 5 % of the range
_RIPPLE_Q8 = const(41)  # and 16 % of the reading
_LIVE_MS = const(150)

_RATIOMETRIC_LIFT = const(5958)  # 0.5 V
_RATIOMETRIC_SLACK = const(1787)  # 0.15 V: such a sensor signals a fault under 0.25 V
# A sensor that the pump can drive past its range may stop there, and look sound. So it is dead from 99.4 %.
_SHORT_RANGE_CUT = const(3277)


class Sensor:
    """`averaged` is for a recording that holds means already.

    `flaws` are the converter's, in counts: how far it may be out, and the spacing of any codes that are much
    wider than the rest. The first of those is half that far from zero.
    """

    def __init__(self, averaged: bool = False, flaws: "tuple[int, int]" = (0, 0)) -> None:
        self._flaws = flaws
        self.words = array("i", [0] * analog.WORDS)
        self._averaged = averaged
        self._span = 1

    def calibrate(self, offset: int, span: int) -> None:
        self._span = span
        analog.calibrate(self.words, offset, scale(span, 4096, analog.SPAN), span)

    def configure(self, settings: Settings, range_pa: int, zero_pa: int, gain_ppm: int, raw: bool) -> None:
        """As a pressure sensor. Recorded signals are rounded and resampled, so only raw ones are judged."""
        self.calibrate(-scale(zero_pa, gain_ppm, 1_000_000), scale(range_pa, gain_ppm, 1_000_000))
        self._span = scale(settings.pressure_range_pa, gain_ppm, 1_000_000)  # one yardstick for them all
        noise_counts = _NOISE_COUNTS if raw else analog.SPAN * 2
        analog.set_limits(self.words, settings.frozen_time_ms * raw, noise_counts, _RIPPLE_Q8)
        # Until the zero has been measured, a sound sensor at rest must pass at the converter's worst.
        error, wide_codes = self._flaws
        reads_low = clamp(-scale(zero_pa, analog.SPAN, range_pa), -error, error) if zero_pa else error
        lift = 0
        if settings.pressure_signal == RATIOMETRIC:
            # A converter with such an error cannot read under 0.38 V, which a broken wire must not pass for.
            lift, reads_low = _RATIOMETRIC_LIFT, 0 if error else _RATIOMETRIC_SLACK
        cut = _SHORT_RANGE_CUT if range_pa < settings.pressure_range_pa else 0
        analog.set_levels(self.words, lift, reads_low, cut, wide_codes)

    def read(self, counts: "int | None", dt_ms: int, in_use: int) -> "int | None":
        """The value to show. While that is None, the words are stale."""
        words = self.words
        verdict = check(words, counts or 0, dt_ms, in_use)
        if verdict > BRIDGED:
            average(words, counts or 0, dt_ms, self._averaged)
        return words[SHOWN] if verdict & 1 else None

    def share_permille(self) -> int:
        return scale(self.words[MEAN], 1000, self._span)

    def rough(self, already: int) -> int:
        """SIGNAL_ROUGH from about 6 % of ripple, or noise of 3 % of the range."""
        words = self.words
        return (
            SIGNAL_ROUGH if words[ROUGHNESS] > (self._span + words[MEAN]) // (160 if already else 128) else 0
        )


class Sensors:
    """The two that every unit has, on either side of its nozzle."""

    def __init__(self, status: Status, readings: Readings, averaged: bool, flaws: "tuple[int, int]") -> None:
        self._status = status
        self._readings = readings
        self.averaged = averaged
        self.flaws = flaws
        self.water = Sensor(averaged, flaws)
        self.out = Sensor(averaged, flaws)

    def configure(self, settings: Settings, raw: bool) -> None:
        range_pa = settings.pressure_range_pa
        self.water.configure(settings, range_pa, settings.p_water_zero_pa, settings.p_water_gain_ppm, raw)
        range_pa = settings.p_out_range_pa or range_pa
        self.out.configure(settings, range_pa, settings.p_out_zero_pa, settings.p_out_gain_ppm, raw)

    def read(self, inputs: Inputs, dt_ms: int) -> int:
        """Returns the alarm conditions."""
        status, readings = self._status, self._readings
        water, out = self.water, self.out
        flowing = 0 if readings.coasting else readings.metered_ml_s
        status.p_water_pa = water_pa = water.read(inputs.p_water_counts, dt_ms, flowing)
        status.p_out_pa = out_pa = out.read(inputs.p_out_counts, dt_ms, flowing)
        words = water.words
        readings.water_pa = words[MEAN]
        readings.quick_water_pa = words[QUICK]
        words = out.words
        readings.out_pa = words[MEAN]
        readings.quick_out_pa = words[QUICK]
        conditions = (SENSOR_P_WATER if water_pa is None else 0) | (SENSOR_P_OUT if out_pa is None else 0)
        readings.drop_is_known = not conditions
        if status.alarms_active & SENSOR_SWAPPED:  # either may be the wrong one
            status.p_water_pa = status.p_out_pa = None
        return conditions

    def review(self) -> int:
        """How rough and how lively they are. Returns the alarm conditions."""
        status, readings = self._status, self._readings
        water, out = self.water.words, self.out.words
        readings.drop_is_live = water[STILL_MS] < _LIVE_MS and out[STILL_MS] < _LIVE_MS
        readings.ripple_pa = water[ROUGHNESS] + out[ROUGHNESS]
        already = status.alarms_active & SIGNAL_ROUGH
        conditions = 0 if status.p_water_pa is None else self.water.rough(already)
        return conditions if status.p_out_pa is None else conditions | self.out.rough(already)
