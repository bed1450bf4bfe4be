"""Choosing what to draw of a long trace, so that the page stays small and no peak or hole is lost."""

import numpy as np
from numpy.typing import NDArray

from foamsim.trace import Column, Trace

_BUCKETS = 1200  # about one a pixel
_MOST_SESSIONS = 4
_SHORTEST_PAUSE_S = 60


def rows_to_draw(time: Column, values: Column) -> NDArray[np.intp]:
    """The lowest and highest samples in each slice of time; with an unknown one, that and the ends too."""
    if len(values) <= 3 * _BUCKETS:
        return np.arange(len(values))
    edges = np.unique(np.searchsorted(time, np.linspace(time[0], time[-1], _BUCKETS, endpoint=False)))
    keep = [0, len(values) - 1]
    for start, end in zip(edges, [*edges[1:], len(values)], strict=True):
        bucket = values[start:end]
        known = np.flatnonzero(~np.isnan(bucket))
        if len(known):
            keep += [start + known[bucket[known].argmin()], start + known[bucket[known].argmax()]]
        if len(known) < len(bucket):
            keep += [start + np.isnan(bucket).argmax(), start, end - 1]
    return np.unique(keep)


def envelope(time: Column, values: Column) -> tuple[Column, Column]:
    rows = rows_to_draw(time, values)
    return time[rows], values[rows]


def lone(values: Column) -> NDArray[np.bool_]:
    """The samples with no known neighbour, which a line does not show."""
    known = np.pad(~np.isnan(values), 1)
    return known[1:-1] & ~known[:-2] & ~known[2:]


def unknown_spans(time: Column, values: Column) -> list[tuple[float, float]]:
    """From the last known sample to the next. Spans too close to tell apart are joined."""
    edges = np.flatnonzero(np.diff(np.isnan(values), prepend=False, append=False)).reshape(-1, 2)
    if not len(edges):
        return []
    starts, ends = time[np.clip(edges - (1, 0), 0, len(time) - 1)].T
    apart = starts[1:] - ends[:-1] > (time[-1] - time[0]) / _BUCKETS
    return list(
        zip(starts[np.append(True, apart)].tolist(), ends[np.append(apart, True)].tolist(), strict=True)
    )


def sessions(trace: Trace) -> list[Trace]:
    """The trace cut at pauses that are longer than all the rest of it, and would squeeze that to nothing."""
    steps = np.diff(trace["time_s"])
    longest = np.argsort(steps)[::-1][: _MOST_SESSIONS - 1]
    rest_s = steps.sum() - np.cumsum(steps[longest])
    worthwhile = np.flatnonzero(steps[longest] > np.maximum(rest_s, _SHORTEST_PAUSE_S))
    cuts = sorted(longest[: worthwhile[-1] + 1] + 1) if len(worthwhile) else []
    return [
        {name: values[start:end] for name, values in trace.items()}
        for start, end in zip([0, *cuts], [*cuts, None], strict=True)
    ]
