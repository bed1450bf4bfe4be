"""A CSV as spreadsheets and loggers save it: any separator, a title above the header, blank rows."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from foamsim.files.errors import InputError
from foamsim.files.text import PADDING, open_text

LIMIT_BYTES = 250_000_000
LIMIT_LINES = 4_000_000
HEADER_LINES = 200  # the header is among the first of these
_LONGEST_HEADER = 20_000
_SEPARATORS = ";\t,| "
_BLANK = PADDING + " \t\n\N{NO-BREAK SPACE}\N{ZERO WIDTH SPACE}"
_WORD = re.compile(r"[^\W\d]")


class Sheet:
    """The header is the first line with the most cells that `is_known` accepts. Read the rows once."""

    def __init__(self, path: Path, is_known: Callable[[str], bool]) -> None:
        self.path = path
        file = open_text(path, LIMIT_BYTES, LIMIT_LINES)
        top = list(islice(file, HEADER_LINES))
        if not "".join(top).strip(_BLANK):
            raise InputError(f"{path}: the file is empty")
        if "\0" in "".join(top).strip(_BLANK)[:100]:
            raise InputError(f"{path}: this is not a text file; save it as CSV")
        index, self.separator, self.header = _find_header(top, is_known)
        self.header_line = index + 1
        self._lines = chain(top[index + 1 :], file)

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.path}: line {line}: {problem}")

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row's line number and cells, as many as the header has. Blanks and comments are left out."""
        width, line = len(self.header), self.header_line
        ended = True

        def lines() -> Iterator[str]:
            nonlocal ended
            for text in self._lines:
                ended = text.endswith("\n")
                yield "" if text.startswith(("# ", "##")) else text.strip(PADDING)

        reader = _reader(lines(), self.separator, strict=True)
        try:
            for raw in reader:
                line = self.header_line + reader.line_num
                cells = [cell.strip(_BLANK) for cell in raw]
                if not any(cells) or cells[:width] == self.header:
                    continue
                if len(cells) < width:
                    if not ended:
                        cells[-1] = ""  # the logger stopped in mid-row, so perhaps in mid-number
                    cells += [""] * (width - len(cells))
                elif any(cells[width:]):
                    raise self.error(
                        line,
                        f"{len(cells)} cells under a header of {width}; if the numbers have "
                        "decimal commas, save the file with semicolons between cells",
                    )
                yield line, cells
        except csv.Error as error:
            raise self.error(line + 1, f"not valid CSV ({error}); look for a stray quote") from None


def _reader(lines: Iterable[str], separator: str, strict: bool = False):  # noqa: ANN202 (csv does not name the type)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _find_header(lines: list[str], is_known: Callable[[str], bool]) -> tuple[int, str, list[str]]:
    """Where nothing is known, it is the line with the most words, so that the refusal can list them."""
    best_score, best = (-1, 0), (0, ",", [""])
    for index, line in enumerate(lines):
        text = line[:_LONGEST_HEADER].strip(PADDING + "\n").removeprefix("#")
        for separator in _SEPARATORS:
            if separator == " " and any(other in text for other in _SEPARATORS[:-1]):
                continue
            cells = [cell.strip(_BLANK) for cell in next(_reader([text], separator), [])]
            words = [cell for cell in cells if _WORD.search(cell)]
            known = sum(map(is_known, words))
            score = (known if known > 1 else 0, 0 if separator == " " or known > 1 else len(words))
            if score > best_score:
                best_score, best = score, (index, separator, cells)
    return best
