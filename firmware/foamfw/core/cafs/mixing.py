"""Expansion by model feed-forward: the air valve is opened to match the solution that is flowing."""

from foamfw.const import const
from foamfw.core.atmosphere import atmosphere_pa
from foamfw.core.cafs.kernels import gas_flux, log2_q10
from foamfw.core.cafs.models import expansion_error_x100, expansion_x100, gas_area_mm2_x100, gas_flow_ml_s
from foamfw.core.fixed import clamp, scale, steady
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings
from foamfw.core.signals import AIR, FULL_DUTY, Status

COMPRESSOR_DUTY_PCT = const(80)  # so that both machines keep their pressure
PUMP_DUTY_PCT = const(90)
_ASSUMED_AIR_C = const(40)
_SHOWN_MS = const(600)
_SEAT_DUTY = const(1966)  # 3 %: the stroke in which a valve lifts off its seat


class Mixing:
    def __init__(self, status: Status, readings: Readings) -> None:
        self._status = status
        self._readings = readings
        self.area_mm2_x100 = 0
        self.air_c = _ASSUMED_AIR_C
        self.wanted_ml_s = self.meter_error_ml_s = 0
        self.duty = 0

    def configure(self, settings: Settings) -> None:
        self._atmosphere_pa = atmosphere_pa(settings.altitude_m)
        self._error_pa = settings.pressure_error_pa
        self._air_ratio_x100 = settings.expansion_x100 - 100
        self._capacity_ml_s = scale(settings.compressor_flow_ml_s, self._atmosphere_pa, 101_325)
        self.full_mm2_x100 = scale(settings.air_valve_area_mm2_x100, settings.air_valve_gain_ppm, 1_000_000)
        self._octaves_q10 = log2_q10(settings.air_valve_rangeability_x100) - log2_q10(100)
        self._seat_gain = _SEAT_DUTY * settings.air_valve_rangeability_x100 // 100
        self.shake = settings.air_valve_stiction_permille * FULL_DUTY // 1000
        self.best_flow_ml_s = min(
            self._capacity_ml_s * COMPRESSOR_DUTY_PCT // self._air_ratio_x100,
            settings.pump_flow_ml_s * PUMP_DUTY_PCT // 100,
        )

    def shaken_duty(self) -> int:
        """A sticky valve is shaken, so that it breaks away for the least error."""
        self.shake = shake = -self.shake
        return clamp(self.duty + shake, 0, FULL_DUTY) if self.duty else 0

    def size_air_valve(self, target_pa: int) -> None:
        status, readings = self._status, self._readings
        capacity, atmosphere, full = self._capacity_ml_s, self._atmosphere_pa, self.full_mm2_x100
        wanted = readings.vouched_ml_s * self._air_ratio_x100 // 100
        if status.mode == AIR:  # an open hose must not drain the receiver
            wanted = capacity * COMPRESSOR_DUTY_PCT // 100
        # Opening up for an air pressure that is low would drain a starved compressor further,
        # or let a slug through as the pressure arrives. So size for the target.
        air_pa = readings.quick_air_pa
        supply_pa = air_pa if air_pa > target_pa else target_pa
        flux = gas_flux(supply_pa + atmosphere, readings.quick_out_pa + atmosphere, self.air_c)
        self.wanted_ml_s = wanted = wanted if wanted < capacity else capacity
        area = gas_area_mm2_x100(wanted, flux)
        self.area_mm2_x100 = area = area if area < full else full
        duty = scale(area, FULL_DUTY, full)
        if self._octaves_q10 and duty:  # equal percentage: each step of the stroke multiplies the area
            lifted = scale(duty, self._seat_gain, FULL_DUTY)
            duty = FULL_DUTY - scale(16_384 - log2_q10(duty), FULL_DUTY, self._octaves_q10)
            if duty < _SEAT_DUTY:  # less than it can control: throttle on the seat, as shut is no foam
                duty = lifted if lifted < _SEAT_DUTY else _SEAT_DUTY
        self.duty = duty

    def short_of_air(self) -> bool:
        return self._readings.vouched_ml_s * self._air_ratio_x100 > self._capacity_ml_s * 100

    def report(self, foaming: bool, dt_ms: int) -> None:
        """Work out the expansion being made: by the air meter if there is a sound one, else by the model."""
        status, readings = self._status, self._readings
        self.air_c = air_c = _ASSUMED_AIR_C if status.temperature_c is None else status.temperature_c
        if not foaming or not readings.flow_ml_s:
            return
        air_ml_s, flux = status.air_ml_s, 0
        supply_pa = readings.quick_air_pa + self._atmosphere_pa
        back_pa = readings.quick_out_pa + self._atmosphere_pa
        if air_ml_s is None:
            flux = gas_flux(supply_pa, back_pa, air_c)
            air_ml_s = gas_flow_ml_s(self.area_mm2_x100, flux)
        expansion = clamp(expansion_x100(clamp(air_ml_s, 0, 10_000_000), readings.flow_ml_s), 0, 1_000_000)
        expansion = steady(status.expansion_x100 or expansion, expansion, dt_ms, _SHOWN_MS, expansion >> 2)
        status.expansion_x100 = expansion
        if flux:
            worst_flux = gas_flux(supply_pa + self._error_pa, back_pa - self._error_pa, air_c)
            status.expansion_error_x100 = expansion_error_x100(expansion, flux, worst_flux)
        else:
            error_x100 = self.meter_error_ml_s * 100 // readings.flow_ml_s
            status.expansion_error_x100 = None if status.air_ml_s is None else error_x100
