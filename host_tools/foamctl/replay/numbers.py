"""A CSV column of numbers, with decimal points or commas, grouped or not. An empty cell is NaN."""

import re
from array import array
from collections.abc import Set
from math import nan

import numpy as np
from numpy.typing import NDArray

from foamsim.files.errors import InputError
from foamsim.files.numerals import MINUS_SIGNS

_MISSING = frozenset(("", "-", "--", "---", "—", "?", "na", "n/a", "#n/a", "nan", "-nan", "null", "none"))
_PLAIN = re.compile(r"[-+]?(?=[.,]?\d)\d*([.,])?\d*(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,033 is about one, or about a thousand
_LONGEST_CELL = 40
_LARGEST = 1e100  # past any logger's overload code, and far from overflow
_OTHER_MARK = {".": ",", ",": "."}


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


class CellError(InputError):
    """A fault in a column, found once all of it is read. `row` counts the cells added."""

    def __init__(self, row: int, problem: str) -> None:
        super().__init__(problem)
        self.row = row


class NumberColumn:
    """Takes cells one by one. What 1,033 means is settled at the end, by the cells that leave no doubt."""

    def __init__(self, unit: str = "") -> None:
        """A cell may repeat the header's `unit`."""
        self._with_unit = re.compile(rf"(.*\d)\s?{re.escape(unit)}", re.I) if unit else None
        self.decimal_marks: set[str] = set()
        self._values = array("d")
        self._doubtful_rows = {".": array("I"), ",": array("I")}

    def add(self, cell: str) -> None:
        if len(cell) > _LONGEST_CELL:
            raise InputError(f"{cell[:_LONGEST_CELL]!r}... is too long for a number")
        self._values.append(self._parse(cell))

    def _parse(self, cell: str) -> float:
        if plain := _PLAIN.fullmatch(cell):
            if mark := plain[1]:
                if _EITHER.fullmatch(cell):
                    self._doubtful_rows[mark].append(len(self._values))
                else:
                    self.decimal_marks.add(mark)
            if abs(value := float(cell.replace(",", "."))) < _LARGEST:
                return value
        elif is_missing(cell):
            return nan
        elif grouped := _GROUPED.fullmatch(cell):
            self.decimal_marks.update(grouped[2] or _OTHER_MARK.get(grouped[1], ""))
            return float(cell.replace(grouped[1], "").replace(",", "."))
        elif (signed := cell.translate(MINUS_SIGNS)) != cell:
            return self._parse(signed)
        elif self._with_unit and (number := self._with_unit.fullmatch(cell)):
            return self._parse(number[1])
        raise InputError(f"{cell!r} is not a number; leave the cell empty if there was no reading")

    def values(self, marks_in_file: Set[str], separator: str) -> NDArray[np.float64]:
        values = np.array(self._values)
        marks = self.decimal_marks or marks_in_file
        if not marks and separator == ";" and len(self._doubtful_rows[","]) == np.sum(~np.isnan(values)):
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
