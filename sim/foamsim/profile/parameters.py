"""The firmware's whole-number parameters as people read and type them."""

from dataclasses import dataclass

from foamfw.core.params import PARAMS
from foamsim.files.errors import InputError, unknown
from foamsim.files.quantities import Range
from foamsim.files.toml import choice, flag

# The firmware's unit: the one shown to people, and how many of the former make one of the latter.
_SHOWN = {
    "Pa": ("kPa", 1000),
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
        return " or ".join(self.words) or str(self._range)

    @property
    def _scale(self) -> tuple[str, int]:
        return _SHOWN.get(self.unit, (self.unit, 1))

    @property
    def _range(self) -> Range:
        unit, counts = self._scale
        return Range(self.low / counts, self.high / counts, unit)

    def parse(self, given: object) -> int:
        if self.words == ["no", "yes"]:
            return int(flag(given))
        if self.words:
            return self.words.index(choice(self.name, self.words)(given))
        return round(self._range.parse(given) * self._scale[1])

    def show(self, value: int) -> str:
        """Text that `parse` turns back into exactly this value."""
        if self.words:
            return self.words[value]
        unit, counts = self._scale
        return f"{value / counts:.10g} {unit}".rstrip()


PARAMETERS = {row[0]: Parameter(*row) for row in PARAMS}


def parameter(name: str) -> Parameter:
    if name not in PARAMETERS:
        raise InputError(unknown("parameter", name, PARAMETERS))
    return PARAMETERS[name]
