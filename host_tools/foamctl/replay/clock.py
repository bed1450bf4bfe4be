"""A CSV column of clock times, with or without dates, as seconds from its first row."""

import re
from array import array
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from foamctl.replay.numbers import CellError
from foamsim.files.errors import InputError

_DAY_S = 86_400
_STAMP = re.compile(
    r"(?:(?P<date>[^:]*\d[^:\d]+\d[^:]*?|\d{8})[T_,\s]+)?"
    r"(?:(?P<hour>\d{1,3}):(?=\d\d:)|(?=\d\d?:\d\d[.,]))(?P<minute>[0-5]?\d):(?P<second>[0-5]\d(?:[.,]\d+|:\d{3})?)"
    r"\s*(?:(?P<half>[AP])\.?M\.?)?\s*(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zone_h>\d\d):?(?P<zone_min>\d\d)?)?",
    re.IGNORECASE,
)
_DATE_FORMATS = (
    *("%Y %m %d", "%Y%m%d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%y %m %d"),
    *("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y"),
)
_UNBROKEN_S = 60
_LONGEST_STAMP = 60
_ISO_ADVICE = "write times as 2024-02-01 14:05:09.3"


class ClockColumn:
    """Dates are read only if they change, so 01/02/2024 is rarely in doubt."""

    def __init__(self) -> None:
        self.first = ""
        self._seconds = array("d")
        self._dates: list[tuple[int, str]] = []  # each new date, and the row where it starts
        self._period_s = _DAY_S

    def add(self, cell: str) -> None:
        stamp = _STAMP.fullmatch(cell) if len(cell) < _LONGEST_STAMP else None
        if not stamp:
            raise InputError(f"{cell[:40]!r} is not a clock time with seconds; {_ISO_ADVICE}")
        self.first = self.first or cell
        if stamp["hour"] is None:
            self._period_s = 3600  # a spreadsheet shows a time with tenths as 05:09.3
        hour = int(stamp["hour"] or 0)
        if stamp["half"]:
            hour = hour % 12 + 12 * (stamp["half"] in "pP")
        seconds = 3600 * hour + 60 * int(stamp["minute"]) + float(re.sub("[,:]", ".", stamp["second"]))
        if stamp["sign"]:
            seconds -= int(stamp["sign"] + "1") * (
                3600 * int(stamp["zone_h"]) + 60 * int(stamp["zone_min"] or 0)
            )
        if stamp["date"] and (not self._dates or stamp["date"] != self._dates[-1][1]):
            self._dates.append((len(self._seconds), stamp["date"]))
        self._seconds.append(seconds)

    def values(self) -> NDArray[np.float64]:
        seconds = np.array(self._seconds)
        if not self._dates:  # only a fall from late in one day to early in the next is midnight
            wraps = np.diff(seconds, prepend=seconds[0]) < -0.75 * self._period_s
            seconds += self._period_s * np.cumsum(wraps)
        elif len(self._dates) > 1:
            seconds = self._with_dates(seconds)
        return seconds - seconds[0]

    def _with_dates(self, seconds: NDArray[np.float64]) -> NDArray[np.float64]:
        starts = [row for row, _ in self._dates[1:]]
        dates = [" ".join(re.findall(r"[^\W_]+", date)) for _, date in self._dates]
        lengths = np.diff([0, *starts, len(seconds)])
        readings = [
            seconds + _DAY_S * np.repeat(days, lengths)
            for days in {_days(dates, form) for form in _DATE_FORMATS}
            if days
        ]
        # A recording that runs on through midnight shows which part of its date is the day.
        unbroken = [
            each for each in readings if (abs(np.diff(each)[np.subtract(starts, 1)]) < _UNBROKEN_S).any()
        ]
        readings = unbroken or [each for each in readings if each[-1] > each[0]] or readings
        if len(readings) != 1:
            problem = (
                "are ambiguous: the day may come before or after the month"
                if readings
                else "are not understood"
            )
            raise CellError(
                starts[0],
                f"the dates {self._dates[0][1]!r} and {self._dates[1][1]!r} {problem}; {_ISO_ADVICE}",
            )
        return readings[0]


def _days(dates: list[str], form: str) -> tuple[int, ...]:
    """Days since the first date; nothing unless all have this form."""
    try:
        days = [datetime.strptime(date, form).toordinal() for date in dates]
    except ValueError:
        return ()
    return tuple(day - days[0] for day in days)
