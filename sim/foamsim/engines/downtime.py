"""The faults that strike the processor itself, and how long each keeps it from running."""

from abc import ABC, abstractmethod

from foamsim.scenario.events import Event, step_at

BOOT_S = 1.0
"""How long the outputs are dead after a reset, for engines that do not boot a whole board."""
WATCHDOG_S = 1.0
_STALL_S = 0.4
_GLITCH_TRANSFERS = 3


class Processor(ABC):
    @abstractmethod
    def reset(self) -> float:
        """Lose all state but the settings. Returns the seconds for which it must not be run."""

    def stall(self, seconds: float) -> float:
        """Stop for a while. Returns the seconds for which it must not be run."""
        return seconds

    def hang(self) -> float:
        """Stop for good. Returns the seconds until `reset` must be called, or 0 if it has a watchdog."""
        return WATCHDOG_S

    def glitch(self, transfers: int) -> None:  # noqa: B027 - only a whole board has buses
        """Fail that many transfers in a row on each I2C bus."""


class Downtime:
    """Hands a processor its faults, and knows at which steps they have stopped it."""

    def __init__(self, processor: Processor) -> None:
        self._processor = processor
        self._until = 0
        self._reset_at: int | None = None

    def strike(self, event: Event, step: int) -> None:
        if event.fault == "stall":
            self._until = max(self._until, step + step_at(self._processor.stall(_STALL_S)))
        elif event.fault == "reset":
            self.reset(step)
        elif event.fault == "hang":
            self.hang(step)
        elif event.fault == "i2c-glitch":
            self._processor.glitch(round(_GLITCH_TRANSFERS * abs(event.strength)))

    def reset(self, step: int) -> None:
        self._reset_at = None
        self._until = step + step_at(self._processor.reset())

    def hang(self, step: int) -> None:
        if hung_s := self._processor.hang():
            self._reset_at = self._until = step + step_at(hung_s)

    def runs(self, step: int) -> bool:
        if step == self._reset_at:
            self.reset(step)
        return step >= self._until
