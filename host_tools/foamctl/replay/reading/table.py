"""A sheet's rows as columns of numbers, in the file's own units and order."""

import re
from array import array
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from math import nan

import numpy as np

from foamctl.replay.reading.cells import Kind, is_empty, kind_of
from foamctl.replay.reading.columns import Columns
from foamctl.replay.reading.errors import CellError
from foamctl.replay.reading.names import MEASURED, recognise
from foamctl.replay.reading.numbers import NumberColumn
from foamctl.replay.reading.sources import contradicts
from foamctl.replay.reading.timing import Times, Timing
from foamfw.core.alarm_table import ALARMS
from foamfw.core.signals import MODES
from foamsim.files.errors import InputError, too_new
from foamsim.trace import FORMAT, Column

ONLY_PLOTTED = ("expansion", "concentrate")
_TRAILING_ZEROS = re.compile(r"[.,]0*$")
_MODES = {name: float(number) for number, name in enumerate(MODES)}
_OPEN = {
    **dict.fromkeys(("0", "false", "no", "off", "shut", "closed"), 0.0),
    **dict.fromkeys(("1", "true", "yes", "on", "open"), 1.0),
}
_BITS = {alarm.name: alarm.bit for alarm in ALARMS}
_MOST_OVERLONG = 0.05  # a serial line may run two rows together now and then
_MOST_MISTIMED = 0.2  # with more, the times that were read are probably misread


def _word(cell: str) -> str:
    """In lower case, and a whole number without the zeros that a spreadsheet adds."""
    return _TRAILING_ZEROS.sub("", cell.lower().removesuffix("e0"))


def check_format(cell: str) -> None:
    if _word(cell) not in ("", str(FORMAT)):
        raise InputError(f"trace_format {too_new(cell[:20], FORMAT)}")


_WORDS: dict[str, Callable[[str], float]] = {
    "mode": lru_cache(64)(lambda cell: _MODES.get(cell.lower(), nan)),
    "air_open": lru_cache(64)(lambda cell: _OPEN.get(_word(cell), nan)),
    "alarms": lru_cache(64)(lambda cell: sum(_BITS.get(name, 0) for name in set(cell.upper().split()))),
}


@dataclass(frozen=True)
class Table:
    lines: "array[int]"  # the number of each row's line
    times: Times
    values: dict[str, Column]  # NaN for an empty cell, and infinity for a mark
    marks: dict[str, Counter[str]]
    status_lines: int  # and other rows that hold no time or no reading
    notes: tuple[str, ...]


def read_table(columns: Columns) -> Table:
    reader = _Reader(columns)
    for line, cells in columns.sheet.rows():
        reader.add(line, cells)
    return reader.finish()


class _LeftOut:
    def __init__(self) -> None:
        self.count = self.first_line = 0
        self.first_cause = ""

    def add(self, line: int, cause: str) -> None:
        if not self.count:
            self.first_line, self.first_cause = line, cause
        self.count += 1

    def error(self) -> InputError:
        return InputError(f"line {self.first_line}: {self.first_cause}")


