"""The application: the control tick, and in the time left over, one chore.

While the unit flows a step allocates nothing, because a garbage collection outlasts a tick.
Flash writes and collections wait for a standstill.
"""

from foamfw import __version__
from foamfw.const import TYPE_CHECKING, const
from foamfw.core import alarm_table as alarm
from foamfw.core.controller import Controller
from foamfw.core.settings import Settings
from foamfw.core.signals import OFF, TICK_MS, TIME_MASK, WATER, Inputs, Outputs, Status
from foamfw.link.bench import Bench
from foamfw.link.download import DownloadVerbs
from foamfw.link.lines import Reply, Request
from foamfw.link.link import FLOWING, Link
from foamfw.link.parameters import ParameterVerbs, describe
from foamfw.panel.buttons import Buttons
from foamfw.panel.screen import Screen
from foamfw.runtime import retained
from foamfw.runtime.timing import Timing
from foamfw.storage.store import Store

if TYPE_CHECKING:
    from foamfw.board.hardware import Hardware

PROTOCOL = const(1)
_BYTE_US = const(90)  # to poll for a byte and move it
_RESERVE_US = const(1200)
_REST_TICKS = const(100)  # between rounds of housekeeping
_RETRY_TICKS = const(3000)
_GOODBYE_TICKS = const(50)  # for a host to take its last reply


