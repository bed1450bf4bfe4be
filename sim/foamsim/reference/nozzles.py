"""The gas nozzle, the solution nozzle and expansion (Shakhov et al. 2020, eqs. 1-7 and 9, corrected).

Areas are effective: the geometric area times the discharge coefficient.
"""

from math import pi, sqrt

from foamsim.reference.properties import AIR_K, AIR_R, FREE_AIR_DENSITY, ROOM_K, WATER, Liquid

CRITICAL_RATIO = (2 / (AIR_K + 1)) ** (AIR_K / (AIR_K - 1))
CHOKED_COEFFICIENT = sqrt(AIR_K / AIR_R * (2 / (AIR_K + 1)) ** ((AIR_K + 1) / (AIR_K - 1)))


def circle_area(diameter: float) -> float:
    return pi * diameter**2 / 4


def circle_diameter(area: float) -> float:
    return sqrt(4 * area / pi)


def flow_function(ratio: float) -> float:
    """Mass flow as a share of choked flow, for the ratio of back pressure to supply pressure."""
    if ratio >= 1:
        return 0.0
    if ratio <= CRITICAL_RATIO:
        return 1.0
    k = AIR_K
    speed = sqrt((k + 1) / (k - 1) * (1 - ratio ** ((k - 1) / k)))
    return speed * ((k + 1) / 2 * (1 - (k - 1) / (k + 1) * speed**2)) ** (1 / (k - 1))


def gas_mass_flow(area: float, supply_pa: float, back_pa: float, temperature_k: float = ROOM_K) -> float:
    return area * CHOKED_COEFFICIENT * supply_pa * flow_function(back_pa / supply_pa) / sqrt(temperature_k)


def free_air_flow(area: float, supply_pa: float, back_pa: float, temperature_k: float = ROOM_K) -> float:
    return gas_mass_flow(area, supply_pa, back_pa, temperature_k) / FREE_AIR_DENSITY


def solution_flow(area: float, supply_pa: float, back_pa: float, liquid: Liquid = WATER) -> float:
    return area * sqrt(2 * max(supply_pa - back_pa, 0.0) / liquid.density)


def solution_drop(area: float, flow: float, liquid: Liquid = WATER) -> float:
    return liquid.density * (flow / area) ** 2 / 2


def expansion(free_air: float, solution: float) -> float:
    """Foam volume over solution volume. The air-to-solution ratio is one less."""
    return 1 + free_air / solution
