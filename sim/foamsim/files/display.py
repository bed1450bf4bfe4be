"""Quantities as people are shown them, in metric or US units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from foamsim.files.figures import number
from foamsim.files.unit_names import convert

# A kind of quantity goes by its metric unit. Air is the exception, as its US unit is not water's.
AIR = "l/s of air"


def _metric(kind: str) -> str:
    return "l/s" if kind == AIR else kind


@dataclass(frozen=True)
class Display:
    """`units` has a unit for each kind that is not shown in its metric one."""

    units: Mapping[str, str]

    def with_units(self, units: Mapping[str, str]) -> "Display":
        return Display({**self.units, **units})

    def unit(self, kind: str) -> str:
        return self.units.get(kind, _metric(kind))

    def value(self, metric: Any, kind: str) -> Any:
        """Takes a number or an array."""
        return convert(metric, _metric(kind), self.unit(kind)) if kind in self.units else metric

    def text(self, metric: float, kind: str) -> str:
        return f"{number(self.value(metric, kind), self.unit(kind))} {self.unit(kind)}".rstrip()

    # These take SI units.

    def pressure(self, pa: float) -> str:
        return self.text(pa / 1e3, "kPa")

    def whole(self, pa: float) -> str:
        """A pressure as a gauge would show it."""
        return f"{self.value(pa / 1e3, 'kPa'):.0f} {self.unit('kPa')}"

    def flow(self, m3_s: float) -> str:
        return self.text(m3_s * 1e3, "l/s")

    def air(self, m3_s: float) -> str:
        return self.text(m3_s * 1e3, AIR)

    def dosing(self, m3_s: float) -> str:
        return self.text(m3_s * 1e6, "ml/s")

    def volume(self, m3: float) -> str:
        return self.text(m3 * 1e3, "l")

    def bore(self, m: float) -> str:
        return self.text(m * 1e3, "mm")

    def length(self, m: float) -> str:
        return self.text(m, "m")


METRIC = Display({})
US = Display(
    {
        "kPa": "psi",
        "l/s": "gpm",
        "kPa/s": "psi/s",
        "ml/s": "gpm",
        AIR: "cfm",
        "l": "gal",
        "/l": "/gal",
        "m": "ft",
        "mm": "in",
        "mm2": "Cv",
        "m/s": "ft/s",
        "kg": "lb",
        "kg/s": "lb/min",
        "kg/m3": "lb/ft3",
        "Pa/m": "psi/ft",
        "degC": "degF",
        "°C": "°F",
    }
)
DISPLAYS = {"metric": METRIC, "us": US}  # in the order of the display_units setting
