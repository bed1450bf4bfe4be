"""Absolute pressures, which become gauge ones by the atmosphere of the site that is being read."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from foamsim.files.figures import number
from foamsim.files.unit_names import convert

_altitude_m: ContextVar[Callable[[], float]] = ContextVar("altitude_m", default=lambda: 0.0)


class AbsolutePressureWarning(UserWarning):
    """Says what gauge pressure an absolute one was taken for."""


@contextmanager
def at_altitude(altitude_m: Callable[[], float]) -> Iterator[None]:
    """It is asked for only if an absolute pressure is met."""
    token = _altitude_m.set(altitude_m)
    try:
        yield
    finally:
        _altitude_m.reset(token)


def atmosphere(unit: str) -> float:
    from fluids.atmosphere import ATMOSPHERE_1976

    return convert(ATMOSPHERE_1976(_altitude_m.get()()).P, "Pa", unit)


def atmosphere_in_words(unit: str) -> str:
    altitude_m = _altitude_m.get()()
    place = f"an altitude of {altitude_m:.0f} m" if altitude_m else "sea level"
    return f"the atmosphere at {place}, {number(atmosphere(unit), unit)} {unit}"


def announce(given: object, gauge: float, unit: str) -> None:
    said = f"{str(given).strip()!r} is absolute, so it is taken as {number(gauge, unit)} {unit} gauge"
    warnings.warn(f"{said}, over {atmosphere_in_words(unit)}", AbsolutePressureWarning, stacklevel=2)
