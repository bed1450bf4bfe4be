"""Columns that only qualify the one before them: its unit, or a historian's verdict on it."""

import re
from collections.abc import Iterator
from dataclasses import replace

from foamctl.replay.reading.cells import Kind, number_and_unit
from foamctl.replay.reading.layout import Title
from foamctl.replay.reading.sheet import Row, Sheet
from foamctl.replay.reading.units import parse_header

_VERDICT = re.compile(r"good|bad|uncertain", re.IGNORECASE)
_SHARED = ("quality", "status")  # with no signal's name, it speaks for the whole row


def _holds_units(title: Title) -> bool:
    return 2 * sum(parse_header(cell).is_unit for cell in title.sample) > len(title.sample)


def _holds_verdicts(title: Title) -> bool:
    return bool(title.sample) and all(map(_VERDICT.match, title.sample))


def folded(sheet: Sheet, times: set[int]) -> Sheet:
    """With each unit moved into its value's cell, and a mark for each value that is called bad."""
    titles = list(sheet.titles)
    values = [at for at, title in enumerate(titles) if title.mostly(Kind.NUMBER) and at not in times]
    units = [at for at in values if at + 1 < len(titles) and _holds_units(titles[at + 1])]
    verdicts = [at for at, title in enumerate(titles) if _holds_verdicts(title)]
    judges = {}
    for at in values:
        judge = next((each for each in verdicts if each > at), None)
        if judge and (judge == at + 1 + (at in units) or titles[judge].name.casefold() in _SHARED):
            judges[at] = judge
    if not units and not judges:
        return sheet
    for at in units:
        titles[at] = replace(titles[at], notes=(*titles[at].notes, titles[at + 1].sample[0]))

    def rows() -> Iterator[Row]:
        for line, cells in sheet.rows():
            for at in units:
                if number_and_unit(joined := f"{cells[at]} {cells[at + 1]}".strip()):
                    cells[at] = joined
            for at, judge in judges.items():
                if cells[judge].casefold().startswith("bad"):
                    cells[at] = "bad"
            yield line, cells

    return replace(sheet, titles=titles, rows=rows)
