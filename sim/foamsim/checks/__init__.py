"""Judging a run, on the plant's true values."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from foamsim.trace import Trace

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    detail: str


def held_for(mask: Mask, trace: Trace) -> NDArray[np.float64]:
    """For each row, how many seconds `mask` has been true without a break."""
    time = trace["time_s"]
    return np.round(time - np.maximum.accumulate(np.where(mask, time[0], time)), 6)


def between(trace: Trace, from_s: float, to_s: float) -> Mask:
    return (trace["time_s"] > from_s - 1e-6) & (trace["time_s"] < to_s + 1e-6)
