"""Where a slow recording's trend stands out from its noise.

A unit averages 100 samples a second before it looks for a trend. A slow logger keeps one, and the line from
one noisy row to the next is a steep ramp that never happened. So the forecast of a loss is heeded only
where the rows show a change that their scatter cannot explain. The margin's own alarms are not affected.
"""

import numpy as np
from numpy.typing import NDArray

from foamsim.trace import Column

SLOW_S = 0.05
_SIGMAS = 5
_LONGEST_MEAN_S = 4
_HOLD_S = 6  # the forecast remembers a fall for a while
_FEWEST_ROWS = 30
_SCATTER_ROWS = 121
_NINTH_DECILE = 1.645 * 6**0.5  # of the size of a second difference, in sigmas


def trend_times(time: Column, step_s: float, *worsening: Column) -> Column:
    """The times at which the forecast is by turns to be ignored and heeded. Each signal rises to a loss."""
    known = np.flatnonzero(~np.isnan(sum(worsening)))
    rows = known[np.unique(np.floor((time[known] - time[0]) / step_s + 0.25), return_index=True)[1]]
    if len(rows) < _FEWEST_ROWS:
        return np.array([])
    time = time[rows]
    real = np.logical_or.reduce([_rises(values[rows], step_s) for values in worsening])
    last_real_s = np.maximum.accumulate(np.where(real, time[1:], -np.inf))
    ignored = time[:-1] - last_real_s > _HOLD_S
    return time[:-1][np.diff(ignored, prepend=False)]


def _rises(values: Column, step_s: float) -> NDArray[np.bool_]:
    """For each step, whether the mean of a few rows after it is clearly above the mean of those before."""
    from scipy.ndimage import percentile_filter

    bends = np.pad(abs(values[:-4] - 2 * values[2:-2] + values[4:]), (1, 2), "reflect")
    sigma = percentile_filter(bends, 90, min(_SCATTER_ROWS, len(bends))) / _NINTH_DECILE
    sums, after = np.append(0, np.cumsum(values - values[0])), np.arange(1, len(values))
    rises, count = np.zeros(len(after), dtype=bool), 1
    while count <= max(_LONGEST_MEAN_S / step_s, 2):
        start, end = np.maximum(after - count, 0), np.minimum(after + count, len(values))
        change = (sums[end] - sums[after]) / (end - after) - (sums[after] - sums[start]) / (after - start)
        rises |= change > _SIGMAS * sigma * np.sqrt(1 / (end - after) + 1 / (after - start))
        count *= 2
    return rises
