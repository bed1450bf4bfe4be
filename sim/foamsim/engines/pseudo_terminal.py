"""A pseudo-terminal that programs can open, close and open again, as they would a serial port."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from foamsim.files.errors import InputError


class PseudoTerminal:
    """Neither end ever blocks this one."""

    def __init__(self) -> None:
        if not hasattr(os, "openpty"):
            raise InputError("this system has no pseudo-terminals; use Linux, macOS or WSL")
        import tty

        self._near, self._far = os.openpty()  # holding the far end open keeps it alive between programs
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        self.path = os.ttyname(self._far)

    def read(self, most: int = 4096) -> bytes:
        try:
            return os.read(self._near, most)
        except BlockingIOError:
            return b""

    def write(self, data: bytes | bytearray) -> int:
        """Returns how much was taken."""
        try:
            return os.write(self._near, data) if data else 0
        except BlockingIOError:
            return 0

    def close(self) -> None:
        os.close(self._near)
        os.close(self._far)


@contextmanager
def linked_from(link: Path) -> Iterator[PseudoTerminal]:
    """A pseudo-terminal with a symbolic link to it. Only a link that leads nowhere is replaced."""
    is_stale = link.is_symlink() and not link.exists()  # ask first, as the new terminal may take its number
    with closing(PseudoTerminal()) as terminal:
        try:
            if is_stale:
                link.unlink()
            link.symlink_to(terminal.path)
        except FileExistsError:
            raise InputError(f"{link} exists; remove it, or choose another name") from None
        except OSError as error:
            raise InputError(f"{link}: {error.strerror}") from None
        try:
            yield terminal
        finally:
            with suppress(OSError):
                if os.readlink(link) == terminal.path:
                    link.unlink()
