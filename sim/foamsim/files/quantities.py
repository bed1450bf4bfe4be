"""Quantities as people type them: `700kPa`, `7 bar(g)`, `1 3/4 in`, `3,42 l/s`, `8:1`."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass

from foamsim.files.absolute import announce, atmosphere
from foamsim.files.errors import InputError
from foamsim.files.figures import rounded
from foamsim.files.numerals import UnclearError, split_quantity
from foamsim.files.unit_names import convert, converts, pressure_reference

# What a bare number may have been meant in, with the likeliest first.
_USUAL_UNITS = (
    ("kPa", "bar", "psi"),
    ("mm", "in"),
    ("m", "ft"),
    ("l/s", "l/min", "gpm"),
    ("ml/s", "l/min", "gpm"),
    ("l", "gal"),
    ("/l", "/gal"),
    ("degC", "degF"),
    ("s", "ms", "min"),
    ("min", "h", "s"),
    ("l/min/m2", "gpm/ft2"),
    ("kg/m3", "kg/l", "lb/ft3"),
)


def parse_quantity(given: object, unit: str) -> float:
    """The value of `given` in `unit`. It must carry a unit of its own, unless `unit` is "" or it is zero.

    A pressure comes back as a gauge one.
    """
    if not unit and str(given).count(":") == 1:
        return _ratio(str(given))
    number, given_unit = split_quantity(given, unit)
    if unit and not given_unit:
        if number == 0 and not converts(unit, "K"):
            return 0.0
        raise UnclearError(f"{str(given).strip()!r} needs a unit", ", as in ", _with_units(number, unit))
    given_unit, is_absolute = pressure_reference(given_unit)
    value = convert(number, given_unit, unit) - (atmosphere(unit) if is_absolute else 0)
    if not math.isfinite(value):
        raise InputError(f"{str(given).strip()!r} is too large")
    return value


def _ratio(text: str) -> float:
    over, under = (parse_quantity(part, "") for part in text.split(":"))
    if under <= 0 or not math.isfinite(over / under):
        raise InputError(f"{text.strip()!r} is not a ratio such as 8:1")
    return over / under


def _with_units(number: float, unit: str) -> list[str]:
    if unit == "%":
        return [f"{each:.10g} %" for each in (number, 100 * number)[: 1 + (abs(number) <= 1)]]
    usual = next((each for each in _USUAL_UNITS if each[0] == unit), (unit,))
    return [f"{number:.10g} {each}" for each in usual]


@dataclass(frozen=True)
class Range:
    """What an input may be: `low` to `high` in `unit`. Values come back in `into`, or else in `unit`."""

    low: float
    high: float
    unit: str = ""
    into: str | None = None
    least: float = 0  # where zero stands for none, the least of the values that can be meant
    gauge_only: bool = False  # a range, a difference or a calibration, where the atmosphere cannot be assumed

    def __str__(self) -> str:
        return f"{self.low:.10g} to {self.high:.10g} {self.unit}".rstrip()

    def parse(self, given: object) -> float:
        try:
            value, typed_unit = self._read(given)
        except InputError as error:
            if isinstance(error, UnclearError):
                error = UnclearError(error.problem, error.lead, list(filter(self._allows, error.meanings)))
            raise InputError(f"{error} (allowed: {self.limits(self.typed_unit(given))})") from None
        is_absolute = typed_unit != "" and self._is_absolute(given)
        if is_absolute and self.gauge_only:
            raise InputError(f"{given!r} is absolute, and only a gauge pressure will do here")
        if not self._holds(value):
            limits = self.limits(typed_unit) + " gauge" * is_absolute
            raise InputError(f"{given!r} is outside the allowed range, {limits}")
        if is_absolute:
            announce(given, self.in_unit(value, typed_unit), typed_unit)
        value = min(max(value, self.low), self.high)
        return value if self.into is None else convert(value, self.unit, self.into)

    def _holds(self, value: float) -> bool:
        slack = 1e-9 * max(abs(self.low), abs(self.high))  # a limit typed in another unit is still inside
        return self.low - slack <= value <= self.high + slack

    def _allows(self, text: str) -> bool:
        with suppress(InputError):
            value = self._read(text)[0]
            return self._holds(value) and not 0 < value < self.least
        return False

    def _is_absolute(self, given: object) -> bool:
        return converts(self.unit, "kPa") and bool(pressure_reference(split_quantity(given)[1])[1])

    def _read(self, given: object) -> tuple[float, str]:
        """The value in `unit`, and the unit that it was typed in."""
        value = parse_quantity(given, self.unit)
        if not self.unit and ":" in str(given):
            return value, ""
        return value, self._shown(split_quantity(given)[1]) or self.unit

    @staticmethod
    def _shown(typed: str) -> str:
        """As it can follow any figure, in a sentence or in a file."""
        unit = pressure_reference(typed)[0].rstrip(".")
        return "ft" if unit in ("'", "′", "’") else "in" if unit in ('"', "″", "”", "“", "''") else unit

    def typed_unit(self, given: object) -> str:
        """As far as it can be told: else `unit`."""
        with suppress(InputError):
            return self._read(given)[1]
        last_word = self._shown(re.split(r"\d\s*(?=\D)", str(given)[:80])[-1].strip())
        return last_word if converts(last_word, self.unit) else self.unit

    def in_unit(self, value: float, unit: str) -> float:
        return convert(value, self.unit, unit)

    def spell(self, figure: str, unit: str) -> str:
        return f"{figure} {unit}".rstrip()

    def limits(self, unit: str) -> str:
        """Rounded inwards, so that either can be typed back."""
        if unit == self.unit:
            return str(self)
        low, high = self.in_unit(self.low, unit), self.in_unit(self.high, unit)
        return self.spell(f"{rounded(low, 4, math.ceil)} to {rounded(high, 4, math.floor)}", unit)
