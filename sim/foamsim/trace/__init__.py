"""A trace: columns of numbers against time, with NaN for what is unknown, and its CSV form."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from foamfw.core.alarm_table import ALARMS, names
from foamfw.core.signals import HOLDS, MARGIN_HOLDS, MODES
from foamsim.files.text import replacing
from foamsim.trace.columns import OPTION_COLUMNS, SECOND_WORDS

FORMAT = 1
Column = NDArray[np.float64]
Trace = dict[str, Column]

# In a CSV these are words.
_WORDS = {
    "mode": lambda value: MODES[value],
    "selector": lambda value: MODES[value],
    "air_held": lambda value: HOLDS[value],
    "margin_hold": lambda value: MARGIN_HOLDS[value],
    "alarms": lambda value: " ".join(names(value)),
    "unacknowledged": lambda value: " ".join(names(value)),
}
_CHUNK_ROWS = 4096


class TraceBuilder:
    """Collects rows of raw values, where None is unknown. `columns` gives each one's name and factor."""

    def __init__(self, columns: dict[str, float]) -> None:
        self._columns = columns
        self._rows: list[Sequence[float | None]] = []
        self._chunks: list[Column] = []

    def add(self, row: Sequence[float | None]) -> None:
        self._rows.append(row)
        if len(self._rows) == _CHUNK_ROWS:
            self._pack()

    def _pack(self) -> None:
        self._chunks.append(np.array(self._rows, dtype=float).reshape(-1, len(self._columns)))
        self._rows.clear()

    def finish(self) -> Trace:
        self._pack()
        trace = {
            name: np.concatenate([chunk[:, index] for chunk in self._chunks]) * factor
            for index, (name, factor) in enumerate(self._columns.items())
        }
        for name in SECOND_WORDS.keys() & trace.keys():
            trace[name.removesuffix("_2")] += np.nan_to_num(trace.pop(name))
        return trace


def with_options_last(trace: Trace) -> Trace:
    """So that the other columns keep their places in a file."""
    return dict(sorted(trace.items(), key=lambda item: item[0] in OPTION_COLUMNS))


@dataclass(frozen=True)
class AlarmEvent:
    time_s: float
    alarm: str
    active: bool


def alarm_events(trace: Trace) -> list[AlarmEvent]:
    """Each time an alarm became active or stopped being so."""
    bits = np.nan_to_num(trace["alarms"]).astype(np.int64)
    changed = bits ^ np.concatenate(([0], bits[:-1]))
    return [
        AlarmEvent(round(float(trace["time_s"][row]), 3), alarm.name, bool(bits[row] & alarm.bit))
        for row in np.flatnonzero(changed)
        for alarm in ALARMS
        if changed[row] & alarm.bit
    ]


def _cells(name: str, values: Column) -> list[str]:
    word = _WORDS.get(name)
    return ["" if x != x else word(int(x)) if word else f"{round(x, 4) + 0:.10g}" for x in values.tolist()]


def csv_rows(trace: Trace) -> Iterator[Sequence[str]]:
    yield [*trace, "trace_format"]
    for first in range(0, len(trace["time_s"]), _CHUNK_ROWS):
        columns = [_cells(name, values[first : first + _CHUNK_ROWS]) for name, values in trace.items()]
        yield from ((*row, str(FORMAT)) for row in zip(*columns, strict=True))


def write_csv(trace: Trace, path: Path) -> None:
    with replacing(path) as file:
        csv.writer(file).writerows(csv_rows(trace))
