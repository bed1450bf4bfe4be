"""A CSV column of clock times, with or without dates, as seconds."""

import re
from array import array
from bisect import bisect_right
from collections.abc import Callable
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from foamctl.replay.reading.errors import CellError
from foamsim.files.errors import InputError

DAY_S = 86_400
_STAMP = re.compile(
    r"(?:(?=\d|\w{3}\b|[adfjmnos]\w{2,8} \d\d?\b|\w+day\b)(?P<date>[^:]*\d[^:\d]+\d[^:]*?|\d{8})[T_,\s]+)?"
    r"(?:(?P<hour>\d{1,3}):(?=\d\d:)|(?=\d\d?:\d\d[.,]))(?P<minute>[0-5]?\d):(?P<second>[0-5]\d(?:[.,]\d+|:\d{3})?)"
    r"\s*(?:(?P<half>[AP])\.?M\.?)?\s*"
    r"(?P<zone>(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zone_h>\d\d):?(?P<zone_min>\d\d)?)?)",
    re.IGNORECASE,
)
_RARER_FORMS = [
    (re.compile(pattern), usual)
    for pattern, usual in (
        (r"^(20\d\d[01]\d[0-3]\d)[T_ ]?([0-2]\d)([0-5]\d)([0-5]\d(?:\.\d+)?)$", r"\1 \2:\3:\4"),
        (r"(?<=\d)[T_ ](\d\d?)([-.])(\d\d)\2(\d\d)", r" \1:\3:\4"),  # after a date
        (r"^\w{3} (\w{3} +\d\d?) (\S+) (\d{4})$", r"\1 \3 \2"),  # as C's ctime writes it
        (r"(?<![\d:])(\d\d?):(\d):(?=\d)", r"\1:0\2:"),  # not padded
        (r"(?<![\d:])(\d\d?:\d\d):(\d)(?![\d:])", r"\1:0\2"),
        (r"(?i)([ap])\.\sm\.", r"\1m"),
        (r" (?!GMT)[A-Z]{2,3}T$", ""),  # a zone's name does not say its offset
        (r"^0 days ", ""),
    )
]
_DATE = re.compile(r"\d{1,4}([-/.])(?:\d\d?|[a-z]{3})\1\d{1,4}", re.IGNORECASE)
_DATE_FORMATS = (
    *("%Y %m %d", "%Y%m%d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%y %m %d"),
    *("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y"),
)
_UNBROKEN_S = 60
_LONGEST_STAMP = 60
_ISO_ADVICE = "write times as 2024-02-01 14:05:09.3"


Clock = Callable[[float], str]  # the time of day at so many seconds into a recording


def _stamp(cell: str) -> re.Match[str] | None:
    if not 5 <= len(cell) < _LONGEST_STAMP:
        return None
    if stamp := _STAMP.fullmatch(cell):
        return stamp
    for pattern, usual in _RARER_FORMS:
        cell = pattern.sub(usual, cell)
    return _STAMP.fullmatch(cell)


def is_stamp(cell: str) -> bool:
    return bool(_stamp(cell))


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell))


def time_of_day(seconds: float) -> str:
    minutes, hundredths = divmod(round(seconds * 100) % (100 * DAY_S), 6000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{hundredths / 100:05.2f}"


def counted_from(start: datetime, zone: str = "") -> Clock:
    def clock(time_s: float) -> str:
        moment = start + timedelta(seconds=time_s + 0.005)
        return f"{moment:%Y-%m-%d %H:%M:%S}.{moment.microsecond // 10_000:02}{zone}"

    return clock


class ClockColumn:
    """Dates are read only if they change, so 01/02/2024 is rarely in doubt."""

    def __init__(self) -> None:
        self._seconds = array("d")
        self._dates: list[tuple[int, str]] = []  # each new date, and the row where it starts
        self._zones: list[tuple[int, str, int]] = []  # the same for zones, with their seconds ahead of UTC
        self._period_s = DAY_S

    def add(self, cell: str) -> None:
        if not (stamp := _stamp(cell)):
            raise InputError(f"{cell[:40]!r} is not a clock time with seconds; {_ISO_ADVICE}")
        if stamp["hour"] is None:
            self._period_s = 3600  # a spreadsheet shows a time with tenths as 05:09.3
        hour = int(stamp["hour"] or 0)
        if stamp["half"]:
            hour = hour % 12 + 12 * (stamp["half"] in "pP")
        seconds = 3600 * hour + 60 * int(stamp["minute"]) + float(re.sub("[,:]", ".", stamp["second"]))
        if not self._zones or stamp["zone"] != self._zones[-1][1]:
            ahead_s = 3600 * int(stamp["zone_h"] or 0) + 60 * int(stamp["zone_min"] or 0)
            self._zones.append(
                (len(self._seconds), stamp["zone"], -ahead_s if stamp["sign"] == "-" else ahead_s)
            )
        if stamp["date"] and (not self._dates or stamp["date"] != self._dates[-1][1]):
            self._dates.append((len(self._seconds), stamp["date"]))
        self._seconds.append(seconds - self._zones[-1][2])

    def set_fractions(self, fractions_s: NDArray[np.float64]) -> None:
        """For a logger that writes the parts of a second in a column of their own."""
        self._seconds = array("d", np.floor(self._seconds) + fractions_s)

    def clock(self, time_s: NDArray[np.float64]) -> Clock | None:
        """With dates and zones as the file writes them. `time_s` is each row's time in the recording."""
        if self._period_s != DAY_S or not (self._dates or self._seconds[0] >= 1):  # a stopwatch
            return None
        order = np.argsort(time_s, kind="stable")
        in_order = time_s[order]

        def from_row(row: int, at_s: float) -> tuple[bool, float, str]:
            _, zone, ahead_s = self._zones[bisect_right(self._zones, row, key=lambda each: each[0]) - 1]
            dated = bisect_right(self._dates, row, key=lambda each: each[0])
            date = self._dates[dated - 1][1] if dated else ""
            seconds = self._seconds[row] + ahead_s + at_s - time_s[row]
            text = f"{date} {time_of_day(seconds)} {'UTC' if zone.upper() == 'Z' else zone}".strip()
            return not 0 <= round(seconds, 2) < DAY_S, abs(at_s - time_s[row]), text

        def clock(at_s: float) -> str:
            """By the nearer of the rows on either side, unless midnight is in between."""
            after = int(np.searchsorted(in_order, at_s))
            return min(from_row(int(row), at_s) for row in order[max(after - 1, 0) : after + 1])[2]

        return clock

    def values(self) -> NDArray[np.float64]:
        seconds = np.array(self._seconds)
        if not self._dates:  # only a fall from late in one day to early in the next is midnight
            steps = np.diff(seconds, prepend=seconds[0]) / self._period_s
            seconds += self._period_s * (np.cumsum(steps < -0.75) - np.cumsum(steps > 0.95))
        elif len(self._dates) > 1:
            seconds = self._with_dates(seconds)
        return seconds - seconds.min()

    def _with_dates(self, seconds: NDArray[np.float64]) -> NDArray[np.float64]:
        starts = [row for row, _ in self._dates[1:]]
        dates = [" ".join(re.findall(r"[^\W_]+", date)) for _, date in self._dates]
        lengths = np.diff([0, *starts, len(seconds)])
        readings = [
            seconds + DAY_S * np.repeat(days, lengths)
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
