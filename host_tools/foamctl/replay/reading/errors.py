"""A fault that is found in a column once all of it has been read."""

from foamsim.files.errors import InputError


class CellError(InputError):
    """`row` counts the column's cells, and is turned into a line's number where that is known."""

    def __init__(self, row: int, problem: str) -> None:
        super().__init__(problem)
        self.row = row
