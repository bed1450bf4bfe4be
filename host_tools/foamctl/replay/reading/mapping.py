"""The user's `--column NAME=HEADER` pairs, which come before what the headers say."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from foamctl.replay.reading.layout import Title
from foamctl.replay.reading.names import SIGNALS, recognise
from foamctl.replay.reading.units import parse_header
from foamsim.files.errors import InputError, unknown

UNIT = "UNIT"  # stands in advice for a unit that the file does not show


class Pair(NamedTuple):
    key: str
    name: str  # as typed, with any unit
    header: str


def _plain(text: str) -> str:
    return re.sub(r"[\s_.,:/()\[\]-]+", "_", text.casefold()).strip("_")


def _places(header: str, titles: Sequence[Title]) -> list[int]:
    """The columns that answer to it in the closest way that any does."""
    plain, words = _plain(header), parse_header(header)
    tests = (
        lambda _, title: header in (title.name, title.text),
        lambda _, title: plain in map(_plain, (title.name, title.text, re.split(r"[(\[]", title.name)[0])),
        lambda at, _: header == str(at + 1),
        lambda _, title: (
            bool(words.words) and not words.mentions and parse_header(title.name).words == words.words
        ),
        lambda _, title: plain in map(_plain, (re.split(r"[./ ]", title.name)[-1], *title.others)),
    )
    found = (
        [at for at, title in enumerate(titles) if test(at, title)] for test in tests[: 5 if plain else 1]
    )
    return next(filter(None, found), [])


def _readings(text: str) -> list[Pair]:
    """HEADER=NAME will do too, so there may be two. The likelier is first."""
    left, _, right = (part.strip() for part in text.partition("="))
    if not left or not right:
        raise InputError(f"--column {text!r}: write NAME=HEADER, as in p_out=PT2")
    if left.endswith(f"_{UNIT}"):
        raise InputError(f"--column {text!r}: in place of {UNIT}, write the unit that the column is in")
    named = [(recognise(name), name, header) for name, header in ((left, right), (right, left))]
    pairs = [(not each.is_own, Pair(each.key, name, header)) for each, name, header in named if each]
    if not pairs:
        names = [signal.column for signal in SIGNALS.values()]
        raise InputError(f"--column {text!r}: {unknown('name or unit', left, names)}")
    return [pair for _, pair in sorted(pairs, key=lambda each: each[0])]


class Mapping:
    def __init__(self, texts: Sequence[str] = ()) -> None:
        self._readings = [_readings(text) for text in texts]
        self._pairs = [pair for pairs in self._readings for pair in pairs]

    @property
    def headers(self) -> list[str]:
        return [pair.header for pair in self._pairs]

    def meaning(self, cell: str) -> str | None:
        """The signal that a cell would stand for, if it were in the header."""
        for pair in self._pairs:
            if not pair.header.isdecimal() and _places(pair.header, [Title(cell)]):
                return pair.key
        named = recognise(cell)
        return named.key if named else None

    def found_in(self, titles: Sequence[Title]) -> dict[str, int]:
        """Those that name a column, without complaint about the rest."""
        return {pair.key: places[0] for pair in self._pairs[::-1] if (places := _places(pair.header, titles))}

    def placed(self, titles: Sequence[Title]) -> dict[str, tuple[int, Pair]]:
        placed: dict[str, tuple[int, Pair]] = {}
        for pairs in self._readings:
            pair = next((pair for pair in pairs if _places(pair.header, titles)), pairs[0])
            places = _places(pair.header, titles)
            if not places:
                names = [title.name or str(at + 1) for at, title in enumerate(titles[:60])]
                raise InputError(f"--column: {unknown('column', pair.header, names)}")
            if len(places) > 1:
                raise InputError(
                    f"--column: {len(places)} columns are called {pair.header!r}; give a number from 1"
                )
            if pair.key in placed:
                raise InputError(f"--column: {pair.key} is given twice")
            if any(places[0] == at for at, _ in placed.values()):
                raise InputError("--column gives one column to two signals")
            placed[pair.key] = places[0], pair
        return placed
