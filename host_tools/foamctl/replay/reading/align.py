"""Signals that were read at any rate, and each at its own instants, on one time axis."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from foamctl.replay.reading.times import check_order, check_rate, find_gaps, repeats, spread, usual_step
from foamsim.files.errors import InputError
from foamsim.trace import Column, Trace

_SLOT_S = 0.01  # the firmware's own tick
_FAST_S = 0.0075
_DUE = 1.5  # usual steps, after which a reading is missing
Flags = NDArray[np.bool_]
Range = tuple[float, float]


@dataclass(frozen=True)
class Aligned:
    trace: Trace
    gaps: Flags  # for each step from row to row
    step_s: float  # between the readings of the slowest pressure, as they were recorded
    notes: tuple[str, ...]


def align(time: Column, columns: Trace, ranges: dict[str, Range], is_apart: bool) -> Aligned:
    """`ranges` are the measured columns' limits. Those are averaged and interpolated, and the rest held."""
    measured = [name for name in columns if name in ranges]
    for name in measured:
        check_order(time, np.flatnonzero(~np.isnan(columns[name])))
    has_reading = np.logical_or.reduce([~np.isnan(columns[name]) for name in measured])
    if has_reading.any():  # a logger notes its start and its stop in rows that have only a time
        kept = slice(has_reading.argmax(), len(time) - has_reading[::-1].argmax())
        time, columns = time[kept], {name: values[kept] for name, values in columns.items()}
    if np.ptp(time) == 0:
        raise InputError(f"only one {'row' if len(time) == 1 else 'time'}, so there is nothing to replay")
    if (np.diff(time) < 0).any():
        order = np.argsort(time, kind="stable") if time[0] <= time[-1] else _newest_last(time)
        time, columns = time[order], {name: values[order] for name, values in columns.items()}

    notes = []
    own = {name: np.flatnonzero(~np.isnan(columns[name])) for name in measured}
    if any(repeats(time[rows]) for rows in own.values()):
        time = spread(time)
        notes.append("Many rows share a time, so they are spread evenly up to the next one.")
    steps = [usual_step(time[own[name]]) for name in measured if name != "flow_lps" and len(own[name]) > 2]
    check_rate(min(steps or [usual_step(np.unique(time))]))
    step_s = max(steps or [usual_step(np.unique(time))])

    is_fast = bool(steps) and min(steps) < _FAST_S
    if is_fast:
        notes.append(f"The readings come at about {1 / min(steps):.5g} Hz, and are averaged down to 100 Hz.")
    slots = np.floor(time / _SLOT_S + 1e-6) * _SLOT_S if is_fast else time
    time, first = np.unique(np.round(slots, 3), return_index=True)
    if len(time) < 2:
        raise InputError("the rows cover under 0.01 s, so there is nothing to replay; check the time's unit")
    last = np.append(first[1:], len(slots)) - 1
    trace = {"time_s": time} | {
        name: _means(values, first, ranges[name]) if name in ranges else values[last]
        for name, values in columns.items()
    }

    gaps = find_gaps(time)
    spanned, cut, between = np.zeros_like(gaps), np.zeros_like(gaps), []
    for name in measured:
        blanks = np.isnan(trace[name]).sum()
        covered = _fill(time, trace[name], ranges[name], is_apart)
        known = ~np.isnan(trace[name])
        spanned |= covered
        cut |= known[:-1] & known[1:] & ~covered
        if blanks > np.sum(~known):
            between.append(name)
    if between:
        notes.append(
            f"Some rows are due no reading of {', '.join(between)}, so straight lines join the readings."
        )
        gaps &= cut | ~spanned
    return Aligned(trace, gaps, step_s, tuple(notes))


def _newest_last(time: Column) -> NDArray[np.intp]:
    return len(time) - 1 - np.argsort(time[::-1], kind="stable")


def _is_unusable(values: Column, limits: Range) -> Flags:
    return (values <= limits[0]) | (values >= limits[1])


def _means(values: Column, first: NDArray[np.intp], limits: Range) -> Column:
    """Of each run of rows. One that no sensor could have read spoils its run, and is not averaged away."""
    if len(first) == len(values):
        return values.copy()
    counts = np.add.reduceat(~np.isnan(values), first, dtype=np.int64)
    unusable = _is_unusable(values, limits)
    sums = np.add.reduceat(np.where(unusable | np.isnan(values), 0, values), first)
    means = np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)
    spoiled = np.flatnonzero(unusable)
    means[np.searchsorted(first, spoiled, side="right") - 1] = values[spoiled]
    return means


def _fill(time: Column, values: Column, limits: Range, is_apart: bool) -> Flags:
    """Fill each blank at which no reading was due. Says which steps lie between readings with no gap."""
    rows = np.flatnonzero(~np.isnan(values))
    if len(rows) < 3:
        return np.zeros(len(time) - 1, dtype=bool)
    own = time[rows]
    due_s = _DUE * usual_step(own)
    is_sparse = is_apart or np.median(np.diff(rows)) > 1
    joined = ~find_gaps(own) & (is_sparse | (np.diff(own) <= due_s))
    before = np.searchsorted(rows, np.arange(len(time)), side="right") - 1
    covered = np.append(joined, False)[before]  # the last entry also serves before the first reading

    blanks = np.flatnonzero(np.isnan(values) & covered)
    left, right = values[rows[before[blanks]]], values[rows[before[blanks] + 1]]
    share = (time[blanks] - own[before[blanks]]) / np.diff(own)[before[blanks]]
    with np.errstate(invalid="ignore"):
        line = left + share * (right - left)
    values[blanks] = np.where(
        _is_unusable(left, limits), left, np.where(_is_unusable(right, limits), right, line)
    )
    if is_sparse or len(blanks):  # one sensor starts a little after another, and ends a little before
        for edge, outside in ((rows[0], time < own[0]), (rows[-1], time > own[-1])):
            near = outside & (abs(time - time[edge]) <= due_s)
            values[near] = values[edge]
            covered[near[1:].nonzero()[0] if edge == rows[-1] else near] = True
    return covered[:-1]
