"""Times that are plain numbers counted from a date: Unix time, LabVIEW's, and a spreadsheet's days."""

from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np

from foamctl.replay.reading.clock import DAY_S, Clock, counted_from, time_of_day

_UNIX_S = (1e9, 3e9)  # 2001 to 2065
_LABVIEW_S = (3e9, 5e9)  # 1999 to 2062
_DAYS = (25_569, 73_050)  # 1970 to 2100
_LONGEST_STEP_DAYS = 61 / DAY_S
_ROUND_STEPS_S = np.outer((0.01, 0.1, 1), (1, 2, 2.5, 5, 10))


def unit_by_size(numbers: Sequence[float]) -> str:
    """The unit of a time that states none, or nothing if it could be in several."""
    if len(set(numbers)) < 2:
        return ""
    first, step = numbers[0], abs(float(np.median(np.diff(np.unique(numbers)))))
    for unit, per_s in (("s", 1), ("ms", 1e3), ("us", 1e6), ("ns", 1e9)):
        if _UNIX_S[0] < first / per_s < _LABVIEW_S[1]:
            return unit
    if _DAYS[0] < first < _DAYS[1] and step < _LONGEST_STEP_DAYS:
        return "d"
    is_round = np.isclose(step * DAY_S, _ROUND_STEPS_S, rtol=0.02, atol=0).any()
    return "d" if 0 < first < 1 and is_round else ""  # a time of day, with its format lost


def calendar(first: float, unit: str, seconds_each: float) -> Clock | None:
    """The clock for a recording that starts at this number, if that is a date or a time of day."""
    if unit == "d" and 0 < first < 1:
        return lambda time_s: time_of_day(first * DAY_S + time_s)
    if unit == "d" and _DAYS[0] < first < _DAYS[1]:
        return counted_from(datetime(1899, 12, 30) + timedelta(days=first))
    for year, (low, high) in ((1970, _UNIX_S), (1904, _LABVIEW_S)):
        if low < first * seconds_each <= high:
            return counted_from(datetime(year, 1, 1) + timedelta(seconds=first * seconds_each), " UTC")
    return None
