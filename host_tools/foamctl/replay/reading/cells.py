"""What kind of thing a cell holds."""

import re
from enum import Enum

from foamctl.replay.reading.clock import is_date, is_stamp
from foamctl.replay.reading.units import parse_header

_EMPTY = frozenset(("", "-", "--", "---", "—", "?", "na", "n/a", "#n/a", "nan", "-nan", "null", "none"))
_NUMBER = re.compile(
    r"([-+−–]? *[.,]?\d(?:[.,'’]?\d|\s\d{3})*\.?(?:[eE][-+]?\d+)?) ?([^\W\d].{0,12}|[%°].?)?"
)
# What loggers write for a reading that is over their range, or from a broken sensor.
_MARK = re.compile(
    r"[-+]?\s*(?:over|under|ovr|ovf|ovl|ol|out of range|inf|err|burn|open|unavail|unknown|bad|1\.#).*"
    r"|[-+*#=_.]{2,}|#.*[!?]|[<>].*|[-+]?∞",
    re.IGNORECASE,
)


class Kind(Enum):
    EMPTY, NUMBER, STAMP, MARK, TEXT = range(5)


VALUES = (Kind.NUMBER, Kind.STAMP)


def is_empty(cell: str) -> bool:
    return cell.lower() in _EMPTY


def is_mark(cell: str) -> bool:
    return bool(_MARK.fullmatch(cell))


def number_and_unit(cell: str) -> tuple[str, str] | None:
    """The two parts of a number, which may have its unit after it."""
    match = _NUMBER.fullmatch(cell[:80])
    if match and (not match[2] or parse_header(match[2]).is_unit):
        return match[1], match[2] or ""
    return None


def kind_of(cell: str) -> Kind:
    if is_empty(cell):
        return Kind.EMPTY
    if is_stamp(cell) or is_date(cell):
        return Kind.STAMP
    if number_and_unit(cell):
        return Kind.NUMBER
    return Kind.MARK if is_mark(cell) else Kind.TEXT
