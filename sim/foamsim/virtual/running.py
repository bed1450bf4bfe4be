"""Keeping a virtual unit going: behind a pseudo-terminal, or inside the program that talks to it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from foamsim.engines.pseudo_terminal import PseudoTerminal
from foamsim.plant.parts import STEP_S
from foamsim.scenario.script import Scenario
from foamsim.virtual.unit import VirtualUnit

_POLL_S = 0.001
_LONGEST_CATCH_UP_S = 0.2
_READ_TIMEOUT_STEPS = 5
_BUS_BUFFER_BYTES = 256


@contextmanager
def switched_on(scenario: Scenario, folder: Path | None = None) -> Iterator[VirtualUnit]:
    """Without a folder, what the unit stores is thrown away afterwards."""
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        yield VirtualUnit(scenario, folder)
    else:
        with TemporaryDirectory(prefix="foamctl-") as temporary:
            yield VirtualUnit(scenario, Path(temporary))


class Pace:
    """Says when a step is due. After a long pause, such as a laptop's sleep, the lost time is not made up."""

    def __init__(self, speed: float = 1.0) -> None:
        self._period_s = STEP_S / speed
        self._due_s = time.monotonic()

    def take_step(self) -> bool:
        now_s = time.monotonic()
        if now_s < self._due_s:
            return False
        self._due_s = max(self._due_s, now_s - _LONGEST_CATCH_UP_S) + self._period_s
        return True

    def wait(self) -> None:
        while not self.take_step():
            time.sleep(_POLL_S)


def serve(
    unit: VirtualUnit,
    terminal: PseudoTerminal,
    pace: Pace,
    finished: Callable[[], bool],
    bus: PseudoTerminal | None = None,
) -> None:
    """A bench request is answered at once: it waits for nothing in the plant."""
    console = unit.console
    while not finished():
        console.feed(terminal.read())
        if bus and unit.bus.has_listened:  # a client may ask as soon as the link is there
            unit.bus.received += bus.read()
            del unit.bus.received[:-_BUS_BUFFER_BYTES]
        if console.benching or pace.take_step():
            unit.step()
        else:
            time.sleep(_POLL_S)
        del console.sent[: terminal.write(console.sent)]
        if bus:
            bus.write(unit.bus.sent)  # a bus does not wait for anyone to listen
            unit.bus.sent.clear()


class Wire:
    """A serial port with the unit at its far end. The unit runs only while the port is being read,
    and without a pace as fast as it can."""

    def __init__(self, unit: VirtualUnit, pace: Pace | None = None) -> None:
        self._unit = unit
        self._pace = pace

    @property
    def in_waiting(self) -> int:
        return len(self._unit.console.sent)

    def read(self, size: int = 1) -> bytes:
        sent = self._unit.console.sent
        for _ in range(_READ_TIMEOUT_STEPS):
            if sent:
                break
            if self._pace:
                self._pace.wait()
            self._unit.step()
        data = bytes(sent[:size])
        del sent[:size]
        return data

    def write(self, data: bytes) -> None:
        self._unit.console.feed(data)

    def close(self) -> None:
        self._unit.console.sent.clear()
