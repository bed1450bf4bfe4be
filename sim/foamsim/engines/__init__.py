"""Engines run the one copy of the firmware: on CPython, in 32-bit MicroPython, or on an emulated Pico."""

from abc import ABC, abstractmethod
from typing import Self

from foamfw.core.signals import Inputs, Outputs, Status
from foamsim.plant.world import Faults
from foamsim.scenario.checks import Check

BOOT_S = 1.0
"""How long the outputs are dead after a reset, for engines that do not boot a whole board."""
WATCHDOG_S = 1.0


class Engine(ABC):
    outputs: Outputs
    status: Status

    @abstractmethod
    def tick(self, inputs: Inputs) -> None: ...

    @abstractmethod
    def set(self, name: str, value: int) -> None:
        """Change a parameter."""

    @abstractmethod
    def reset(self) -> float:
        """Lose all state but the settings. Returns the seconds for which `tick` must not be called."""

    def stall(self, seconds: float) -> float:
        """Stop the processor. Returns the seconds for which `tick` must not be called."""
        return seconds

    def hang(self) -> float:
        """Stop it for good. Returns the seconds until `reset` must be called, or 0 if it has a watchdog."""
        return WATCHDOG_S

    def glitch(self, transfers: int) -> None:  # noqa: B027 - only a whole board has buses
        """Fail that many transfers in a row on each I2C bus."""

    def suffer(self, faults: Faults) -> None:  # noqa: B027
        """Act on those of the faults in force that happen at a board's pins."""

    def heartbeat(self, ticks: int) -> int:
        """The level of the heartbeat pin, once `tick` has been called that often."""
        return ticks & 1

    def checks(self) -> list[Check]:
        """What the engine itself found out about the run."""
        return []

    def close(self) -> None:  # noqa: B027 - most engines hold nothing
        pass

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
