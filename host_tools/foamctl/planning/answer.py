"""What a calculation returns: labelled figures with their warnings, a verdict and curves to draw."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

# A key's ending, the unit that it stands for, and how many of those make the SI unit. First match wins.
_UNITS = {
    "_kg_s": ("kg/s", 1.0),
    "_m_s": ("m/s", 1.0),
    "_kpa": ("kPa", 1e-3),
    "_lps": ("l/s", 1e3),
    "_pct": ("%", 100.0),
    "_deg": ("°", 1.0),
    "_mm": ("mm", 1e3),
    "_hz": ("Hz", 1.0),
    "_m": ("m", 1.0),
    "_l": ("l", 1e3),
    "_s": ("s", 1.0),
}
_MOST_DECIMALS = {"kPa": 3, "%": 3}


@dataclass(frozen=True)
class Figure:
    key: str
    label: str
    value: float | str | bool | None  # in `unit`; None if it cannot be had
    unit: str
    warning: str


@dataclass(frozen=True)
class Curve:
    label: str
    x: Sequence[float]  # a single point is drawn as a marker
    y: Sequence[float]
    role: Literal["value", "guide", "warning", "limit"] = "value"  # all but a value are dashed


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]


@dataclass
class Answer:
    figures: list[Figure] = field(default_factory=list)
    passed: bool | None = None  # None where nothing is judged
    verdict: str = ""
    plots: Callable[[], list[Plot]] = list  # worked out only if a plot is asked for

    def add(self, key: str, label: str, value: float | str | None, *warnings: str) -> None:
        """`value` is SI; the ending of `key` says how it is shown. Empty warnings are dropped."""
        unit, scale = next((shown for ending, shown in _UNITS.items() if key.endswith(ending)), ("", 1.0))
        if isinstance(value, float) or (unit and isinstance(value, int)):
            value = tidy(value * scale)
        self.figures.append(Figure(key, label, value, unit, "; ".join(filter(None, warnings))))

    def to_json(self) -> dict[str, Any]:
        result: dict[str, Any] = {figure.key: figure.value for figure in self.figures}
        if self.passed is not None:
            result |= {"passed": self.passed, "verdict": self.verdict}
        return result | {"warnings": [{"key": f.key, "text": f.warning} for f in self.figures if f.warning]}


def tidy(value: float) -> float:
    """Without the dust that a change of unit or a solver leaves in the last digits."""
    return float(f"{round(value, 9):.10g}") + 0.0


def when(condition: bool, warning: str) -> str:
    return warning if condition else ""


def number(value: float, unit: str = "") -> str:
    """Four significant figures, with no exponent, and no finer than could matter in that unit."""
    if abs(value) >= 9999.5:
        return f"{value:.0f}"
    rounded = round(float(f"{value:.4g}"), _MOST_DECIMALS.get(unit, 8)) + 0.0
    return np.format_float_positional(rounded, trim="-")


def kpa(pressure_pa: float) -> str:
    return f"{number(pressure_pa / 1e3, 'kPa')} kPa"


def lps(flow: float) -> str:
    return f"{number(flow * 1e3)} l/s"


def mm(length: float) -> str:
    return f"{number(length * 1e3)} mm"
