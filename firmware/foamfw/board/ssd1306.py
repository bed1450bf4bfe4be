"""A 128 x 64 SSD1306. A whole frame would hold the bus for 23 ms, so it goes in sixteen slices."""

import framebuf

from foamfw.board.i2c import Bus
from foamfw.const import const

WIDTH = const(128)
HEIGHT = const(64)
_ADDRESS = const(0x3C)
_SLICE = const(64)
_DATA = const(0x40)
# Horizontal addressing, line 0 on top, mirrored both ways, 64 rows, full contrast, charge pump, whole window.
# It goes before every frame, so a display that lost its power or its place comes back by itself.
_SETUP = b"\x00\x20\x00\x40\xa1\xa8\x3f\xc8\xd3\x00\xda\x12\x81\xff\xa4\xa6\x8d\x14\x21\x00\x7f\x22\x00\x07"
_ON = b"\x00\xaf"
_OFF = b"\x00\xae"


class Ssd1306:
    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        # One spare byte in front lets every slice borrow the byte before it for its data prefix.
        memory = memoryview(bytearray(1 + WIDTH * HEIGHT // 8))
        self._slices = [memory[at : at + 1 + _SLICE] for at in range(0, len(memory) - 1, _SLICE)]
        self._next = -1
        self.canvas = framebuf.FrameBuffer(memory[1:], WIDTH, HEIGHT, framebuf.MONO_VLSB)
        self.working = True

    def send(self) -> bool:
        """Send the next part of the canvas. Returns True when the frame is over, sent or failed."""
        bus, index = self._bus, self._next
        if index < 0:
            sent = bus.transfer(_ADDRESS, _SETUP)
        elif index < len(self._slices):
            part = self._slices[index]
            borrowed = part[0]
            part[0] = _DATA
            sent = bus.transfer(_ADDRESS, part)
            part[0] = borrowed
        else:
            sent = self.working = bus.transfer(_ADDRESS, _ON)
        if not sent:
            self.working = False
        self._next = index + 1 if sent and index < len(self._slices) else -1
        return self._next < 0

    def off(self) -> None:
        """A display left lit would go on showing the last readings."""
        self._bus.transfer(_ADDRESS, _OFF)
