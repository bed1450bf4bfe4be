"""What a unit's job asks of its parts, in SI units with gauge pressures."""

from functools import cached_property

from foamctl.planning.regulated import AIR_OVER_WATER, COMPRESSOR_DUTY, Regulated
from foamfw.core.cafs.wet_dry import FULL_FLOW_DROP_PA
from foamsim.profile import Profile
from foamsim.reference.nozzles import free_air_flow, solution_flow
from foamsim.reference.portable import PORTABLE_PUMP_PA

PRESETS = ("wet", "medium", "dry")

_USUAL_PUMP_PA = 700e3
_OPEN_DROP_PA = 350e3  # across an open wet/dry valve, in solution mode: the hose and the tip take the rest


def richest_dose(concentrate: float) -> float:
    """The top of the one-sided band that the controller doses within."""
    return 1.4 * concentrate if concentrate < 0.01 else min(1.3 * concentrate, concentrate + 0.01)


class Needs:
    """`inlet_pa` is the pressure at which a generator will run, if that is above its rating."""

    def __init__(self, profile: Profile, inlet_pa: float = 0.0) -> None:
        self.profile = profile
        self.settings = settings = profile.settings()
        self.is_cafs = not profile.is_subsurface
        self.concentrate = settings.concentrate_ppm * 1e-6
        self.min_flow = settings.min_flow_ml_s * 1e-6
        self.water_area = settings.water_valve_area_mm2_x100 * 1e-8
        self.air_area = settings.air_valve_area_mm2_x100 * 1e-8
        self.expansion = settings.expansion_x100 / 100
        expansions = [self.expansion, *(settings.get(f"preset_{name}") / 100 for name in PRESETS)]
        self.wettest, self.driest = min(expansions), max(expansions)
        if self.is_cafs:
            self.pump_pa = settings.pump_pressure_pa or PORTABLE_PUMP_PA[1]
        else:
            self.pump_pa = max(settings.rated_inlet_pa, inlet_pa)

    def foam_flow(self, expansion: float) -> float:
        """The solution that the unit makes into foam of that expansion."""
        if not self.is_cafs:
            return self.top_flow
        if self.settings.has_wet_dry:
            return Regulated(self.settings, expansion).full_flow
        return min(solution_flow(self.water_area, FULL_FLOW_DROP_PA, 0), self.top_flow)

    @cached_property
    def flow(self) -> float:
        return self.foam_flow(self.expansion)

    @cached_property
    def top_flow(self) -> float:
        """The most that the flowmeter could have to count."""
        if self.is_cafs:
            return self.settings.pump_flow_ml_s * 1e-6
        generator = self.profile.generator()
        return generator.choked_flow(self.pump_pa + generator.atmosphere_pa)

    @cached_property
    def dosed_flow(self) -> float:
        """The most that is dosed, in foam or in solution mode."""
        if not self.is_cafs:
            return self.top_flow
        open_flow = min(solution_flow(self.water_area, _OPEN_DROP_PA, 0), self.top_flow)
        return max(open_flow, self.foam_flow(self.wettest))

    @cached_property
    def air_capacity(self) -> float:
        return Regulated(self.settings, self.expansion).air_capacity

    @cached_property
    def air(self) -> float:
        """The free air of its driest foam."""
        return min(self.foam_flow(self.driest) * (self.driest - 1), COMPRESSOR_DUTY * self.air_capacity)

    def air_through(self, area: float) -> float:
        """At a usual pump pressure, and the least drop at which the unit gives its full flow."""
        site = Regulated(self.settings, self.expansion).site
        air_pa, mixer_pa = AIR_OVER_WATER * _USUAL_PUMP_PA, _USUAL_PUMP_PA - FULL_FLOW_DROP_PA
        return free_air_flow(area, site.absolute(air_pa), site.absolute(mixer_pa))

    def limit_pa(self, inlet_pa: float) -> float:
        generator = self.profile.generator()
        return generator.limit_pa(inlet_pa + generator.atmosphere_pa) - generator.atmosphere_pa
