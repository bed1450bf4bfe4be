"""The one error that is the user's to mend."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_LISTED = 10
_LISTED_IN = {
    "alarm": "docs/alarms.md",
    "command": "foamctl --help",
    "fault": "docs/faults.md",
    "parameter": "docs/parameters.md",
    "pin": "boards/pico.md",
    "plant key": "docs/plant.md",
    "scenario": "foamctl sim --list",
    "scenario key": "docs/scenarios.md",
    "signal": "docs/simulator.md",
}


class InputError(ValueError):
    """Bad input. The message is one line that names the cause; the command line prints it and exits 2."""


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Word the refusal of a name, with the nearest known one, or else the choices or where to find them."""
    names = {each.lower(): each for each in known}
    is_figure = name[:1].isdigit()  # 0-5 V is no misspelling of 1-5 V
    if not is_figure and (nearest := get_close_matches(name.lower(), names, n=1)):
        hint = f"did you mean {names[nearest[0]]!r}?"
    elif len(names) <= _MOST_LISTED:
        hint = f"choose from {', '.join(names.values())}"
    else:
        closest = [names[each] for each in get_close_matches(name.lower(), names, n=3, cutoff=0)]
        hint = f"the closest of the {len(names)} are {', '.join(closest)}"
        hint += f"; {_LISTED_IN[what]} lists them all" if what in _LISTED_IN else ""
    return f"unknown {what} {name!r}; {hint}"


def too_new(version: object, newest: int) -> str:
    """Word the refusal of a stored format from a later release."""
    return f"{version} needs a newer foamctl; this one reads up to {newest}"
