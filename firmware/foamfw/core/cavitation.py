"""The back-pressure margin of a sub-surface generator, its trend and its alarms. It drives no output."""

from foamfw.const import const
from foamfw.core import models
from foamfw.core.alarm_table import (
    CAVITATION_LOST,
    CAVITATION_MARGIN_LOW,
    GENERATOR_FLOW_LOW,
    INLET_PRESSURE_LOW,
)
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.inlet import FALLING, RUNNING, STOPPED, Inlet
from foamfw.core.nozzle import Nozzle
from foamfw.core.settings import Settings
from foamfw.core.signals import Status

_ALL = CAVITATION_LOST | CAVITATION_MARGIN_LOW | GENERATOR_FLOW_LOW | INLET_PRESSURE_LOW
_SMOOTH_MS = const(250)
_TREND_MS = const(1000)
_LONGEST_FORECAST_MS = const(999_000)
_REGAIN_PERMILLE = const(60)  # a cavity that has collapsed re-forms only well inside the limit
_WARNING_DEADBAND_PERMILLE = const(30)
_RESTORE_HEADROOM_PERMILLE = const(100)  # more inlet pressure means more flow, and so more line loss


class Cavitation:
    def __init__(self, nozzle: Nozzle) -> None:
        self._nozzle = nozzle
        self._inlet = Inlet()
        self._rated_ppm = 0
        self._k_cr_ppm = 0
        self._warning_permille = 0
        self._warning_ms = 0
        self._min_inlet_pa = 0
        self._range_pa = 0
        self._error_pa = 0
        self._smooth_pa = 0
        self._lagged_pa = 0
        self._trending = False
        self._supply_conditions = 0

    def configure(self, settings: Settings) -> None:
        self._inlet.configure(settings)
        self._rated_ppm = settings.measured_ratio_ppm or settings.rated_ratio_ppm
        self._k_cr_ppm = settings.k_cr_ppm
        self._warning_permille = settings.margin_warning_permille
        self._warning_ms = settings.loss_warning_ms
        self._min_inlet_pa = settings.min_inlet_pa
        self._range_pa = settings.pressure_range_pa
        self._error_pa = settings.pressure_error_pa

    def update(self, status: Status, dt_ms: int) -> int:
        """Fills in the margin, and returns the alarm conditions."""
        status.limit_pa = status.margin_pa = status.margin_permille = None
        status.time_to_loss_ms = status.restore_inlet_pa = None
        inlet_pa, outlet_pa = status.p_water_pa, status.p_out_pa
        trending, self._trending = self._trending, False
        pump = self._inlet.update(inlet_pa, dt_ms)
        if inlet_pa is None:
            return 0
        conditions = self._supply_conditions
        status.limit_pa = limit_pa = models.limit_pa(
            inlet_pa, self._rated_ppm, self._k_cr_ppm, self._nozzle.vacuum_pa
        )
        if outlet_pa is not None:
            status.margin_pa = margin_pa = limit_pa - outlet_pa
            status.margin_permille = share = clamp(scale(margin_pa, 1000, max(limit_pa, 1)), -1000, 1000)
            if not trending:
                self._smooth_pa = self._lagged_pa = margin_pa
            if pump == RUNNING:
                self._trending = True
                status.time_to_loss_ms = self._time_to_loss_ms(margin_pa, limit_pa, dt_ms)
            if pump != STOPPED:
                conditions |= self._margin_conditions(status, margin_pa, share, outlet_pa)
        if pump == FALLING:
            return status.alarms_active & _ALL
        return conditions if pump == RUNNING else 0

    def _time_to_loss_ms(self, margin_pa: int, limit_pa: int, dt_ms: int) -> "int | None":
        # A filter lags a ramp by its time constant, so the gap between the two is the loss in that time.
        self._smooth_pa = lowpass(self._smooth_pa, margin_pa, dt_ms, _SMOOTH_MS)
        self._lagged_pa = lowpass(self._lagged_pa, self._smooth_pa, dt_ms, _TREND_MS)
        loss_pa = self._lagged_pa - self._smooth_pa
        if margin_pa <= 0 or loss_pa <= max(limit_pa >> 8, 1500):
            return None
        return min(scale(margin_pa, _TREND_MS, loss_pa), _LONGEST_FORECAST_MS)

    def _margin_conditions(self, status: Status, margin_pa: int, share: int, outlet_pa: int) -> int:
        sound_permille = self._warning_permille + _RESTORE_HEADROOM_PERMILLE
        if share < sound_permille:
            wanted_limit_pa = scale(outlet_pa, 1000, 1000 - sound_permille)
            inlet_pa = models.inlet_for_limit_pa(
                wanted_limit_pa, self._rated_ppm, self._k_cr_ppm, self._nozzle.vacuum_pa
            )
            if inlet_pa <= self._range_pa:  # no pump will beat a shut valve
                status.restore_inlet_pa = max(inlet_pa, self._min_inlet_pa)
        active = status.alarms_active
        # The sensors cannot vouch for a margin smaller than their error. Waiting for zero can miss the loss
        # for good, as the line's back pressure falls again once the foam in it has gone.
        if margin_pa <= self._error_pa or (active & CAVITATION_LOST and share < _REGAIN_PERMILLE):
            return CAVITATION_LOST | CAVITATION_MARGIN_LOW
        warning_permille, warning_ms = self._warning_permille, self._warning_ms
        if active & CAVITATION_MARGIN_LOW:
            warning_permille += _WARNING_DEADBAND_PERMILLE
            warning_ms *= 2
        closing = status.time_to_loss_ms is not None and status.time_to_loss_ms < warning_ms
        return CAVITATION_MARGIN_LOW if closing or share < warning_permille else 0

    def check_supply(self, status: Status) -> None:
        """Inlet pressure and flow. This can be called less often than `update`."""
        active, inlet_pa = status.alarms_active, status.p_water_pa or 0
        conditions = 0
        if inlet_pa < self._min_inlet_pa + (self._min_inlet_pa >> 5 if active & INLET_PRESSURE_LOW else 0):
            conditions = INLET_PRESSURE_LOW
        if status.flow_ml_s is not None and not status.flow_estimated:
            least_percent = 85 if active & GENERATOR_FLOW_LOW else 80
            if status.flow_ml_s * 100 < self._nozzle.choked_ml_s(inlet_pa) * least_percent:
                conditions |= GENERATOR_FLOW_LOW
        self._supply_conditions = conditions
