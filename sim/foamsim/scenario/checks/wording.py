"""Figures as a check says them."""

from math import inf

import numpy as np

from foamsim.trace import Column


def figure(value: float, decimals: int, *limits: float) -> str:
    """With more decimals if it would otherwise pass for a limit, or for the far side of one."""
    while decimals < 6 and any(
        np.sign(round(value, decimals) - round(limit, 6)) != np.sign(round(value - limit, 6))
        for limit in limits
    ):
        decimals += 1
    return f"{value:z.{decimals}f}"


def spread(low: float, high: float, decimals: int, *limits: float) -> str:
    return " to ".join(dict.fromkeys(figure(each, decimals, *limits) for each in (low, high)))


def exact(value: float) -> str:
    return np.format_float_positional(round(value, 6) + 0.0, trim="-")


def allowed(low: float, high: float, unit: str = "") -> str:
    """`unit` comes with its leading space."""
    if high == inf:
        return f"({exact(low)}{unit} or more allowed)"
    if low == -inf:
        return f"(up to {exact(high)}{unit} allowed)" if high else "(nothing above zero allowed)"
    return f"({exact(low)} to {exact(high)}{unit} allowed)"


def first_outside(times_s: Column) -> str:
    """A sentence to add to a failure."""
    return f" It was first outside that at {times_s[0]:.2f} s." if len(times_s) else ""
