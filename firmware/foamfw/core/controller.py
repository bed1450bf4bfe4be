"""One tick: raw inputs -> measurements -> models -> modes and loops -> interlock -> outputs."""

from foamfw.const import TYPE_CHECKING, const
from foamfw.core.alarm_table import LOOP_STALLED, SENSOR_SELECTOR, SYSTEM
from foamfw.core.alarms import AlarmManager
from foamfw.core.dosing import Dosing
from foamfw.core.interlock import Interlock
from foamfw.core.params import CAFS
from foamfw.core.readings import Readings
from foamfw.core.sensors import Sensors
from foamfw.core.settings import Settings
from foamfw.core.signals import FLUSH, OFF, TICK_MS, TIME_MASK, WATER, Inputs, Outputs, Status
from foamfw.core.totals import Totals

if TYPE_CHECKING:
    from foamfw.core.cafs.unit import Cafs
    from foamfw.core.generator.unit import Generator

_LONGEST_TICK_MS = const(2000)
_STALL_MS = const(100)
_STANDSTILL_MS = const(2000)
_MOST_PULSES = const(0xFFFFF)


def unit_class(kind: int) -> "type[Cafs] | type[Generator]":
    """The half of the controller that is particular to a kind of unit. The other is never loaded."""
    if kind == CAFS:
        from foamfw.core.cafs.unit import Cafs

        return Cafs
    from foamfw.core.generator.unit import Generator

    return Generator


