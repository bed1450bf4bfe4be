"""The pressure gradient of water or foam at one point of a hose (Shakhov et al. 2020, eq. 8)."""

from dataclasses import dataclass

from fluids.friction import Alshul_1952, friction_laminar

from foamsim.reference.nozzles import circle_area
from foamsim.reference.properties import ATMOSPHERE_PA, FREE_AIR_DENSITY, WATER, Liquid

RUBBER_LINING_M = 0.128e-3


@dataclass(frozen=True)
class Hose:
    diameter: float
    length: float
    roughness: float = RUBBER_LINING_M
    friction_factor: float = 1.0  # on foam's friction: the paper's psi, of which no measurement is at hand
    foam_viscosity: float | None = None  # effective, Pa s; selects the paper's laminar form for foam


def foam_density(air_ratio: float, pressure_pa: float, liquid: Liquid = WATER) -> float:
    """`air_ratio` is free air over solution, by volume: the expansion less one."""
    return (liquid.density + air_ratio * FREE_AIR_DENSITY) / (1 + air_ratio * ATMOSPHERE_PA / pressure_pa)


def reynolds_number(hose: Hose, flow: float, air_ratio: float, liquid: Liquid = WATER) -> float:
    """On the mass flow of solution and air, so it is the same all along the hose."""
    viscosity = hose.foam_viscosity if air_ratio and hose.foam_viscosity else liquid.viscosity
    mass_flux = flow * (liquid.density + air_ratio * FREE_AIR_DENSITY) / circle_area(hose.diameter)
    return mass_flux * hose.diameter / viscosity


def friction_gradient(
    hose: Hose, flow: float, air_ratio: float, pressure_pa: float, liquid: Liquid = WATER
) -> float:
    """Pa/m for a solution flow above zero. With no air this is Darcy-Weisbach with Altshul's factor."""
    reynolds = reynolds_number(hose, flow, air_ratio, liquid)
    if air_ratio and hose.foam_viscosity:
        factor = friction_laminar(reynolds)
    else:
        factor = Alshul_1952(reynolds, hose.roughness / hose.diameter)
    if air_ratio:
        factor *= hose.friction_factor * (
            1 + air_ratio * (ATMOSPHERE_PA / pressure_pa - FREE_AIR_DENSITY / liquid.density)
        )
    return factor * liquid.density * (flow / circle_area(hose.diameter)) ** 2 / (2 * hose.diameter)
