"""A table with a row for each reading (time, name, value), as one with a column for each name."""

import re
from collections.abc import Iterator
from dataclasses import replace

from foamctl.replay.reading.cells import Kind, number_and_unit
from foamctl.replay.reading.layout import Title
from foamctl.replay.reading.sheet import Row, Sheet

_NAME = re.compile(
    r"(?:var|name|tag|entity|sensor|channel|variable|signal|parameter|topic|field|key|metric)(?:id|name)?"
)
_VALUE = re.compile(r"(?:var)?value|val|state|reading|result|wert|значение")
_UNIT = re.compile(r"units?|uom|unitofmeasure(?:ment)?|engunits?|einheit")
_QUALITY = re.compile(r"quality|status|validity")
_MOST_NAMES = 1000


def _called(pattern: re.Pattern[str], titles: list[Title]) -> list[int]:
    bare = (re.sub(r"[\W_]|[(\[].*", "", title.name.casefold()) for title in titles)
    return [at for at, name in enumerate(bare) if pattern.fullmatch(name)]


def widened(sheet: Sheet, times: set[int]) -> Sheet | None:
    """None unless it is such a table. `times` are the columns that may hold its time."""
    titles = sheet.titles
    units, qualities = _called(_UNIT, titles), _called(_QUALITY, titles)
    others = [at for at in range(len(titles)) if at not in {*times, *units, *qualities} and titles[at].sample]
    texts = [at for at in others if titles[at].mostly(Kind.TEXT)]
    numbers = [at for at in others if titles[at].mostly(Kind.NUMBER)]
    named = [at for at in _called(_NAME, titles) if at in others]
    names = [at for at in named if at in texts] or named or texts
    values = [at for at in _called(_VALUE, titles) if titles[at].sample] or [
        at for at in numbers if at not in names
    ]
    if not names or len(values) != 1:
        return None
    names, value = [at for at in names if at != values[0]], values[0]

    def label(cells: list[str]) -> tuple[str, str]:
        unit = cells[units[0]] if units else (number_and_unit(cells[value]) or ("", ""))[1]
        return " ".join(cells[at] for at in names), unit

    # A name that comes in two units is two columns. A row that shows no unit belongs to the first.
    found: dict[str, dict[str, str]] = {}
    for _, cells in sheet.rows():
        if number_and_unit(cells[value]):
            name, unit = label(cells)
            found.setdefault(name, {}).setdefault(unit, cells[value])
            if len(found) > _MOST_NAMES:
                return None
    columns = [(name, unit) for name, each in found.items() for unit in each if unit or len(each) == 1]
    places = {each: len(titles) + at for at, each in enumerate(columns)}
    places |= {(name, ""): places[name, unit] for name, unit in reversed(columns)}

    def rows() -> Iterator[Row]:
        for line, cells in sheet.rows():
            name, unit = label(cells)
            wide = [*cells[: len(titles)], *[""] * len(columns), *cells[len(titles) :]]
            if place := places.get((name, unit)) or places.get((name, "")):
                is_bad = any(cells[at].casefold().startswith("bad") for at in qualities)
                wide[place] = "bad" if is_bad else cells[value] or "unknown"
            yield line, wide

    shared = (
        titles[value].text.removeprefix(re.split(r"[(\[,]", titles[value].name)[0]).strip()
    )  # "Value (bar)"
    wide_titles = [
        Title(name, tuple(filter(None, (unit, shared))), (), (found[name][unit],)) for name, unit in columns
    ]
    plain = [title if at in times else replace(title, sample=()) for at, title in enumerate(titles)]
    return replace(sheet, titles=plain + wide_titles, rows=rows, is_apart=True)
