"""The last word on the outputs. It only ever takes away, and it starts with nothing proven.

Air goes into solution only on measured solution flow and measured concentrate flow. Air for tools needs
a fresh confirmation and no water. Nothing here can stop the water: zero duty opens the wet/dry valve.
"""

from foamfw.core.alarm_table import WATER_ONLY
from foamfw.core.params import CAFS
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

LEAST_CONCENTRATE_PPM = 400  # 40 % of the leanest setting
PROOF_MS = 300
CONCENTRATE_GRACE_MS = 500  # the pump takes this long to catch up with a jump in flow
CONFIRM_MS = 2000
LONGEST_EVIDENCE_MS = 50  # one sample after a stall does not prove the whole stall
DROP_DEADBAND_PA = 10_000
COOLING_C = 15
# With these the regulator stays up and the wet/dry valve in place, ready for the tip to open.
_READY = (NOT_HELD, HELD_NO_PRESSURE, HELD_NO_FLOW, HELD_NO_CONCENTRATE, HELD_PROVING)


class Interlock:
    def __init__(self, settings: Settings) -> None:
        self.configure(settings)
        self._proof_ms = 0
        self._dry_ms = 0
        self._confirm_ms: int | None = (
            None  # None until the button is seen up, so a stuck one confirms nothing
        )
        self._too_hot = False

    def configure(self, settings: Settings) -> None:
        self._has_air = settings.kind == CAFS
        self._trip_c = settings.compressor_trip_c
        self._running_pa = settings.running_pressure_pa
        self._least_ml_s = settings.min_flow_ml_s
        self._least_drop_pa = settings.least_drop_pa()

    def apply(self, status: Status, vouched_ml_s: int, confirm: int, dt_ms: int, outputs: Outputs) -> None:
        """Cut `outputs` down to what is safe, and say in `status.hold` why there is no air."""
        mode = status.mode
        unit_fault = status.alarms_active & WATER_ONLY
        hold = HELD_UNIT_FAULT if unit_fault else self._equipment_hold(status)
        if mode == FOAM and not hold:
            hold = self._foam_hold(status, vouched_ml_s, dt_ms)
        else:
            self._proof_ms = 0
        if mode == AIR and not hold:
            hold = self._tool_hold(status, confirm, dt_ms)
        else:
            self._confirm_ms = None

        wants_air = mode == AIR or (mode == FOAM and self._has_air)
        status.hold = hold if wants_air else NOT_HELD
        if hold or not wants_air:
            outputs.air_open = outputs.air_valve_duty = 0
        if not wants_air or hold not in _READY:
            outputs.regulator_duty = 0
        if mode != FOAM or hold not in _READY:
            outputs.wet_dry_duty = 0
        if unit_fault or (mode != SOLUTION and mode != FOAM):
            outputs.dosing_duty = 0

    def _equipment_hold(self, status: Status) -> int:
        if not self._has_air:
            return HELD_NOT_FITTED
        if status.temperature_c is not None:  # a lost sensor neither trips nor resets
            self._too_hot = status.temperature_c > self._trip_c - (COOLING_C if self._too_hot else 0)
        if status.p_water_pa is None or status.p_air_pa is None or status.p_out_pa is None:
            return HELD_SENSOR
        return HELD_HOT if self._too_hot else NOT_HELD

    def _foam_hold(self, status: Status, vouched_ml_s: int, dt_ms: int) -> int:
        assert status.p_water_pa is not None and status.p_out_pa is not None
        proven = self._proof_ms >= PROOF_MS
        # The meter and the pressures must both show flow, so that neither can let the air in alone.
        least_ml_s = self._least_ml_s
        least_drop_pa = self._least_drop_pa
        if not proven:
            least_ml_s += least_ml_s // 4
            least_drop_pa += DROP_DEADBAND_PA
        concentrate_flows = (status.concentrate_ppm or 0) >= LEAST_CONCENTRATE_PPM
        self._dry_ms = 0 if concentrate_flows or not proven else self._dry_ms + dt_ms

        if status.p_water_pa < self._running_pa:
            hold = HELD_NO_PRESSURE
        elif vouched_ml_s < least_ml_s or status.p_water_pa - status.p_out_pa < least_drop_pa:
            hold = HELD_NO_FLOW
        elif not concentrate_flows and (not proven or self._dry_ms >= CONCENTRATE_GRACE_MS):
            hold = HELD_NO_CONCENTRATE
        else:
            if not proven:
                self._proof_ms += min(dt_ms, LONGEST_EVIDENCE_MS)
            return NOT_HELD if self._proof_ms >= PROOF_MS else HELD_PROVING
        self._proof_ms = 0
        return hold

    def _tool_hold(self, status: Status, confirm: int, dt_ms: int) -> int:
        assert status.p_water_pa is not None
        if status.flow_ml_s != 0 or status.p_water_pa >= self._running_pa:
            self._confirm_ms = None
            return HELD_WATER_PRESENT
        if self._confirm_ms is not None and self._confirm_ms >= CONFIRM_MS:
            return NOT_HELD
        if not confirm:
            self._confirm_ms = 0
        elif self._confirm_ms is not None:
            self._confirm_ms += min(dt_ms, LONGEST_EVIDENCE_MS)
        return HELD_UNCONFIRMED
