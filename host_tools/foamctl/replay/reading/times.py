"""The times of one signal's readings: their order, rate and gaps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from foamctl.replay.reading.errors import CellError
from foamsim.files.errors import InputError
from foamsim.trace import Column

_STEPS_S = (0.00009, 10.5)  # from 10 kHz to one row in 10 s, with room for jitter
_LONG_STEP_S = 1.75
_SKIPS = 2.5  # usual steps: one lost row is no gap
_SHORTEST_GAP_S = 0.25
_GAP_RATIO = 5
_NEIGHBOURS = 20
_JITTER = 0.02
_MOST_REPEATS = 0.2
_COARSEST_STAMP_S = 1.01


def check_order(time: Column, rows: NDArray[np.intp]) -> None:
    """The newest of these rows may come first. Any other step back is refused."""
    steps = np.diff(time[rows])
    if (steps < 0).any() and (steps > 0).any():
        is_newest_first = np.sum(steps < 0) > np.sum(steps > 0)
        at = int(np.argmax(steps > 0 if is_newest_first else steps < 0))
        raise CellError(
            int(rows[at + 1]),
            f"time goes {'forward again' if is_newest_first else 'back'} from {time[rows[at]]:.10g} to "
            f"{time[rows[at + 1]]:.10g} s; sort the rows, or split the file where the logger restarted or "
            "its clock was set",
        )


def repeats(time: Column) -> bool:
    return len(time) > 1 and bool(np.mean(np.diff(time) == 0) > _MOST_REPEATS)


def spread(time: Column) -> Column:
    """Rows that share a stamp, evenly over the time for which it stood."""
    stamps, first, counts = np.unique(time, return_index=True, return_counts=True)
    steps = np.diff(stamps)
    if len(steps) < 2 or (usual := np.median(steps)) > _COARSEST_STAMP_S:
        raise InputError(
            f"{np.mean(np.diff(time) == 0):.0%} of the rows repeat the time before, so their times are "
            "ambiguous; check the time's unit, and save it with fractions of a second"
        )
    each_s = np.append(np.where(steps > _SKIPS * usual, usual, steps), usual) / counts
    return time + (np.arange(len(time)) - np.repeat(first, counts)) * np.repeat(each_s, counts)


def usual_step(time: Column) -> float:
    return float(np.median(np.diff(time))) if len(time) > 1 else 0.0


def check_rate(step_s: float) -> None:
    if not _STEPS_S[0] <= step_s <= _STEPS_S[1]:
        raise InputError(
            f"rows are {step_s:.3g} s apart, and replay takes from one row in 10 s to 10,000 a second; "
            "check the time's unit"
        )


def find_gaps(time: Column) -> NDArray[np.bool_]:
    """For each step between rows, whether it is too long for the rate around it."""
    steps = np.diff(time)
    gaps = np.zeros(len(steps), dtype=bool)
    if len(long := np.flatnonzero(steps > _SHORTEST_GAP_S)):
        windows = sliding_window_view(np.pad(steps, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1)
        usual = np.median(windows[long, _NEIGHBOURS - 5 : _NEIGHBOURS + 6], axis=1)
        longest = sliding_window_view(np.pad(steps, _NEIGHBOURS), _NEIGHBOURS).max(axis=1)
        around = np.maximum(longest[long], longest[long + _NEIGHBOURS + 1])
        limit = np.clip(_SKIPS * usual, _LONG_STEP_S, _SKIPS * _STEPS_S[1])
        gaps[long] = (steps[long] > limit) | ((steps[long] > _GAP_RATIO * around) & (around > 0))
        is_regular = abs(np.diff(steps)) < _JITTER * steps[1:]  # a triggered logger changes its rate
        gaps &= ~((np.append(is_regular, False) | np.append(False, is_regular)) & (steps <= _STEPS_S[1]))
    return gaps
