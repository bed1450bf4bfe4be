"""The first stage of a tick: the pressures and the temperature, from counts to the status."""

from foamfw.const import const
from foamfw.core.alarm_table import SENSOR_P_AIR, SENSOR_P_OUT, SENSOR_P_WATER, SENSOR_TEMPERATURE
from foamfw.core.analog import LoopSensor
from foamfw.core.fixed import scale
from foamfw.core.params import CAFS
from foamfw.core.settings import Settings
from foamfw.core.signals import Inputs, Status

_PRESSURE_FILTER_MS = const(40)
_TEMPERATURE_FILTER_MS = const(500)
_LIVELY_MS = const(150)


class Sensors:
    def __init__(self) -> None:
        self._water = LoopSensor(_PRESSURE_FILTER_MS)
        self._air = LoopSensor(_PRESSURE_FILTER_MS)
        self._out = LoopSensor(_PRESSURE_FILTER_MS)
        self._temperature = LoopSensor(_TEMPERATURE_FILTER_MS)
        self._has_air = False
        self._has_temperature = False

    def configure(self, settings: Settings, raw_signals: bool) -> None:
        """Only raw signals can be judged frozen or noisy: recorded ones are rounded and resampled."""
        self._has_air = settings.kind == CAFS
        self._has_temperature = self._has_air and raw_signals and settings.has_temperature == 1
        frozen_ms = settings.frozen_time_ms if raw_signals else 0
        for sensor, zero_pa, gain_ppm in (
            (self._water, settings.p_water_zero_pa, settings.p_water_gain_ppm),
            (self._air, settings.p_air_zero_pa, settings.p_air_gain_ppm),
            (self._out, settings.p_out_zero_pa, settings.p_out_gain_ppm),
        ):
            span_pa = scale(settings.pressure_range_pa, gain_ppm, 1_000_000)
            sensor.configure(-scale(zero_pa, gain_ppm, 1_000_000), span_pa, frozen_ms, raw_signals)
        low_c, high_c = settings.temperature_low_c, settings.temperature_high_c
        self._temperature.configure(low_c << 8, (high_c - low_c) << 8, 0, True)

    def update(self, inputs: Inputs, status: Status, dt_ms: int, regulator_on: bool) -> int:
        """Returns the alarm conditions."""
        conditions = 0
        flowing = bool(status.flow_ml_s)
        status.p_water_pa = self._water.update(inputs.p_water_counts, dt_ms, flowing)
        if status.p_water_pa is None:
            conditions |= SENSOR_P_WATER
        status.p_out_pa = self._out.update(inputs.p_out_counts, dt_ms, flowing)
        if status.p_out_pa is None:
            conditions |= SENSOR_P_OUT
        status.p_air_pa = status.temperature_c = None
        if self._has_air:
            status.p_air_pa = self._air.update(inputs.p_air_counts, dt_ms, regulator_on)
            if status.p_air_pa is None:
                conditions |= SENSOR_P_AIR
        if self._has_temperature:
            temperature_q8 = self._temperature.update(inputs.temperature_counts, dt_ms, False)
            if temperature_q8 is None:
                conditions |= SENSOR_TEMPERATURE
            else:
                status.temperature_c = (temperature_q8 + 128) >> 8
        return conditions

    def drop_is_live(self) -> bool:
        """Both sensors across the nozzle moved just now, so neither is about to be found frozen."""
        return self._water.still_ms < _LIVELY_MS and self._out.still_ms < _LIVELY_MS
