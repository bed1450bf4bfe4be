"""From the loaded firmware to the running loop, and the planned ways out of it."""

import gc
from time import sleep_us, ticks_add, ticks_diff, ticks_us

import machine
import micropython

from foamfw.board.hardware import Hardware
from foamfw.board.manifest import MANIFEST, PINS
from foamfw.board.safe import outputs_low
from foamfw.const import const
from foamfw.core.controller import unit_class
from foamfw.runtime.app import App
from foamfw.runtime.imports import drop_start_up_code
from foamfw.runtime.retained import MAINTENANCE, RUNNING, Retained
from foamfw.storage.store import Store

_PERIOD_US = const(10_000)


def start(memory: Retained, failure: str) -> None:
    """Ends only in a reset or an exception. `failure` is what the self-test has found so far."""
    gc.collect()
    # First, for its large buffers.
    store = Store("/data", MANIFEST["unit"], MANIFEST["profile"], MANIFEST.get("name", ""))
    settings = store.settings_file.load()
    if not unit_class(settings.kind).arithmetic_is_sound():
        failure = failure or "arithmetic"
    if not outputs_low():
        failure = failure or "outputs"
    hardware = Hardware(settings)
    PINS.clear()  # every driver has its pins now
    failure = failure or hardware.failure
    memory.tested = not failure
    app = App(hardware, settings, store, memory, MANIFEST)
    if failure:
        app.fail_self_test(failure)
    drop_start_up_code()
    app.collect_garbage()

    micropython.alloc_emergency_exception_buf(200)  # for a traceback while the heap is locked
    micropython.kbd_intr(-1)  # a stray byte on the link must not stop the unit; the link handles Ctrl-C
    hardware.allow_pause()  # starts the watchdog, which the first step then shortens
    try:
        _loop(app)
    except BaseException:
        outputs_low()
        if hardware.display:
            hardware.display.off()
        raise
    _leave(app, memory, app.standstill.leaving)


def _loop(app: App) -> None:
    due_us = ticks_us()
    while app.step(due_us):  # pyright: ignore[reportArgumentType]
        due_us = ticks_add(due_us, _PERIOD_US)
        wait_us = ticks_diff(due_us, ticks_us())
        if wait_us <= 0:
            due_us = ticks_us()  # missed ticks are not made up: the core works from the measured time
        else:
            sleep_us(wait_us)


def _leave(app: App, memory: Retained, cause: int) -> None:
    while cause == RUNNING:  # a hang on request, to prove the heartbeat and the watchdog
        sleep_us(_PERIOD_US)
    outputs_low()
    memory.strikes = 0
    app.remember(cause)
    if app.screen:
        app.screen.notice = "MAINTENANCE" if cause == MAINTENANCE else "RESTARTING"
        app.screen.finish()
    machine.reset()
