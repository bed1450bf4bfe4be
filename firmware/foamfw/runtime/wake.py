"""The first decision after a reset, made before the application is loaded: run, or stand aside."""

import gc

import micropython

from foamfw.board.chip import chip
from foamfw.const import const
from foamfw.runtime.imports import take_shortcut
from foamfw.runtime.retained import MAINTENANCE, RESTART, RUNNING, Retained

_IMPORT_GARBAGE_BYTES = const(64_000)


def wake() -> None:
    memory = Retained(chip.recall())
    if memory.cause == MAINTENANCE:
        # A watchdog cannot be stopped and mpremote does not feed it, so maintenance is a boot without one.
        chip.retain(memory.words(RESTART))
        print("foamctl is in maintenance, with its outputs off. Reset the board to run it.")
        return
    if memory.cause == RUNNING:  # in mid-fire, maybe. Other boots leave Ctrl-C as a way into a broken unit.
        micropython.kbd_intr(-1)
    take_shortcut()
    gc.threshold(_IMPORT_GARBAGE_BYTES)  # left to pile up, it would break the free memory into crumbs
    from foamfw.runtime.start import start

    gc.threshold(-1)
    start(memory)
