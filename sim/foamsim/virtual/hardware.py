"""What the application is handed in place of a board."""

import time
from collections.abc import Callable
from copy import copy
from io import BytesIO

from foamfw.core.signals import MODES, TIME_MASK, Inputs, Outputs
from foamfw.link.lines import Reply
from foamsim.image.help import help_records
from foamsim.plant.assembly import Plant
from foamsim.virtual.console import Console


class Switches:
    def __init__(self, plant: Plant, pressed: Callable[[str], int]) -> None:
        self._plant = plant
        self._pressed = pressed

    def poll(self, inputs: Inputs) -> None:
        inputs.selector = MODES.index(self._plant.world.mode)
        inputs.acknowledge = self._pressed("acknowledge")
        inputs.confirm = self._pressed("confirm")
        inputs.preset = self._pressed("preset")


class Uart:
    """The firmware's end of the RS-485 bus. The host adds to `received`, and takes from `sent`."""

    def __init__(self) -> None:
        self.received = bytearray()
        self.sent = bytearray()
        self.has_listened = False

    def any(self) -> int:
        self.has_listened = True
        return len(self.received)

    def readinto(self, buffer: bytearray, count: int) -> int:
        buffer[:count] = self.received[:count]
        del self.received[:count]
        return count

    def write(self, buffer: bytearray, count: int) -> int:
        self.sent += buffer[:count]
        return count

    def txdone(self) -> bool:
        return True


class Hardware:
    """Control runs on the plant's time. Only the stopwatch, `ticks_us`, is the host's."""

    display = None
    converter_flaws = (0, 0)
    uart: Uart | None = None

    def __init__(
        self, plant: Plant, port: Console, pressed: Callable[[str], int], has_heartbeat: bool
    ) -> None:
        self._has_heartbeat = has_heartbeat
        self._plant = plant
        self.port = port
        self.help_file = BytesIO(help_records())
        self.switches = Switches(plant, pressed)
        self.pins = Outputs()
        self.retained = [0, 0, 0, 0]
        self.time_ms = 0
        self.heartbeat = 0

    def ticks_us(self) -> int:
        return time.perf_counter_ns() // 1000 & TIME_MASK

    def lock_heap(self, locked: bool) -> None:
        """CPython has no such thing."""

    def retain(self, words: list[int]) -> None:
        self.retained = list(words)

    def read(self, inputs: Inputs) -> None:
        self._plant.sense(inputs)
        inputs.time_ms = self.time_ms & TIME_MASK

    def write(self, outputs: Outputs) -> None:
        self.pins = copy(outputs)

    def convert(self) -> None:
        """There is no ADS1115 to keep busy."""

    def end_step(self, healthy: bool) -> None:
        self.heartbeat = int(healthy and not self.heartbeat)

    def allow_pause(self) -> None:
        """Its flash writes take none of the plant's time."""

    def report_health(self, reply: Reply) -> None:
        for number in (int(self._has_heartbeat), 0, None, None, None):
            reply.number(number)

    def collect_garbage(self) -> int:
        """CPython has no heap of a fixed size to report on."""
        return 0
