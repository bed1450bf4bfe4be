"""The serial console, a byte at a time: polling promises room for one byte, and a second could block."""

import select
import sys


class Console:
    def __init__(self) -> None:
        self._input = sys.stdin.buffer
        self._output = sys.stdout.buffer
        self._readable = select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._writable = select.poll()
        self._writable.register(sys.stdout, select.POLLOUT)
        self._byte = bytearray(1)
        self._readable.ipoll(0)  # the first call allocates
        self._writable.ipoll(0)

    def read(self) -> int:
        """The next byte, or -1."""
        for _ in self._readable.ipoll(0):
            return self._byte[0] if self._input.readinto(self._byte) else -1
        return -1

    def write(self, byte: int) -> bool:
        """Returns False if the host is not reading."""
        for _ in self._writable.ipoll(0):
            self._byte[0] = byte
            self._output.write(self._byte)
            return True
        return False
