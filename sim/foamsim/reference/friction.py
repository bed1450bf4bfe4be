"""The pressure gradient of water or foam at one point of a hose (Shakhov et al. 2020, eq. 8)."""

from dataclasses import dataclass

from fluids.friction import Alshul_1952

from foamsim.reference.nozzles import circle_area
from foamsim.reference.properties import ATMOSPHERE_PA, FREE_AIR_DENSITY, WATER, Liquid

RUBBER_LINING_M = 0.128e-3


@dataclass(frozen=True)
class Hose:
    diameter: float
    length: float
    roughness: float = RUBBER_LINING_M
    psi: float = 1.0  # empirical factor on foam friction; no measurement is at hand


def foam_density(air_ratio: float, pressure_pa: float, liquid: Liquid = WATER) -> float:
    """`air_ratio` is free air over solution, by volume: the expansion less one."""
    return (liquid.density + air_ratio * FREE_AIR_DENSITY) / (1 + air_ratio * ATMOSPHERE_PA / pressure_pa)


def friction_gradient(
    hose: Hose, flow: float, air_ratio: float, pressure_pa: float, liquid: Liquid = WATER
) -> float:
    """Pa/m for a solution flow above zero. With no air this is Darcy-Weisbach with Altshul's factor."""
    solution_speed = flow / circle_area(hose.diameter)
    air_mass_ratio = air_ratio * FREE_AIR_DENSITY / liquid.density
    reynolds = solution_speed * (1 + air_mass_ratio) * hose.diameter * liquid.density / liquid.viscosity
    factor = Alshul_1952(reynolds, hose.roughness / hose.diameter) * (hose.psi if air_ratio else 1.0)
    two_phase = 1 + air_ratio * ATMOSPHERE_PA / pressure_pa - air_mass_ratio
    return factor * liquid.density * solution_speed**2 / (2 * hose.diameter) * two_phase
