"""Checksummed lines, read and written in two fixed buffers."""

import sys
from struct import pack_into

from foamfw.const import TYPE_CHECKING, const
from foamfw.link.ascii import crc16, get_number, hex_digit, put_number, same

if TYPE_CHECKING:
    from foamfw.board.console import Console

LONGEST_REQUEST = const(160)
_LONGEST_REPLY = const(448)
_LONGEST_TEXT = const(384)
_TEXT_FORMAT = "384s"
_NOT_A_NUMBER = const(-0x3FFFFFFF)
_TRAILER = const(6)  # "*ABCD\n"
_SPACE = const(32)
_STAR = const(42)
_UNKNOWN = const(63)  # "?"


def _as_it_is(text: str) -> str:
    return text


# Text is copied with pack_into, which in MicroPython takes a str and allocates nothing. Looping over the
# characters would look each one up among all the interned strings, at a tenth of a millisecond a time.
_packable = _as_it_is if sys.implementation.name == "micropython" else str.encode


class Request:
    """Gathers a line, and then hands out its words in order."""

    def __init__(self) -> None:
        self._line = bytearray(LONGEST_REQUEST)
        self._length = 0  # beyond the buffer if the line was too long
        self._word = bytearray(32)  # longer than any verb or parameter's name
        self._start = 0
        self._width = 0
        self._at = 0
        self._end = 0
        self.rejected = 0

    def feed(self, byte: int) -> bool:
        """Returns True when a sound line is complete. Others are counted and dropped."""
        length = self._length
        if byte != 10 and byte != 13:
            if length < LONGEST_REQUEST and 32 <= byte < 127:
                self._line[length] = byte
                self._length = length + 1
            else:
                self._length = LONGEST_REQUEST + 1
            return False
        self._length = self._at = 0
        self._end = length - 5
        if 5 < length <= LONGEST_REQUEST and self._checks_out():
            return True
        if length:
            self.rejected = (self.rejected + 1) & 0xFFFFFFF
        return False

    def _checks_out(self) -> bool:
        line, end = self._line, self._end
        if line[end] != _STAR:
            return False
        crc = crc16(line, end)
        for place in range(4):  # noqa: SIM110 - a generator would allocate
            if line[end + 4 - place] | 32 != hex_digit(crc >> 4 * place) | 32:
                return False
        return True

    def more(self) -> bool:
        return self._at < self._end

    def advance(self) -> None:
        """Move on to the next word, which is empty at the end of the line."""
        line, end = self._line, self._end
        self._start = at = self._at
        while at < end and line[at] != _SPACE:
            at += 1
        self._width = at - self._start
        self._at = at + 1 if at < end else at

    def word_is(self, text: str) -> bool:
        if len(text) != self._width:
            return False
        pack_into("32s", self._word, 0, _packable(text))
        return same(self._line, self._start, self._word, self._width) == 1

    def word(self) -> str:
        """This one allocates."""
        return bytes(self._line[self._start : self._start + self._width]).decode()

    def next_number(self) -> "int | None":
        self.advance()
        value = get_number(self._line, self._start, self._start + self._width, _NOT_A_NUMBER)
        return None if value == _NOT_A_NUMBER else value


class Reply:
    """Builds a line of words, and then sends it as fast as the host takes it."""

    def __init__(self) -> None:
        self._line = bytearray(_LONGEST_REPLY + _LONGEST_TEXT)
        self._length = 0
        self._sent = 0
        self.busy = False

    def clear(self) -> None:
        self._length = 0

    def text(self, text: str) -> None:
        """Printable ASCII, cut short if it does not fit."""
        pack_into(_TEXT_FORMAT, self._line, self._length, _packable(text))
        self._end_word(min(self._length + min(len(text), _LONGEST_TEXT), _LONGEST_REPLY))

    def counted_text(self, record: bytearray) -> None:
        """Text whose length is in the record's last byte."""
        pack_into(_TEXT_FORMAT, self._line, self._length, record)
        self._end_word(min(self._length + record[-1], _LONGEST_REPLY))

    def number(self, value: "int | None") -> None:
        at = self._length
        if value is None:
            self._line[at] = _UNKNOWN
            self._end_word(at + 1)
        else:
            self._end_word(put_number(self._line, at, value))

    def fields(self, source: object, names: "tuple[str, ...]") -> None:
        for name in names:
            self.number(getattr(source, name))

    def _end_word(self, at: int) -> None:
        self._line[at] = _SPACE
        self._length = at + 1 if at < _LONGEST_REPLY else _LONGEST_REPLY

    def finish(self) -> None:
        line, end = self._line, self._length - 1
        crc = crc16(line, end)
        line[end] = _STAR
        for place in range(4):
            line[end + 4 - place] = hex_digit(crc >> 4 * place)
        line[end + 5] = 10
        self._length = end + _TRAILER
        self._sent = 0
        self.busy = True

    def send(self, port: "Console", most: int) -> int:
        """Returns how many bytes went."""
        line = self._line
        first = at = self._sent
        end = min(self._length, at + most)
        while at < end and port.write(line[at]):
            at += 1
        self._sent = at
        self.busy = at < self._length
        return at - first
