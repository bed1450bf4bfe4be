"""The host's end of the serial link."""

import errno
import random
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Protocol, Self

import serial
from serial.tools import list_ports

from foamctl.remote.port import Port
from foamfw.link.unit import PROTOCOL, TELEMETRY_FIELDS
from foamsim.files.errors import InputError
from foamsim.image.protocol import frame, numbers, unframe, whole_name

TIMEOUT_S = 10.0  # from firmware that is known to be running
ANSWER_S = 5.0  # from a board that may be at its prompt, or in the middle of a reset
_BOOT_S = 180.0  # a board takes seconds; an emulated one can take minutes

Frame = dict[str, int | None]
"""One telemetry frame, by the names in TELEMETRY_FIELDS."""


class LinkError(InputError):
    """The port is missing, or went away, or nothing on it answers."""


class AtPromptError(LinkError):
    """MicroPython is there, but it is not running the firmware."""


class RefusedError(InputError):
    """The board said no. `code` is the first word of its reason."""

    def __init__(self, code: str, reason: str) -> None:
        super().__init__(f"the unit refused: {reason}")
        self.code = code


@dataclass(frozen=True)
class Identity:
    version: str
    build: str
    board: str
    boot: int
    unit: str


def find_port(given: str | None) -> str:
    """The port given, or else the only USB serial port there is."""
    if given:
        return given
    ports = sorted(port.device for port in list_ports.comports() if port.vid is not None)
    if len(ports) != 1:
        raise LinkError(
            f"several ports: choose one of {', '.join(ports)} with --port"
            if ports
            else "no board found; plug one in, or give --port"
        )
    return ports[0]


def as_frame(words: list[str]) -> Frame:
    """A later firmware may add fields at the end."""
    return dict(zip(TELEMETRY_FIELDS, numbers(words), strict=False))


class Wire(Protocol):
    """As much of a serial port as a link needs."""

    @property
    def in_waiting(self) -> int: ...
    def read(self, size: int, /) -> bytes: ...
    def write(self, data: bytes, /) -> object: ...
    def close(self) -> None: ...


def open_serial(port: str, timeout_s: float) -> Wire:
    try:
        return Port(port, timeout_s)
    except (serial.SerialException, ValueError) as error:
        missing = getattr(error, "errno", None) == errno.ENOENT
        cause = "no such port" if missing else f"cannot open it, or it is in use ({error})"
        raise LinkError(f"{port}: {cause}") from None


class Link:
    """With a `wire`, `port` is only its name."""

    def __init__(self, port: str, timeout_s: float = TIMEOUT_S, wire: Wire | None = None) -> None:
        self.port = port
        self.timeout_s = timeout_s
        self._buffer = b""
        self._frames: deque[Frame] = deque(maxlen=1000)
        self._tag = random.randrange(1000)  # so that a reply left for another program is not taken for ours
        self._serial = wire or open_serial(port, timeout_s)
        try:
            self._write(b"\r")  # ends whatever half line the board holds
        except LinkError:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._serial.close()

    def _write(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except OSError as error:
            raise LinkError(f"{self.port}: the connection was lost ({error})") from None

    def _replies(self) -> Iterator[list[str]]:
        """Wait briefly, queue the telemetry that came, and yield the other sound lines."""
        try:
            self._buffer += self._serial.read(self._serial.in_waiting or 1)
        except OSError as error:
            raise LinkError(f"{self.port}: the connection was lost ({error})") from None
        while b"\n" in self._buffer:
            line, _, self._buffer = self._buffer.partition(b"\n")
            words = (unframe(line) or "").split()
            if words[:1] == ["T"]:
                self._frames.append(as_frame(words[1:]))
            elif words:
                yield words
        self._buffer = self._buffer[-1000:]

    def ask(self, command: str) -> list[str]:
        """Send one command, and return the words of its reply after "ok"."""
        self._tag = self._tag % 9999 + 1
        self._write(frame(f"{self._tag} {command}").replace(b"\n", b"\r"))  # a REPL answers only to CR
        deadline = time.monotonic() + self.timeout_s
        while time.monotonic() < deadline:
            for tag, *words in self._replies():
                if tag == str(self._tag) and words[:1] == ["ok"]:
                    return words[1:]
                if tag == str(self._tag) and words[:1] == ["error"]:
                    raise RefusedError(words[1], " ".join(words[2:]))
            if self._buffer.endswith(b">>> "):
                self._buffer = b""
                raise AtPromptError(
                    f"{self.port}: MicroPython is at its prompt; reset the board, or deploy foamctl"
                )
        raise LinkError(f"{self.port}: no answer from foamctl's firmware in {self.timeout_s:g} s")

    def frames(self) -> list[Frame]:
        """The telemetry that has come since the last call. It waits up to 50 ms."""
        deque(self._replies(), maxlen=0)
        arrived = list(self._frames)
        self._frames.clear()
        return arrived

    def stream(self, period_ms: int) -> None:
        """Start the telemetry, or stop it with 0. Frames from before are dropped."""
        self.ask(f"stream {period_ms}")
        self._frames.clear()

    def table(self, command: str) -> Iterator[list[str]]:
        """The replies to `command 0`, `command 1` and so on, to the end."""
        try:
            for index in count():
                yield self.ask(f"{command} {index}")
        except RefusedError as refusal:
            if refusal.code != "range":
                raise

    def status(self) -> Frame:
        return as_frame(self.ask("status"))

    def identify(self) -> Identity:
        _, protocol, version, build, board, boot, unit, *more = self.ask("id")
        if int(protocol) > PROTOCOL:
            raise InputError(f"{self.port}: firmware {version} needs a newer foamctl")
        return Identity(version, build, board, int(boot), whole_name(more[0]) if more else unit)


def reconnections(port: str) -> Iterator[Link]:
    """The port, opened afresh again and again for a while, since a reset takes a USB port away."""
    deadline = time.monotonic() + _BOOT_S
    while time.monotonic() < deadline:
        time.sleep(0.3)
        try:
            link = Link(port, ANSWER_S)
        except LinkError:
            continue
        with link:
            yield link
