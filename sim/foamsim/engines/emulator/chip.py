"""rp2040py, run synchronously: no threads, sockets or downloads."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from foamsim.engines.emulator import flash
from foamsim.engines.emulator.usb import UsbHost
from foamsim.files.errors import InputError

IMAGE_VARIABLE = "FOAMCTL_PICO_UF2"
_SPARE_RAM = 0x50100FF0  # the far end of the USB controller's, which its buffers do not reach
_UF2_MAGIC = b"UF2\nWQ]\x9e"


def image_path() -> Path:
    name = os.environ.get(IMAGE_VARIABLE)
    if not name:
        raise InputError(
            f"set {IMAGE_VARIABLE} to a RPI_PICO .uf2 file from micropython.org/download/RPI_PICO"
        )
    if not Path(name).is_file() or not Path(name).read_bytes().startswith(_UF2_MAGIC):
        raise InputError(f"{IMAGE_VARIABLE}: {name} is not a .uf2 file")
    return Path(name)


class Pico:
    """Time passes only in `run`. `received` is what it has sent over USB; `to_send` it has yet to take."""

    def __init__(self, files: Mapping[str, bytes] | None = None) -> None:
        """With `files`, flash holds those as if they had been deployed. Without, it is blank."""
        image = image_path()
        try:
            from rp2040py.boards import BoardSpec
            from rp2040py.device.base_device import BaseDevice
        except ImportError:
            raise InputError("the emulator is an extra: in the checkout, pip install '.[pico]'") from None
        self._device = BaseDevice(board=BoardSpec(image=image))
        self.mcu: Any = self._device.mcu
        self.clock: Any = self._device.simulator.clock
        self.usb = UsbHost(self._device.cdc, self.clock)
        self.received, self.to_send = self.usb.received, self.usb.to_send
        self._batch_over = False
        self._alarm = self.clock.create_alarm(self._end_batch)
        self.mcu.watchdog.on_watchdog_trigger = lambda: self.reset(keep_power=True)
        if files:
            self.mcu.flash[flash.PARTITION] = bytearray(flash.image(files))
        self.mcu.core.pc = 0x10000000

    @property
    def connections(self) -> int:
        return self.usb.connections

    @property
    def watchdog_s(self) -> float | None:
        """The time left until the watchdog resets it, if that is running. It counts twice a microsecond."""
        timer = self.mcu.watchdog.timer
        return timer.counter / 2e6 if timer.enable else None

    def retain(self, words: Sequence[int]) -> None:
        """Fill the watchdog's scratch registers, as firmware does before a reset."""
        self.mcu.watchdog.scratch_data[: len(words)] = words

    def files(self) -> dict[str, bytes]:
        """What flash holds now."""
        return flash.files(bytes(self.mcu.flash[flash.PARTITION]))

    @property
    def now_s(self) -> float:
        return self.clock.nanos * 1e-9

    def _end_batch(self) -> None:
        self._device.simulator.stopped = True
        self._batch_over = True

    def run(self, seconds: float) -> None:
        """In batches of a millisecond, which is how often a USB host polls."""
        simulator: Any = self._device.simulator
        end_ns = self.clock.nanos + seconds * 1e9
        while (left_ns := end_ns - self.clock.nanos) > 1000:
            self.usb.serve()
            self._batch_over = False
            self._alarm.schedule(min(left_ns, 1e6))
            while not self._batch_over:
                simulator.stopped = False
                simulator._execute_batch()

    def run_until(self, done: Callable[[], object], most_s: float) -> None:
        end_s = self.now_s + most_s
        while not done():
            if self.now_s > end_s:
                raise TimeoutError(
                    f"the emulated Pico did not answer in {most_s} s: {bytes(self.received[-400:])!r}"
                )
            self.run(0.001)

    def freeze(self, seconds: float) -> None:
        """Let time pass, and the peripherals run, with the processor stopped."""
        self.clock.tick(seconds * 1e9)

    def hang(self) -> None:
        """Send the processor into an endless loop."""
        self.mcu.write_uint16(_SPARE_RAM, 0xE7FE)  # b .
        self.mcu.core.pc = _SPARE_RAM
        self.mcu.core.waiting = False

    def reset(self, keep_power: bool) -> None:
        from rp2040py.device.base_device import ResetCause

        self._device.hard_reset(cause=ResetCause.WATCHDOG if keep_power else ResetCause.POWER_ON)
        self.mcu.watchdog.write_uint32(0, 0)  # a reset stops the chip's watchdog, but not the emulator's

    def execute(self, code: str, most_s: float = 30) -> str:
        """Run code in the raw REPL of a board that is at its prompt, and return what it printed."""
        self.run_until(lambda: self.connections, 5)
        self.received.clear()
        self.to_send += b"\r\x03\x01"
        self.run_until(lambda: self.received.endswith(b"raw REPL; CTRL-B to exit\r\n>"), 5)
        self.received.clear()
        self.to_send += code.encode() + b"\x04"
        self.run_until(lambda: self.received.count(4) >= 2, most_s)
        printed, error, _ = self.received[2:].decode().split("\x04")
        if error:
            raise RuntimeError(error)
        return printed
