"""A CSV column of numbers, with decimal points or commas, grouped or not.

An empty cell is NaN, and a mark in place of a reading, such as OVER, is infinity.
"""

import re
from array import array
from collections import Counter
from collections.abc import Set
from math import inf, nan

import numpy as np
from numpy.typing import NDArray

from foamctl.replay.reading.cells import is_empty, is_mark, number_and_unit
from foamctl.replay.reading.errors import CellError
from foamctl.replay.reading.units import parse_header
from foamsim.files.errors import InputError
from foamsim.files.numerals import MINUS_SIGNS

_PLAIN = re.compile(r"[-+]?(?=[.,]?\d)\d*([.,])?\d*(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,033 is about one, or about a thousand
_SPACED_SIGN = re.compile(r"^([-+]) +")
_LONGEST_CELL = 40
_MOST_MARKS = 4
_OVERLOAD = 1e30  # a bench meter writes 9.9E+37
_OTHER_MARK = {".": ",", ",": "."}


class NumberColumn:
    """Takes cells one by one. What 1,033 means is settled at the end, by the cells that leave no doubt."""

    def __init__(self, unit: str = "") -> None:
        """A cell may repeat the header's `unit`."""
        self._unit = unit
        self.marks: Counter[str] = Counter()
        self.decimal_marks: set[str] = set()
        self._values = array("d")
        self._doubtful_rows = {".": array("I"), ",": array("I")}

    def add(self, cell: str) -> None:
        if len(cell) > _LONGEST_CELL and not cell[0].isalpha():
            raise InputError(f"{cell[:_LONGEST_CELL]!r}... is too long for a number")
        value = self._parse(cell)
        if abs(value) > _OVERLOAD:
            value = inf
            self.marks[cell[:20] if len(self.marks) < _MOST_MARKS or cell[:20] in self.marks else "..."] += 1
        self._values.append(value)

    def take_back(self) -> None:
        self._values.pop()
        for rows in self._doubtful_rows.values():
            if rows and rows[-1] == len(self._values):
                rows.pop()

    def _parse(self, cell: str) -> float:
        if plain := _PLAIN.fullmatch(cell):
            if mark := plain[1]:
                if _EITHER.fullmatch(cell):
                    self._doubtful_rows[mark].append(len(self._values))
                else:
                    self.decimal_marks.add(mark)
            return float(cell.replace(",", "."))
        if is_empty(cell):
            return nan
        if grouped := _GROUPED.fullmatch(cell):
            self.decimal_marks.update(grouped[2] or _OTHER_MARK.get(grouped[1], ""))
            return float(cell.replace(grouped[1], "").replace(",", "."))
        if is_mark(cell) or cell[0].isalpha():
            return inf
        if (signed := _SPACED_SIGN.sub(r"\1", cell.translate(MINUS_SIGNS))) != cell:
            return self._parse(signed)
        if (parts := number_and_unit(cell)) and parts[1]:
            if parse_header(parts[1]).mentions[0].unit != self._unit:
                raise InputError(
                    f"{cell!r} is not in {self._unit or 'the same unit'}, as the rest of the column is"
                )
            return self._parse(parts[0])
        raise InputError(f"{cell!r} is not a number; leave the cell empty if there was no reading")

    def values(self, marks_in_file: Set[str], separator: str) -> NDArray[np.float64]:
        values = np.array(self._values)
        marks = self.decimal_marks or marks_in_file
        if not marks and separator == ";" and len(self._doubtful_rows[","]) == np.sum(np.isfinite(values)):
            return values  # three decimals throughout, in the form that goes with decimal commas
        for mark, rows in self._doubtful_rows.items():
            if not rows or marks == {mark} or (mark == "." and not marks):
                continue
            if marks != {_OTHER_MARK[mark]}:
                value = values[rows[0]]
                raise CellError(
                    rows[0],
                    f"{f'{value:.3f}'.replace('.', mark)!r} is ambiguous: {value:g} or {value * 1000:.0f}; "
                    "save the file with one decimal mark and no thousands separators",
                )
            values[rows] = np.round(values[rows] * 1000)
        return values