class App:
    def __init__(
        self,
        hardware: "Hardware",
        settings: Settings,
        store: Store,
        memory: retained.Retained,
        manifest: dict,
    ) -> None:
        self._hardware = hardware
        self._store = store
        self._memory = memory
        self._manifest = manifest
        self._inputs = Inputs()
        self._dead_outputs = Outputs()
        self._self_test = 0
        self._turn = 0
        self._rest_ticks = 0
        self._untidy = False
        self._leave_ticks = 0
        self.leaving = 0  # RESTART or MAINTENANCE, once that has been asked for
        self.timing = Timing()

        store.events.add("boot", retained.CAUSES[memory.cause])
        if memory.unplanned():
            settings.update({"expansion": memory.expansion_x100, "concentrate": memory.concentrate_ppm})
        self.controller = controller = Controller(settings)
        tank_ml = memory.tank_ml if memory.unplanned() else store.tank_ml
        if tank_ml is not None:
            controller.status.tank_ml = tank_ml

        self._buttons = Buttons(controller, store.events)
        self.screen = Screen(hardware.display, settings, controller.status) if hardware.display else None
        self._bench = Bench(hardware.ticks_us, self._in_service)
        parameters, download = ParameterVerbs(controller, store), DownloadVerbs(controller.status, store)
        verbs = [
            ("bench", self._bench.verb),
            ("status", self._status),
            ("id", self._identify),
            ("stats", self._stats),
            ("describe", describe),
            ("get", parameters.get),
            ("set", parameters.set),
            ("save", parameters.save),
            ("file", download.file),
            ("read", download.read),
            ("acknowledge", self._acknowledge),
            ("refill", self._refill),
            ("restart", lambda request, reply: self._leave(retained.RESTART)),
            ("maintenance", lambda request, reply: self._leave(retained.MAINTENANCE)),
        ]
        self._link = Link(hardware.port, verbs, self._telemetry)
        hardware.switches.poll(self._inputs)
        self._inputs.system_alarms = self._system_alarms() | (alarm.RESTARTED if memory.unplanned() else 0)
        self.remember(retained.RUNNING)
        self.timing.heap_free = hardware.collect_garbage()

    def fail_self_test(self, what: str) -> None:
        self._self_test = alarm.SELF_TEST_FAILED
        self._inputs.system_alarms |= alarm.SELF_TEST_FAILED
        self._store.events.add("self-test", what)

    def remember(self, cause: int) -> None:
        """Leave word for the next boot."""
        memory, settings = self._memory, self.controller.settings
        memory.expansion_x100 = settings.expansion_x100
        memory.concentrate_ppm = settings.concentrate_ppm
        memory.tank_ml = self.controller.status.tank_ml
        self._hardware.retain(memory.words(cause))

    def step(self, due_us: int) -> bool:
        """One tick and its chores. Returns False when it is time to reset for `leaving`."""
        hardware, timing = self._hardware, self.timing
        started_us = hardware.ticks_us()
        self._control()
        timing.note_tick((hardware.ticks_us() - started_us) & TIME_MASK)
        hardware.convert()
        paused = self._chores()
        hardware.convert()
        used_us = (hardware.ticks_us() - (started_us if paused else due_us)) & TIME_MASK
        self._link.exchange(1000 if paused else (TICK_MS * 1000 - _RESERVE_US - used_us) // _BYTE_US)
        hardware.convert()
        timing.note_step((hardware.ticks_us() - due_us) & TIME_MASK, paused)
        return not self.leaving or self._lingering()

    def _control(self) -> None:
        inputs, outputs = self._inputs, self.controller.outputs
        self._hardware.read(inputs)
        if self._bench.active:
            inputs.selector = OFF
        self.controller.tick(inputs)
        if self._buttons.lamp_test:
            outputs.horn = outputs.lamp = 1
        self._hardware.write(self._dead_outputs if self._bench.active else outputs)

    def _system_alarms(self) -> int:
        display = self._hardware.display
        return (
            self._self_test
            | (alarm.SETTINGS_CORRUPT if self._store.settings_file.corrupt else 0)
            | (alarm.STORAGE_FAULT if self._store.failing else 0)
            | (alarm.DISPLAY_FAULT if display and not display.working else 0)
        )

    def _chores(self) -> bool:
        """Returns whether they took a pause that only a unit at a standstill can afford."""
        status, inputs, link = self.controller.status, self._inputs, self._link
        inputs.system_alarms = self._system_alarms()
        self._store.events.observe(status, inputs.time_ms)
        if self._bench.active:
            self._bench.watch()
        if link.interrupted and status.mode <= WATER and not self._bench.active:
            self._leave(retained.MAINTENANCE)

        # The link may have the even turns and the panel has the odd ones, so neither can starve the other.
        self._turn = turn = (self._turn + 1) % 10
        if turn & 1:
            self._hardware.switches.poll(inputs)
            self._buttons.update(inputs, self._hardware.switches.preset)
        elif link.work():
            self._untidy = self._untidy or not (status.flowing or self._bench.active)
            return not status.flowing
        if turn == 1:
            self._store.recorder.sample(status, inputs.time_ms)
            self.remember(retained.RUNNING)
        elif turn == 5 and not status.flowing and self._keep_house():
            return True
        elif self.screen:
            self.screen.lamp_test = self._buttons.lamp_test
            self.screen.notice = "BENCH TEST" if self._bench.active else ""
            self.screen.step()
        return False

    def _keep_house(self) -> bool:
        """Write one file, or else collect the garbage. Returns whether there was anything to do."""
        store, status = self._store, self.controller.status
        if self._rest_ticks > 0:
            self._rest_ticks -= 10
            return False
        if store.behind(status):
            store.catch_up(status)
            self._untidy = True
            if store.failing:
                self._rest_ticks = _RETRY_TICKS
        elif self._untidy:
            self.timing.heap_free = self._hardware.collect_garbage()
            self._untidy = False
            self._rest_ticks = _REST_TICKS
        else:
            return False
        return True

    def _in_service(self) -> "str | None":
        """The refusal for anything that would take the unit out of service."""
        status = self.controller.status
        if status.flowing:
            return FLOWING
        if status.mode > WATER and (status.p_water_pa or 0) >= self.controller.settings.running_pressure_pa:
            return "flowing the line is charged; stop the pump or select off"
        return None

    def _leave(self, cause: int) -> "str | None":
        refusal = self._in_service()
        if not refusal and not self.leaving:
            self.leaving = cause
            self._leave_ticks = _GOODBYE_TICKS
            self._rest_ticks = 0
        return refusal

    def _lingering(self) -> bool:
        """Stay for the last reply and the last writes. Flow starting calls the whole thing off."""
        self._leave_ticks -= 1
        if self._in_service():
            self.leaving = 0
            return True
        unwritten = self._store.behind(self.controller.status) and not self._store.failing
        return unwritten or self._leave_ticks > (_GOODBYE_TICKS - 5 if self._link.idle() else 0)

    def _telemetry(self, reply: Reply) -> None:
        reply.number(self._inputs.time_ms)
        reply.fields(self.controller.outputs, Outputs.FIELDS)
        reply.fields(self.controller.status, Status.FIELDS)

    def _status(self, request: Request, reply: Reply) -> None:
        self._telemetry(reply)

    def _identify(self, request: Request, reply: Reply) -> None:
        reply.text("foamctl")
        reply.number(PROTOCOL)
        reply.text(__version__)
        reply.text(self._manifest["build"])
        reply.text(self._manifest["board"])
        reply.number(self._store.boot)
        reply.text(self._manifest["unit"])

    def _stats(self, request: Request, reply: Reply) -> None:
        reply.fields(self.timing, Timing.FIELDS)
        reply.number(self._link.rejected_lines())
        reply.number(self._link.dropped_frames)

    def _acknowledge(self, request: Request, reply: Reply) -> None:
        self.controller.alarms.acknowledge()

    def _refill(self, request: Request, reply: Reply) -> None:
        self.controller.totals.refill()
        self._store.events.add("refill")
