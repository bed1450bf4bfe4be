"""The one error that is the user's to mend."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message is one line that names the cause; the command line prints it and exits 2."""


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Word the refusal of a name, with the nearest known one or else all of them."""
    names = list(known)
    nearest = get_close_matches(name.lower(), names, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(names)}"
    return f"unknown {what} {name!r}; {hint}"


def too_new(version: object, newest: int) -> str:
    """Word the refusal of a stored format from a later release."""
    return f"{version} needs a newer foamctl; this one reads up to {newest}"
