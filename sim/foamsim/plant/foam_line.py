"""The line from a generator to the tank: its friction, and what holds its far end shut."""

from foamsim.plant.parts import STEP_S, Truth
from foamsim.plant.world import Deviations, Faults, World
from foamsim.reference.friction import Hose, friction_gradient
from foamsim.reference.nozzles import circle_area
from foamsim.reference.properties import ATMOSPHERE_PA, GRAVITY

_FUEL_RISE_PA_S = 10e3  # the fuel-rising fault, far faster than any real tank so that a run is short


class FoamLine:
    """An empty line fills, and the air in it is squeezed, until that opens the way into the tank."""

    def __init__(self, deviations: Deviations, world: World, outside_pa: float) -> None:
        self._outside_pa = outside_pa
        self._friction_factor = deviations.friction_factor
        self._disc_pa = deviations.bursting_disc
        self._air_ratio = 0.0
        self._filling = deviations.starts_empty and world.line_length > 0
        self._solution = self._free_air = 0.0  # pumped in while it fills

    def back_pressure(self, world: World, faults: Faults, truth: Truth) -> float:
        end_pa = world.back_pressure + world.check_valve + world.fuel_density * GRAVITY * world.fuel_level
        if rising := faults.get("fuel-rising"):
            end_pa += _FUEL_RISE_PA_S * abs(rising.strength) * rising.age_s
        filled = 1.0
        if self._filling:
            trapped_pa, filled = self._trapped(world)
            if trapped_pa < end_pa + self._disc_pa:
                end_pa = trapped_pa
            else:
                self._disc_pa = 0.0
                self._filling = filled < 1
        elif self._disc_pa:
            if truth.p_out < end_pa + self._disc_pa:
                return truth.p_water  # nothing moves, so the outlet climbs towards the inlet
            self._disc_pa = 0.0
        if truth.flow <= 0 or not world.line_length:
            return end_pa
        middle_pa = self._outside_pa + (end_pa + truth.p_out) / 2
        line = Hose(world.line_diameter, world.line_length, friction_factor=self._friction_factor)
        return end_pa + filled * line.length * friction_gradient(line, truth.flow, self._air_ratio, middle_pa)

    def _trapped(self, world: World) -> tuple[float, float]:
        """The gauge pressure in the line if nothing has left it, and the share of it that holds foam."""
        volume = circle_area(world.line_diameter) * world.line_length
        if self._solution >= volume:
            return float("inf"), 1.0
        pressure_pa = (volume * self._outside_pa + self._free_air * ATMOSPHERE_PA) / (volume - self._solution)
        foam = self._solution + self._free_air * ATMOSPHERE_PA / pressure_pa
        return pressure_pa - self._outside_pa, foam / volume

    def carry(self, world: World, truth: Truth) -> None:
        """Take in a step's solution and air."""
        swept = (truth.flow + truth.air) * STEP_S
        if not swept:
            return
        if self._filling:
            self._solution += truth.flow * STEP_S
            self._free_air += truth.air * STEP_S
            self._air_ratio = self._free_air / self._solution
        else:
            held = circle_area(world.line_diameter) * world.line_length
            self._air_ratio += (truth.air / truth.flow - self._air_ratio) * swept / (held + swept)
