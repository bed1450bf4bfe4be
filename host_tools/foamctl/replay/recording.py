"""A recorded CSV as a trace in our own units, with NaN for every missing value."""

import re
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from math import nan
from pathlib import Path

import numpy as np

from foamctl.replay.clock import ClockColumn
from foamctl.replay.headers import SIGNALS, Headers, Source, absent, with_units
from foamctl.replay.numbers import CellError, NumberColumn, is_missing
from foamctl.replay.sheet import Sheet
from foamctl.replay.times import check_rate, in_order, seconds
from foamfw.core.signals import FOAM, MODES
from foamsim.files.errors import InputError, too_new
from foamsim.files.unit_names import conversion
from foamsim.profile import Profile
from foamsim.trace import FORMAT, Column, Trace

_MEASURED = ("p_water", "p_air", "p_out", "flow")
_ONLY_PLOTTED = ("expansion", "concentrate")
_WORDS: dict[str, dict[str, float]] = {
    "mode": {name: number for number, name in enumerate(MODES)},
    "air_open": {
        **dict.fromkeys(("0", "false", "no", "off", "shut", "closed"), 0),
        **dict.fromkeys(("1", "true", "yes", "on", "open"), 1),
    },
}
_TRAILING_ZEROS = re.compile(r"[.,]0*$")
_LONGEST_FOOTER = 20


@dataclass(frozen=True)
class Recording:
    path: Path
    trace: Trace  # its times are whole milliseconds, and never fall
    notes: tuple[str, ...] = ()  # what the user should know of how it was read
    averaged: bool = False  # a unit or the simulator wrote it, so its pressures are means already


def read_recording(path: Path, profile: Profile, mapped: Sequence[str] = ()) -> Recording:
    """`mapped` are NAME=HEADER pairs, for columns with other names."""
    headers = Headers(mapped)
    sheet = Sheet(path, headers.is_known)
    rows = sheet.rows()
    header, first = sheet.header, next(rows, None)
    if first and (joined := with_units(header, first[1])):
        header, first = joined, next(rows, None)

    # A generator's margin needs no flow. A CAFS is judged only while it flows.
    needed = ("time", "p_water", "p_out") if profile.is_subsurface else ("time", *_MEASURED)
    wanted = set(SIGNALS) - ({"p_air", "air_open"} if profile.is_subsurface else set())
    with _in_file(path):
        sources = headers.sources(header, wanted)
        if first and "trace_format" in sources:  # first, as a newer format may name its columns otherwise
            _check_format(first[1][sources["trace_format"].index])
        _check_columns(sources, needed, header)
        if not first:
            raise InputError("no rows under the header, so there is nothing to replay")

    table = _Table(sheet, sources)
    for row in chain([first], rows):
        table.add(*row)
    return table.finish()


