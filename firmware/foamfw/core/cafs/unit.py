"""The half of the controller that only a CAFS has: the air side, and the wet/dry valve."""

from foamfw.const import TYPE_CHECKING, const
from foamfw.core import alarm_table as alarm
from foamfw.core.alarms import AlarmManager
from foamfw.core.analog import FELL, MEAN, QUICK, ROSE, confront, set_limits
from foamfw.core.cafs import kernels, models
from foamfw.core.cafs.balance import Balance
from foamfw.core.cafs.holdups import Holdups
from foamfw.core.cafs.mixing import Mixing
from foamfw.core.cafs.wet_dry import WetDry
from foamfw.core.fixed import lowpass
from foamfw.core.flow import Flow
from foamfw.core.pump import Pump
from foamfw.core.readings import Readings
from foamfw.core.sensors import Sensor, Sensors
from foamfw.core.settings import Settings
from foamfw.core.signals import FOAM, HELD_HOT, HELD_UNIT_FAULT, Inputs, Outputs, Status

if TYPE_CHECKING:
    from foamfw.core.cafs.air_meter import AirMeter

_TEMPERATURE_MS = const(400)
_TEMPERATURE_NOISE_COUNTS = const(900)  # 1.9 % of its range, as a temperature does not ripple
_HOT_DEADBAND_C = const(5)
_MOVED = ROSE | FELL
# With air shut for one of these it will not be back soon, so the crew gets all the water instead.
_NO_FOAM_SOON = alarm.NO_CONCENTRATE | alarm.SENSOR_FLOW | alarm.SENSOR_MISMATCH | alarm.WATER_LOST


