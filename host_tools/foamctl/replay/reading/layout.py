"""Where a table starts among the first rows of a file, and what stands over each of its columns.

The rows of data are found first, by what they hold. The header is then whatever fits above them.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, takewhile
from math import isfinite

from foamctl.replay.reading.cells import VALUES, Kind, kind_of, number_and_unit
from foamctl.replay.reading.units import parse_header

Cells = Sequence[str]
Known = Callable[[str], str | None]  # what a header's cell stands for, if anything

HEADER_ROWS = 200  # the header is among the first of these
TOP_ROWS = 2 * HEADER_ROWS
_UNIT_LABEL = re.compile(
    r"\W*(?:y.unit.label|(?:eng\w* )?units?|einheit(?:en)?|ед\w*\.?(?: изм\w*)?)\W*", re.I
)
_NAME_LABEL = re.compile(r"(?:signal |channel )?name|tag|label", re.I)
_PRESSURE = re.compile(r"pressures?|drücke?|druck|давлени\w+")
_GROUP_ROWS = 4
_SETTINGS_ROWS = 3  # a table as short as this, above another, holds the logger's settings


@dataclass(frozen=True)
class Title:
    name: str  # empty if there is no header
    notes: tuple[str, ...] = ()  # what other rows say of its unit
    others: tuple[str, ...] = ()  # all that the header's other rows call it
    sample: tuple[str, ...] = ()  # its first cells that are not empty

    @property
    def text(self) -> str:
        notes = [note for note in self.notes if note != self.name]
        return f"{self.name} ({', '.join(notes)})".lstrip() if notes else self.name

    def mostly(self, kind: Kind) -> bool:
        kinds = [each for each in map(kind_of, self.sample) if each not in (Kind.MARK, Kind.EMPTY)]
        return 2 * kinds.count(kind) > len(kinds)

    @property
    def numbers(self) -> list[float]:
        """Its sample, roughly read."""
        found = []
        for parts in filter(None, map(number_and_unit, self.sample)):
            with suppress(ValueError):
                found.append(float(parts[0].replace(",", ".")))
        return [number for number in found if isfinite(number)]

    @property
    def rises(self) -> bool:
        """Or falls, as time does with the newest row first."""
        numbers = self.numbers
        return len(set(numbers)) > 1 and sorted(numbers) in (numbers, numbers[::-1])


@dataclass(frozen=True)
class Layout:
    titles: list[Title]
    header: range  # of rows; empty if there is none. The data follows it.
    known: int  # how many different things the header's names stand for
    data_rows: int  # in all the rows that were looked at
    passed_over: int  # rows of numbers above the header


def find_layout(rows: Sequence[Cells], known: Known, least_values: int = 2) -> Layout:
    shape = _Shape(rows, least_values)
    tables, above = [], 0
    filled = [row for row, cells in enumerate(rows) if any(cells)]
    for is_data, run in groupby(filled, shape.is_data):
        if is_data and (run := list(run))[0] < HEADER_ROWS + 1:
            layout = _table(shape, [row for row in filled if above <= row < run[0]], run[0], known)
            tables.append((layout.known, bool(layout.header) and len(run) > _SETTINGS_ROWS, -above, layout))
            above = run[-1] + 1
    return max(tables, key=lambda table: table[:3])[3] if tables else _table(shape, filled, len(rows), known)


class _Shape:
    """Which columns hold values, going by the later rows, which are past any preamble."""

    def __init__(self, rows: Sequence[Cells], least_values: int) -> None:
        self.rows = rows
        self.kinds = [[kind_of(cell) for cell in cells] for cells in rows]
        likely = [
            kinds
            for kinds in self.kinds
            if _count(kinds, *VALUES) and _count(kinds, *VALUES, Kind.MARK) >= least_values
        ]
        body = likely[len(likely) // 2 :]
        columns = [
            [kinds[at] for kinds in body if at < len(kinds)] for at in range(max(map(len, body), default=0))
        ]
        self.valued = [
            at for at, kinds in enumerate(columns) if _count(kinds, *VALUES) > _count(kinds, Kind.TEXT) / 2
        ]
        full = (at for at in self.valued if 3 * _count(columns[at], *VALUES) > len(body))
        self._key = next(full, None)
        self._never_text = [at for at in range(self._key or 0) if Kind.TEXT not in columns[at]]
        self._least_cells = least_values

    def is_data(self, row: int) -> bool:
        kinds = self.kinds[row]
        if (
            self._key is None
            or len(kinds) < max(self._key + 1, self._least_cells)
            or kinds[self._key] not in VALUES
        ):
            return False
        others = _count(kinds, *VALUES, Kind.MARK) > 1 or Kind.TEXT not in kinds or len(self.valued) == 1
        return others and all(kinds[at] is not Kind.TEXT for at in self._never_text)

    def is_covered_by(self, row: int) -> bool:
        """A header has a cell over nearly every column of values."""
        cells = self.rows[row]
        named = sum(at < len(cells) and bool(cells[at]) for at in self.valued)
        is_wide = len(cells) > max(self.valued, default=0) and sum(map(bool, cells)) >= self._least_cells
        return is_wide and named >= len(self.valued) - 1 and Kind.STAMP not in self.kinds[row]


def _count(kinds: Sequence[Kind], *wanted: Kind) -> int:
    return sum(map(kinds.count, wanted))


def _holds_units(cells: Cells) -> bool:
    return any(parse_header(cell).is_unit for cell in cells)


def _name_row(shape: _Shape, above: list[int], known: Known) -> tuple[int | None, int]:
    """The row that names the columns, and how many things its names stand for."""
    rows = shape.rows
    covering = [row for row in above if shape.is_covered_by(row) and rows[row][0] != "TOA5"]
    counts = {row: len(set(map(known, filter(None, rows[row]))) - {None}) for row in covering or above}
    if counts and (best := max(counts, key=lambda row: (counts[row], row))) is not None and counts[best] > 1:
        return best, counts[best]
    if not covering:
        return None, 0
    nearest = takewhile(covering.__contains__, reversed(above[: above.index(covering[-1]) + 1]))

    def variety(row: int) -> int:
        cells = {rows[row][at] for at in shape.valued if shape.kinds[row][at] is Kind.TEXT}
        return sum(not parse_header(cell).is_unit for cell in cells)

    return max(nearest, key=variety), 0


def _table(shape: _Shape, above: list[int], first: int, known: Known) -> Layout:
    """`above` are the rows that are not blank, from the table before to this one's `first` row of data."""
    rows = shape.rows
    data = [rows[row] for row in range(first, len(rows)) if shape.is_data(row)]
    before = sum(map(shape.is_data, range(first)))
    named, count = _name_row(shape, above, known)
    if named is None:
        width = max((at + 1 for cells in data for at, cell in enumerate(cells) if cell), default=0)
        titles = [with_sample(Title(""), at, data) for at in range(width)]
        return Layout(titles, range(first, first), 0, len(data) + before, before)

    def belongs(row: int) -> bool:
        is_plain = not _count(shape.kinds[row], *VALUES) and not rows[row][0].startswith("#")
        is_sparse = len(rows[row]) == len(rows[named]) and not rows[row][0]  # as TOA5's "","","Smp"
        is_in_step = is_plain and (is_sparse or shape.is_covered_by(row))
        has_units = _holds_units(rows[row]) and not _count(shape.kinds[row], Kind.NUMBER)
        return len(rows[row]) > 1 and (has_units or is_in_step)

    below = [row for row in above if row > named and belongs(row)]
    over = [row for row in above if row == named - 1 and shape.is_covered_by(row) and rows[row][0] != "TOA5"]
    labelled = [row for row in range(named) if rows[row] and _UNIT_LABEL.fullmatch(rows[row][0])]
    # Above the names, only a row that is given over to units can be trusted to be in step with the columns.
    trusted = [
        row for row in over if 2 * sum(parse_header(cell).is_unit for cell in rows[row]) >= len(shape.valued)
    ]
    groups, legend = _groups(shape, above, named), _legend(rows[:named])

    def column(at: int, some: list[int]) -> tuple[str, ...]:
        cells = (rows[row][at] for row in some if at < len(rows[row]))
        return tuple(dict.fromkeys(cell for cell in cells if kind_of(cell) is not Kind.EMPTY))

    titles = []
    for at, name in enumerate(rows[named]):
        name = name if at else name.removeprefix("#").strip() or name
        name = name or (rows[named - 1][at] if named - 1 in above and at < len(rows[named - 1]) else "")
        cells = column(at, [*labelled, *trusted, *below])
        if not any(parse_header(cell).units for cell in (name, *cells)):
            cells += tuple(group[at] for group in groups[-1:] if _is_heading(group[at]))
        cells += tuple("absolute" for group in groups if _says_absolute(group[at]))
        notes = tuple(
            cell
            for cell in cells
            if (each := parse_header(cell)).mentions or each.references or each.has_factor
        )
        others = (*column(at, over + below), *legend.get(name, ()))
        titles.append(with_sample(Title(name, notes, others), at, data))
    return Layout(titles, range(named, max([named, *below]) + 1), count, len(data) + before, before)