class _Reader:
    """Takes the rows one by one, so that only numbers are kept."""

    def __init__(self, columns: Columns) -> None:
        self._sheet = columns.sheet
        self._sources = sources = columns.sources
        self._width = len(columns.sheet.titles)
        self._lines = array("I")
        self._timing = Timing(sources)
        self._numbers = {
            key: NumberColumn(sources[key].unit) for key in (*MEASURED, *ONLY_PLOTTED) if key in sources
        }
        self._measured = [sources[key].index for key in MEASURED if key in sources]
        self._words = {key: array("d") for key in _WORDS if key in sources}
        self._status, self._untimed, self._overlong = _LeftOut(), _LeftOut(), _LeftOut()
        self._mistimed = _LeftOut()  # those of the untimed whose time starts with a digit
        self._notes: list[str] = []

    def add(self, line: int, cells: list[str]) -> None:
        if not self._admit(line, cells):
            return
        self._lines.append(line)
        for key, column in list(self._numbers.items()):
            try:
                column.add(cells[self._sources[key].index])
            except InputError as error:
                self._refuse(key, line, error)
        for key, values in self._words.items():
            values.append(_WORDS[key](cells[self._sources[key].index]))
        if "trace_format" in self._sources:
            check_format(cells[self._sources["trace_format"].index])

    def _admit(self, line: int, cells: list[str]) -> bool:
        """Takes the time of a row that is a reading, and counts any other."""
        kinds = set()
        if not cells[self._measured[0]].replace(".", "", 1).isdecimal():
            kinds = {kind_of(cells[at]) for at in self._measured} - {Kind.EMPTY}
        if kinds == {Kind.TEXT}:
            self._check_later_header(line, cells)
            self._status.add(line, "there are words where the readings should be")
            return False
        if len(cells) > self._width and any(kind_of(cell) is Kind.NUMBER for cell in cells[self._width :]):
            advice = "; if the numbers have decimal commas, save with semicolons" * (
                self._sheet.separator == ","
            )
            self._overlong.add(line, f"{len(cells)} cells under {self._width} headers{advice}")
            return False
        try:
            self._timing.add(cells)
        except InputError as error:
            has_readings = not all(is_empty(cells[at]) for at in self._measured)
            time = self._sources["time"]
            cause = f"{time.called}: {error}"
            (self._untimed if has_readings else self._status).add(line, cause)
            if has_readings and cells[time.index][:1].isdecimal():
                self._mistimed.add(line, cause)
            return False
        return True

    def _check_later_header(self, line: int, cells: list[str]) -> None:
        """A logger that is set up afresh may append to the same file."""
        names = [title.name for title in self._sheet.titles]
        for key in filter(self._sources.__contains__, MEASURED):
            source = self._sources[key]
            cell, named = cells[source.index], recognise(cells[source.index])
            has_moved = (named and named.key in MEASURED and named.key != key) or (
                cell and cell in names and cell != names[source.index]
            )
            if has_moved or (all(cells[at] for at in self._measured) and contradicts(cell, source)):
                raise InputError(
                    f"line {line}: a new header has {cell[:60]!r} in place of {source.called}; "
                    "split the file there"
                )

    def _refuse(self, key: str, line: int, error: InputError) -> None:
        called = self._sources[key].called
        if key not in ONLY_PLOTTED:
            raise InputError(f"line {line}: {called}: {error}") from None
        del self._numbers[key]
        self._notes.append(f"The column {called} is not plotted: line {line} is not a plain number.")

    def finish(self) -> Table:
        rows, separator = len(self._lines), self._sheet.separator
        for each, most in (
            (self._overlong, _MOST_OVERLONG * rows),
            (self._mistimed, max(_MOST_MISTIMED * rows, 3)),
            (self._untimed, rows),
        ):
            if each.count > most:
                raise each.error()
        if not rows:
            raise InputError("no rows of readings under the header, so there is nothing to replay")
        marks = {
            mark for each in (*self._numbers.values(), self._timing.numbers) for mark in each.decimal_marks
        }
        try:
            times = self._timing.finish(marks, separator)
        except CellError as error:
            raise InputError(
                f"line {self._lines[error.row]}: {self._sources['time'].called}: {error}"
            ) from None
        values = {key: np.array(words) for key, words in self._words.items()}
        for key, column in list(self._numbers.items()):
            try:
                values[key] = column.values(marks, separator)
            except CellError as error:
                self._refuse(key, self._lines[error.row], error)

        left_out = [each for each in (self._status, self._untimed, self._overlong) if each.count]
        count = sum(each.count for each in left_out)
        if count:
            first = min(each.first_line for each in left_out)
            self._notes.append(f"Status lines and broken rows left out: {count}, the first on line {first}.")
        marked = {key: each.marks for key, each in self._numbers.items() if each.marks and key in MEASURED}
        return Table(self._lines, times, values, marked, count, (*times.notes, *self._notes))
