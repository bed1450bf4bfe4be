"""The emulated Pico behind a serial port, for mpremote and the `foamctl` commands."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from foamsim.engines.emulator.chip import Pico
from foamsim.engines.pseudo_terminal import PseudoTerminal


@contextmanager
def serial_port(pico: Pico, advance: Callable[[], None] | None = None) -> Iterator[str]:
    """Keep it running in a thread, by calling `advance` if that is given, and yield the port's path."""
    terminal = PseudoTerminal()
    stop = threading.Event()

    def serve() -> None:
        while not stop.is_set():
            pico.to_send += terminal.read()
            advance() if advance else pico.run(0.001)
            del pico.received[: terminal.write(pico.received)]

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    try:
        yield terminal.path
    finally:
        stop.set()
        thread.join()
        terminal.close()
