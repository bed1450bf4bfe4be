"""A sheet of an Excel workbook, as the text that its cells stand for."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from foamctl.replay.reading.layout import TOP_ROWS, Known, find_layout
from foamctl.replay.reading.lines import BLANK
from foamctl.replay.reading.sheet import (
    LIMIT_BYTES,
    LIMIT_LINES,
    Row,
    Sheet,
    body,
    passed_over,
    says_absolute,
)
from foamsim.files.errors import InputError, unknown
from foamsim.files.text import read_bytes


def is_workbook(path: Path) -> bool:
    if "\0" in str(path) or not path.is_file():
        return False
    with suppress(OSError), path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"
    return False


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of the styles and extensions that it skips
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged workbook raises whatever its zip or XML reader does
        raise InputError(
            f"{path}: damaged, or not an .xlsx workbook ({str(error)[:80]}); save it as CSV"
        ) from None


def read_workbook(path: Path, known: Known, wanted: str | None) -> Sheet:
    """`wanted` is a sheet's name or number. Without it, one sheet must stand out as the recording."""
    from openpyxl import load_workbook

    data = io.BytesIO(read_bytes(path, LIMIT_BYTES))
    with _reading(path):
        if sum(part.file_size for part in zipfile.ZipFile(data).infolist()) > LIMIT_BYTES:
            raise InputError(f"{path}: unpacked, larger than the limit of {LIMIT_BYTES / 1e6:g} MB")
        pages = {page.title: page for page in load_workbook(data, read_only=True, data_only=True).worksheets}
        names = [_named(wanted, list(pages))] if wanted else list(pages)
        tops = {name: [cells for _, cells in islice(_rows(path, pages[name]), TOP_ROWS)] for name in names}
    layouts = {name: find_layout(top, known) for name, top in tops.items()}
    tables = [name for name in names if layouts[name].data_rows > 1]
    name, *rivals = [name for name in tables if layouts[name].known] or tables or names[:1] or [""]
    if rivals or not name:
        listed = ", ".join(map(repr, [name, *rivals]))
        raise InputError(
            f"{path}: choose one of the sheets {listed} with --sheet" if name else f"{path}: it has no sheet"
        )
    layout = layouts[name]
    notes = (f"The sheet is {name!r}.",) * (len(pages) > 1) + passed_over(layout, range(1, TOP_ROWS + 1))
    absolute = says_absolute(tops[name][: layout.header.start])
    return Sheet(
        layout.titles, lambda: body(_rows(path, pages[name]), layout, tops[name]), "", notes, absolute
    )


def _named(wanted: str, names: list[str]) -> str:
    by_name = {str(number): name for number, name in enumerate(names, 1)}
    by_name |= {name.casefold().strip(): name for name in names}
    if wanted.casefold().strip() not in by_name:
        raise InputError(f"--sheet: {unknown('sheet', wanted, names)}")
    return by_name[wanted.casefold().strip()]


def _rows(path: Path, page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # some programs state a wrong size
    rows = page.iter_rows(values_only=True)
    for first in range(1, LIMIT_LINES, TOP_ROWS):
        with _reading(path):
            batch = list(islice(rows, TOP_ROWS))
        if not batch:
            return
        yield from ((line, list(map(_text, values))) for line, values in enumerate(batch, first))
    raise InputError(f"{path}: longer than the limit of {LIMIT_LINES} lines")


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ", "milliseconds" if value.microsecond else "seconds")
    if isinstance(value, time):
        return value.isoformat("milliseconds" if value.microsecond else "seconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, float):  # with no doubt about its decimal mark
        return f"{value!r}e0" if "e" not in repr(value) and abs(value) < 1e16 else repr(value)
    return "" if value is None else " ".join(str(value).strip(BLANK).split())
