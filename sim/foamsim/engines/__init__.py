"""Engines run the one copy of the firmware: on CPython, in 32-bit MicroPython, or on an emulated Pico."""

from abc import abstractmethod
from typing import Self

from foamfw.core.signals import Inputs, Outputs, Status
from foamsim.engines.downtime import Processor
from foamsim.plant.world import Faults
from foamsim.scenario.checks import Check


class Engine(Processor):
    outputs: Outputs
    status: Status

    @abstractmethod
    def tick(self, inputs: Inputs) -> None: ...

    @abstractmethod
    def set(self, name: str, value: int) -> None:
        """Change a parameter."""

    def suffer(self, faults: Faults) -> None:
        """Act on those of the faults in force that happen at a board's pins."""

    def heartbeat(self, ticks: int) -> int:
        """The level of the heartbeat pin, once `tick` has been called that often."""
        return ticks & 1

    def checks(self) -> list[Check]:
        """What the engine itself found out about the run."""
        return []

    def close(self) -> None:  # most engines hold nothing
        pass

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
