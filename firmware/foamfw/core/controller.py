"""One tick: raw inputs -> measurements -> models -> modes and loops -> interlock -> outputs."""

from foamfw.const import TYPE_CHECKING, const
from foamfw.core import alarm_table as alarm
from foamfw.core.alarms import AlarmManager
from foamfw.core.balance import Balance
from foamfw.core.cavitation import Cavitation
from foamfw.core.dosing import Dosing
from foamfw.core.fixed import clamp
from foamfw.core.flow import Flow
from foamfw.core.interlock import Interlock
from foamfw.core.mixing import Mixing
from foamfw.core.nozzle import Nozzle
from foamfw.core.params import CAFS
from foamfw.core.sensors import Sensors
from foamfw.core.settings import Settings
from foamfw.core.signals import (
    FLUSH,
    FOAM,
    OFF,
    SOLUTION,
    TICK_MS,
    TIME_MASK,
    WATER,
    Inputs,
    Outputs,
    Status,
)
from foamfw.core.totals import Totals

if TYPE_CHECKING:
    from collections.abc import Callable

_LONGEST_TICK_MS = const(2000)
_STALL_MS = const(100)
_STANDSTILL_MS = const(2000)
# With air shut for one of these it will not be back soon, so the crew gets all the water instead.
_NO_FOAM_SOON = alarm.NO_CONCENTRATE | alarm.SENSOR_FLOW | alarm.SENSOR_MISMATCH


class _Turn:
    """A slow job. It keeps its alarm conditions until its next turn."""

    def __init__(self, job: "Callable[[Inputs, int], int]") -> None:
        self.job = job
        self.last_ms = 0
        self.conditions = 0


