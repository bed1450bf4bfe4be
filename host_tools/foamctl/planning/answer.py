"""What a calculation returns: labelled figures with their warnings, a verdict and curves to draw."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from foamsim.files.display import AIR

# A key's ending, the kind of quantity that it stands for, and how many of that make the SI unit.
# The first match wins.
_UNITS = {
    "_air_lps": (AIR, 1e3),
    "compressor_lps": (AIR, 1e3),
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


@dataclass(frozen=True)
class Figure:
    key: str
    label: str
    value: float | str | bool | None  # metric; None if it cannot be had
    kind: str
    warning: str


@dataclass(frozen=True)
class Curve:
    label: str
    x: Sequence[float]  # a single point is drawn as a marker
    y: Sequence[float]
    role: Literal["value", "guide", "warning", "limit"] = "value"  # all but a value are dashed


@dataclass(frozen=True)
class Axis:
    label: str  # with {} for its unit
    kind: str  # the curves are in this kind's metric unit


@dataclass(frozen=True)
class Plot:
    title: str
    x: Axis
    y: Axis
    curves: Sequence[Curve]


@dataclass
class Answer:
    figures: list[Figure] = field(default_factory=list)
    passed: bool | None = None  # None where nothing is judged
    verdict: str = ""
    old_keys: dict[str, str] = field(default_factory=dict)  # which the JSON also has, for each figure's key
    plots: Callable[[], list[Plot]] = list  # worked out only if a plot is asked for

    def add(self, key: str, label: str, value: float | str | None, *warnings: str) -> None:
        """`value` is SI; the ending of `key` says how it is shown. Empty warnings are dropped."""
        unit, scale = next((shown for ending, shown in _UNITS.items() if key.endswith(ending)), ("", 1.0))
        if isinstance(value, float) or (unit and isinstance(value, int)):
            value = tidy(value * scale)
        self.figures.append(Figure(key, label, value, unit, "; ".join(filter(None, warnings))))

    def warn(self, key: str, warning: str) -> None:
        """One more warning for a figure that is there already."""
        self.figures = [
            replace(each, warning="; ".join(filter(None, (each.warning, warning))))
            if each.key == key
            else each
            for each in self.figures
        ]

    def to_json(self) -> dict[str, Any]:
        result: dict[str, Any] = {figure.key: figure.value for figure in self.figures}
        result |= {old: result[key] for key, old in self.old_keys.items()}
        if self.passed is not None:
            result |= {"passed": self.passed, "verdict": self.verdict}
        warnings = {figure.key: figure.warning for figure in self.figures if figure.warning}
        warnings |= {old: warnings[key] for key, old in self.old_keys.items() if key in warnings}
        return result | {"warnings": [{"key": key, "text": text} for key, text in warnings.items()]}


def tidy(value: float) -> float:
    """Without the dust that a change of unit or a solver leaves in the last digits."""
    return float(f"{round(value, 9):.10g}") + 0.0


def when(condition: bool, warning: str) -> str:
    return warning if condition else ""
