"""Expansion by model feed-forward: the wet/dry valve sets the solution, and the air valve matches it."""

from foamfw.const import const
from foamfw.core.alarm_table import COMPRESSOR_LIMIT
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.flow import Flow
from foamfw.core.models import (
    atmosphere_pa,
    expansion_error_x100,
    expansion_x100,
    gas_area_mm2_x100,
    gas_flow_ml_s,
    gas_flux,
    solution_area_mm2_x100,
)
from foamfw.core.nozzle import Nozzle
from foamfw.core.settings import Settings
from foamfw.core.signals import AIR, FULL_DUTY, Status

_ASSUMED_AIR_C = const(40)
_WET_DRY_MS = const(600)
COMPRESSOR_DUTY_PCT = const(80)  # so that both machines keep their pressure
PUMP_DUTY_PCT = const(90)
# A small tip backs the mixer up until the air valve has no drop left to meter with. So the solution is
# cut back as the drop falls from the first of these to the second.
FULL_FLOW_DROP_PA = const(200_000)
NO_FLOW_DROP_PA = const(40_000)
LEAST_FLOW_PCT = const(30)
LEAST_SIZING_DROP_PA = const(100_000)  # keeps the valve from flying open at a shut tip


class Mixing:
    def __init__(self, nozzle: Nozzle, flow: Flow) -> None:
        self._nozzle = nozzle
        self._flow = flow
        self._has_wet_dry = False
        self._atmosphere_pa = 0
        self._error_pa = 0
        self._air_ratio_x100 = 0
        self._capacity_ml_s = 0
        self._air_valve_mm2_x100 = 1
        self._best_flow_ml_s = 0
        self._least_flow_ml_s = 0
        self.wet_dry_duty = 0
        self._at_stop = False
        self._air_area_mm2_x100 = 0
        self._air_c = _ASSUMED_AIR_C

    def configure(self, settings: Settings) -> None:
        self._has_wet_dry = settings.has_wet_dry == 1
        self._atmosphere_pa = atmosphere_pa(settings.altitude_m)
        self._error_pa = settings.pressure_error_pa
        self._air_ratio_x100 = settings.expansion_x100 - 100
        self._capacity_ml_s = scale(settings.compressor_flow_ml_s, self._atmosphere_pa, 101_325)
        self._air_valve_mm2_x100 = scale(
            settings.air_valve_area_mm2_x100, settings.air_valve_gain_ppm, 1_000_000
        )
        self._best_flow_ml_s = min(
            self._capacity_ml_s * COMPRESSOR_DUTY_PCT // self._air_ratio_x100,
            settings.pump_flow_ml_s * PUMP_DUTY_PCT // 100,
        )
        self._least_flow_ml_s = max(self._best_flow_ml_s * LEAST_FLOW_PCT // 100, 3 * settings.min_flow_ml_s)

    def set_wet_dry(self, status: Status, dt_ms: int, throttle: bool) -> None:
        """Without `throttle` the valve eases open, to give all the water there is."""
        duty = 0
        self._at_stop = not self._has_wet_dry
        if throttle and self._has_wet_dry and status.p_water_pa is not None and status.p_out_pa is not None:
            drop_pa = status.p_water_pa - status.p_out_pa
            wanted = self._best_flow_ml_s
            if drop_pa < FULL_FLOW_DROP_PA:
                wanted = scale(drop_pa - NO_FLOW_DROP_PA, wanted, FULL_FLOW_DROP_PA - NO_FLOW_DROP_PA)
            wanted = (max(wanted, self._least_flow_ml_s) << 12) // (self._flow.gain_q16 >> 4)
            duty = self._nozzle.duty_for(solution_area_mm2_x100(wanted, max(drop_pa, LEAST_SIZING_DROP_PA)))
            self._at_stop = duty >= FULL_DUTY
            duty = clamp(duty, 0, FULL_DUTY)
        self.wet_dry_duty = lowpass(self.wet_dry_duty, duty, dt_ms, _WET_DRY_MS)

    def air_valve_duty(self, status: Status, target_pa: int) -> int:
        air_pa, out_pa, temperature_c = status.p_air_pa, status.p_out_pa, status.temperature_c
        if air_pa is None or out_pa is None:
            return 0
        capacity, atmosphere, full = self._capacity_ml_s, self._atmosphere_pa, self._air_valve_mm2_x100
        wanted = self._flow.vouched_ml_s * self._air_ratio_x100 // 100
        if status.mode == AIR:  # an open hose must not drain the receiver
            wanted = capacity * COMPRESSOR_DUTY_PCT // 100
        # Opening up for an air pressure that is low would drain a starved compressor further,
        # or let a slug through as the pressure arrives. So size for the target.
        supply_pa = air_pa if air_pa > target_pa else target_pa
        self._air_c = air_c = _ASSUMED_AIR_C if temperature_c is None else temperature_c
        flux = gas_flux(supply_pa + atmosphere, out_pa + atmosphere, air_c)
        area = gas_area_mm2_x100(wanted if wanted < capacity else capacity, flux)
        self._air_area_mm2_x100 = area = area if area < full else full
        return scale(area, FULL_DUTY, full)

    def report(self, status: Status) -> int:
        """Work out the expansion being made, while air goes into solution. Returns the alarm conditions."""
        air_pa, out_pa, flow_ml_s = status.p_air_pa, status.p_out_pa, status.flow_ml_s
        if air_pa is None or out_pa is None or not flow_ml_s:
            return 0
        supply_pa, back_pa = air_pa + self._atmosphere_pa, out_pa + self._atmosphere_pa
        flux = gas_flux(supply_pa, back_pa, self._air_c)
        air_ml_s = clamp(gas_flow_ml_s(self._air_area_mm2_x100, flux), 0, 10_000_000)
        status.expansion_x100 = expansion = expansion_x100(air_ml_s, flow_ml_s)
        worst_flux = gas_flux(supply_pa + self._error_pa, back_pa - self._error_pa, self._air_c)
        status.expansion_error_x100 = expansion_error_x100(expansion, flux, worst_flux) if flux else None
        short = self._flow.vouched_ml_s * self._air_ratio_x100 > self._capacity_ml_s * 100
        return COMPRESSOR_LIMIT if short and self._at_stop else 0
