"""The devices on one of the emulated chip's I2C buses, where each byte takes as long as a real one."""

from collections.abc import Callable
from typing import Any

from foamsim.engines.emulator.devices import Device, addressed

_BYTE_NS = 9 * 2500  # eight bits and an acknowledge at 400 kHz
_CLEAR_ABORT = 0x54  # the register IC_CLR_TX_ABRT


def attach(bus: Any, clock: Any, *devices: Device) -> None:
    device = devices[0]
    written = bytearray()
    bytes_read = 0
    pending: list[Callable[[], None]] = []
    alarm = clock.create_alarm(lambda: pending.pop()())

    def after_a_byte(finish: Callable[[], None]) -> None:
        pending[:] = [finish]
        alarm.schedule(_BYTE_NS)

    def on_connect(address: int, _mode: object) -> None:
        nonlocal bytes_read, device
        bytes_read, device = 0, addressed(devices, address)
        written.clear()
        bus.read_uint32(_CLEAR_ABORT)  # on a real chip, setting the bus up again after a failure does this
        after_a_byte(lambda: bus.complete_connect(device.answers(address)))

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
