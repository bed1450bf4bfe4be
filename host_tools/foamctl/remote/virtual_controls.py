"""The host's side of the `sim` lines, which only a virtual unit answers."""

from dataclasses import dataclass
from typing import Self

from foamctl.remote.link import Link, RefusedError


@dataclass(frozen=True)
class Controls:
    mode: str
    pump_pa: float
    tip_m: float  # 0 when shut
    back_pressure_pa: float
    faults: tuple[str, ...]


class Simulator:
    def __init__(self, link: Link) -> None:
        self._link = link

    @classmethod
    def behind(cls, link: Link) -> Self | None:
        """None if the unit is real."""
        try:
            link.ask("sim")
        except RefusedError:
            return None
        return cls(link)

    def _pairs(self, command: str) -> dict[str, str]:
        return {key: value for key, _, value in (word.partition("=") for word in self._link.ask(command))}

    def controls(self) -> Controls:
        now = self._pairs("sim")
        faults = tuple(filter(None, now["faults"].split(",")))
        return Controls(
            now["mode"], float(now["pump"]), float(now["tip"]), float(now["back_pressure"]), faults
        )

    def event(self, **keys: str) -> None:
        """Takes the keys of a scenario's [[event]], written without spaces."""
        self._link.ask("sim event " + " ".join(f"{key}={value}" for key, value in keys.items()))

    def measure(self, name: str) -> float:
        """A true value, in SI units."""
        return float(self._pairs("sim measure")[name])

    def manifold(self, pressure_pa: float | None) -> None:
        """Put every pressure sensor on one test pressure, or back in its place."""
        self._link.ask("sim manifold " + ("off" if pressure_pa is None else f"{pressure_pa:.0f}Pa"))

    def refill(self) -> None:
        self._link.ask("sim refill")
        self._link.ask("refill")
