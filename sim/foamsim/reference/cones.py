"""What a venturi's shape says about it (Parmon 2010; Parmon, Karpenchuk and Kamlyuk 2011).

Angles are whole cone angles in degrees. `sigma_k` is on throat velocity and `zeta` on pipe velocity.
"""

from dataclasses import dataclass
from math import radians, tan

from fluids.fittings import contraction_conical, diffuser_conical
from fluids.friction import friction_factor

from foamsim.reference.nozzles import circle_area, circle_diameter
from foamsim.reference.properties import WATER, Liquid
from foamsim.reference.venturi import choked_flow

CORRELATION_CONSTANT = 4.54
CONFUSER_RANGE_DEG = (24.0, 28.0)
DIFFUSER_RANGE_DEG = (6.0, 9.0)
CORRELATION_LIMIT_PA = 8e6
DESIGN_SIGMA_K = 1.26
"""Measured on model 9, from which the built generators were derived."""
TYPICAL_SIGMA_K = 1.2
"""For an untested venturi. Chosen on the paper's ten models, it fits them better than their correlation."""


@dataclass(frozen=True)
class Cones:
    pipe_diameter: float
    throat_diameter: float
    confuser_deg: float
    diffuser_deg: float

    @property
    def throat_area(self) -> float:
        return circle_area(self.throat_diameter)

    @property
    def contraction(self) -> float:
        """n, pipe area over throat area."""
        return (self.pipe_diameter / self.throat_diameter) ** 2

    @property
    def diffuser_length(self) -> float:
        return (self.pipe_diameter - self.throat_diameter) / 2 / self._diffuser_slope

    @property
    def _diffuser_slope(self) -> float:
        return tan(radians(self.diffuser_deg / 2))

    def pipe_dynamic_pa(self, flow: float, liquid: Liquid = WATER) -> float:
        return liquid.density * (flow / circle_area(self.pipe_diameter)) ** 2 / 2

    def throat_dynamic_pa(self, flow: float, liquid: Liquid = WATER) -> float:
        return self.pipe_dynamic_pa(flow, liquid) * self.contraction**2

    def zeta(self, flow: float, liquid: Liquid = WATER) -> float:
        """The losses of two smooth cones with no throat length between them (2010, eq. 8)."""
        pipe, throat, wall = self.pipe_diameter, self.throat_diameter, self._wall_friction(flow, liquid)
        confuser = contraction_conical(pipe, throat, fd=wall, angle=self.confuser_deg, method="Rennels")
        diffuser = diffuser_conical(throat, pipe, fd=wall, angle=self.diffuser_deg, method="Rennels")
        return (confuser + diffuser) * self.contraction**2

    def sigma_k(self, zeta: float) -> float:
        """The correlation of 2010, eq. 6."""
        angles = self.confuser_deg / self.diffuser_deg
        return CORRELATION_CONSTANT * self.contraction**0.5 / (angles * zeta**0.4)

    def pulsation_reynolds(self, flow: float, liquid: Liquid = WATER) -> float:
        """On pipe velocity and throat diameter, as the paper's Strouhal number is."""
        return self._throat_reynolds(flow, liquid) / self.contraction

    def pulsation_hz(self, flow: float, liquid: Liquid = WATER) -> float:
        """How fast the edge of the cavity pulses (2010, eq. 4)."""
        return 1.33 * (1 + 8.5e-3 * self.pulsation_reynolds(flow, liquid))

    def strouhal(self, flow: float, liquid: Liquid = WATER) -> float:
        return self.pulsation_hz(flow, liquid) * self.throat_diameter * circle_area(self.pipe_diameter) / flow

    def printed_pressure(
        self, distance: float, flow: float, gas_fraction: float = 0.0, liquid: Liquid = WATER
    ) -> float:
        """At `distance` after a throat at vapour pressure, by eq. 4 of 2011 as printed."""
        u = self._narrowing(distance)
        dynamic_pa = (1 - gas_fraction) * self.throat_dynamic_pa(flow, liquid)
        return u * (liquid.vapour_pa + 2 * dynamic_pa * (1 - u**3) / 3)

    def momentum_pressure(
        self, distance: float, flow: float, gas_fraction: float = 0.0, liquid: Liquid = WATER
    ) -> float:
        """The same with the wall pushing back at the local pressure: Bernoulli less wall friction."""
        dynamic_pa = (1 - gas_fraction) * self.throat_dynamic_pa(flow, liquid)
        kept = 1 - self._wall_friction(flow, liquid) / (8 * self._diffuser_slope)
        return liquid.vapour_pa + dynamic_pa * (1 - self._narrowing(distance) ** 4) * kept

    def _narrowing(self, distance: float) -> float:
        """Throat diameter over local diameter, which is x0 / x from the cone's apex."""
        return self.throat_diameter / (self.throat_diameter + 2 * distance * self._diffuser_slope)

    def _throat_reynolds(self, flow: float, liquid: Liquid) -> float:
        return flow / self.throat_area * self.throat_diameter * liquid.density / liquid.viscosity

    def _wall_friction(self, flow: float, liquid: Liquid) -> float:
        return friction_factor(self._throat_reynolds(flow, liquid))


def throat_for(
    flow: float, inlet_pa: float, sigma_k: float = DESIGN_SIGMA_K, liquid: Liquid = WATER
) -> float:
    """The throat diameter that chokes at this flow."""
    return circle_diameter(flow / choked_flow(1.0, sigma_k, inlet_pa, liquid))


def diffuser_for(confuser_deg: float, contraction: float, beta: float, sigma_pipe: float) -> float:
    """The angle at which cavitation ends just as the loss falls to `beta` of the inlet (2011, eq. 7)."""
    return confuser_deg * contraction**-2.5 * beta**0.4 * sigma_pipe**1.4 / CORRELATION_CONSTANT
