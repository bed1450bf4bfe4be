"""Which columns of a file tell the time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from foamctl.replay.reading.calendar import unit_by_size
from foamctl.replay.reading.cells import Kind
from foamctl.replay.reading.clock import is_date, is_stamp
from foamctl.replay.reading.layout import Title
from foamctl.replay.reading.mapping import UNIT, Pair
from foamctl.replay.reading.names import hinted, recognise
from foamctl.replay.reading.sheet import Row, Sheet
from foamctl.replay.reading.sources import DoubtError, Source, source
from foamctl.replay.reading.units import TIME, parse_header

CLOCK = "clock time"  # in place of a unit


def _is_named(title: Title, *keys: str) -> bool:
    named = recognise(title.name)
    return bool(named and named.key in keys)


def _holds_dates(title: Title) -> bool:
    if title.mostly(Kind.STAMP):
        return 2 * sum(is_date(cell.removesuffix(" 00:00:00")) for cell in title.sample) > len(title.sample)
    return _is_named(title, "date") and title.mostly(Kind.TEXT) and not _has_colons(title)


def _has_colons(title: Title) -> bool:
    return 2 * sum(":" in cell or is_stamp(cell) for cell in title.sample) > len(title.sample)


def _holds_clock(title: Title) -> bool:
    is_stamped = 2 * sum(map(is_stamp, title.sample)) > len(title.sample)
    return not _holds_dates(title) and (
        is_stamped or (_is_named(title, "time", "date") and _has_colons(title))
    )


def _claim(title: Title) -> int:
    """How sure it is that a column of numbers is the time. 0 is not at all."""
    if title.mostly(Kind.STAMP) or _has_colons(title):
        return 0
    header, named = parse_header(title.text), recognise(title.name)
    has_unit = any(each.kind == TIME for each in header.units) or bool(
        title.rises and unit_by_size(title.numbers)
    )
    if named and named.key == "time":
        return (5 if named.is_own else 4) if has_unit and header.words else 3 if has_unit else 1
    return 2 if has_unit and title.rises and all(each.kind == TIME for each in header.units) else 0


def time_like(titles: Sequence[Title]) -> set[int]:
    return {
        at for at, title in enumerate(titles) if _claim(title) or _holds_clock(title) or _holds_dates(title)
    }


def _source(at: int, title: Title, name: str = "") -> Source:
    if _has_colons(title):
        return Source(at, title.text, CLOCK)
    found = source("time", at, title, name)
    return found if found.unit else replace(found, unit=unit_by_size(title.numbers))


def time_sources(
    titles: Sequence[Title], taken: set[int], given: tuple[int, Pair] | None
) -> dict[str, Source]:
    """The `time`. There may also be a `clock` beside a time that is a number, and a `date`."""
    free = [at for at in range(len(titles)) if at not in taken]
    clocks = [at for at in free if _holds_clock(titles[at])]
    # The finest, and then the one that says most.
    clock = max(clocks, key=lambda at: (len(set(titles[at].sample)), len(titles[at].sample[0])), default=None)
    time = _source(given[0], titles[given[0]], given[1].name) if given else _by_itself(titles, free, clock)
    if not time.unit:
        raise DoubtError(f"{time.called} does not show its unit", f"time_{UNIT}", time.index)
    sources = {"time": time}
    if (
        time.unit != CLOCK
        and clock is not None
        and len(titles[clock].sample) >= len(titles[time.index].sample)
    ):
        sources["clock"] = Source(clock, titles[clock].text, CLOCK)
    dates = [at for at in free if _holds_dates(titles[at])]
    if dates and (time.unit == CLOCK or "clock" in sources):
        sources["date"] = Source(dates[0], titles[dates[0]].text)
    return sources


def _by_itself(titles: Sequence[Title], free: list[int], clock: int | None) -> Source:
    claims = {at: _claim(titles[at]) for at in free}
    best = max(claims.values(), default=0)
    rivals = [at for at in free if claims[at] == best]
    if clock is not None and best < 3:
        return _source(clock, titles[clock])
    if not best:
        first = next((at for at in free if titles[at].rises), None)
        raise DoubtError("no column is known to hold the time", f"time_{UNIT}", first)
    # Beside a clock, a wrong choice shows. Apart from each other, they are one for each sensor.
    if clock is None and len(rivals) > 1 and rivals[1] == rivals[0] + 1:
        one, other = (titles[at].text for at in rivals[:2])
        raise DoubtError(f"{one!r} and {other!r} could both be the time", "time", rivals[0])
    return _source(rivals[0], titles[rivals[0]])


def with_one_time(sheet: Sheet, time: Source, measured: Sequence[int]) -> Sheet:
    """Where each sensor has a time column beside it, give each of those a row of its own."""
    titles = sheet.titles

    def is_peer(title: Title) -> bool:
        if (
            title.name != titles[time.index].name
            and not _is_named(title, "time")
            and "time" not in hinted(title.name)
        ):
            return False
        if time.unit == CLOCK:
            return _holds_clock(title)
        return title.rises and all(each.unit == time.unit for each in parse_header(title.text).units)

    peers = [
        at for at, title in enumerate(titles) if at == time.index or (at not in measured and is_peer(title))
    ]
    if peers[0] < min(measured):
        owners = {at: max(peer for peer in peers if peer < at) for at in measured}
    else:
        owners = {at: min((peer for peer in peers if peer > at), default=peers[-1]) for at in measured}
    if len(set(owners.values())) == 1:
        return sheet

    def rows() -> Iterator[Row]:
        for line, cells in sheet.rows():
            for peer in sorted(set(owners.values())):
                own = ["" if owners.get(at, peer) != peer else cell for at, cell in enumerate(cells)]
                own[time.index] = cells[peer]
                if any(own[at] for at in measured):
                    yield line, own

    note = "Each sensor has a time column of its own."
    return replace(sheet, rows=rows, is_apart=True, notes=(*sheet.notes, note))
