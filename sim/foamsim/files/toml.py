"""TOML files read key by key, so that every complaint names the file, the key and what is allowed."""

import os
import tomllib
from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from foamsim.files.errors import InputError, too_new, unknown
from foamsim.files.text import read_text
from foamsim.files.typed_toml import DEEPEST, explain, mend, too_deep, windows_path

LIMIT_BYTES = 1_000_000
T = TypeVar("T")
Parser = Callable[[Any], T]


class Table:
    """One TOML table. Keys match in any letter case."""

    def __init__(self, values: Mapping[str, Any], source: str, prefix: str = "") -> None:
        self.source = source
        self._prefix = prefix
        self._values: dict[str, Any] = {}
        for key, value in values.items():
            name = str(key).strip().lower()
            if name in self._values:
                raise self.error(name, "given twice")
            self._values[name] = value

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def error(self, key: str, problem: str) -> InputError:
        return InputError(f"{self.source}: {self._prefix}{key}: {problem}")

    def allow(self, known: Collection[str], what: str = "key") -> None:
        """Refuse any other key: one that nobody reads is a mistake."""
        for key in self._values:
            if key not in known:
                raise self.error(key, unknown(what, key, known))

    def require(self, key: str, parse: Parser[T]) -> T:
        if key not in self._values:
            raise self.error(key, "missing")
        try:
            return parse(self._values[key])
        except InputError as error:
            raise self.error(key, str(error)) from None

    def get(self, key: str, parse: Parser[T], default: T) -> T:
        return self.require(key, parse) if key in self._values else default

    def table(self, key: str) -> "Table":
        values = self._values.get(key, {})
        if not isinstance(values, Mapping):
            raise self.error(key, f"must be a table, written [{key}]")
        return Table(values, self.source, f"{self._prefix}{key}.")

    def tables(self, key: str) -> list["Table"]:
        rows = self._values.get(key, [])
        if not isinstance(rows, list | tuple) or not all(isinstance(row, Mapping) for row in rows):
            raise self.error(key, f"must be a list of tables, each written [[{key}]]")
        return [Table(row, self.source, f"{self._prefix}{key}[{n}].") for n, row in enumerate(rows, 1)]

    def check_format(self, newest: int) -> None:
        """A file with no `format` key is format 1."""
        version = self.get("format", whole(1, 1_000_000), 1)
        if version > newest:
            raise self.error("format", too_new(version, newest))


def read_toml(path: Path) -> Table:
    return parse_toml(read_text(path, LIMIT_BYTES), str(path))


def parse_toml(content: str, source: str) -> Table:
    if line := too_deep(content):
        raise InputError(f"{source}: line {line}: nested too deeply; the limit is {DEEPEST} levels")
    try:
        values = tomllib.loads(mend(content))
    except ValueError as error:
        raise InputError(f"{source}: not valid TOML: {explain(content, str(error))}") from None
    except RecursionError:
        raise InputError(f"{source}: not valid TOML: nested too deeply") from None
    return Table(values, source)


def find_toml(
    name: str, built_in: Path, what: str, folder: Path = Path(), also: Collection[str] = ()
) -> Path:
    """The built-in file of that name, or else the user's in `folder`. `also` are more names to suggest."""
    known = {path.stem: path for path in sorted(built_in.glob("*.toml"))}
    if name.lower() in known:
        return known[name.lower()]
    if not os.path.exists(folder / name):
        name = windows_path(name)
    path = folder / name
    if path.suffix or len(Path(name).parts) > 1 or os.path.isfile(path):
        return path
    raise InputError(unknown(what, name, [*known, *also]))


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{value!r} must be text in quotes")
    return value.strip()


def flag(value: Any) -> bool:
    word = str(value).strip().lower()
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise InputError(f"{value!r} must be true or false, or yes or no")
    return word in ("true", "yes", "on", "1")


def whole(low: int, high: int) -> Parser[int]:
    def parse(value: Any) -> int:
        digits = str(value).strip()
        if not (digits.isdecimal() and len(digits) < 20 and low <= int(digits) <= high):
            raise InputError(f"{value!r} must be a whole number from {low} to {high}")
        return int(digits)

    return parse


def choice(what: str, names: Collection[str]) -> Parser[str]:
    def parse(value: Any) -> str:
        by_lower_case = {name.lower(): name for name in names}
        word = str(value).strip().lower()
        if word not in by_lower_case:
            raise InputError(unknown(what, str(value), names))
        return by_lower_case[word]

    return parse
