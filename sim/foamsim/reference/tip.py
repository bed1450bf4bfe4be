"""A smooth-bore tip passing foam: a homogeneous, isothermal two-phase orifice that can choke.

With a = air_ratio * p_atm, a unit of solution fills 1 + a/p, so Bernoulli integrates to
rho u^2 / 2 = (p0 - p) + a ln(p0/p), and the speed of sound is given by rho c^2 = (p + a)^2 / a.
"""

from math import log, sqrt

from foamsim.reference.properties import ATMOSPHERE_PA, FREE_AIR_DENSITY, WATER, Liquid


def tip_flow(
    area: float, air_ratio: float, inlet_pa: float, outside_pa: float = ATMOSPHERE_PA, liquid: Liquid = WATER
) -> float:
    """The solution flow. `air_ratio` is free air over solution, by volume."""
    if inlet_pa <= outside_pa:
        return 0.0
    a = air_ratio * ATMOSPHERE_PA
    exit_pa = _exit_pressure(a, inlet_pa, outside_pa)
    work = inlet_pa - exit_pa + a * log(inlet_pa / exit_pa)
    return area * sqrt(2 * work / (liquid.density + air_ratio * FREE_AIR_DENSITY)) / (1 + a / exit_pa)


def _exit_pressure(a: float, inlet_pa: float, outside_pa: float) -> float:
    """The outside pressure, or the higher one at which the jet is just sonic."""
    # Newton's method by hand: the plant calls this on every step, and SciPy's overhead would dominate it.
    p = outside_pa
    for _ in range(30):
        supersonic = 2 * a * (inlet_pa - p + a * log(inlet_pa / p)) - (p + a) ** 2
        if p == outside_pa and supersonic <= 0:
            break
        step = supersonic / (2 * (p + a) * (1 + a / p))
        p += step
        if abs(step) < 1e-4 * p:
            break
    return p
