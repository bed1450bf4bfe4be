"""From reset to the running loop, and every way out of it."""

import gc
import sys
from time import sleep_us, ticks_add, ticks_diff, ticks_us

import machine
import micropython

from foamfw.board.hardware import Hardware
from foamfw.board.manifest import FOLDER, MANIFEST, PINS
from foamfw.board.safe import outputs_low
from foamfw.const import const
from foamfw.runtime import retained, selftest
from foamfw.runtime.app import App
from foamfw.storage.store import Store

DATA = "/data"
_PERIOD_US = const(10_000)
_WATCHDOG_MS = const(1000)


def start(memory: retained.Retained) -> None:
    try:
        gc.collect()
        store = Store(DATA, MANIFEST["unit"], MANIFEST["profile"])  # first, for its large buffers
        # Reading every file takes time, which after a reset in mid-fire is better spent making foam.
        failure = None if memory.unplanned() and memory.tested else selftest.files(FOLDER, MANIFEST["files"])
        del MANIFEST["files"]
        gc.collect()
        settings = store.settings_file.load()
        failure = failure or selftest.arithmetic(settings.kind) or (None if outputs_low() else "outputs")
        memory.tested = not failure
        hardware = Hardware(settings)
        PINS.clear()  # every driver has its pins now
        app = App(hardware, settings, store, memory, MANIFEST)
        if failure:
            app.fail_self_test(failure)
        _serve(app, hardware, store, memory.cause)
    finally:
        outputs_low()


def _serve(app: App, hardware: Hardware, store: Store, cause: int) -> None:
    """Ends only in a reset."""
    micropython.alloc_emergency_exception_buf(200)  # for a traceback while the heap is locked
    micropython.kbd_intr(-1)  # a stray byte on the link must not stop the unit; the link handles Ctrl-C
    try:
        _loop(app, machine.WDT(timeout=_WATCHDOG_MS))
        outputs_low()
        app.remember(app.standstill.leaving)
        if app.screen:
            app.screen.notice = (
                "MAINTENANCE" if app.standstill.leaving == retained.MAINTENANCE else "RESTARTING"
            )
            app.screen.finish()
    except BaseException as error:  # KeyboardInterrupt and SystemExit too
        outputs_low()
        app.remember(retained.CRASHED)
        if hardware.display:
            hardware.display.off()
        if cause != retained.CRASHED:  # a crash at every boot must not wear the flash out
            store.make_folder()
            with open(DATA + "/crash.txt", "w") as file:
                sys.print_exception(error, file)
    finally:
        machine.reset()


def _loop(app: App, watchdog: machine.WDT) -> None:
    due_us = ticks_us()
    while app.step(due_us):  # pyright: ignore[reportArgumentType]
        watchdog.feed()
        due_us = ticks_add(due_us, _PERIOD_US)
        wait_us = ticks_diff(due_us, ticks_us())
        if wait_us <= 0:
            due_us = ticks_us()  # missed ticks are not made up: the core works from the measured time
        else:
            sleep_us(wait_us)
