"""Where a CAFS unit settles under its controller: the steady state of foamfw.core.cafs, in floats."""

from dataclasses import dataclass
from functools import cached_property

from foamctl.planning.site import Site
from foamfw.core.cafs.mixing import COMPRESSOR_DUTY_PCT, PUMP_DUTY_PCT
from foamfw.core.cafs.wet_dry import (
    FULL_FLOW_DROP_PA,
    LEAST_FLOW_PCT,
    LEAST_SIZING_DROP_PA,
    NO_FLOW_DROP_PA,
    ONE_HOSE_ML_S,
)
from foamfw.core.settings import Settings
from foamsim.reference.cafs import Layout
from foamsim.reference.line import Stream, root
from foamsim.reference.nozzles import free_air_flow, solution_drop, solution_flow
from foamsim.reference.properties import ATMOSPHERE_PA

AIR_OVER_WATER = 1.025  # on gauge readings
COMPRESSOR_DUTY = COMPRESSOR_DUTY_PCT / 100
PUMP_DUTY = PUMP_DUTY_PCT / 100


@dataclass(frozen=True)
class Regulated:
    """A unit set to one expansion. Pump pressures are gauge."""

    settings: Settings
    expansion: float

    @cached_property
    def site(self) -> Site:
        return Site(self.settings.altitude_m)

    @property
    def air_capacity(self) -> float:
        return self.settings.compressor_flow_ml_s * 1e-6 * self.site.atmosphere_pa / ATMOSPHERE_PA

    @property
    def full_flow(self) -> float:
        by_air = COMPRESSOR_DUTY * self.air_capacity / (self.expansion - 1)
        return min(by_air, PUMP_DUTY * self.settings.pump_flow_ml_s * 1e-6)

    @property
    def _open_area(self) -> float:
        return self.settings.water_valve_area_mm2_x100 * 1e-8

    def pump_for_full_flow(self, layout: Layout) -> float:
        drop_pa = solution_drop(self._open_area, self.full_flow)
        if self.settings.has_wet_dry:
            drop_pa = max(drop_pa, FULL_FLOW_DROP_PA)
        return self.site.gauge(layout.passage(Stream(self.full_flow, self.expansion - 1)).inlet_pa) + drop_pa

    def pump_for(self, layout: Layout, flow: float) -> float:
        """Under its full flow, the unit gives more as the drop to the mixer grows."""

        def surplus(drop_pa: float) -> float:
            return solution_flow(self._valve_area(drop_pa), drop_pa, 0.0) - flow

        drop_pa = root(surplus, 0.0, 1.01 * max(solution_drop(self._open_area, flow), FULL_FLOW_DROP_PA))
        return self.site.gauge(layout.passage(Stream(flow, self.expansion - 1)).inlet_pa) + drop_pa

    def stream(self, layout: Layout, pump_pa: float) -> Stream | None:
        """None if the foam cannot climb the line."""
        water_pa, air_pa = self.site.absolute(pump_pa), self.site.absolute(AIR_OVER_WATER * pump_pa)
        air_valve_area = self.settings.air_valve_area_mm2_x100 * 1e-8

        def metered(mixer_pa: float) -> Stream:
            flow = solution_flow(self._valve_area(water_pa - mixer_pa), water_pa, mixer_pa)
            most_air = min(self.air_capacity, free_air_flow(air_valve_area, air_pa, mixer_pa))
            return Stream(flow, min(self.expansion - 1, most_air / flow))

        return layout.balance(metered, water_pa)

    def _valve_area(self, drop_pa: float) -> float:
        if not self.settings.has_wet_dry:
            return self._open_area
        share = min((drop_pa - NO_FLOW_DROP_PA) / (FULL_FLOW_DROP_PA - NO_FLOW_DROP_PA), 1.0)
        more = min(max(drop_pa - LEAST_SIZING_DROP_PA, 0) / (FULL_FLOW_DROP_PA - LEAST_SIZING_DROP_PA), 1.0)
        one_hose = min(self.full_flow, 1e-6 * ONE_HOSE_ML_S)
        wanted = max(
            share * one_hose + more * (self.full_flow - one_hose),
            LEAST_FLOW_PCT / 100 * one_hose,
            3e-6 * self.settings.min_flow_ml_s,
        )
        area = wanted / solution_flow(1.0, max(drop_pa, LEAST_SIZING_DROP_PA), 0.0)
        return min(
            max(area, self._open_area * self.settings.water_valve_stop_permille / 1000), self._open_area
        )
