"""The emulated chip's UART 0, with the FIFOs, interrupts and timing of section 4.2 of the RP2040 datasheet.

The emulator's own sends in no time and never clears its transmit interrupt, which hangs MicroPython.
"""

from collections import deque
from typing import Any

_PAGE, _IRQ = 0x40034, 20
_DATA, _FLAGS, _LEVELS, _MASK, _RAW, _MASKED, _CLEAR = 0x00, 0x18, 0x34, 0x38, 0x3C, 0x40, 0x44
_RECEIVED, _SENT, _TIMED_OUT = 1 << 4, 1 << 5, 1 << 6
_DEPTH = 32
_TRIGGERS = (4, 8, 16, 24, 28)
_BITS_A_BYTE = 11
_TIMEOUT_BITS = 32


class Uart:
    """`incoming` is waiting to go onto the wire, and `outgoing` is what the chip has put on it."""

    def __init__(self, mcu: Any, clock: Any) -> None:
        self._mcu = mcu
        self._format = mcu.uart[0]  # it keeps the speed and the other plain registers
        mcu.uart[0] = mcu.peripherals[_PAGE] = self
        self.incoming, self.outgoing = bytearray(), bytearray()
        self._arrival, self._departure, self._timeout = map(
            clock.create_alarm, (self._arrive, self._depart, self._time_out)
        )
        self.reset()

    def reset(self) -> None:
        for alarm in (self._arrival, self._departure, self._timeout):
            alarm.cancel()
        self._format.reset()
        self._receiving = False
        self._rx: deque[int] = deque()
        self._tx: deque[int] = deque()  # the first is on its way out
        self._registers = {_LEVELS: 0x12, _MASK: 0, _RAW: 0}

    def _bits_ns(self, bits: int) -> float:
        return 1e9 * bits / self._format.baud_rate

    def _trigger(self, shift: int) -> int:
        return _TRIGGERS[self._registers[_LEVELS] >> shift & 7]

    def _interrupt(self, raised: int = 0, cleared: int = 0) -> None:
        self._registers[_RAW] = self._registers[_RAW] & ~cleared | raised
        self._mcu.set_interrupt(_IRQ, bool(self._registers[_RAW] & self._registers[_MASK]))

    def listen(self) -> None:
        """Call after adding to `incoming`."""
        if self.incoming and self._format.enabled and not self._receiving:
            self._receiving = True
            self._arrival.schedule(self._bits_ns(_BITS_A_BYTE))

    def _arrive(self) -> None:
        byte, self._receiving = self.incoming.pop(0), False
        if len(self._rx) < _DEPTH:
            self._rx.append(byte)
        self._interrupt(_RECEIVED * (len(self._rx) >= self._trigger(3)))
        self._timeout.schedule(self._bits_ns(_TIMEOUT_BITS))
        self.listen()

    def _time_out(self) -> None:
        self._interrupt(_TIMED_OUT * bool(self._rx))

    def _depart(self) -> None:
        self.outgoing.append(self._tx.popleft())
        self._interrupt(_SENT * (len(self._tx) == self._trigger(0) + 1))
        if self._tx:
            self._departure.schedule(self._bits_ns(_BITS_A_BYTE))

    def read_uint32(self, offset: int) -> int:
        rx, tx = self._rx, self._tx
        if offset == _DATA:
            byte = rx.popleft() if rx else 0
            self._interrupt(cleared=_RECEIVED * (len(rx) < self._trigger(3)) | _TIMED_OUT * (not rx))
            return byte
        if offset == _FLAGS:
            flags = (bool(tx), not rx, len(tx) > _DEPTH, len(rx) == _DEPTH, len(tx) <= 1)
            return sum(flag << bit for bit, flag in enumerate(flags, 3))
        if offset == _MASKED:
            return self._registers[_RAW] & self._registers[_MASK]
        return self._registers[offset] if offset in self._registers else self._format.read_uint32(offset)

    def write_uint32(self, offset: int, value: int) -> None:
        if offset == _DATA:
            if not self._tx:
                self._departure.schedule(self._bits_ns(_BITS_A_BYTE))
            if len(self._tx) <= _DEPTH:
                self._tx.append(value & 255)
        elif offset in self._registers:
            self._registers[offset] = value
        elif offset != _CLEAR:
            self._format.write_uint32(offset, value)
        self._interrupt(cleared=value * (offset == _CLEAR))

    def write_uint32_atomic(self, offset: int, value: int, alias: int) -> None:
        """Through an address that writes, flips, sets or clears the bits."""
        old = self.read_uint32(offset) if alias and offset != _CLEAR else 0
        self.write_uint32(offset, (value, old ^ value, old | value, old & ~value)[alias])
