"""The virtual board's serial console. It answers `sim` lines itself, so the firmware never sees them."""

import re
from collections import deque
from collections.abc import Callable

from foamsim.files.errors import InputError
from foamsim.image.protocol import frame, unframe

_BUFFER_BYTES = 4096


class Console:
    """The firmware calls `read` and `write`. The host calls `feed`, and takes from `sent`."""

    def __init__(self, simulator: Callable[[list[str]], str]) -> None:
        self._simulator = simulator
        self._from_host = b""
        self._to_firmware: deque[int] = deque(maxlen=_BUFFER_BYTES)
        self._from_firmware = bytearray()
        self.sent = bytearray()  # whole lines, so that the two speakers never interleave
        self.benching = False  # a bench request awaits its reply

    def feed(self, data: bytes) -> None:
        *lines, rest = re.split(rb"[\r\n]", self._from_host + data)
        self._from_host = rest[-_BUFFER_BYTES:]
        for line in lines:
            words = (unframe(line) or "").split()
            if words[1:2] != ["sim"]:
                self.benching = words[1:2] == ["bench"]
                self._to_firmware.extend(line + b"\n")
            elif len(self.sent) < _BUFFER_BYTES:
                self.sent += frame(f"{words[0]} {self._answer(words[2:])}")

    def _answer(self, words: list[str]) -> str:
        try:
            return f"ok {self._simulator(words)}".rstrip()
        except InputError as error:
            return f"error range {error}".encode("ascii", "replace").decode()

    def reset(self) -> None:
        self._to_firmware.clear()
        self._from_firmware.clear()
        self.benching = False

    def read(self) -> int:
        return self._to_firmware.popleft() if self._to_firmware else -1

    def write(self, byte: int) -> bool:
        if len(self.sent) >= _BUFFER_BYTES:
            self.benching = False
            return False
        self._from_firmware.append(byte)
        if byte == ord("\n"):
            self.benching &= self._from_firmware.startswith(b"T ")
            self.sent += self._from_firmware
            self._from_firmware.clear()
        return True
