"""Which column of a file holds which signal, and in what unit."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import isclose

from foamsim.files.errors import InputError, unknown
from foamsim.files.unit_names import conversion


@dataclass(frozen=True)
class Signal:
    column: str  # its name in a trace
    unit: str  # empty if it has none
    names: str  # a pattern for its header, less the unit


SIGNALS = {
    "time": Signal("time_s", "s", "time_?stamp|date_?time|elapsed_time|time|elapsed|clock|t"),
    "date": Signal("date", "", "date"),
    "p_water": Signal("p_water_kpa", "kPa", "p_?water"),
    "p_air": Signal("p_air_kpa", "kPa", "p_?air"),
    "p_out": Signal("p_out_kpa", "kPa", "p_?out"),
    "flow": Signal("flow_lps", "l/s", "flow"),
    "expansion": Signal("expansion", "", "expansion"),
    "concentrate": Signal("concentrate_pct", "%", "concentrate"),
    "air_open": Signal("air_open", "", "air_?open"),
    "mode": Signal("mode", "", "mode"),
    "trace_format": Signal("trace_format", "", "trace_?format"),
}
_BREAKS = r"[\s_.,:/()\[\]-]+"
_NAMES = {
    key: re.compile(rf"(?:{signal.names})(?:_|$|(?=kpa$|bar$|psi$|lps$|gpm$|s$|ms$))(.*)")
    for key, signal in SIGNALS.items()
}
_CLOCK_FORMS = re.compile(r"utc|gmt|local|iso|(?:.*_)?h+_mm_ss.*")


@dataclass(frozen=True)
class Source:
    index: int
    header: str
    unit: str  # empty if nothing says


def _words(text: str) -> str:
    return re.sub(_BREAKS, "_", text.casefold()).strip("_")


def _unit(key: str, words: str) -> str | None:
    """The unit that these words spell, if it suits the signal: `l_min` is l/min. No words give ""."""
    if not words or (key in ("time", "date") and _CLOCK_FORMS.fullmatch(words)):
        return ""
    if not SIGNALS[key].unit:
        return None
    unit = re.sub(r"^in_|_g$", "", words).replace("_per_", "/").replace("_", "/")
    unit = SIGNALS[key].unit if words == SIGNALS[key].column.rpartition("_")[2] else unit
    try:
        conversion(unit, SIGNALS[key].unit)
    except InputError:
        return None
    return unit


def _recognise(header: str) -> tuple[str, str] | None:
    """The signal and the unit that a header names."""
    words = _words(header[:80])
    for key, pattern in _NAMES.items():
        if (match := pattern.fullmatch(words)) and (unit := _unit(key, match[1])) is not None:
            return key, unit
    return None


def _trailing_unit(key: str, header: str) -> str:
    """The unit at the end of any header, as in `PT2 (bar)`."""
    words = _words(header).split("_")
    endings = ["_".join(words[start:]) for start in (-2, -1) if len(words) > -start]
    return next(filter(None, (_unit(key, ending) for ending in endings)), "")


def _is_called(header: str, name: str) -> bool:
    """In any letter case, with or without a unit in brackets."""
    return _words(name) in (_words(header), _words(re.split(r"[(\[]", header)[0]))


class Headers:
    """`mapped` are the user's NAME=HEADER pairs. They come before what the headers say."""

    def __init__(self, mapped: Sequence[str] = ()) -> None:
        self._mapped: dict[str, tuple[str, str]] = {}  # signal: unit, header
        for pair in mapped:
            name, _, header = (part.strip() for part in pair.partition("="))
            if not name or not header:
                raise InputError(f"--column {pair!r}: write NAME=HEADER, as in p_out_bar=PT2")
            if not _recognise(name) and _recognise(header):
                name, header = header, name
            if not (recognised := _recognise(name)):
                names = [signal.column for signal in SIGNALS.values()]
                raise InputError(f"--column {pair!r}: {unknown('name or unit', name, names)}")
            if recognised[0] in self._mapped:
                raise InputError(f"--column {pair!r}: {recognised[0]} is given twice")
            self._mapped[recognised[0]] = recognised[1], header

    def is_known(self, cell: str) -> bool:
        return bool(_recognise(cell)) or any(_is_called(cell, h) for _, h in self._mapped.values())

    def sources(self, header: Sequence[str], wanted: Collection[str]) -> dict[str, Source]:
        sources = {key: self._mapped_source(key, header) for key in self._mapped}
        taken = {source.index for source in sources.values()}
        if len(taken) < len(sources):
            raise InputError("--column gives one column to two signals")
        found: dict[str, list[Source]] = {}
        for index, cell in enumerate(header):
            if index not in taken and (named := _recognise(cell)) and named[0] not in sources:
                found.setdefault(named[0], []).append(Source(index, cell, named[1]))
        for key, rivals in found.items():
            first, *others = [source for source in rivals if source.unit] or rivals
            if others and key in wanted:
                raise InputError(
                    f"{first.header!r} and {others[0].header!r} could both be {key}; choose by number, "
                    f"as in --column {key}={first.index + 1}"
                )
            sources[key] = first
        if "time" not in sources and "date" in sources:
            sources["time"] = sources.pop("date")
        return {key: source for key, source in sources.items() if key in wanted}

    def _mapped_source(self, key: str, header: Sequence[str]) -> Source:
        unit, name = self._mapped[key]
        places = [index for index, cell in enumerate(header) if cell == name]
        places = places or [index for index, cell in enumerate(header) if _is_called(cell, name)]
        if not places and name in map(str, range(1, len(header) + 1)):
            places = [int(name) - 1]
        if not places:
            raise InputError(f"--column: {unknown('column', name, header[:60])}")
        if len(places) > 1:
            raise InputError(f"--column: {len(places)} columns are called {name!r}; give a number from 1")
        cell = header[places[0]]
        own = _trailing_unit(key, cell)
        if unit and own and not _same_unit(key, unit, own):
            raise InputError(
                f"--column says {unit} but the header {cell!r} says {own}; "
                f'to use the header\'s unit, write --column "{key}={name}"'
            )
        return Source(places[0], cell, unit or own)


def with_units(header: Sequence[str], row: Sequence[str]) -> list[str] | None:
    """The header with `row` joined on, if that is a row of units, as many loggers write."""
    if any(cell.lstrip("+-.,")[:1].isdigit() for cell in row):
        return None
    if not any(_unit(key, _words(cell)) for cell in row for key in ("time", "p_out", "flow")):
        return None
    return [_with_unit(name, unit) for name, unit in zip(header, row, strict=False)]


def _with_unit(name: str, unit: str) -> str:
    key, stated = _recognise(name) or ("", "")
    repeated = stated and _same_unit(key, stated, _unit(key, _words(unit)) or stated)
    return name if repeated or not _words(unit) else f"{name} ({unit})"


def _same_unit(key: str, one: str, other: str) -> bool:
    return isclose(conversion(one, SIGNALS[key].unit)[0], conversion(other, SIGNALS[key].unit)[0])


def absent(key: str, header: Sequence[str]) -> str:
    """Word the lack of a column."""
    column = SIGNALS[key].column
    shown = ", ".join(repr(cell[:30]) for cell in header[:12]) + ", ..." * (len(header) > 12)
    return (
        f"no {column} column, or none in a known unit, among {shown}; name it with --column {column}=HEADER"
    )
