"""The application: the control tick, and in the time left over, one chore.

While the unit flows a step runs with the heap locked, because a garbage collection outlasts a tick.
"""

from foamfw.const import TYPE_CHECKING, const
from foamfw.core import alarm_table as alarm
from foamfw.core.controller import Controller
from foamfw.core.settings import Settings
from foamfw.core.signals import FOAM, OFF, SOLUTION, TIME_MASK, WATER, Inputs, Outputs
from foamfw.link.lines import Reply, Request
from foamfw.link.link import FLOWING, Link
from foamfw.link.parameters import ParameterVerbs
from foamfw.link.unit import UnitVerbs
from foamfw.panel.buttons import Buttons
from foamfw.panel.screen import Screen
from foamfw.runtime.retained import CAUSES, MAINTENANCE, POWER_ON, RESTART, RUNNING, Retained
from foamfw.runtime.standstill import Standstill
from foamfw.runtime.timing import Timing
from foamfw.storage.store import Store

if TYPE_CHECKING:
    from foamfw.board.hardware import Hardware
    from foamfw.link.bench import Bench

_LINK_UNTIL_US = const(8500)  # into the tick; the rest is in reserve
_SETTLING_TICKS = const(100)
_PROVEN_TICKS = const(1000)


class App:
    def __init__(
        self, hardware: "Hardware", settings: Settings, store: Store, memory: Retained, manifest: dict
    ) -> None:
        self._hardware = hardware
        self._store = store
        self._memory = memory
        self._inputs = Inputs()
        self._dead_outputs = Outputs()
        self._failure = ""  # of the self-test
        self._turn = 0
        self._bench: Bench | None = None
        self._on_bench = False
        self._timing = Timing()

        self.from_cold = memory.cause == POWER_ON
        self._news = 0  # the alarms that tell of this start
        if memory.unplanned():
            self._news = alarm.RESTARTED | (alarm.HOLD_DROPPED if memory.holding else 0)
        store.allow_pause = hardware.allow_pause
        store.events.add("boot", CAUSES[memory.cause])
        if memory.unplanned():
            settings.update({"expansion": memory.expansion_x100, "concentrate": memory.concentrate_ppm})
        self.controller = controller = Controller(settings, False, False, hardware.converter_flaws)
        tank_ml = memory.tank_ml if memory.unplanned() else store.tank_ml
        if tank_ml is not None:
            controller.status.tank_ml = tank_ml

        self.standstill = Standstill(controller, store, self.collect_garbage)
        self.screen = Screen(hardware.display, settings, controller.status) if hardware.display else None
        self._buttons = Buttons(controller, store.events)
        self._link = self._open_link(manifest)
        self._modbus = None
        if hardware.uart:
            from foamfw.link.modbus import Modbus

            self._modbus = Modbus(hardware.uart, settings, controller.status)
        hardware.switches.poll(self._inputs)
        self._inputs.system_alarms = self._system_alarms()
        self.remember(RUNNING)

    def _open_link(self, manifest: dict) -> Link:
        unit = UnitVerbs(self.controller, self._inputs, self._store, manifest)
        parameters = ParameterVerbs(self.controller, self._store, self._hardware.help_file)
        verbs = [
            ("bench", self._bench_verb),
            ("status", unit.status),
            ("id", unit.identify),
            ("acknowledge", unit.acknowledge),
            ("refill", unit.refill),
            ("stats", self._stats),
            ("health", self._health),
            ("describe", parameters.describe),
            ("get", parameters.get),
            ("set", parameters.set),
            ("save", parameters.save),
            ("file", lambda request, reply: self._download("file", request, reply)),
            ("read", lambda request, reply: self._download("read", request, reply)),
            ("restart", lambda request, reply: self.standstill.leave(RESTART)),
            ("hang", lambda request, reply: self.standstill.leave(RUNNING)),
            ("maintenance", lambda request, reply: self.standstill.leave(MAINTENANCE)),
        ]
        return Link(self._hardware, verbs, unit.status)

    def fail_self_test(self, what: str) -> None:
        self._failure = what
        self._inputs.system_alarms |= alarm.SELF_TEST_FAILED
        self._store.events.add("self-test", what)

    def remember(self, cause: int) -> None:
        """Leave word for the next boot."""
        memory, settings = self._memory, self.controller.settings
        memory.expansion_x100 = settings.expansion_x100
        memory.concentrate_ppm = settings.concentrate_ppm
        memory.tank_ml = self.controller.status.tank_ml
        memory.holding = bool(self.controller.status.margin_hold)
        self._hardware.retain(memory.words(cause))

    def step(self, due_us: int) -> bool:
        """One tick and its chores. Returns False when it is time to reset for `standstill.leaving`."""
        try:
            self._step(due_us)
        except MemoryError:
            if self._timing.allocated:
                raise
            # That is a bug, but no reason to stop the foam. From now on it risks a collection instead.
            self._timing.allocated = 1
            self._store.events.add("lost", "heap lock", 1)
            self._step(due_us)
        finally:
            self._hardware.lock_heap(False)
        self._hardware.end_step(not self.controller.status.alarms_active & alarm.WATER_ONLY)
        return not self.standstill.leaving or self.standstill.lingers(self._link.idle())

    def _step(self, due_us: int) -> None:
        hardware, timing = self._hardware, self._timing
        hardware.lock_heap(not timing.allocated)
        hardware.convert()
        started_us = hardware.ticks_us()
        self._control()
        timing.note_tick((hardware.ticks_us() - started_us) & TIME_MASK)
        if not self.controller.status.flowing:
            hardware.lock_heap(False)
        hardware.convert()
        may_pause = self._chores()
        hardware.convert()
        self._link.exchange(due_us, _LINK_UNTIL_US)
        timing.note_step((hardware.ticks_us() - due_us) & TIME_MASK, may_pause)

    def _control(self) -> None:
        inputs, controller, hardware = self._inputs, self.controller, self._hardware
        hardware.read(inputs)
        if self._on_bench:
            inputs.selector = OFF
        controller.tick(inputs)
        if self._buttons.lamp_test:
            controller.outputs.horn = controller.outputs.lamp = 1
        hardware.write(self._dead_outputs if self._on_bench else controller.outputs)

    def _chores(self) -> bool:
        """Returns whether they were of the slow kind that only a unit at a standstill does."""
        status, inputs, link = self.controller.status, self._inputs, self._link
        inputs.system_alarms = self._system_alarms()
        self._store.events.observe(status, inputs.time_ms)
        if self._timing.ticks % _SETTLING_TICKS == 0:
            self._settle()
        if self._bench and self._on_bench:
            self._on_bench = self._bench.watch()
        elif link.interrupted and status.mode <= WATER:
            self.standstill.leave(MAINTENANCE)

        # The link may have the even turns and the panel has the odd ones, so neither can starve the other.
        # Modbus may take the time of any one turn in three.
        served = self._modbus and self._modbus.serve(inputs.time_ms)
        self._turn = turn = (self._turn + 1) % 10
        if turn & 1:
            self._hardware.switches.poll(inputs)
            self._buttons.update(inputs)
        elif not served and link.work():
            if not status.flowing and not self._on_bench:
                self.standstill.untidy = True
            return not status.flowing
        if turn == 1:
            self._store.recorder.sample(status, inputs.time_ms)
            self.remember(RUNNING)
        elif turn == 5 and self.standstill.keep_house():
            return True
        elif self.screen and not served:
            self.screen.lamp_test = self._buttons.lamp_test
            self.screen.notice = "BENCH TEST" if self._on_bench else ""
            self.screen.step()
        return False

    def _settle(self) -> None:
        """Call once a second. After the first, this start has worked and `RESTARTED` has been seen.

        A brown-out leaves no word, and looks like any power-on. A pump that is running gives it away,
        and then the margin hold may have been engaged.
        """
        status = self.controller.status
        ticks, memory = self._timing.ticks, self._memory
        if ticks >= _PROVEN_TICKS:
            memory.strikes = 0
        elif ticks == _SETTLING_TICKS and memory.strikes:
            memory.strikes -= 1
        pumping = status.flow_ml_s or (status.p_water_pa or 0) >= self.controller.settings.running_pressure_pa
        self._news = 0
        if self.from_cold and pumping and SOLUTION <= status.mode <= FOAM:
            may_have_held = status.mode == FOAM and status.margin_hold is not None
            self._news = alarm.RESTARTED | (alarm.HOLD_DROPPED if may_have_held else 0)
        self.from_cold = False

    def _system_alarms(self) -> int:
        display = self._hardware.display
        return (
            (alarm.SELF_TEST_FAILED if self._failure else 0)
            | self._news
            | (alarm.SETTINGS_CORRUPT if self._store.settings_file.corrupt else 0)
            | (alarm.STORAGE_FAULT if self._store.failing else 0)
            | (alarm.DISPLAY_FAULT if display and not display.working else 0)
        )

    def collect_garbage(self) -> None:
        self._timing.heap_free = self._hardware.collect_garbage()

    def _download(self, verb: str, request: Request, reply: Reply) -> "str | None":
        """Opening a file allocates and takes milliseconds, so this waits for a standstill."""
        if self.controller.status.flowing:
            return FLOWING
        from foamfw.link.download import DownloadVerbs  # most jobs never need it

        return getattr(DownloadVerbs(self.controller.status, self._store), verb)(request, reply)

    def _bench_verb(self, request: Request, reply: Reply) -> "str | None":
        if self._bench is None:
            if self.standstill.refusal():
                return self.standstill.refusal()
            from foamfw.link.bench import Bench  # a unit in service has better uses for the memory

            self._bench = Bench(self._hardware, self.standstill.refusal)
        refusal = self._bench.verb(request, reply)
        self._on_bench = self._bench.active
        return refusal

    def _health(self, request: Request, reply: Reply) -> None:
        self._hardware.report_health(reply)
        reply.text(";")
        if self._failure:
            reply.text(self._failure)

    def _stats(self, request: Request, reply: Reply) -> None:
        reply.fields(self._timing, Timing.FIELDS)
        reply.number(self._link.rejected_lines())
        reply.number(self._link.dropped_frames)