class Cafs:
    def __init__(
        self,
        status: Status,
        readings: Readings,
        outputs: Outputs,
        sensors: Sensors,
        alarms: AlarmManager,
        drives: bool,
    ) -> None:
        self._status = status
        self._readings = readings
        self._outputs = outputs
        self._sensors = sensors
        self._alarms = alarms
        self._drives = drives
        self._air = Sensor(sensors.averaged, sensors.flaws)
        self._temperature = Sensor(True)
        self._temperature_q8 = 0
        self._pump = Pump(status, readings)
        self._balance = Balance(status, readings)
        self._mixing = Mixing(status, readings)
        self._wet_dry = WetDry(readings)
        self._holdups = Holdups()
        self._meter: AirMeter | None = None
        self.flow = Flow(status, readings, self._wet_dry)
        self.jobs = [self._follow, self.flow.cross_check, self._watch_pressures]
        self.frequent_job = self._meter_air if drives else None  # takes every fourth turn
        if drives:
            self.jobs += (self._steer_wet_dry, self._trim_wet_dry, self._watch_sensors, self._report)

    def fit_option(self) -> None:
        from foamfw.core.cafs.air_meter import AirMeter

        self._meter = AirMeter(self._status, self._readings, self._outputs, self._mixing)

    @staticmethod
    def arithmetic_is_sound() -> bool:
        """The machine code against the physics: a 4 mm air nozzle and a 16 mm water one, 700 to 600 kPa."""
        air_ml_s = models.gas_flow_ml_s(1257, kernels.gas_flux(801_325, 701_325, 20))
        return abs(air_ml_s - 13_406) < 67 and abs(models.solution_flow_ml_s(20_106, 100_000) - 2846) < 14

    def configure(self, settings: Settings) -> None:
        self._air.configure(
            settings,
            settings.pressure_range_pa,
            settings.p_air_zero_pa,
            settings.p_air_gain_ppm,
            self._drives,
        )
        low_q8, high_q8 = settings.temperature_low_c << 8, settings.temperature_high_c << 8
        self._temperature.calibrate(low_q8, high_q8 - low_q8)
        set_limits(self._temperature.words, 0, _TEMPERATURE_NOISE_COUNTS, 0)
        self._has_temperature = settings.has_temperature
        self._hot_c = settings.compressor_hot_c
        self._flowing_ml_s = settings.min_flow_ml_s * 3 // 2
        self._least_drop_pa = settings.least_drop_pa()
        self._pump.configure(settings)
        self._balance.configure(settings, self._drives)
        self._mixing.configure(settings)
        if self._meter:
            self._meter.configure(settings)
        self._wet_dry.configure(settings, self._mixing.best_flow_ml_s)
        self.flow.configure(settings, self._drives)

    def tick(self, inputs: Inputs, dt_ms: int) -> int:
        """Set the air side to what the mode wants, for the interlock to cut down. Returns the conditions."""
        status, readings, outputs = self._status, self._readings, self._outputs
        air = self._air
        status.p_air_pa = air_pa = air.read(inputs.p_air_counts, dt_ms, outputs.regulator_duty)
        readings.air_pa = air.words[MEAN]
        readings.quick_air_pa = air.words[QUICK]
        if self._drives:
            mixing = self._mixing
            outputs.air_open = self._meter.tick(inputs, self._holdups.held_ms, dt_ms) if self._meter else 1
            outputs.regulator_duty = self._balance.regulator_duty()
            outputs.wet_dry_duty = self._wet_dry.duty
            outputs.air_valve_duty = mixing.shaken_duty() if mixing.shake else mixing.duty
        return alarm.SENSOR_P_AIR if air_pa is None else 0

    def _foaming(self) -> bool:
        return self._outputs.air_open != 0 and self._status.mode == FOAM

    def _follow(self, inputs: Inputs, dt_ms: int) -> int:
        self._balance.trim(self._outputs.regulator_duty > 0, dt_ms)
        return self.flow.follow(inputs, dt_ms)

    def _meter_air(self, inputs: Inputs, dt_ms: int) -> int:
        self._mixing.size_air_valve(self._balance.target_pa)
        if self._meter:  # on these short turns, so that the round takes no longer
            self._meter.take_turn(dt_ms)
        return 0

    def _watch_pressures(self, inputs: Inputs, dt_ms: int) -> int:
        status, readings = self._status, self._readings
        foam, foaming = status.mode == FOAM, self._foaming()
        known = status.p_water_pa is not None and status.p_air_pa is not None
        conditions = self._pump.update(foam, dt_ms)
        conditions |= self._balance.conditions(foaming and known, dt_ms)
        flowing = self._drives and foam and readings.metered_ml_s >= self._flowing_ml_s
        starved = foaming and max(self._balance.heading_pa(), readings.quick_air_pa) <= readings.out_pa
        starved = starved or (
            foam and not foaming and not status.hold
        )  # the air meter is trying the shut-off
        believable = readings.vouched_ml_s == readings.metered_ml_s
        drops = readings.water_pa - readings.out_pa >= self._least_drop_pa
        overdue = self._holdups.overdue(status, flowing, believable, starved, drops, dt_ms)
        if overdue:
            self._alarms.raise_now(overdue)
        airless = foam and (starved or not foaming) and (readings.flow_ml_s or 0) >= self._flowing_ml_s
        self._holdups.remind(status, airless, dt_ms)
        return conditions | overdue

    def _steer_wet_dry(self, inputs: Inputs, dt_ms: int) -> int:
        status = self._status
        ready = status.mode == FOAM and not HELD_UNIT_FAULT <= status.hold <= HELD_HOT
        if not ready:
            self._wet_dry.release()
        foaming, trouble = self._foaming(), status.alarms_active & _NO_FOAM_SOON
        self._wet_dry.steer(
            ready and (foaming or not trouble), foaming, ready and trouble == alarm.SENSOR_FLOW, dt_ms
        )
        return 0

    def _trim_wet_dry(self, inputs: Inputs, dt_ms: int) -> int:
        return self._wet_dry.trim(self.flow.comparable, dt_ms)

    def _watch_sensors(self, inputs: Inputs, dt_ms: int) -> int:
        status = self._status
        water, out, air = self._sensors.water, self._sensors.out, self._air
        # The pump must have fallen if the flow and the outlet both have, beyond what the valve explains.
        # The outlet must follow the pump while foam flows, and the air its regulator, unless it is at zero.
        out_permille = out.share_permille()
        confront(water.words, 3 * out_permille, self.flow.surprise, dt_ms)
        confront(out.words, water.share_permille(), _MOVED * (self._foaming() and out_permille > 8), dt_ms)
        confront(air.words, self._outputs.regulator_duty >> 6, _MOVED * (air.share_permille() > 8), dt_ms)
        conditions = 0 if status.p_air_pa is None else air.rough(status.alarms_active & alarm.SIGNAL_ROUGH)
        if not self._has_temperature:
            status.temperature_c = None
            return conditions
        temperature_q8 = self._temperature.read(inputs.temperature_counts, dt_ms, 0)
        if temperature_q8 is None:
            status.temperature_c = None
            return conditions | alarm.SENSOR_TEMPERATURE
        if status.temperature_c is not None:
            temperature_q8 = lowpass(self._temperature_q8, temperature_q8, dt_ms, _TEMPERATURE_MS)
        self._temperature_q8 = temperature_q8
        status.temperature_c = temperature_c = (temperature_q8 + 128) >> 8
        deadband_c = _HOT_DEADBAND_C if status.alarms_active & alarm.COMPRESSOR_HOT else 0
        return conditions | alarm.COMPRESSOR_HOT if temperature_c > self._hot_c - deadband_c else conditions

    def _report(self, inputs: Inputs, dt_ms: int) -> int:
        foaming = self._foaming()
        self._mixing.report(foaming, dt_ms)
        short = foaming and self._wet_dry.at_stop and self._mixing.short_of_air()
        return alarm.COMPRESSOR_LIMIT if short else 0
