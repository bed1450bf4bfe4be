"""The one line that says all that is in doubt about a file's columns, and how to settle it."""

from collections.abc import Sequence
from statistics import median

from foamctl.replay.reading.cells import Kind
from foamctl.replay.reading.layout import Title
from foamctl.replay.reading.mapping import UNIT
from foamctl.replay.reading.names import hinted, suits
from foamctl.replay.reading.sources import DoubtError
from foamctl.replay.reading.units import ELECTRIC, parse_header

_MOST_LISTED = 24


def refusal(doubts: dict[str, DoubtError], titles: Sequence[Title], taken: set[int]) -> str:
    places = {key: doubt.index for key, doubt in doubts.items() if doubt.index is not None}
    places |= _guesses(
        [key for key in doubts if key not in {*places, "time"}], titles, taken | {*places.values()}
    )
    pairs = []
    for key, doubt in doubts.items():
        at = places.get(key)
        has_unit = at is not None and bool(parse_header(titles[at].text).units)
        name = doubt.name if has_unit else f"{key}_{UNIT}"
        pairs.append(f"--column {name}={'NUMBER' if at is None else at + 1}")
    line = " ".join(pairs)
    steps = "Check the numbers" + f", put each column's unit in place of {UNIT}," * (UNIT in line)
    return (
        f"{'; '.join(map(str, doubts.values()))}. The columns are {_listed(titles)}. {steps} and add: {line}"
    )


def _guesses(keys: list[str], titles: Sequence[Title], taken: set[int]) -> dict[str, int]:
    """Each takes a column that hints at it, or else the next that could hold it."""
    free = [at for at, title in enumerate(titles) if at not in taken and title.mostly(Kind.NUMBER)]
    guesses: dict[str, int] = {}
    for needs_hint in (True, False):
        for key in keys:
            fitting = [
                at
                for at in free
                if suits(key, parse_header(titles[at].text))
                and at not in guesses.values()
                and hinted(titles[at].text) == ({key} if needs_hint else set())
            ]
            if fitting and key not in guesses:  # one with a unit, and not a row counter
                guesses[key] = min(fitting, key=lambda at: (not _is_measure(titles[at]), titles[at].rises))
    if {"p_water", "p_out"} <= guesses.keys():
        inlet, back = titles[guesses["p_water"]], titles[guesses["p_out"]]
        is_blind = (
            "p_water" not in hinted(inlet.text)
            and parse_header(inlet.text).units == parse_header(back.text).units
        )
        if is_blind and median(inlet.numbers or [0]) < median(back.numbers or [0]):
            guesses["p_water"], guesses["p_out"] = guesses["p_out"], guesses["p_water"]
    return guesses


def _is_measure(title: Title) -> bool:
    """A column in volts is more often a battery's."""
    return any(each.kind != ELECTRIC for each in parse_header(title.text).units)


def _listed(titles: Sequence[Title]) -> str:
    shown = [
        f"{at} {title.text[:50]!r}" if title.name else f"{at} (starts with {title.sample[0][:30]!r})"
        for at, title in enumerate(titles, 1)
        if title.name or title.sample
    ]
    more = f" and {len(shown) - _MOST_LISTED} more" * (len(shown) > _MOST_LISTED)
    return ", ".join(shown[:_MOST_LISTED]) + more
