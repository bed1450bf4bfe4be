"""Clocks that only a header or the other rows can explain, rewritten as ordinary clock times."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from foamctl.replay.reading.layout import Title
from foamctl.replay.reading.names import recognise
from foamctl.replay.reading.sheet import Sheet, rewritten
from foamctl.replay.reading.units import parse_header

_SAYS_PACKED = re.compile(r"hhmmss", re.IGNORECASE)
_SAYS_MINUTES = re.compile(
    r"(?<![^\W_]|[:.])(?:(?:mm?|min) ?(?P<mark>[:.]) ?(?:ss?|sec)|mmss)(?:[:.](?P<rest>\w+))?\b",
    re.IGNORECASE,
)
_PACKED = re.compile(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d)([.,]\d+)?")
_MINUTES = re.compile(r"(\d{1,4})[:.,]?([0-5]\d)(?:([:.,])(\d+))?")
_COUNTED = re.compile(r"(.*?\d):(\d\d?):(\d\d?)([:.])(\d{1,3})")


def with_plain_clocks(sheet: Sheet) -> Sheet:
    for at, title in enumerate(sheet.titles):
        if rewrite := _rewriter(title):
            sheet = rewritten(sheet, [at], rewrite)
    return sheet


def _rewriter(title: Title) -> Callable[[str], str] | None:
    named = recognise(title.name)
    is_bare_time = named and named.key == "time" and not parse_header(title.text).units
    if _SAYS_PACKED.search(title.name) or (is_bare_time and _carries_at_sixty(title)):
        return _unpacked
    if form := _SAYS_MINUTES.search(title.name):  # without that, 14:05 could be hours and minutes
        return partial(_from_minutes, form["mark"] or "", (form["rest"] or "").lower())
    return _padded if _counts_milliseconds(title) else None


def _packed(cell: str) -> re.Match[str] | None:
    whole, *rest = re.split(r"([.,])", cell, maxsplit=1)
    return _PACKED.fullmatch(whole.zfill(6) + "".join(rest)) if whole else None  # a number drops its zeros


def _carries_at_sixty(title: Title) -> bool:
    """Every second is there, as hhmmss, and a minute has turned."""
    matches = list(map(_packed, title.sample))
    parts = [tuple(map(int, match.group(1, 2, 3))) for match in matches if match]
    steps = {b - a for a, b in pairwise(3600 * hour + 60 * minute + second for hour, minute, second in parts)}
    return len(parts) == len(matches) and steps <= {0, 1} and len({each[:2] for each in parts}) > 1


def _unpacked(cell: str) -> str:
    match = _packed(cell)
    return match.expand(r"\1:\2:\3\4") if match else cell


def _from_minutes(mark: str, rest: str, cell: str) -> str:
    """`mark` is what the header has between minutes and seconds, and `rest` is what it has after them."""
    whole, _, after = cell.replace(",", ".").partition(".")
    full = cell
    if whole.isdecimal():  # a number drops the zeros at both its ends
        full = f"{whole}:{after:0<2}" if mark == "." else "00" * (not mark and len(whole) < 3) + cell
    if not (match := _MINUTES.fullmatch(full)):
        return cell
    hours, minutes = divmod(int(match[1]), 60)
    fraction = match[4] or "0"
    if match[3] == ":":  # a count, which is left out if it may be of video frames
        digits = 3 if rest == "ms" or len(rest) == 3 else 2 if rest in ("cc", "cs") else 0
        fraction = fraction.zfill(digits) if digits else "0"
    return f"{hours}:" * bool(hours) + f"{minutes:02}:{match[2]}.{fraction}"


def _counts_milliseconds(title: Title) -> bool:
    """As a sketch prints them, with no zeros in front. Only three digits show what they are."""
    matches = [match for match in map(_COUNTED.fullmatch, title.sample) if match]
    counts = {match[5] for match in matches} - {"0"}
    if not any(len(count) == 3 for count in counts):
        return False
    if matches[0][4] == ":":
        return True
    # A decimal fraction has one length throughout, or has lost the zeros at its end.
    is_ragged = len({len(match[5]) for match in matches}) > 1
    return is_ragged and any(each[-1] == "0" for each in counts) and all(each[0] != "0" for each in counts)


def _padded(cell: str) -> str:
    match = _COUNTED.fullmatch(cell)
    return f"{match[1]}:{match[2]:0>2}:{match[3]:0>2}.{match[5]:0>3}" if match else cell
