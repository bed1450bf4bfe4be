"""The cavitating venturi (Parmon 2010; Parmon, Karpenchuk and Kamlyuk 2011)."""

from dataclasses import dataclass
from math import sqrt

from foamsim.reference.properties import ATMOSPHERE_PA, WATER, Liquid

TYPICAL_K_CR = 0.85
"""For the solution flow of a generator whose own K_cr is unknown: about that of Parmon's model 9."""


def critical_ratio(zeta: float, sigma_k: float, contraction: float) -> float:
    """K_cr. `sigma_k` is on throat velocity, and `contraction` is pipe area over throat area."""
    return 1 - zeta / (sigma_k * contraction**2)


def choked_flow(throat_area: float, sigma_k: float, inlet_pa: float, liquid: Liquid = WATER) -> float:
    return throat_area * sqrt(2 * max(inlet_pa - liquid.vapour_pa, 0.0) / (liquid.density * sigma_k))


@dataclass(frozen=True)
class Generator:
    """A venturi known by one choked operating point and its limits."""

    rated_flow: float
    rated_inlet_pa: float
    rated_ratio: float | None = None  # highest outlet / inlet, on gauge readings, that still draws air
    k_cr: float | None = None
    atmosphere_pa: float = ATMOSPHERE_PA
    liquid: Liquid = WATER

    def choked_flow(self, inlet_pa: float) -> float:
        vapour = self.liquid.vapour_pa
        return self.rated_flow * sqrt(max(inlet_pa - vapour, 0.0) / (self.rated_inlet_pa - vapour))

    def flow(self, inlet_pa: float, outlet_pa: float) -> float:
        """Choked up to K_cr; past it the venturi is a plain resistance."""
        if outlet_pa >= inlet_pa:
            return 0.0
        drop_to_choke = (1 - (self.k_cr or TYPICAL_K_CR)) * (inlet_pa - self.liquid.vapour_pa)
        return self.choked_flow(inlet_pa) * sqrt(min((inlet_pa - outlet_pa) / drop_to_choke, 1.0))

    def limit_pa(self, inlet_pa: float) -> float:
        """The highest outlet pressure at which it works: the lower of the limits that are known."""
        limits = []
        if self.rated_ratio:
            limits.append(self.atmosphere_pa + self.rated_ratio * (inlet_pa - self.atmosphere_pa))
        if self.k_cr:
            limits.append(self.liquid.vapour_pa + self.k_cr * (inlet_pa - self.liquid.vapour_pa))
        return min(limits)
