"""Text files: read in whatever encoding they were saved, and written whole or not at all."""

import codecs
import io
import locale
import os
import re
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from foamsim.files.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")  # xlsx or zip, xls, gzip
_CODE_PAGES = (
    *("cp1252", "cp1251", "cp1250", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "cp866"),
    *("cp850", "koi8-r", "gb18030", "cp932", "cp949", "cp950"),
)
_SNIFF_BYTES = 2000
_SAMPLE_BYTES = 100_000
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
# Left at the ends of files: by a card that lost power, by DOS, and by joining or resaving marked files.
PADDING = "\0\x1a\ufeff"


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    too_large = InputError(f"{path}: larger than the limit of {limit_bytes / 1e6:g} MB")
    if "\0" in str(path):
        raise InputError(f"{str(path)!r} is not a file name")
    try:
        if path.stat().st_size > limit_bytes:
            raise too_large
        with path.open("rb") as file:
            data = file.read(limit_bytes + 1)  # a pipe has no size until it is read
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(data) > limit_bytes:
        raise too_large
    return data


def _encoding(data: bytes, expected: Collection[str]) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # UTF-16 with no mark: digits, spaces and Latin letters have a zero in every other byte.
    even, odd = data[0:_SNIFF_BYTES:2], data[1:_SNIFF_BYTES:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 3 and low.count(0) < len(low) / 20:
            return name
    first = _NOT_ASCII.search(data)
    sample = data[max(first.start() - 100, 0) : first.start() + _SAMPLE_BYTES] if first else b""
    foreign = "".join(char for char in sample.decode("utf-8", "replace") if not char.isascii())
    if 4 * foreign.count("\N{REPLACEMENT CHARACTER}") <= len(foreign):  # allows for a stray byte
        return "utf-8"
    return _showing(sample, expected, _code_page(sample))


def _code_page(sample: bytes) -> str:
    """Digits and key names are the same in every code page, so only free text rests on this."""
    if sys.platform == "win32" and locale.getencoding() != "cp65001":
        return locale.getencoding()
    # Cyrillic letters come as whole words, and Western accents one or two at a time.
    in_words = sum(map(len, re.findall(rb"[\xc0-\xff]{3,}", sample)))
    return "cp1251" if 2 * in_words > len(_NOT_ASCII.findall(sample)) else "cp1252"


def _showing(sample: bytes, expected: Collection[str], usual: str) -> str:
    """The code page in which most of those words appear. A header is too short to tell it by statistics."""
    words = {word.casefold() for word in expected if not word.isascii()}

    def count(page: str) -> int:
        text = sample.decode(page, "replace").casefold()
        return sum(len(word) for word in words if word in text)

    return max((usual, *_CODE_PAGES), key=count)


def open_text(
    path: Path, limit_bytes: int, limit_lines: int | None = None, expected: Collection[str] = ()
) -> TextIO:
    """The file, to be decoded as it is read, with plain newlines. `expected` words may show its code page."""
    data = read_bytes(path, limit_bytes)
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{path}: this is a workbook or an archive, not text; save it as CSV or plain text")
    if limit_lines and max(data.count(b"\n"), data.count(b"\r")) > limit_lines:
        raise InputError(f"{path}: longer than the limit of {limit_lines} lines")
    return io.TextIOWrapper(io.BytesIO(data), _encoding(data, expected), errors="replace")


def read_text(path: Path, limit_bytes: int) -> str:
    """The file's text with plain newlines."""
    with open_text(path, limit_bytes) as file:
        return file.read().strip(PADDING)


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """Write UTF-8 to `path`, which keeps its old content unless the writing finishes."""
    if path.exists() and not path.is_file():  # /dev/stdout, or a pipe
        with path.open("w", encoding="utf-8", newline="") as file:
            yield file
        return
    path = path.resolve()
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with partial.open("w", encoding="utf-8", newline="") as file:
            yield file
        partial.replace(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    finally:
        partial.unlink(missing_ok=True)