class Controller:
    """A unit's control logic. Make it from `profile.settings()`, and call `tick` every 10 ms.

    Sensors, the air pressure, the margin, alarms and the interlock run on every tick. The other jobs
    take turns, one a tick, which keeps the longest tick short.

    The other arguments are private.
    With `monitor_only` it watches recorded pressures and flow, and drives nothing; set `outputs.air_open`
    to say whether the air was on. `averaged` says that those pressures are a unit's own means.
    `converter_flaws` are those of a chip's own converter, as `Sensor` takes them.
    """

    def __init__(
        self,
        settings: Settings,
        monitor_only: bool = False,
        averaged: bool = False,
        converter_flaws: "tuple[int, int]" = (0, 0),
    ) -> None:
        self.settings = settings
        self.outputs = Outputs()
        self.status = status = Status()
        self.alarms = AlarmManager(status, self.outputs)
        self._readings = readings = Readings()
        self.totals = Totals(settings, status, readings)
        self._drives = not monitor_only
        self._sensors = Sensors(status, readings, averaged, converter_flaws)
        self._dosing = Dosing(status, readings)
        self._interlock = Interlock(settings)
        self._fitted = -1
        self._last_ms: int | None = None
        self._clock_ms = 0
        self._still_ms = 0  # after a reset, assume flow until it is seen not to
        status.flowing = 1
        self.configure()

    def configure(self) -> None:
        """Take up changed settings, keeping every loop's state. Only a change of hardware allocates."""
        settings = self.settings
        doses = self._drives and settings.has_dosing == 1
        option = settings.has_air_meter if settings.kind == CAFS else settings.has_throttle
        has_option = self._drives and option == 1
        fitted = settings.kind << 2 | has_option << 1 | doses
        if fitted != self._fitted:
            self._fitted = fitted
            self._assemble(doses, has_option)
        self._sensors.configure(settings, self._drives)
        self._dosing.configure(settings)
        self._unit.configure(settings)
        self._interlock.configure(settings)

    def _assemble(self, doses: bool, has_option: bool) -> None:
        status, readings = self.status, self._readings
        status.p_air_pa = status.temperature_c = status.concentrate_ppm = status.limit_pa = None
        status.margin_pa = status.margin_permille = status.time_to_loss_ms = status.restore_inlet_pa = None
        status.margin_hold = status.air_ml_s = None
        status.starting = status.concentrate_ul_s = status.alarms_active_2 = 0
        self.outputs.throttle_raise = self.outputs.throttle_lower = 0
        readings.concentrate_ul_s = readings.concentrate_ppm = self._dosing.duty = 0
        self._unit = unit = unit_class(self.settings.kind)(
            status, readings, self.outputs, self._sensors, self.alarms, self._drives
        )
        if has_option:
            unit.fit_option()
        self._flow = unit.flow
        jobs = unit.jobs + ([self._dosing.measure, self._dosing.control] if doses else [])
        jobs.append(self._keep_books)
        if unit.frequent_job:
            for index in range(len(jobs) - 1, 0, -3):
                jobs.insert(index, unit.frequent_job)
        self._jobs = jobs
        self._ran_ms = [self._clock_ms] * len(jobs)
        self._job_conditions = [0] * len(jobs)  # each stands until that job's next turn
        self._turn = self._slow_conditions = 0

    def tick(self, inputs: Inputs) -> None:
        """Overwrite `outputs` and `status`, for the time that has passed by `inputs.time_ms`."""
        status, outputs, readings = self.status, self.outputs, self._readings
        dosing = self._dosing
        last_ms = self._last_ms
        self._last_ms = now_ms = inputs.time_ms
        dt_ms = TICK_MS if last_ms is None else (now_ms - last_ms) & TIME_MASK
        conditions = inputs.system_alarms & SYSTEM
        if dt_ms > _STALL_MS:
            dt_ms = min(dt_ms, _LONGEST_TICK_MS)
            conditions |= LOOP_STALLED if status.flowing and self._drives else 0

        conditions |= self._sensors.read(inputs, dt_ms)
        self._flow.update(inputs.flow_pulses, dt_ms)
        dosing.pulses = dosing.pulses + (inputs.concentrate_pulses & 0xFFFF) & _MOST_PULSES
        selector = inputs.selector
        if selector is not None and OFF <= selector <= FLUSH:
            status.mode = selector
        else:  # between positions it keeps the mode, until that has gone on too long to be a turn
            conditions |= SENSOR_SELECTOR
            if status.alarms_active & SENSOR_SELECTOR:
                status.mode = WATER
        conditions |= self._take_turn(inputs, dt_ms)  # on the outputs as the interlock left them
        conditions |= self._unit.tick(inputs, dt_ms)
        outputs.dosing_duty = dosing.duty

        self.alarms.update(conditions, inputs.acknowledge, dt_ms)
        if self._drives:
            self._interlock.apply(status, readings, inputs.confirm, dt_ms, outputs)

        if not outputs.air_open:
            status.expansion_x100 = status.expansion_error_x100 = None
        if readings.flow_ml_s != 0 or outputs.air_open or outputs.dosing_duty:
            self._still_ms = 0
        elif self._still_ms < _STANDSTILL_MS:
            self._still_ms += dt_ms
        status.flowing = 1 if self._still_ms < _STANDSTILL_MS else 0

    def _take_turn(self, inputs: Inputs, dt_ms: int) -> int:
        """Run the next slow job, on the time since it last ran. Returns the conditions of them all."""
        turn = self._turn
        self._turn = (turn + 1) % len(self._jobs)
        self._clock_ms = clock_ms = (self._clock_ms + dt_ms) & 0xFFFF
        dt_ms = (clock_ms - self._ran_ms[turn]) & 0xFFFF
        self._ran_ms[turn] = clock_ms
        conditions = self._jobs[turn](inputs, dt_ms if dt_ms < _LONGEST_TICK_MS else _LONGEST_TICK_MS)
        if conditions != self._job_conditions[turn]:
            self._job_conditions[turn] = conditions
            for each in self._job_conditions:
                conditions |= each
            self._slow_conditions = conditions
        return self._slow_conditions

    def _keep_books(self, inputs: Inputs, dt_ms: int) -> int:
        self.totals.update(inputs.tank_low, dt_ms)
        return self._sensors.review()
