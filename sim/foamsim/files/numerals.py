"""The number in a typed quantity: `3,42`, `1 033`, `1 3/4`, `1¾` or `5'6"`."""

import math
import re
import unicodedata

from foamsim.files.errors import InputError
from foamsim.files.unit_names import is_us

MINUS_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")
_LONGEST = 80
_DECIMAL = re.compile(
    r"([-+]?(?:\d{1,3}(?: \d{3})+(?!\d)|\d+|(?=[.,]\d))(?:[.,]\d*)?(?:[eE][-+]?\d+)?) ?(.*)"
)
_FRACTION = re.compile(r"([-+]?)(?:(\d+)(?: ?- ?| ))?(\d+) ?/ ?(\d+) ?(\D.*|)")
_SMALL_FRACTION = re.compile(r"-?([¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+[⁄/][₀-₉]+)")
_FEET_AND_INCHES = re.compile(
    r"""(-?)(\d+) ?(?:['′’]|ft\.?|feet)[ -]*([\d ./-]+?) ?(?:["″”]|''|in\.?|inches)"""
)
# With both marks, as in 1,033.5 and 1.033,5, the last is the decimal one. A mark that repeats is no decimal.
_GROUPED = re.compile(r"^[-+]?[1-9]\d{0,2}([.,'’])\d{3}(?:(?:\1\d{3})+(?!\d)|(?=(?!\1)[.,]\d))")
_THOUSANDS_OR_DECIMAL = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class UnclearError(InputError):
    """What was typed could have been any of `meanings`, each of which can be typed in its place."""

    def __init__(self, problem: str, lead: str, meanings: list[str]) -> None:
        hint = lead + " or ".join(map(repr, meanings)) if meanings else ""
        super().__init__(problem + hint)
        self.problem, self.lead, self.meanings = problem, lead, meanings

    def __reduce__(self) -> tuple:
        return InputError, (str(self),)


def split_quantity(given: object, unit: str = "") -> tuple[float, str]:
    """The number, and the unit as it was typed. `unit` is only an example for the refusal."""
    text = " ".join(str(given).translate(MINUS_SIGNS).split())
    found = _split(text) if len(text) < _LONGEST else None
    if not found:
        raise InputError(f"{text[:_LONGEST]!r} is not a number" + f" with a unit such as {unit}" * bool(unit))
    if not math.isfinite(found[0]):
        raise InputError(f"{text!r} is too large")
    return found


def _split(text: str) -> tuple[float, str] | None:
    spelled = _SMALL_FRACTION.sub(_spell_fraction, text).replace("\N{FRACTION SLASH}", "/").strip()
    if (match := _FEET_AND_INCHES.fullmatch(spelled.lower())) and (inches := _split(match[3])):
        return None if inches[1] else (float(match[1] + "1") * (int(match[2]) + inches[0] / 12), "ft")
    if match := _FRACTION.fullmatch(spelled):
        sign, whole, over, under, unit = match.groups("0")
        if int(over) >= int(under):  # 13/4 has most likely lost its space
            raise InputError(f"{text!r} has a fraction of one or more; write it as in '1 3/4'")
        return float(sign + "1") * (int(whole) + int(over) / int(under)), unit
    match = _DECIMAL.fullmatch(_GROUPED.sub(lambda grouped: grouped[0].replace(grouped[1], ""), spelled))
    if not match or match[2][:1] in (".", ","):
        return None
    digits, unit = match.groups()
    if _THOUSANDS_OR_DECIMAL.fullmatch(digits):
        whole, decimal = (f"{digits.replace(',', mark)} {unit}".rstrip() for mark in ("", "."))
        if not is_us(unit):
            raise UnclearError(f"{text!r} is ambiguous", "; write ", [whole, decimal])
        digits = digits.replace(",", "")
    return float(digits.replace(" ", "").replace(",", ".")), unit


def _spell_fraction(match: re.Match[str]) -> str:
    """Left to itself, Unicode's own spelling would make 1¾ into 13/4."""
    before = match.string[: match.start()]
    lead = " " if before[-1:].isdigit() else "-" * match[0].startswith("-")
    return lead + unicodedata.normalize("NFKC", match[1])
