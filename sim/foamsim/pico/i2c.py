"""The two I2C devices, as their data sheets describe them, on a bus that takes the time a real one does."""

from collections.abc import Callable
from typing import Any, Protocol

from foamfw.core.signals import Inputs

_BYTE_NS = 9 * 2500  # eight bits and an acknowledge at 400 kHz


class Device(Protocol):
    address: int
    connected: bool

    def write(self, data: bytes) -> None: ...

    def read(self, index: int) -> int: ...


class Ads1115:
    """Read before a conversion has ended, it gives the result of the one before."""

    address = 0x48
    _CONVERSION_S = 1.1 / 860  # its clock at the slow end of its tolerance

    def __init__(self, now_s: Callable[[], float]) -> None:
        self.connected = True
        self.volts = [0.0] * 4
        self._now_s = now_s
        self._result = 0
        self._converting: tuple[float, int] | None = None

    def write(self, data: bytes) -> None:
        if len(data) == 3 and data[0] == 1 and data[1] & 0xC1 == 0xC1:  # start a single-ended single shot
            self._settle()
            full_scale = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256)[data[1] >> 1 & 7]
            steps = min(round(self.volts[data[1] >> 4 & 3] / full_scale * 32768), 32767)
            self._converting = (self._now_s() + self._CONVERSION_S, steps)

    def follow(self, inputs: Inputs) -> None:
        """Stop answering while the plant says that the readings that come this way are missing."""
        generator = (
            inputs.p_air_counts is None and inputs.p_water_counts is not None
        )  # which has no temperature
        self.connected = inputs.temperature_counts is not None or generator

    def _settle(self) -> None:
        if self._converting and self._now_s() >= self._converting[0]:
            self._result, self._converting = self._converting[1], None

    def read(self, index: int) -> int:
        if index == 0:
            self._settle()
        return self._result & 0xFF if index else self._result >> 8


class Ssd1306:
    """Keeps the picture, for horizontal addressing over the whole screen."""

    address = 0x3C

    def __init__(self) -> None:
        self.connected = True
        self.lit = False
        self.frames = 0
        self.memory = bytearray(1024)
        self._at = 0

    def write(self, data: bytes) -> None:
        if data[0] == 0x40:
            for byte in data[1:]:
                self.memory[self._at] = byte
                self._at = (self._at + 1) % len(self.memory)
                self.frames += self._at == 0
        elif data[1:] in (b"\xae", b"\xaf"):
            self.lit = data[1] == 0xAF
        elif data.endswith(b"\x21\x00\x7f\x22\x00\x07"):
            self._at = 0

    def read(self, index: int) -> int:
        return 0


def attach(bus: Any, clock: Any, device: Device) -> None:
    written = bytearray()
    bytes_read = 0
    pending: list[Callable[[], None]] = []
    alarm = clock.create_alarm(lambda: pending.pop()())

    def after_a_byte(finish: Callable[[], None]) -> None:
        pending[:] = [finish]
        alarm.schedule(_BYTE_NS)

    def on_connect(address: int, _mode: object) -> None:
        nonlocal bytes_read
        bytes_read = 0
        written.clear()
        after_a_byte(lambda: bus.complete_connect(device.connected and address == device.address))

    def on_write(byte: int) -> None:
        written.append(byte)
        after_a_byte(lambda: bus.complete_write(True))

    def on_read(_acknowledge: bool) -> None:
        nonlocal bytes_read
        value = device.read(bytes_read)
        bytes_read += 1
        after_a_byte(lambda: bus.complete_read(value))

    def on_stop() -> None:
        if written:
            device.write(bytes(written))
            written.clear()
        bus.complete_stop()

    bus.on_connect, bus.on_write_byte, bus.on_read_byte, bus.on_stop = on_connect, on_write, on_read, on_stop
