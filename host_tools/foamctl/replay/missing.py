"""Where a recording has nothing to judge by, and why."""

from dataclasses import dataclass

import numpy as np

from foamctl.replay.feed import Feed
from foamctl.replay.recording import Recording
from foamsim.files.errors import InputError

GAP, EMPTY, MARKED, OUT_OF_RANGE = "gap", "empty", "marked", "out of range"


@dataclass(frozen=True)
class Missing:
    """From the row before the missing data to the row after."""

    from_s: float
    to_s: float
    cause: str
    column: str | None  # a gap is in all of them


def find_missing(recording: Recording, feed: Feed) -> list[Missing]:
    time = recording.trace["time_s"]
    found = [Missing(float(time[row]), float(time[row + 1]), GAP, None) for row in np.flatnonzero(feed.gaps)]
    for name, usable in feed.usable.items():
        blank = np.isnan(recording.trace[name])
        marked = recording.marked.get(name, np.zeros_like(blank))
        for cause, rows in (
            (EMPTY, blank & ~marked),
            (MARKED, marked),
            (OUT_OF_RANGE, np.isnan(usable) & ~blank),
        ):
            edges = np.flatnonzero(np.diff(rows, prepend=False, append=False)).reshape(-1, 2)
            spans = time[np.clip(edges - (1, 0), 0, len(time) - 1)]
            found += [Missing(from_s, to_s, cause, name) for from_s, to_s in spans.tolist()]
    return sorted(found, key=lambda missing: missing.from_s)


def check_usable(recording: Recording, feed: Feed) -> None:
    """Refuse a recording in which no row can be judged: it would look clean."""
    is_cafs = "p_air_kpa" in feed.usable
    needed = ("p_water_kpa", "p_air_kpa", "flow_lps") if is_cafs else ("p_water_kpa", "p_out_kpa")
    if not np.isnan(sum(feed.usable[name] for name in needed)).all():
        return
    cause = f"no row has all of {', '.join(needed)}"
    for name in reversed(needed):
        if np.isnan(recording.trace[name]).all():
            cause = f"{name} is {'marked or ' * (name in recording.marked)}empty in every row"
        elif np.isnan(feed.usable[name]).all():
            low, high = feed.ranges[name]
            cause = f"{name} is always outside the sensor's range, {low:g} to {high:g}; check its unit"
    raise InputError(f"{recording.path}: no usable rows, so nothing was judged: {cause}")