class Controller:
    """Sensors, feed-forward, alarms and the interlock run on every tick. The slow loops take turns,
    one a tick, which keeps the longest tick short.

    With `monitor_only` it watches recorded pressures and flow, and drives nothing.
    """

    def __init__(self, settings: Settings, monitor_only: bool = False) -> None:
        self.settings = settings
        self.outputs = Outputs()
        self.status = Status()
        self.alarms = AlarmManager(self.status)
        self.totals = Totals(settings, self.status)
        self._drives = not monitor_only
        self._nozzle = Nozzle()
        self._sensors = Sensors()
        self._flow = Flow(self._nozzle)
        self._balance = Balance()
        self._mixing = Mixing(self._nozzle, self._flow)
        self._dosing = Dosing()
        self._cavitation = Cavitation(self._nozzle)
        self._interlock = Interlock(settings)
        jobs = (
            self._check_flow,
            self._dose,
            self._watch_air,
            self._trim_air,
            self._judge_foam,
            self._account,
        )
        self._turns = tuple(_Turn(job) for job in jobs)
        self._next_turn = 0
        self._slow_conditions = 0
        self._last_ms: int | None = None
        self._clock_ms = 0
        self._still_ms = 0  # after a reset, assume flow until it is seen not to
        self.status.flowing = 1
        self.configure()

    def configure(self) -> None:
        """Take up changed settings, keeping every loop's state. It allocates nothing."""
        settings = self.settings
        self._is_cafs = settings.kind == CAFS
        self._doses = self._drives and settings.has_dosing == 1
        self._nozzle.configure(settings)
        self._sensors.configure(settings, self._drives)
        self._flow.configure(settings, self._drives)
        self._balance.configure(settings, self._drives)
        self._mixing.configure(settings)
        self._dosing.configure(settings)
        self._cavitation.configure(settings)
        self._interlock.configure(settings)

    def tick(self, inputs: Inputs) -> None:
        status, outputs = self.status, self.outputs
        last_ms = self._last_ms
        self._last_ms = now_ms = inputs.time_ms
        dt_ms = TICK_MS if last_ms is None else clamp((now_ms - last_ms) & TIME_MASK, 0, _LONGEST_TICK_MS)

        conditions = inputs.system_alarms & alarm.SYSTEM
        if dt_ms > _STALL_MS and status.flowing and self._drives:
            conditions |= alarm.LOOP_STALLED
        conditions |= self._measure(inputs, dt_ms) | self._select_mode(inputs.selector)
        conditions |= self._take_turn(inputs, dt_ms)
        if self._is_cafs:
            self._ask_for_air()
        else:
            generator_conditions = self._cavitation.update(status, dt_ms)
            if status.mode == FOAM or status.mode == SOLUTION:
                conditions |= generator_conditions
        outputs.dosing_duty = self._dosing.duty

        self.alarms.update(conditions, inputs.acknowledge, dt_ms)
        self._interlock.apply(status, self._flow.vouched_ml_s, inputs.confirm, dt_ms, outputs)
        self.alarms.annunciate(outputs, dt_ms)

        if not outputs.air_open:
            status.expansion_x100 = status.expansion_error_x100 = None
        if status.flow_ml_s != 0 or outputs.air_open or outputs.dosing_duty:
            self._still_ms = 0
        elif self._still_ms < _STANDSTILL_MS:
            self._still_ms += dt_ms
        status.flowing = 1 if self._still_ms < _STANDSTILL_MS else 0

    def _measure(self, inputs: Inputs, dt_ms: int) -> int:
        status, sensors, flow = self.status, self._sensors, self._flow
        conditions = sensors.read_pressures(inputs, status, dt_ms, self.outputs.regulator_duty)
        conditions |= flow.update(inputs.flow_pulses, status, dt_ms, sensors.drop_is_live)
        # A hose full of air seems to flow backwards for a moment as the pump stops. A generator never does.
        if flow.reversed and (not self._is_cafs or status.alarms_active & alarm.SENSOR_SWAPPED):
            status.p_water_pa = status.p_out_pa = None
        if self._doses:
            self._dosing.measure(inputs.concentrate_pulses, status, dt_ms)
        return conditions

    def _select_mode(self, selector: "int | None") -> int:
        """A selector between positions keeps the mode, until that has gone on too long to be a turn."""
        if selector is not None and OFF <= selector <= FLUSH:
            self.status.mode = selector
            return 0
        if self.status.alarms_active & alarm.SENSOR_SELECTOR:
            self.status.mode = WATER
        return alarm.SENSOR_SELECTOR

    def _ask_for_air(self) -> None:
        """Set the air side to what the mode wants, for the interlock to cut down."""
        status, outputs, balance = self.status, self.outputs, self._balance
        regulator_duty = balance.regulator_duty(status)
        if self._drives:
            outputs.air_open = 1
            outputs.regulator_duty = regulator_duty
            outputs.wet_dry_duty = self._mixing.wet_dry_duty
            outputs.air_valve_duty = self._mixing.air_valve_duty(status, balance.target_pa)

    def _take_turn(self, inputs: Inputs, dt_ms: int) -> int:
        """Run the next slow job, on the time since it last ran. Returns the conditions of them all."""
        turns = self._turns
        turn = turns[self._next_turn]
        self._next_turn = (self._next_turn + 1) % len(turns)
        self._clock_ms = clock_ms = (self._clock_ms + dt_ms) & 0xFFFF
        conditions = turn.job(inputs, clamp((clock_ms - turn.last_ms) & 0xFFFF, 0, _LONGEST_TICK_MS))
        turn.last_ms = clock_ms
        if conditions != turn.conditions:
            turn.conditions = conditions
            self._slow_conditions = 0
            for each in turns:
                self._slow_conditions |= each.conditions
        return self._slow_conditions

    def _check_flow(self, inputs: Inputs, dt_ms: int) -> int:
        self._nozzle.follow(self.outputs.wet_dry_duty, dt_ms)
        return self._flow.cross_check(self.status, dt_ms)

    def _dose(self, inputs: Inputs, dt_ms: int) -> int:
        status = self.status
        wanted = self._doses and (status.mode == FOAM or status.mode == SOLUTION)
        wanted = wanted and not status.alarms_active & alarm.WATER_ONLY
        tank_low = wanted and inputs.tank_low and self.settings.has_tank_switch
        return self._dosing.control(status, dt_ms, wanted) | (alarm.TANK_LOW if tank_low else 0)

    def _watch_air(self, inputs: Inputs, dt_ms: int) -> int:
        status = self.status
        conditions = self._sensors.read_temperature(inputs, status, dt_ms)
        foaming = self.outputs.air_open if self._drives else self._is_cafs and self._flow.vouched_ml_s
        return (
            conditions | self._balance.conditions(status) if foaming and status.mode == FOAM else conditions
        )

    def _trim_air(self, inputs: Inputs, dt_ms: int) -> int:
        status, outputs = self.status, self.outputs
        if self._is_cafs:
            self._balance.trim(status, dt_ms, outputs.regulator_duty > 0)
            throttle = status.mode == FOAM and (
                outputs.air_open == 1 or not status.alarms_active & _NO_FOAM_SOON
            )
            self._mixing.set_wet_dry(status, dt_ms, throttle)
        return 0

    def _judge_foam(self, inputs: Inputs, dt_ms: int) -> int:
        if not self._is_cafs:
            self._cavitation.check_supply(self.status)
        return self._mixing.report(self.status) if self.outputs.air_open and self.status.mode == FOAM else 0

    def _account(self, inputs: Inputs, dt_ms: int) -> int:
        self.totals.update(inputs.tank_low, dt_ms)
        return 0
