"""Water, air and the atmosphere."""

from dataclasses import dataclass
from functools import cache

from chemicals.iapws import iapws97_rho
from chemicals.vapor_pressure import Psat_IAPWS
from chemicals.viscosity import mu_IAPWS
from fluids.atmosphere import ATMOSPHERE_1976

GRAVITY = 9.80665
ATMOSPHERE_PA = 101_325.0
ZERO_CELSIUS_K = 273.15
ROOM_K = 293.15

AIR_K = 1.4
AIR_R = 287.05
FREE_AIR_DENSITY = ATMOSPHERE_PA / (AIR_R * ROOM_K)
"""Air volumes are "free air": what the mass would fill at 101.325 kPa and 20 °C."""


@dataclass(frozen=True)
class Liquid:
    density: float
    viscosity: float  # dynamic, Pa s
    vapour_pa: float


@cache
def water(temperature_k: float = ROOM_K) -> Liquid:
    """Liquid water by IAPWS, 0 to 99 °C. Foam solution is taken to be water."""
    density = iapws97_rho(temperature_k, ATMOSPHERE_PA)
    return Liquid(density, mu_IAPWS(temperature_k, density), Psat_IAPWS(temperature_k))


WATER = water()


def atmosphere_pa(altitude_m: float) -> float:
    return ATMOSPHERE_1976(altitude_m).P
