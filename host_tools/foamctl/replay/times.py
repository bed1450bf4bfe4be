"""A recording's time axis: its unit, order, rate and gaps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from foamctl.replay.headers import Source
from foamctl.replay.numbers import CellError
from foamsim.files.errors import InputError
from foamsim.files.unit_names import conversion
from foamsim.trace import Column, Trace

LONGEST_STEP_S = 1.75  # at 1 Hz, more than any jitter and less than one lost row
_SHORTEST_STEP_S = 0.002
_SHORTEST_GAP_S = 0.25
_GAP_RATIO = 5
_NEIGHBOURS = 20
_EPOCH_S = (1e9, 5e9)  # 2001 to 2128 in Unix time; a spreadsheet's day numbers land here too
_MOST_REPEATS = 0.2


def seconds(values: Column, source: Source, notes: list[str]) -> Column:
    """Elapsed times are kept as they are. Calendar times count from the first row."""
    unit = source.unit or next(
        (unit for unit, per_s in (("s", 1), ("ms", 1000)) if _EPOCH_S[0] < values[0] / per_s < _EPOCH_S[1]),
        "",
    )
    if not unit:
        raise CellError(
            0,
            f'no unit is stated; give one as in --column "time_s={source.header}" (or time_ms, time_min)',
        )
    factor, _ = conversion(unit, "s")
    if len(wild := np.flatnonzero(abs(values) > 1e13 / factor)):
        raise CellError(int(wild[0]), f"{values[wild[0]]:g} {unit} is too large for a time")
    if values[0] * factor > _EPOCH_S[0]:
        notes.append(f"Times are seconds from the first row, {values[0]:.15g} {unit}.")
        values = values - values[0]
    return np.round(values * factor, 3)


def in_order(trace: Trace) -> Trace:
    """A file with its newest row first is turned round. Any other step back is refused."""
    time = trace["time_s"]
    steps = np.diff(time)
    if not (steps < 0).any():
        return trace
    if (steps <= 0).all():
        return {name: values[::-1] for name, values in trace.items()}
    row = int(np.argmax(steps < 0))
    raise CellError(
        row + 1,
        f"time goes back from {time[row]:.10g} to {time[row + 1]:.10g} s; "
        "sort the rows, or split the file where the logger restarted or its clock was set",
    )


def check_rate(time: Column) -> None:
    steps = np.diff(time)
    if not len(steps):
        raise InputError("only one row, so there is nothing to replay")
    if np.mean(steps == 0) > _MOST_REPEATS:
        raise InputError(
            f"{np.mean(steps == 0):.0%} of the rows repeat the time before, so their times are ambiguous; "
            "check the time's unit, and save it with fractions of a second"
        )
    if not _SHORTEST_STEP_S <= (usual := np.median(steps)) <= LONGEST_STEP_S:
        raise InputError(f"rows are {usual:.3g} s apart, and replay takes 1 to 100 Hz; check the time's unit")


def find_gaps(time: Column) -> NDArray[np.bool_]:
    """For each step between rows, whether it is too long for any rate, or for the rate around it."""
    steps = np.diff(time)
    longest = sliding_window_view(np.pad(steps, _NEIGHBOURS), _NEIGHBOURS).max(axis=1)
    around = np.maximum(longest[: len(steps)], longest[_NEIGHBOURS + 1 :])
    return (steps > LONGEST_STEP_S) | (
        (steps > _SHORTEST_GAP_S) & (steps > _GAP_RATIO * around) & (around > 0)
    )
