"""Numbers as people are shown them."""

from collections.abc import Callable
from decimal import Decimal
from math import floor, log10

_MOST_DECIMALS = {"kPa": 3, "psi": 4, "%": 3}


def _plain(value: float) -> str:
    return f"{Decimal(repr(value + 0.0)).normalize():f}"


def number(value: float, unit: str = "") -> str:
    """Four significant figures, with no exponent, and no finer than could matter in that unit."""
    if abs(value) >= 9999.5:
        return f"{value:.0f}"
    return _plain(round(float(f"{value:.4g}"), _MOST_DECIMALS.get(unit, 8)))


def rounded(value: float, figures: int, direction: Callable[[float], int]) -> str:
    """To so many significant figures, by `ceil`, `floor` or `round`."""
    if not value:
        return "0"
    step = 10.0 ** (floor(log10(abs(value))) + 1 - figures)
    return _plain(float(f"{direction(round(value / step, 6)) * step:.12g}"))
