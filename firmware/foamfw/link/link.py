"""Moves the bytes, within the time that it is given, and answers one request at a time."""

from foamfw.const import TYPE_CHECKING, const
from foamfw.core.signals import TICK_MS, TIME_MASK
from foamfw.link.lines import Reply, Request

if TYPE_CHECKING:
    from collections.abc import Callable

    from foamfw.board.hardware import Hardware

    Verb = Callable[[Request, Reply], str | None]
    """Reads its arguments and adds its results. Returns a refusal, or None."""

SYNTAX = "syntax wrong or missing argument"
FLOWING = "flowing not while the unit is flowing"
_BURST_BYTES = const(5)  # between looks at the clock
_MOST_BURSTS = const(20)  # in a tick: less than a 115200 baud UART drains, so its FIFO never fills
_CTRL_C = const(3)
_QUIET_TICKS = const(50)


class Link:
    def __init__(self, hardware: "Hardware", verbs: "list[tuple[str, Verb]]", telemetry: "Verb") -> None:
        self._port = hardware.port
        self._ticks_us = hardware.ticks_us
        self._verbs = verbs + [("stream", self._stream)]
        self._telemetry = telemetry
        self._reply = Reply()
        self._request = Request()
        self._request_ready = False
        self._period_ticks = 0
        self._ticks_to_frame = 0
        self._frame_due = False
        self._quiet_ticks = _QUIET_TICKS
        self.dropped_frames = 0
        self.interrupted = False  # by a Ctrl-C that was typed, and not one among other bytes

    def rejected_lines(self) -> int:
        return self._request.rejected

    def idle(self) -> bool:
        return not self._reply.busy

    def work(self) -> bool:
        """Make a telemetry frame or answer a request, if one is waiting. Returns whether it did."""
        reply = self._reply
        if reply.busy or not (self._frame_due or self._request_ready):
            return False
        reply.clear()
        if self._frame_due:
            self._frame_due = False
            reply.text("T")
            self._telemetry(self._request, reply)
        else:
            self._request_ready = False
            self._answer(self._request, reply)
        reply.finish()
        return True

    def _answer(self, request: Request, reply: Reply) -> None:
        tag = request.next_number()
        reply.number(tag)
        reply.text("ok")
        request.advance()
        refusal = "syntax start with a number" if tag is None else "unknown no such command"
        for name, verb in self._verbs:
            if tag is not None and request.word_is(name):
                refusal = verb(request, reply)
                break
        if refusal:
            reply.clear()
            reply.number(tag)
            reply.text("error")
            reply.text(refusal)

    def _stream(self, request: Request, reply: Reply) -> "str | None":
        period_ms = request.next_number()
        if period_ms is None or not (period_ms == 0 or 100 <= period_ms <= 60_000):
            return "range the period must be 0, or 100 to 60000 ms"
        self._period_ticks = self._ticks_to_frame = period_ms // TICK_MS
        return None

    def exchange(self, from_us: int, for_us: int) -> None:
        """Call once a tick. A host that does not read holds up its own requests, and nothing else."""
        if self._period_ticks:
            self._ticks_to_frame -= 1
            if self._ticks_to_frame <= 0:
                self._ticks_to_frame = self._period_ticks
                self.dropped_frames = (self.dropped_frames + self._frame_due) & 0xFFFFFFF
                self._frame_due = True
        self.interrupted = False
        for _ in range(_MOST_BURSTS):
            if (self._ticks_us() - from_us) & TIME_MASK > for_us:
                return
            if not (self._reply.busy and self._reply.send(self._port, _BURST_BYTES)) and not self._receive():
                return

    def _receive(self) -> bool:
        """Take a burst. Returns whether there may be more."""
        for _ in range(_BURST_BYTES):
            byte = -1 if self._request_ready else self._port.read()
            if byte < 0:
                if self._quiet_ticks < _QUIET_TICKS and not self._request_ready:
                    self._quiet_ticks += 1
                return False
            if byte == _CTRL_C and self._quiet_ticks == _QUIET_TICKS:
                self.interrupted = True
            if byte != 13:  # mpremote sends a carriage return first
                self._quiet_ticks = 0
            self._request_ready = self._request.feed(byte)
        return True
