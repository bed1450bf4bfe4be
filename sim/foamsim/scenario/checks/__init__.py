"""Judging a run, on the plant's true values."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from foamsim.trace import Column, Trace

Mask = NDArray[np.bool_]
SAFETY = "safety: "  # how the name of a safety rule's check begins
# Beside "pass", these rules' own names would read like failures.
_TITLES = {"fail to water": "Water keeps flowing", "no air without foam solution": "Air only with solution"}


@dataclass(frozen=True)
class Check:
    name: str  # for programs to find it by
    passed: bool
    detail: str  # whole sentences, which say what was found and what is allowed


def check_lines(check: Check) -> list[str]:
    """As people are shown it: a sentence a line, under the rule's name if it is a safety rule."""
    rule = check.name.removeprefix(SAFETY)
    return [_TITLES.get(rule, rule.capitalize())] * (rule != check.name) + re.split(
        r"(?<=\.) (?=[A-Z])", check.detail
    )


def held_for(mask: Mask, trace: Trace) -> NDArray[np.float64]:
    """For each row, how many seconds `mask` has been true without a break."""
    time = trace["time_s"]
    return np.round(time - np.maximum.accumulate(np.where(mask, time[0], time)), 6)


def net_time(mask: Mask, trace: Trace) -> NDArray[np.float64]:
    """For each row, a clock that has run forwards while `mask` was true and back to zero while it was not."""
    time = trace["time_s"]
    walk = np.cumsum(np.where(mask, 1, -1) * np.diff(time, prepend=time[0]))
    return np.round(walk - np.minimum.accumulate(walk), 6)


def mean_over(values: Column, rows: int) -> Column:
    """The mean of each row and those before it, as if the first had always held."""
    if rows == 1:
        return values
    return np.convolve(np.pad(values, (rows - 1, 0), "edge"), np.full(rows, 1 / rows), "valid")


def between(trace: Trace, from_s: float, to_s: float) -> Mask:
    return (trace["time_s"] > from_s - 1e-6) & (trace["time_s"] < to_s + 1e-6)
