"""A sub-surface unit: pump, generator, foam line, check valve and the fuel's head."""

from dataclasses import replace

from foamfw.core.signals import Outputs
from foamsim.plant.foam_line import FoamLine
from foamsim.plant.parts import Lag, Truth, WaterPump
from foamsim.plant.throttle import Throttle
from foamsim.plant.world import Deviations, Faults, World
from foamsim.profile import Profile

_REGAIN_SHARE = 0.95  # of the limit: a collapsed cavity re-forms only below this
_LINE_LAG_S = 0.15


class Subsurface:
    def __init__(self, profile: Profile, deviations: Deviations, world: World) -> None:
        stated = profile.generator()
        self._generator = replace(
            stated,
            rated_ratio=stated.rated_ratio and min(stated.rated_ratio * deviations.limit_gain, 0.99),
            k_cr=stated.k_cr and min(stated.k_cr * deviations.limit_gain, 0.995),
        )
        settings = profile.settings()
        rated_pa = max(0.8 * settings.pressure_range_pa, settings.rated_inlet_pa)
        if settings.has_throttle:  # so that only the firmware keeps it under max_inlet
            rated_pa = max(rated_pa, 1.25 * settings.max_inlet_pa)
        self._pump = WaterPump(
            stated.choked_flow(rated_pa + stated.atmosphere_pa), rated_pa, world.pump, deviations
        )
        self._throttle = Throttle(settings, deviations) if settings.has_throttle else None
        self._air_ratio = deviations.generator_expansion - 1
        self._outlet = Lag(_LINE_LAG_S)
        self._line = FoamLine(deviations, world, stated.atmosphere_pa)

    def step(self, outputs: Outputs, world: World, faults: Faults, truth: Truth) -> None:
        generator, outside_pa = self._generator, self._generator.atmosphere_pa
        setting_pa = self._throttle.step(outputs, world, faults, truth) if self._throttle else world.pump
        truth.p_water = self._pump.step(setting_pa, truth.flow, faults)
        # With too little at the inlet the check valve stays shut, and the outlet rises only to the inlet.
        against_pa = (
            truth.p_water if "tank-valve-closed" in faults else self._line.back_pressure(world, faults, truth)
        )
        self._outlet.value = truth.p_out = min(
            self._outlet.step(min(against_pa, truth.p_water)), truth.p_water
        )
        truth.flow = 0.0
        if truth.p_water - truth.p_out > 1.0:
            truth.flow = generator.flow(truth.p_water + outside_pa, truth.p_out + outside_pa)
        if blockage := faults.get("throat-blocked"):
            truth.flow *= 0.5 ** abs(blockage.strength)

        truth.limit = generator.limit_pa(truth.p_water + outside_pa) - outside_pa
        if truth.cavitating == 1:
            truth.cavitating = float(truth.flow > 0 and truth.p_out < truth.limit)
        else:
            truth.cavitating = float(
                truth.flow > 0 and max(truth.p_out, against_pa) < _REGAIN_SHARE * truth.limit
            )
        ratio = self._air_ratio * truth.cavitating if generator.rated_ratio else 0.0
        truth.air = ratio * truth.flow
        self._line.carry(world, truth)
