"""A read-only Modbus RTU server that neither blocks nor allocates.

A poll every 10 ms cannot see the gaps between frames, but it can see that the bus has gone quiet. A client
waits in silence for its answer, so only the frame that came last can need one. That frame is found from its
end, by its CRC and length. Whatever came before it, from any station, cannot mislead.
"""

from foamfw.const import TYPE_CHECKING, const
from foamfw.core.settings import Settings
from foamfw.core.signals import TIME_MASK, Status
from foamfw.link.registers import COUNT, fill
from foamfw.link.rtu import copy, last_frame, seal

if TYPE_CHECKING:
    from typing import Any

_LONGEST_FRAME = const(256)
_MOST_REGISTERS = const(125)
_EXCEPTION = const(0x80)
_ILLEGAL_FUNCTION = const(1)
_ILLEGAL_ADDRESS = const(2)
_ILLEGAL_VALUE = const(3)
_STALE_MS = const(300)  # after which the client may have moved on, and the start of a frame is forgotten
_REST_MS = const(25)  # between answers, so that the link and the display keep their turns


class Modbus:
    def __init__(self, uart: "Any", settings: Settings, status: Status) -> None:
        self._uart = uart
        self._settings = settings
        self._status = status
        self._address = settings.modbus_address
        self._gap_ms = 38_500 // settings.modbus_baud() + 2  # three and a half characters
        self._ring = bytearray(_LONGEST_FRAME)
        self._frame = bytearray(_LONGEST_FRAME)
        self._image = bytearray(2 * COUNT)
        self._end = 0
        self._held = 0  # bytes in the ring
        self._burst = 0  # of those, since the bus was last quiet
        self._polled_ms: int | None = None
        self._quiet_ms = self._rested_ms = 0

    def serve(self, now_ms: int) -> bool:
        """Call once a tick. Returns whether it did more than listen."""
        uart = self._uart
        dt_ms = _STALE_MS if self._polled_ms is None else min(now_ms - self._polled_ms & TIME_MASK, _STALE_MS)
        self._polled_ms = now_ms
        if self._rested_ms < _REST_MS:
            self._rested_ms += dt_ms
        count = min(uart.any(), _LONGEST_FRAME)
        if count:  # asking for more than there is would wait for it
            count = uart.readinto(self._frame, count) or 0
            self._end = copy(self._ring, self._end, self._frame, 0, count)
            self._held = min(self._held + count, _LONGEST_FRAME)
            self._burst = min(self._burst + count, _LONGEST_FRAME)
            self._quiet_ms = 0
        elif self._held:
            self._quiet_ms += dt_ms
        if dt_ms == _STALE_MS or self._quiet_ms >= _STALE_MS:
            self._held = self._burst = 0
        is_due = self._burst and self._quiet_ms >= self._gap_ms and self._rested_ms >= _REST_MS
        if not is_due or not uart.txdone():
            return False
        length = self._take_request()
        self._burst = self._rested_ms = 0
        if length:
            uart.write(self._frame, seal(self._frame, self._answer(length, now_ms)))
        return True

    def _take_request(self) -> int:
        """Put the last frame in `_frame` and return its length, if it is a request for this server."""
        ring, frame, held = self._ring, self._frame, self._held
        length = last_frame(ring, self._end, held, self._address)
        if not length:
            return 0
        start = self._end - length & 255
        copy(frame, 0, ring, start, length)
        function = frame[1]
        if function >= _EXCEPTION or (3 <= function <= 4 and length != 8 and length == 5 + frame[2]):
            return 0  # an answer of its own, which some transceivers echo
        # The end of another station's frame passes the CRC now and then, so that alone is not enough.
        is_usual = length == (9 + frame[6] if 15 <= function <= 16 else 8 if function <= 6 else 0)
        if is_usual or length == self._burst or length == held or last_frame(ring, start, held - length, -1):
            self._held = 0
            return length
        return 0

    def _answer(self, length: int, now_ms: int) -> int:
        """Turn the request in `_frame` into its answer, and return the length of that."""
        frame = self._frame
        first, count = frame[2] << 8 | frame[3], frame[4] << 8 | frame[5]
        if not 3 <= frame[1] <= 4:
            code = _ILLEGAL_FUNCTION
        elif length != 8 or not 1 <= count <= _MOST_REGISTERS:
            code = _ILLEGAL_VALUE
        elif first + count > COUNT:
            code = _ILLEGAL_ADDRESS
        else:
            fill(self._image, self._status, self._settings.kind, now_ms)
            frame[2] = 2 * count
            return copy(frame, 3, self._image, 2 * first, 2 * count)
        frame[1] |= _EXCEPTION
        frame[2] = code
        return 3
