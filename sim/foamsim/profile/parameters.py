"""The firmware's whole-number parameters as people read and type them."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from foamfw.core.params import PARAMS, RATIOS
from foamsim.files.data_sheet import Expansion, ValveArea
from foamsim.files.display import AIR, METRIC, Display
from foamsim.files.errors import InputError, unknown
from foamsim.files.figures import rounded
from foamsim.files.numerals import MINUS_SIGNS
from foamsim.files.quantities import Range
from foamsim.files.toml import choice, flag

# The firmware's unit: the one shown to people, and how many of the former make one of the latter.
_SHOWN = {
    "Pa": ("kPa", 1000),
    "Pa/s": ("kPa/s", 1000),
    "1": ("", 1),
    "ml/s": ("l/s", 1000),
    "ul/s": ("ml/s", 1000),
    "ml": ("l", 1000),
    "l": ("l", 1),
    "ms": ("s", 1000),
    "m": ("m", 1),
    "degC": ("degC", 1),
    "ppm": ("%", 10_000),
    "0.1 %": ("%", 10),
    "0.01": ("", 100),
    "0.01 mm2": ("mm2", 100),
    "0.01 /l": ("/l", 100),
}
_LEAST = {**dict.fromkeys(RATIOS, 10), "p_out_range": 100}  # the firmware refuses less, unless it is 0
_OF_AIR = ("compressor_flow", "air_meter_range", "air_meter_zero")
_EXPANSIONS = ("expansion", "preset_wet", "preset_medium", "preset_dry")


@dataclass(frozen=True)
class Parameter:
    """One row of the firmware's table, whether from the source or from a board's own description."""

    name: str
    unit: str
    low: int
    high: int
    default: int
    access: str
    help: str

    @property
    def words(self) -> list[str]:
        return self.unit.split("|") if "|" in self.unit else []

    @property
    def allowed(self) -> str:
        return self.limits(METRIC)

    @property
    def kind(self) -> str:
        """Of quantity, as a `Display` takes it."""
        return AIR if self.name in _OF_AIR else self._scale[0]

    @property
    def _scale(self) -> tuple[str, int]:
        return _SHOWN.get(self.unit, (self.unit, 1))

    @property
    def range(self) -> Range:
        unit, counts = self._scale
        form = ValveArea if unit == "mm2" else Expansion if self.name in _EXPANSIONS else Range
        gauge_only = self.name.endswith(("_range", "_zero", "_error"))
        return form(self.low / counts, self.high / counts, unit, None, _LEAST.get(self.name, 0), gauge_only)

    def limits(self, display: Display) -> str:
        return " or ".join(self.words) or self.range.limits(display.unit(self.kind))

    def parse(self, given: object) -> int:
        if self.words == ["no", "yes"]:
            return int(flag(given))
        if self.words:
            spellings = {_squeezed(word): word for word in self.words}
            return self.words.index(choice(self.name, self.words)(spellings.get(_squeezed(given), given)))
        value = self.range.parse(given) * self._scale[1]
        if self.unit == "1" and value % 1:
            raise InputError(f"{given!r} is not a whole number")
        return round(value)

    def show(self, value: int) -> str:
        """Text that `parse` turns back into exactly this value."""
        if self.words:
            return self.words[value]
        unit, counts = self._scale
        return f"{value / counts:.10g} {unit}".rstrip()

    def say(self, value: int, display: Display) -> str:
        """For people: exact in its own unit, and to four figures in any other."""
        unit, counts = self._scale
        if self.words or display.unit(self.kind) == unit:
            return self.show(value)
        return self.round_off(value / counts, display, 4, round)

    def round_off(
        self, metric: float, display: Display, figures: int, direction: Callable[[float], int]
    ) -> str:
        """A value in its `kind`'s metric unit, as text in the display's."""
        unit = display.unit(self.kind)
        return self.range.spell(rounded(self.range.in_unit(metric, unit), figures, direction), unit)


def _squeezed(word: object) -> str:
    """So that 0,5-4,5V and 4..20 mA are found."""
    return (
        re.sub(r"\.\.+|…|to", "-", str(word).translate(MINUS_SIGNS).lower())
        .replace(" ", "")
        .replace(",", ".")
    )


PARAMETERS = {row[0]: Parameter(*row) for row in PARAMS}


def parameter(name: str) -> Parameter:
    if name not in PARAMETERS:
        raise InputError(unknown("parameter", name, PARAMETERS))
    return PARAMETERS[name]
