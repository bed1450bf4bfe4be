"""The first stage of a tick: the pressures and the temperature, from counts to the status."""

from array import array

from foamfw.const import const
from foamfw.core import analog
from foamfw.core.alarm_table import (
    COMPRESSOR_HOT,
    SENSOR_P_AIR,
    SENSOR_P_OUT,
    SENSOR_P_WATER,
    SENSOR_TEMPERATURE,
)
from foamfw.core.analog import both_lively, read
from foamfw.core.fixed import scale
from foamfw.core.params import CAFS
from foamfw.core.settings import Settings
from foamfw.core.signals import Inputs, Status

_PRESSURE_FILTER_MS = const(40)
_TEMPERATURE_FILTER_MS = const(500)
_HOT_DEADBAND_C = const(5)
_UNKNOWN = const(-0x3FFFFFFF)


def _calibrate(sensor: array, zero_pa: int, gain_ppm: int, settings: Settings, raw: bool) -> None:
    offset_pa = -scale(zero_pa, gain_ppm, 1_000_000)
    span_pa = scale(settings.pressure_range_pa, gain_ppm, 1_000_000)
    analog.configure(sensor, offset_pa, span_pa, _PRESSURE_FILTER_MS, settings.frozen_time_ms * raw, raw)


class Sensors:
    def __init__(self) -> None:
        self._water = array("i", analog.BLANK)
        self._air = array("i", analog.BLANK)
        self._out = array("i", analog.BLANK)
        self._temperature = array("i", analog.BLANK)
        self.drop_is_live = 0  # neither sensor across the nozzle may be frozen

    def configure(self, settings: Settings, raw_signals: bool) -> None:
        """Only raw signals can be judged frozen or noisy: recorded ones are rounded and resampled."""
        self._has_air = settings.kind == CAFS
        self._has_temperature = self._has_air and raw_signals and settings.has_temperature == 1
        self._hot_c = settings.compressor_hot_c
        _calibrate(self._water, settings.p_water_zero_pa, settings.p_water_gain_ppm, settings, raw_signals)
        _calibrate(self._air, settings.p_air_zero_pa, settings.p_air_gain_ppm, settings, raw_signals)
        _calibrate(self._out, settings.p_out_zero_pa, settings.p_out_gain_ppm, settings, raw_signals)
        low_q8, high_q8 = settings.temperature_low_c << 8, settings.temperature_high_c << 8
        analog.configure(self._temperature, low_q8, high_q8 - low_q8, _TEMPERATURE_FILTER_MS, 0, 1)

    def read_pressures(self, inputs: Inputs, status: Status, dt_ms: int, regulator_duty: int) -> int:
        """Returns the alarm conditions."""
        water, out = self._water, self._out
        flowing = status.flow_ml_s != 0
        conditions = 0
        status.p_water_pa = pressure_pa = read(water, inputs.p_water_counts or 0, dt_ms, flowing, _UNKNOWN)
        if pressure_pa == _UNKNOWN:
            status.p_water_pa = None
            conditions = SENSOR_P_WATER
        status.p_out_pa = pressure_pa = read(out, inputs.p_out_counts or 0, dt_ms, flowing, _UNKNOWN)
        if pressure_pa == _UNKNOWN:
            status.p_out_pa = None
            conditions |= SENSOR_P_OUT
        self.drop_is_live = both_lively(water, out)
        if not self._has_air:
            status.p_air_pa = None
            return conditions
        status.p_air_pa = pressure_pa = read(
            self._air, inputs.p_air_counts or 0, dt_ms, regulator_duty, _UNKNOWN
        )
        if pressure_pa == _UNKNOWN:
            status.p_air_pa = None
            conditions |= SENSOR_P_AIR
        return conditions

    def read_temperature(self, inputs: Inputs, status: Status, dt_ms: int) -> int:
        """Returns the alarm conditions."""
        status.temperature_c = None
        if not self._has_temperature:
            return 0
        temperature_q8 = read(self._temperature, inputs.temperature_counts or 0, dt_ms, 0, _UNKNOWN)
        if temperature_q8 == _UNKNOWN:
            return SENSOR_TEMPERATURE
        status.temperature_c = temperature_c = (temperature_q8 + 128) >> 8
        deadband_c = _HOT_DEADBAND_C if status.alarms_active & COMPRESSOR_HOT else 0
        return COMPRESSOR_HOT if temperature_c > self._hot_c - deadband_c else 0