def _groups(shape: _Shape, above: list[int], named: int) -> list[list[str]]:
    """The nearest rows over the names that are as wide. A merged cell stands over the empty ones after it."""
    width = len(shape.rows[named])
    near = [row for row in above if named - _GROUP_ROWS <= row < named]
    padded = [[*shape.rows[row], *[""] * width * (row == named - 1)] for row in near]
    return [
        [cells[0], *accumulate(cells[1:width], lambda left, cell: cell or left)]
        for cells in padded
        if len(cells) >= width
    ]


def _legend(preamble: Sequence[Cells]) -> dict[str, Cells]:
    """What a table of settings calls each channel, as under Graphtec's "CH,Signal name"."""
    for row, labels in enumerate(preamble):
        if at := next((at for at, label in enumerate(labels) if _NAME_LABEL.fullmatch(label)), 0):
            return {cells[0]: cells[at : at + 1] for cells in preamble[row + 1 :] if cells and cells[0]}
    return {}


def _is_heading(cell: str) -> bool:
    """As in "Pressure (bar)", and not a setting such as "Range 16 bar"."""
    header = parse_header(cell)
    return bool(header.units) and bool(_PRESSURE.fullmatch(" ".join(header.words)))


def _says_absolute(cell: str) -> bool:
    header = parse_header(cell)
    return True in header.references and bool(_PRESSURE.fullmatch(" ".join(header.words)))


def with_sample(title: Title, at: int, data: Sequence[Cells]) -> Title:
    """A unit that stands in the cells, as in "9 bar", counts as the header's."""
    sample = tuple(cells[at] for cells in data if at < len(cells) and cells[at])
    units = {parts[1] for parts in map(number_and_unit, sample[:20]) if parts and parts[1]}
    return replace(title, notes=tuple(dict.fromkeys((*title.notes, *sorted(units)))), sample=sample)
