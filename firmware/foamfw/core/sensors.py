"""The first stage of a tick: the pressures and the temperature, from counts to the status."""

from foamfw.const import const
from foamfw.core.alarm_table import (
    COMPRESSOR_HOT,
    SENSOR_P_AIR,
    SENSOR_P_OUT,
    SENSOR_P_WATER,
    SENSOR_TEMPERATURE,
)
from foamfw.core.analog import LoopSensor
from foamfw.core.fixed import scale
from foamfw.core.params import CAFS
from foamfw.core.settings import Settings
from foamfw.core.signals import Inputs, Status

_PRESSURE_FILTER_MS = const(40)
_TEMPERATURE_FILTER_MS = const(500)
_LIVELY_MS = const(150)
_HOT_DEADBAND_C = const(5)


class Sensors:
    def __init__(self) -> None:
        self._water = LoopSensor(_PRESSURE_FILTER_MS)
        self._air = LoopSensor(_PRESSURE_FILTER_MS)
        self._out = LoopSensor(_PRESSURE_FILTER_MS)
        self._temperature = LoopSensor(_TEMPERATURE_FILTER_MS)
        self._has_air = False
        self._has_temperature = False
        self._hot_c = 0
        self.drop_is_live = False  # both sensors across the nozzle moved just now, so neither is frozen

    def configure(self, settings: Settings, raw_signals: bool) -> None:
        """Only raw signals can be judged frozen or noisy: recorded ones are rounded and resampled."""
        self._has_air = settings.kind == CAFS
        self._has_temperature = self._has_air and raw_signals and settings.has_temperature == 1
        self._calibrate(
            self._water, settings.p_water_zero_pa, settings.p_water_gain_ppm, settings, raw_signals
        )
        self._calibrate(self._air, settings.p_air_zero_pa, settings.p_air_gain_ppm, settings, raw_signals)
        self._calibrate(self._out, settings.p_out_zero_pa, settings.p_out_gain_ppm, settings, raw_signals)
        self._hot_c = settings.compressor_hot_c
        low_c, high_c = settings.temperature_low_c, settings.temperature_high_c
        self._temperature.configure(low_c << 8, (high_c - low_c) << 8, 0, True)

    @staticmethod
    def _calibrate(sensor: LoopSensor, zero_pa: int, gain_ppm: int, settings: Settings, raw: bool) -> None:
        span_pa = scale(settings.pressure_range_pa, gain_ppm, 1_000_000)
        sensor.configure(-scale(zero_pa, gain_ppm, 1_000_000), span_pa, settings.frozen_time_ms * raw, raw)

    def read_pressures(self, inputs: Inputs, status: Status, dt_ms: int, regulator_on: bool) -> int:
        """Returns the alarm conditions."""
        water, out = self._water, self._out
        flowing = status.flow_ml_s != 0
        status.p_water_pa = water_pa = water.update(inputs.p_water_counts, dt_ms, flowing)
        status.p_out_pa = out_pa = out.update(inputs.p_out_counts, dt_ms, flowing)
        self.drop_is_live = water.still_ms < _LIVELY_MS and out.still_ms < _LIVELY_MS
        conditions = (SENSOR_P_WATER if water_pa is None else 0) | (SENSOR_P_OUT if out_pa is None else 0)
        if not self._has_air:
            status.p_air_pa = None
            return conditions
        status.p_air_pa = air_pa = self._air.update(inputs.p_air_counts, dt_ms, regulator_on)
        return conditions | SENSOR_P_AIR if air_pa is None else conditions

    def read_temperature(self, inputs: Inputs, status: Status, dt_ms: int) -> int:
        """Returns the alarm conditions."""
        status.temperature_c = None
        if not self._has_temperature:
            return 0
        temperature_q8 = self._temperature.update(inputs.temperature_counts, dt_ms, False)
        if temperature_q8 is None:
            return SENSOR_TEMPERATURE
        status.temperature_c = (temperature_q8 + 128) >> 8
        deadband_c = _HOT_DEADBAND_C if status.alarms_active & COMPRESSOR_HOT else 0
        return COMPRESSOR_HOT if status.temperature_c > self._hot_c - deadband_c else 0
