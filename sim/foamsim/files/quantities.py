"""Quantities as people type them: `700kPa`, `7 bar`, `55gpm`, `3,42 l/s`."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from foamsim.files.errors import InputError
from foamsim.files.figures import rounded

_QUANTITY = re.compile(
    r"([-+]?(?:\d{1,3}(?: \d{3})+(?!\d)|\d+|(?=[.,]\d))(?:[.,]\d*)?(?:[eE][-+]?\d+)?) ?(.*)"
)
# With both marks, as in 1,033.5 and 1.033,5, the last is the decimal one.
_GROUPED = re.compile(r"^[-+]?[1-9]\d{0,2}([.,'’])\d{3}(?:\1\d{3})*(?=(?!\1)[.,]\d)")
MINUS_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")
_THOUSANDS_OR_DECIMAL = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
# Names with small powers, and no arithmetic: pint would evaluate that.
_UNIT = re.compile(r"(?:1?/)?[^\W\d]+(?:\^?[23])?(?:[/* ][^\W\d]+(?:\^?[23])?){0,3}")
# The trade's spellings, in any letter case. Nobody here means millipascals or megalitres.
_SPELLINGS = {
    "pa": "Pa",
    "kpa": "kPa",
    "mpa": "MPa",
    "barg": "bar",
    "psig": "psi",
    "kpag": "kPa",
    "gpm": "gallon/minute",
    "lpm": "liter/minute",
    "lps": "liter/second",
    "m3h": "meter**3/hour",
    "cfm": "foot**3/minute",
    "scfm": "foot**3/minute",
    "nl": "normal_liter",
    "nm3": "normal_cubic_meter",
    "%": "percent",
    "pct": "percent",
    "°": "degree",
    "c": "degC",
    "°c": "degC",
    "degc": "degC",
    "f": "degF",
    "°f": "degF",
    "degf": "degF",
    "k": "kelvin",
    "pa s": "Pa*s",
    "pa*s": "Pa*s",
    "mpa s": "mPa*s",
    "mpa*s": "mPa*s",
    "cp": "centipoise",
    "hz": "Hz",
}


@cache
def _registry() -> Any:
    import pint  # a third of a second, so not before a unit is met

    registry = pint.UnitRegistry()
    for name, size in (("normal_liter", "liter"), ("normal_cubic_meter", "meter**3")):
        registry.define(f"{name} = 293.15 / 273.15 * {size}")  # at 0 °C, where free air is at 20 °C
    return registry


@cache
def _unit(text: str) -> Any:
    import pint

    name = text.lower().replace("²", "2").replace("³", "3").replace("·", "*").replace("º", "°")
    if name and name not in _SPELLINGS and not _UNIT.fullmatch(name):
        raise InputError(f"unknown unit {text!r}")
    first, per, rest = name.partition("/")  # as in gpm/ft2
    spelled = _SPELLINGS.get(first, first or "1") + per + rest
    spelled = re.sub(r"(?<!\*)\^?([23])", r"**\1", spelled) if name else ""
    try:
        return _registry().parse_units(spelled)
    except (pint.PintError, ValueError, TypeError):
        raise InputError(f"unknown unit {text!r}") from None


@cache
def conversion(source: str, target: str) -> tuple[float, float]:
    """The (factor, offset) that takes a value in unit `source` to unit `target`."""
    if source == target:
        return 1.0, 0.0
    given, wanted = _unit(source), _unit(target)
    # pint takes angles and percentages both for plain numbers; their root units tell them apart.
    if _registry().get_root_units(given)[1] != _registry().get_root_units(wanted)[1]:
        raise InputError(f"{source!r} does not convert to {target or 'a plain number'}")
    zero, one = (_registry().Quantity(x, given).to(wanted).magnitude for x in (0.0, 1.0))
    return one - zero, zero


def convert(value: float, source: str, target: str) -> float:
    factor, offset = conversion(source, target)
    return value * factor + offset


def split_quantity(given: object, unit: str = "") -> tuple[float, str]:
    """The number, and the unit as it was typed. `unit` is only an example for the refusal."""
    text = " ".join(str(given).translate(MINUS_SIGNS).split())
    match = _QUANTITY.fullmatch(_GROUPED.sub(_ungroup, text)) if len(text) < 80 else None
    if not match or match[2][:1] in (".", ","):
        raise InputError(f"{text[:80]!r} is not a number" + (f" with a unit such as {unit}" if unit else ""))
    digits, given_unit = match.groups()
    if _THOUSANDS_OR_DECIMAL.fullmatch(digits):
        whole, decimal = digits.replace(",", ""), digits.replace(",", ".")
        raise InputError(f"{text!r} is ambiguous; write {whole} or {decimal}")
    number = float(digits.replace(" ", "").replace(",", "."))
    if not math.isfinite(number):
        raise InputError(f"{text!r} is too large")
    return number, given_unit


def parse_quantity(given: object, unit: str) -> float:
    """The value of `given` in `unit`. It must carry a unit of its own, unless `unit` is "" or it is zero."""
    number, given_unit = split_quantity(given, unit)
    if unit and not given_unit:
        if number == 0 and not _is_temperature(unit):
            return 0.0
        raise InputError(f"{str(given).strip()!r} needs a unit, as in '{number:.10g} {unit}'")
    return convert(number, given_unit, unit)


def _ungroup(match: re.Match[str]) -> str:
    return match[0].replace(match[1], "")


def _is_temperature(unit: str) -> bool:
    return _unit(unit).dimensionality == _unit("K").dimensionality


@dataclass(frozen=True)
class Range:
    """What an input may be: `low` to `high` in `unit`. Values come back in `into`, or else in `unit`."""

    low: float
    high: float
    unit: str = ""
    into: str | None = None

    def __str__(self) -> str:
        return f"{self.low:.10g} to {self.high:.10g} {self.unit}".rstrip()

    def parse(self, given: object) -> float:
        try:
            value, typed_unit = self._read(given)
        except InputError as error:
            raise InputError(f"{error} (allowed: {self.limits(self.typed_unit(given))})") from None
        slack = 1e-9 * max(abs(self.low), abs(self.high))  # a limit typed in another unit is still inside
        if not self.low - slack <= value <= self.high + slack:
            raise InputError(f"{given!r} is outside the allowed range, {self.limits(typed_unit)}")
        value = min(max(value, self.low), self.high)
        return value if self.into is None else convert(value, self.unit, self.into)

    def _read(self, given: object) -> tuple[float, str]:
        """The value in `unit`, and the unit that it was typed in."""
        return parse_quantity(given, self.unit), split_quantity(given)[1] or self.unit

    def typed_unit(self, given: object) -> str:
        """As far as it can be told: else `unit`."""
        with suppress(InputError):
            return self._read(given)[1]
        with suppress(InputError):
            last_word = re.split(r"\d\s*(?=\D)", str(given)[:80])[-1].strip()
            conversion(last_word, self.unit)
            return last_word
        return self.unit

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