@contextmanager
def _in_file(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _word(cell: str) -> str:
    """In lower case, and a whole number without the zeros that a spreadsheet adds."""
    return _TRAILING_ZEROS.sub("", cell.lower())


def _check_format(cell: str) -> None:
    if _word(cell) not in ("", str(FORMAT)):
        raise InputError(f"trace_format {too_new(cell[:20], FORMAT)}")


def _check_columns(sources: dict[str, Source], needed: Sequence[str], header: Sequence[str]) -> None:
    for key in needed:
        if key not in sources:
            raise InputError(absent(key, header))
    for key in _MEASURED:
        if key in sources and not sources[key].unit:
            raise InputError(
                f"the column {sources[key].header!r} does not say its unit; "
                f'give it as in --column "{SIGNALS[key].column}={sources[key].header}"'
            )


class _Table:
    """Takes the rows one by one, so that only numbers are kept."""

    def __init__(self, sheet: Sheet, sources: dict[str, Source]) -> None:
        self._sheet = sheet
        self._sources = sources
        self._lines = array("I")
        self._time: NumberColumn | ClockColumn | None = None
        self._numbers = {
            key: NumberColumn(sources[key].unit) for key in (*_MEASURED, *_ONLY_PLOTTED) if key in sources
        }
        if "concentrate" in sources and not sources["concentrate"].unit:
            del self._numbers["concentrate"]
        self._words = {key: array("d") for key in _WORDS if key in sources}
        self._untimed_rows = 0
        self._footer: list[InputError] = []
        self._notes: list[str] = []

    def add(self, line: int, cells: list[str]) -> None:
        if not self._add_time(line, cells):
            return
        self._lines.append(line)
        for key, column in list(self._numbers.items()):
            try:
                column.add(cells[self._sources[key].index])
            except InputError as error:
                self._refuse(key, line, error)
        for key, values in self._words.items():
            values.append(_WORDS[key].get(_word(cells[self._sources[key].index]), nan))
        if "trace_format" in self._sources:
            try:
                _check_format(cells[self._sources["trace_format"].index])
            except InputError as error:
                raise self._sheet.error(line, str(error)) from None

    def _add_time(self, line: int, cells: list[str]) -> bool:
        """A row of words where the time should be is a fault, unless it is part of a footer."""
        source = self._sources["time"]
        cell = cells[source.index]
        if is_missing(cell):
            self._untimed_rows += 1
            return False
        if self._time is None:
            self._time = ClockColumn() if ":" in cell else NumberColumn(source.unit)
        if "date" in self._sources and isinstance(self._time, ClockColumn) and cell[:3].count(":"):
            cell = f"{cells[self._sources['date'].index].partition(' 00:')[0]} {cell}".lstrip()
        try:
            self._time.add(cell)
        except InputError as error:
            self._footer.append(self._sheet.error(line, f"{source.header}: {error}"))
            if not self._lines or cell[0].isdigit() or len(self._footer) > _LONGEST_FOOTER:
                raise self._footer[0] from None
            return False
        if self._footer:
            raise self._footer[0]
        return True

    def _refuse(self, key: str, line: int, error: InputError) -> None:
        header = self._sources[key].header
        if key not in _ONLY_PLOTTED:
            raise self._sheet.error(line, f"{header}: {error}") from None
        del self._numbers[key]
        self._notes.append(f"The column {header!r} is not plotted: line {line} is not a plain number.")

    def finish(self) -> Recording:
        path, time = self._sheet.path, self._time
        if time is None:
            raise InputError(f"{path}: no row has a time, so there is nothing to replay")
        columns = [*self._numbers.values(), *([time] if isinstance(time, NumberColumn) else [])]
        marks = {mark for column in columns for mark in column.decimal_marks}
        trace = {"time_s": self._times(time, marks)}
        for key, column in list(self._numbers.items()):
            factor, _ = conversion(self._sources[key].unit, SIGNALS[key].unit)
            try:
                trace[SIGNALS[key].column] = column.values(marks, self._sheet.separator) * factor
            except CellError as error:
                self._refuse(key, self._lines[error.row], error)
        trace |= {key: np.array(values) for key, values in self._words.items()}

        try:
            trace = in_order(trace)
        except CellError as error:
            raise self._sheet.error(self._lines[error.row], str(error)) from None
        with _in_file(path):
            check_rate(trace["time_s"])
        if "flow_lps" not in trace:
            trace["flow_lps"] = np.full_like(trace["time_s"], nan)
            self._notes.append("No flow column was found, so the flow is not checked. --column names one.")
        if "mode" in trace and (np.nan_to_num(trace["mode"], nan=FOAM) != FOAM).any():
            self._notes.append("The file's mode column is followed; it is not foam throughout.")
        if left_out := self._untimed_rows + len(self._footer):
            self._notes.append(f"Rows left out for having no time: {left_out}.")
        return Recording(path, trace, tuple(self._notes), "trace_format" in self._sources)

    def _times(self, column: NumberColumn | ClockColumn, marks: set[str]) -> Column:
        source = self._sources["time"]
        try:
            if isinstance(column, NumberColumn):
                return seconds(column.values(marks, self._sheet.separator), source, self._notes)
            self._notes.append(f"Times are seconds from the first row, {column.first}.")
            return np.round(column.values(), 3)
        except CellError as error:
            raise self._sheet.error(self._lines[error.row], f"{source.header}: {error}") from None
