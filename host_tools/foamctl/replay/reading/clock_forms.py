"""Clocks that only a header or the other rows can explain, rewritten as ordinary clock times."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from foamctl.replay.reading.layout import Title
from foamctl.replay.reading.names import recognise
from foamctl.replay.reading.sheet import Row, Sheet
from foamctl.replay.reading.units import parse_header

_PARTS = {
    "Y": "year|yr|yyyy|jahr|год",
    "M": "month|mon|monat|месяц",
    "D": "day|dd|tag|день",
    "h": "hours?|hr|hh?|stunde|часы?",
    "m": "minutes?|min|mm?|минут[аы]|мин",
    "s": "seconds?|sec|ss?|sekunde|секунд[аы]|сек",
}
_PARTS_IN_A_ROW = re.compile(r"(?:YMD|DMY|MDY)?hms")
_SIXTIETH = re.compile(r"[0-5]?\d")
_SECOND = re.compile(r"([0-5]?\d)([.,]\d+)?")
_PACKED = re.compile(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d)([.,]\d+)?")
_MINUTES = re.compile(r"(\d{1,4}):([0-5]\d)")
_COUNTED = re.compile(r"(.*?\d):(\d\d?):(\d\d?):(\d{1,3})")
_SAYS_PACKED = re.compile(r"hhmmss", re.IGNORECASE)
_SAYS_MINUTES = re.compile(r"(?<![\w:])(?:mm?|min) ?: ?(?:ss?|sec)\b", re.IGNORECASE)


def with_plain_clocks(sheet: Sheet, time_is_given: bool) -> Sheet:
    """If the user has named the time's column, it is not joined to its neighbours."""
    for at, title in enumerate(sheet.titles):
        if rewrite := _rewriter(title):
            sheet = _rewritten(sheet, range(at, at + 1), rewrite)
    return sheet if time_is_given else _joined(sheet)


def _rewriter(title: Title) -> Callable[[str], str] | None:
    named = recognise(title.name)
    is_bare_time = named and named.key == "time" and not parse_header(title.text).units
    if _SAYS_PACKED.search(title.name) or (is_bare_time and _carries_at_sixty(title)):
        return _unpacked
    if _SAYS_MINUTES.search(title.name):  # without that, 14:05 could be hours and minutes
        return _from_minutes
    # Only three digits show that what follows the seconds is milliseconds.
    counts = [match[4] for match in map(_COUNTED.fullmatch, title.sample) if match]
    return _padded if any(len(count) == 3 for count in counts) else None


def _packed(cell: str) -> re.Match[str] | None:
    whole, *rest = re.split(r"([.,])", cell, maxsplit=1)
    return _PACKED.fullmatch(whole.zfill(6) + "".join(rest)) if whole else None  # a number drops its zeros


def _carries_at_sixty(title: Title) -> bool:
    """Every second is there, as hhmmss, and a minute has turned."""
    matches = list(map(_packed, title.sample))
    parts = [tuple(map(int, match.group(1, 2, 3))) for match in matches if match]
    steps = {b - a for a, b in pairwise(3600 * hour + 60 * minute + second for hour, minute, second in parts)}
    return len(parts) == len(matches) and steps <= {0, 1} and len({each[:2] for each in parts}) > 1


def _unpacked(cell: str) -> str:
    match = _packed(cell)
    return match.expand(r"\1:\2:\3\4") if match else cell


def _from_minutes(cell: str) -> str:
    if not (match := _MINUTES.fullmatch(cell)):
        return cell
    hours, minutes = divmod(int(match[1]), 60)
    return f"{hours}:" * bool(hours) + f"{minutes:02}:{match[2]}.0"


def _padded(cell: str) -> str:
    match = _COUNTED.fullmatch(cell)
    return f"{match[1]}:{match[2]:0>2}:{match[3]:0>2}.{match[4]:0>3}" if match else cell


def _joined(sheet: Sheet) -> Sheet:
    """A column each for the hour, minute and second, and perhaps for the parts of the date."""
    if not (run := _PARTS_IN_A_ROW.search("".join(map(_part, sheet.titles)))):
        return sheet

    def join(*cells: str) -> str:
        part = dict(zip(run[0], cells, strict=True))
        if not all(cells) or not (second := _SECOND.fullmatch(part["s"])):
            return " ".join(cells).strip()
        date = f"{part['Y']:0>2}-{part['M']:0>2}-{part['D']:0>2} " if "Y" in part else ""
        century = "20" * (len(part.get("Y", "")) == 2)
        return f"{century}{date}{part['h']:0>2}:{part['m']:0>2}:{second[1]:0>2}{second[2] or ''}"

    return _rewritten(sheet, range(*run.span()), join)


def _part(title: Title) -> str:
    """Its letter. Minutes with fractions, or seconds past 60, are the whole time in that unit."""
    letter = next((key for key, names in _PARTS.items() if re.fullmatch(names, title.name.casefold())), " ")
    form = {"h": _SIXTIETH, "m": _SIXTIETH, "s": _SECOND}.get(letter)
    return letter if title.sample and (not form or all(map(form.fullmatch, title.sample))) else " "


def _rewritten(sheet: Sheet, span: range, rewrite: Callable[..., str]) -> Sheet:
    """The first of these columns takes the clock, and the rest are left empty."""
    old: Sequence[Title] = sheet.titles[span.start : span.stop]
    sample = tuple(map(rewrite, *(title.sample for title in old)))
    titles = list(sheet.titles)
    titles[span.start : span.stop] = [
        replace(old[0], name=" ".join(title.name for title in old), sample=sample),
        *[Title("")] * (len(span) - 1),
    ]

    def rows() -> Iterator[Row]:
        for line, cells in sheet.rows():
            cells[span.start] = rewrite(*cells[span.start : span.stop])
            yield line, cells

    return replace(sheet, titles=titles, rows=rows)
