"""The wet side of a CAFS: wet/dry valve, check valves, mixer, a hose that stores air, and the tip.

The hose is one well-mixed volume with elastic walls, and half its friction and rise on each side of it.
"""

from math import hypot, sqrt

from foamfw.core.signals import FULL_DUTY, Outputs
from foamsim.plant.air import AirSupply
from foamsim.plant.parts import STEP_S, Truth, Valve, WaterPump, open_share
from foamsim.plant.world import Deviations, Faults, World
from foamsim.profile import Profile
from foamsim.reference.friction import Hose, foam_density, friction_gradient
from foamsim.reference.nozzles import circle_area, free_air_flow
from foamsim.reference.properties import ATMOSPHERE_PA, GRAVITY, WATER, atmosphere_pa
from foamsim.reference.tip import tip_flow

_WET_DRY_STROKE_S = 1.0
_WALL_MODULUS_PA = 20e6  # the hose swells 5 % at 1 MPa
_KINK_SHARE = 0.04  # of the hose's bore area
_TRICKLE = 1e-6  # m3/s: friction is linearised about no less than this
_DRIEST_RATIO = 2000.0
_DRIEST_INLET_RATIO = 25.0  # water entering a blown-out hose does not meet the friction of a mist


class Cafs:
    def __init__(self, profile: Profile, deviations: Deviations, world: World) -> None:
        settings = profile.settings()
        self._outside_pa = atmosphere_pa(settings.altitude_m)
        self._air = AirSupply(settings, deviations, self._outside_pa)
        self._pump = WaterPump(
            settings.pump_flow_ml_s * 1e-6, profile.pump_pressure_pa(), world.pump, deviations
        )
        self._wet_dry = Valve(
            _WET_DRY_STROKE_S * deviations.lag, "wet-dry-stuck", deviations.water_valve_stiction
        )
        self._rangeability = max(
            deviations.water_valve_rangeability, settings.water_valve_rangeability_x100 / 100
        )
        self._travel = settings.has_wet_dry * (1 - settings.water_valve_stop_permille / 1000)
        self._water_area = settings.water_valve_area_mm2_x100 * 1e-8 * deviations.water_valve_gain
        self._hose = Hose(world.hose_diameter, world.hose_length, friction_factor=deviations.friction_factor)
        self._rise = deviations.hose_rise
        self._volume = circle_area(world.hose_diameter) * world.hose_length
        self._solution = self._volume / _DRIEST_RATIO if deviations.starts_empty else self._volume
        self._free_air = (self._volume - self._solution) * self._outside_pa / ATMOSPHERE_PA
        self._mixer_pa = self._tip_pa = self._outside_pa
        self._outflow = 0.0

    def step(self, outputs: Outputs, world: World, faults: Faults, truth: Truth) -> None:
        self._relay_hose(world)
        outside_pa = self._outside_pa
        truth.p_water = self._pump.step(world.pump, truth.flow, faults)
        stroke = 1 - self._travel * self._wet_dry.step(outputs.wet_dry_duty / FULL_DUTY, faults)
        truth.water_opening = open_share(stroke, self._rangeability)
        air_area = self._air.step(outputs, world, faults, truth)

        hose_pa = self._hose_pressure()
        ratio = self._free_air / self._solution
        head_pa = foam_density(ratio, hose_pa) * GRAVITY * self._rise / 2 if self._rise else 0.0
        foot_pa = max(hose_pa + head_pa, outside_pa)  # a hose collapses before it sucks
        water_drop = max(truth.p_water + outside_pa - foot_pa, 0.0)
        inlet = self._resistance(truth.flow, min(ratio, _DRIEST_INLET_RATIO), (hose_pa + self._mixer_pa) / 2)
        valve = WATER.density / 2 / (self._water_area * truth.water_opening) ** 2
        truth.flow = sqrt(water_drop / (inlet + valve))
        self._mixer_pa = foot_pa + inlet * truth.flow**2
        truth.p_out = self._mixer_pa - outside_pa
        truth.air = free_air_flow(air_area, truth.p_air + outside_pa, self._mixer_pa, truth.temperature)
        if faults:
            truth.air += self._air.leak(self._mixer_pa, faults, truth)
        self._discharge(world, faults, ratio, max(hose_pa - head_pa, outside_pa))

        # A hose of plain water is stiff. Damping the net flows as an implicit step would keeps it stable,
        # and leaves the steady state alone.
        squeeze = ATMOSPHERE_PA / hose_pa
        conductance = (
            truth.flow / (2 * water_drop + 1)
            + truth.air * squeeze / (2 * abs(truth.p_air - truth.p_out) + 1)
            + self._outflow * (1 + ratio * squeeze) / (2 * abs(hose_pa - head_pa - outside_pa) + 1)
        )
        compliance = self._volume / _WALL_MODULUS_PA + self._free_air * squeeze / hose_pa
        dt = STEP_S / (1 + STEP_S * conductance / compliance)
        self._free_air = max(self._free_air + (truth.air - self._outflow * ratio) * dt, 0.0)
        self._solution = max(
            self._solution + (truth.flow - self._outflow) * dt, self._free_air / _DRIEST_RATIO
        )

    def _relay_hose(self, world: World) -> None:
        """A hose changed in mid-run is filled like the old one."""
        if (world.hose_diameter, world.hose_length) != (self._hose.diameter, self._hose.length):
            self._hose = Hose(
                world.hose_diameter, world.hose_length, friction_factor=self._hose.friction_factor
            )
            growth = circle_area(world.hose_diameter) * world.hose_length / self._volume
            self._volume *= growth
            self._solution *= growth
            self._free_air *= growth

    def _hose_pressure(self) -> float:
        """The absolute pressure at which the solution and the squeezed air just fill the stretched hose."""
        stretch = self._volume / _WALL_MODULUS_PA
        room = self._volume - stretch * self._outside_pa - self._solution
        pressure = (sqrt(room**2 + 4 * stretch * self._free_air * ATMOSPHERE_PA) - room) / (2 * stretch)
        return max(pressure, self._outside_pa)

    def _resistance(self, flow: float, ratio: float, pressure_pa: float) -> float:
        """The loss in half the hose, over the square of the solution flow."""
        flow = max(flow, _TRICKLE)
        return friction_gradient(self._hose, flow, ratio, pressure_pa) * self._hose.length / 2 / flow**2

    def _discharge(self, world: World, faults: Faults, ratio: float, hose_pa: float) -> None:
        """Tip and hose in series, each linearised about the last step."""
        bore = circle_area(self._hose.diameter)
        area = 0.0 if "tip-slammed" in faults else min(circle_area(world.tip), bore)
        friction = self._resistance(self._outflow, ratio, (hose_pa + self._tip_pa) / 2)
        if "hose-burst" in faults:
            area, friction = bore, 0.0
        elif area and "hose-kinked" in faults:
            area = 1 / hypot(1 / area, 1 / (bore * _KINK_SHARE ** abs(faults["hose-kinked"].strength)))
        if area < 1e-9:
            self._outflow, self._tip_pa = 0.0, hose_pa
            return
        outside_pa = self._outside_pa
        probe_pa = max(self._tip_pa, outside_pa + 100)
        tip = (probe_pa - outside_pa) / tip_flow(area, ratio, probe_pa, outside_pa) ** 2
        self._outflow = sqrt((hose_pa - outside_pa) / (tip + friction))
        self._tip_pa = outside_pa + tip * self._outflow**2
