"""Which column of a file holds which signal. Where there is doubt, the user is asked."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from foamctl.replay.reading.advice import refusal
from foamctl.replay.reading.cells import Kind
from foamctl.replay.reading.clock_forms import with_plain_clocks
from foamctl.replay.reading.clock_parts import with_half_days, with_parts_joined
from foamctl.replay.reading.layout import Title
from foamctl.replay.reading.long_format import widened
from foamctl.replay.reading.mapping import UNIT, Mapping, Pair
from foamctl.replay.reading.names import MEASURED, PRESSURES, SIGNALS, Named, recognise, suits
from foamctl.replay.reading.sheet import Sheet
from foamctl.replay.reading.side_columns import folded
from foamctl.replay.reading.sources import DoubtError, Source, source
from foamctl.replay.reading.time_columns import time_like, time_sources, with_one_time
from foamctl.replay.reading.units import ELECTRIC, parse_header
from foamsim.files.errors import InputError


@dataclass(frozen=True)
class Columns:
    sheet: Sheet
    sources: dict[str, Source]
    unused: dict[str, str]  # why, for each optional signal that the file seems to have


def _named(title: Title) -> Named | None:
    """By any row of its header, unless two rows disagree."""
    names = [named for named in map(recognise, (title.name, *title.others)) if named]
    if not names or len({named.key for named in names if named.key in PRESSURES}) > 1:
        return None
    if names[0].is_own:
        return names[0]
    is_figure = names[0].key in MEASURED and not title.mostly(Kind.TEXT) and not title.mostly(Kind.STAMP)
    return names[0] if is_figure and suits(names[0].key, parse_header(title.text)) else None


def choose(sheet: Sheet, mapping: Mapping, needed: Sequence[str], optional: Collection[str]) -> Columns:
    found = mapping.found_in(sheet.titles)
    sheet = with_plain_clocks(sheet)
    sheet = with_half_days(sheet if "time" in found else with_parts_joined(sheet))
    times = time_like(sheet.titles) | {found[key] for key in ("time", "date") if key in found}
    is_wide = {*found, *(named.key for named in map(_named, sheet.titles) if named)} & {*PRESSURES}
    sheet = (None if is_wide else widened(sheet, times)) or folded(sheet, times)
    titles = sheet.titles
    placed = mapping.placed(titles)
    taken = {at for at, _ in placed.values()}
    names = {at: named for at, title in enumerate(titles) if at not in taken and (named := _named(title))}

    sources: dict[str, Source] = {}
    unused: dict[str, str] = {}
    doubts: dict[str, DoubtError] = {}
    for key in (*needed, *optional):
        rivals = {at: named for at, named in names.items() if named.key == key}
        if key in needed or key in placed or rivals:
            try:
                sources[key] = _source(key, titles, placed.get(key), rivals)
            except InputError as error:
                if key not in needed and key not in placed:
                    unused[key] = str(error)
                elif isinstance(error, DoubtError):
                    doubts[key] = error
                else:
                    raise
    taken |= {each.index for each in sources.values()}
    try:
        sources = time_sources(titles, taken, placed.get("time")) | sources
    except DoubtError as doubt:
        doubts = {"time": doubt} | doubts
    if doubts:
        raise InputError(refusal(doubts, titles, taken | time_like(titles)))
    if "date" in placed:
        sources["date"] = Source(placed["date"][0], titles[placed["date"][0]].text)
    measured = [sources[key].index for key in MEASURED if key in sources]
    return Columns(with_one_time(sheet, sources["time"], measured), sources, unused)


def _source(
    key: str, titles: Sequence[Title], given: tuple[int, Pair] | None, rivals: dict[int, Named]
) -> Source:
    label = SIGNALS[key].label
    if given:
        found = source(key, given[0], titles[given[0]], given[1].name)
    elif not rivals:
        raise DoubtError(f"no column is known to hold the {label}", key)
    else:
        ranks = {at: _rank(titles[at], named) for at, named in rivals.items()}
        first, *others = [at for at in rivals if ranks[at] == max(ranks.values())]
        if others:
            one, other = titles[first].text, titles[others[0]].text
            raise DoubtError(f"{one!r} and {other!r} could both be the {label}", key, first)
        found = source(key, first, titles[first])
    if SIGNALS[key].kinds and not found.unit:
        raise DoubtError(f"{found.called} does not show its unit", f"{key}_{UNIT}", found.index)
    if found.is_electric and key == "flow":
        raise InputError(
            f"{found.called} is in {found.unit}, and the profile's flowmeter gives pulses; save it as a flow"
        )
    return found


def _rank(title: Title, named: Named) -> tuple[bool, bool, bool]:
    """foamctl's own name comes first, then one with a unit, and then a pressure before its raw signal."""
    units = parse_header(title.text).units
    return named.is_own, bool(units), all(each.kind != ELECTRIC for each in units)
