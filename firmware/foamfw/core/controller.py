"""One tick: raw inputs -> measurements -> models -> modes and loops -> interlock -> outputs."""

from foamfw.const import const
from foamfw.core import alarm_table as alarm
from foamfw.core.alarms import AlarmManager
from foamfw.core.balance import Balance
from foamfw.core.cavitation import Cavitation
from foamfw.core.dosing import Dosing
from foamfw.core.flow import Flow
from foamfw.core.interlock import Interlock
from foamfw.core.mixing import Mixing
from foamfw.core.nozzle import Nozzle
from foamfw.core.params import CAFS
from foamfw.core.sensors import Sensors
from foamfw.core.settings import Settings
from foamfw.core.signals import (
    AIR,
    FLUSH,
    FOAM,
    FULL_DUTY,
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

_LONGEST_TICK_MS = const(2000)
_STALL_MS = const(100)
_STANDSTILL_MS = const(2000)
_HOT_DEADBAND_C = const(5)
# With air shut for one of these it will not be back soon, so the crew gets all the water instead.
_NO_FOAM_SOON = alarm.NO_CONCENTRATE | alarm.SENSOR_FLOW | alarm.SENSOR_MISMATCH


class Controller:
    """With `monitor_only` it watches recorded pressures and flow, and drives nothing."""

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
        self._last_ms: int | None = None
        self._still_ms = 0  # after a reset, assume flow until it is seen not to
        self.status.flowing = 1
        self.configure()

    def configure(self) -> None:
        """Take up changed settings, keeping every loop's state."""
        settings = self.settings
        self._nozzle.configure(settings)
        self._sensors.configure(settings, self._drives)
        self._flow.configure(settings, self._drives)
        self._balance.configure(settings)
        self._mixing.configure(settings)
        self._dosing.configure(settings)
        self._cavitation.configure(settings)

    def tick(self, inputs: Inputs) -> None:
        settings, status, outputs = self.settings, self.status, self.outputs
        last_ms, self._last_ms = self._last_ms, inputs.time_ms
        dt_ms = TICK_MS if last_ms is None else min((inputs.time_ms - last_ms) & TIME_MASK, _LONGEST_TICK_MS)

        conditions = inputs.system_alarms & alarm.SYSTEM
        if dt_ms > _STALL_MS and status.flowing and self._drives:
            conditions |= alarm.LOOP_STALLED
        conditions |= self._measure(inputs, dt_ms) | self._select_mode(inputs.selector)

        dosing_mode = status.mode == FOAM or status.mode == SOLUTION
        if settings.kind == CAFS:
            conditions |= self._run_cafs(dt_ms)
        else:
            conditions |= self._cavitation.update(status, dt_ms) * dosing_mode
        dosing = dosing_mode and self._drives and settings.has_dosing == 1
        outputs.dosing_duty = self._dosing.duty(status, dt_ms, dosing)
        conditions |= self._dosing.conditions
        if dosing and inputs.tank_low and settings.has_tank_switch:
            conditions |= alarm.TANK_LOW

        self.alarms.update(conditions, inputs.acknowledge, dt_ms)
        self._interlock.apply(status, self._flow.vouched_ml_s, inputs.confirm, dt_ms, outputs)
        self.alarms.annunciate(outputs, dt_ms)
        self._account(inputs, dt_ms)

    def _measure(self, inputs: Inputs, dt_ms: int) -> int:
        status, outputs, flow = self.status, self.outputs, self._flow
        conditions = self._sensors.update(inputs, status, dt_ms, outputs.regulator_duty > 0)
        self._nozzle.follow(outputs.wet_dry_duty, dt_ms)
        conditions |= flow.update(inputs.flow_pulses, status, dt_ms, self._sensors.drop_is_live())
        # A hose full of air seems to flow backwards for a moment as the pump stops. A generator never does.
        if flow.reversed and (self._nozzle.is_venturi or status.alarms_active & alarm.SENSOR_SWAPPED):
            status.p_water_pa = status.p_out_pa = None
        if self._drives and self.settings.has_dosing:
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

    def _run_cafs(self, dt_ms: int) -> int:
        """Set the outputs to what the mode wants, for the interlock to cut down."""
        status, outputs, mixing = self.status, self.outputs, self._mixing
        foam = status.mode == FOAM
        regulator_duty = self._balance.regulator_duty(status, dt_ms, outputs.regulator_duty > 0)
        if not self._drives:
            return self._balance.conditions(status) if foam and self._flow.vouched_ml_s else 0

        conditions = 0
        if foam and outputs.air_open:
            conditions = self._balance.conditions(status) | mixing.conditions
        if status.temperature_c is not None:
            deadband_c = _HOT_DEADBAND_C if status.alarms_active & alarm.COMPRESSOR_HOT else 0
            if status.temperature_c > self.settings.compressor_hot_c - deadband_c:
                conditions |= alarm.COMPRESSOR_HOT

        throttle = foam and (outputs.air_open == 1 or not status.alarms_active & _NO_FOAM_SOON)
        outputs.wet_dry_duty = mixing.wet_dry_duty(status, dt_ms, throttle)
        outputs.regulator_duty = regulator_duty
        outputs.air_valve_duty = mixing.air_valve_duty(status, self._balance.target_pa) if foam else 0
        if status.mode == AIR:
            outputs.air_valve_duty = FULL_DUTY
        outputs.air_open = 1
        return conditions

    def _account(self, inputs: Inputs, dt_ms: int) -> None:
        status, outputs = self.status, self.outputs
        status.expansion_x100 = status.expansion_error_x100 = None
        if outputs.air_open and status.mode == FOAM:
            self._mixing.report(status)
        self.totals.update(inputs.tank_low, dt_ms)
        if status.flow_ml_s != 0 or outputs.air_open or outputs.dosing_duty:
            self._still_ms = 0
        elif self._still_ms < _STANDSTILL_MS:
            self._still_ms += dt_ms
        status.flowing = 1 if self._still_ms < _STANDSTILL_MS else 0
