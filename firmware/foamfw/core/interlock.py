"""The last word on the outputs. It only ever takes away, and it starts with nothing proven.

Air goes into solution only on measured solution flow and measured concentrate flow. Air for tools needs
a fresh confirmation and no water. Nothing here can stop the water: zero duty opens the wet/dry valve.
The throttle moves only in foam mode, on known pressures, and never upwards at `max_inlet`.
"""

from foamfw.const import const
from foamfw.core.alarm_table import WATER_ONLY
from foamfw.core.params import CAFS
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings
from foamfw.core.signals import (
    AIR,
    FOAM,
    HELD_HOT,
    HELD_NO_CONCENTRATE,
    HELD_NO_FLOW,
    HELD_NO_PRESSURE,
    HELD_NOT_FITTED,
    HELD_PROVING,
    HELD_SENSOR,
    HELD_UNCONFIRMED,
    HELD_UNIT_FAULT,
    HELD_WATER_PRESENT,
    NOT_HELD,
    SOLUTION,
    Outputs,
    Status,
)

LEAST_CONCENTRATE_PPM = const(400)  # 40 % of the leanest setting
_PROOF_MS = const(300)
_CONFIRM_MS = const(2000)
_LONGEST_EVIDENCE_MS = const(50)  # one sample after a stall does not prove the whole stall
_DROP_DEADBAND_PA = const(10_000)
_COOLING_C = const(15)


class Interlock:
    def __init__(self, settings: Settings) -> None:
        self.configure(settings)
        self._proof_ms = 0
        # None until the button is seen up, so a stuck one confirms nothing.
        self._confirm_ms: int | None = None
        self._too_hot = False

    def configure(self, settings: Settings) -> None:
        self._has_air = settings.kind == CAFS
        self._has_throttle = settings.has_throttle
        self._most_inlet_pa = settings.max_inlet_pa
        self._trip_c = settings.compressor_trip_c
        self._running_pa = settings.running_pressure_pa
        self._least_ml_s = settings.min_flow_ml_s
        self._least_drop_pa = settings.least_drop_pa()

    def apply(self, status: Status, readings: Readings, confirm: int, dt_ms: int, outputs: Outputs) -> None:
        """Cut `outputs` down to what is safe, and say in `status.hold` why there is no air."""
        mode = status.mode
        if outputs.throttle_raise or outputs.throttle_lower:
            self._guard_throttle(status, readings, outputs)
        hold = HELD_UNIT_FAULT if status.alarms_active & WATER_ONLY else self._equipment_hold(status)
        if mode == AIR and not hold:
            hold = self._tool_hold(readings, confirm, dt_ms)
        else:
            self._confirm_ms = None
        if mode == FOAM and not hold:
            status.hold = hold = self._foam_hold(readings, dt_ms)
            if hold:  # the regulator, the wet/dry valve and the dosing stay ready for the tip to open
                outputs.air_open = outputs.air_valve_duty = 0
            return

        self._proof_ms = outputs.wet_dry_duty = 0
        status.hold = hold if mode == AIR or (mode == FOAM and self._has_air) else NOT_HELD
        if hold or mode != AIR:
            outputs.air_open = outputs.air_valve_duty = outputs.regulator_duty = 0
        if hold == HELD_UNIT_FAULT or (mode != SOLUTION and mode != FOAM):
            outputs.dosing_duty = 0

    def _guard_throttle(self, status: Status, readings: Readings, outputs: Outputs) -> None:
        is_blind = status.p_water_pa is None or status.p_out_pa is None or status.alarms_active & WATER_ONLY
        is_torn = outputs.throttle_raise and outputs.throttle_lower
        if not self._has_throttle or status.mode != FOAM or is_blind or is_torn:
            outputs.throttle_raise = outputs.throttle_lower = 0
        elif max(readings.water_pa, readings.quick_water_pa) >= self._most_inlet_pa:
            outputs.throttle_raise = 0

    def _equipment_hold(self, status: Status) -> int:
        if not self._has_air:
            return HELD_NOT_FITTED
        if status.temperature_c is not None:  # a lost sensor neither trips nor resets
            self._too_hot = status.temperature_c > self._trip_c - (_COOLING_C if self._too_hot else 0)
        if status.p_water_pa is None or status.p_air_pa is None or status.p_out_pa is None:
            return HELD_SENSOR
        return HELD_HOT if self._too_hot else NOT_HELD

    def _foam_hold(self, readings: Readings, dt_ms: int) -> int:
        proven = self._proof_ms >= _PROOF_MS
        # The meter and the pressures must both show flow, so that neither can let the air in alone.
        water_pa, least_ml_s, least_drop_pa = readings.water_pa, self._least_ml_s, self._least_drop_pa
        if not proven:
            least_ml_s += least_ml_s // 4
            least_drop_pa += _DROP_DEADBAND_PA

        if water_pa < self._running_pa:
            hold = HELD_NO_PRESSURE
        elif readings.vouched_ml_s < least_ml_s or water_pa - readings.out_pa < least_drop_pa:
            hold = HELD_NO_FLOW
        elif readings.concentrate_ppm < LEAST_CONCENTRATE_PPM:
            hold = HELD_NO_CONCENTRATE
        elif proven:
            return NOT_HELD
        else:
            self._proof_ms += min(dt_ms, _LONGEST_EVIDENCE_MS)
            return NOT_HELD if self._proof_ms >= _PROOF_MS else HELD_PROVING
        self._proof_ms = 0
        return hold

    def _tool_hold(self, readings: Readings, confirm: int, dt_ms: int) -> int:
        if readings.flow_ml_s != 0 or readings.water_pa >= self._running_pa:
            self._confirm_ms = None
            return HELD_WATER_PRESENT
        if self._confirm_ms is not None and self._confirm_ms >= _CONFIRM_MS:
            return NOT_HELD
        if not confirm:
            self._confirm_ms = 0
        elif self._confirm_ms is not None:
            self._confirm_ms += min(dt_ms, _LONGEST_EVIDENCE_MS)
        return HELD_UNCONFIRMED
