"""A serial port that is opened and closed without resetting the board on it.

A development board's ESP32 is held in reset while RTS is set and DTR is not. Linux and macOS move both
lines together, but Windows moves them one at a time, so the order is given here as mpremote gives it.
"""

import os
from contextlib import suppress

import serial
from serial.tools import list_ports

_SILICON_LABS = 0x10C4


def _opens_with_rts_first(name: str) -> bool:
    """The CP210x's Windows driver does, the first time after it is plugged in."""
    return os.name == "nt" and any(
        port.vid == _SILICON_LABS and port.device.lower() == name.lower() for port in list_ports.comports()
    )


class Port:
    def __init__(self, name: str, timeout_s: float) -> None:
        self._serial = line = serial.Serial(
            None, 115_200, timeout=0.05, write_timeout=timeout_s, exclusive=True
        )
        line.port = name
        if _opens_with_rts_first(name):
            line.dtr = line.rts = False
            line.open()
            line.dtr = True
            line.rts = True
        else:
            line.open()
        self.read, self.write = line.read, line.write

    @property
    def in_waiting(self) -> int:
        return self._serial.in_waiting

    def close(self) -> None:
        with suppress(OSError):  # a pseudo-terminal has no such lines, nor has a port that is gone
            self._serial.rts = False
            self._serial.dtr = False
        self._serial.close()
