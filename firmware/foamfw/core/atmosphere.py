"""The standard atmosphere, in fixed point."""

from foamfw.core.tables import ATMOSPHERE_PA


def atmosphere_pa(altitude_m: int) -> int:
    """For -500 to 5000 m."""
    row = (altitude_m + 500) // 500
    lower = ATMOSPHERE_PA[row]
    return lower + (ATMOSPHERE_PA[row + 1] - lower) * (altitude_m + 500 - row * 500) // 500
