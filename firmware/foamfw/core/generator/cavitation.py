"""The back-pressure margin of a sub-surface generator, its forecast and its alarms. It drives no output."""

from foamfw.const import const
from foamfw.core.alarm_table import (
    CAVITATION_LOST,
    CAVITATION_MARGIN_LOW,
    GENERATOR_FLOW_LOW,
    INLET_PRESSURE_LOW,
    SENSOR_FLOW,
)
from foamfw.core.fixed import scale
from foamfw.core.generator.start import Start
from foamfw.core.generator.trend import Trend
from foamfw.core.generator.venturi import Venturi
from foamfw.core.pump import Pump
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings
from foamfw.core.signals import FOAM, SOLUTION, Inputs, Status

_LEAST_LOSS_PA_S = const(1500)
_REGAIN_PERMILLE = const(60)  # a cavity that has collapsed re-forms only well inside the limit
_WARNING_DEADBAND_PERMILLE = const(30)
_RESTORE_HEADROOM_PERMILLE = const(100)  # more inlet pressure means more flow, and so more line loss
_FIRST_MEAN_MS = const(320)
_TOP_COUNTS = const(52_000)  # near the top of any pressure_signal


def _share_permille(margin_pa: int, limit_pa: int) -> int:
    share = scale(margin_pa, 1000, limit_pa if limit_pa > 0 else 1)
    return 1000 if share > 1000 else -1000 if share < -1000 else share  # `clamp` would cost a call


class Cavitation:
    """Alarms go by the means, and the status by the shown pressures, so that its figures add up."""

    def __init__(self, status: Status, readings: Readings, venturi: Venturi) -> None:
        self._status = status
        self._readings = readings
        self._venturi = venturi
        self._pump = Pump(status, readings)
        self._start = Start(readings, self._pump)
        self._trend = Trend()
        self._awake_ms = 0
        self._limit_pa = 0
        self._collapsed = False
        self._flow_low = 0
        self._was_filling = True
        self._closing = False
        self._muted = False  # it would be closing, but that the line is filling

    def configure(self, settings: Settings) -> None:
        self._pump.configure(settings)
        self._start.configure(settings)
        self._rated_limit_pa = self._venturi.limit_pa(settings.rated_inlet_pa)
        self._warning_permille = settings.margin_warning_permille
        self._warning_ms = settings.loss_warning_ms
        self._min_inlet_pa = settings.min_inlet_pa
        self._range_pa = settings.pressure_range_pa
        self._out_range_pa = settings.p_out_range_pa
        self._error_pa = settings.pressure_error_pa

    def update(self, dt_ms: int) -> int:
        """Call on every tick. Fills in the margin, and returns the alarm conditions."""
        status, readings = self._status, self._readings
        shown_inlet_pa, shown_outlet_pa = status.p_water_pa, status.p_out_pa
        wanted = status.mode == FOAM or status.mode == SOLUTION
        status.starting = 1 if wanted and (self._start.grace or self._muted) else 0
        status.limit_pa = limit_pa = (
            None if shown_inlet_pa is None else self._venturi.limit_pa(shown_inlet_pa)
        )
        if limit_pa is None or shown_outlet_pa is None:
            status.margin_pa = status.margin_permille = None
            status.time_to_loss_ms = status.restore_inlet_pa = None
            return 0
        status.margin_pa = margin_pa = limit_pa - shown_outlet_pa
        status.margin_permille = _share_permille(margin_pa, limit_pa)
        if self._awake_ms < _FIRST_MEAN_MS:  # one sample of a rippling pressure is no mean
            self._awake_ms += dt_ms
            return 0

        self._limit_pa = limit_pa = self._venturi.limit_pa(readings.water_pa)
        margin_pa = limit_pa - readings.out_pa
        share, active = _share_permille(margin_pa, limit_pa), status.alarms_active
        # The sensors cannot vouch for a margin smaller than their error. Waiting for zero can miss the loss
        # for good, as the line's back pressure falls again once the foam in it has gone.
        # The mean also shaves a little off the troughs of a rough pressure.
        doubt_pa = self._error_pa + (readings.ripple_pa >> 2)
        self._collapsed = margin_pa <= doubt_pa or (self._collapsed and share < _REGAIN_PERMILLE)
        if not wanted:
            return 0
        warning_permille = self._warning_permille
        if active & CAVITATION_MARGIN_LOW:
            warning_permille += _WARNING_DEADBAND_PERMILLE
        conditions = CAVITATION_MARGIN_LOW if self._closing or share < warning_permille else 0
        if self._collapsed:
            conditions = CAVITATION_LOST | CAVITATION_MARGIN_LOW
            if readings.out_pa > self._rated_limit_pa:  # no ordinary start will overcome that
                return conditions & active if self._flows_uphill() else conditions
        return conditions & active if self._start.grace else conditions

    def _flows_uphill(self) -> bool:
        """It cannot, so the sensors are swapped, and that is the alarm to give."""
        readings = self._readings
        rise_pa = readings.quick_out_pa - readings.quick_water_pa
        return rise_pa > self._rated_limit_pa >> 2 and readings.metered_ml_s > 0 and not readings.coasting

    def watch_supply(self, inputs: Inputs, dt_ms: int) -> int:
        """The pump, its start, the inlet pressure and the flow. Returns the alarm conditions."""
        status, readings = self._status, self._readings
        active, inlet_pa = status.alarms_active, readings.water_pa
        wanted, known = status.mode == FOAM or status.mode == SOLUTION, status.p_water_pa is not None
        lost = self._pump.update(wanted, dt_ms)
        self._start.update(wanted, known, self._limit_pa, dt_ms)
        if lost or not wanted or not known:
            return lost
        conditions = 0
        if inlet_pa < self._min_inlet_pa + (self._min_inlet_pa >> 5 if active & INLET_PRESSURE_LOW else 0):
            conditions = INLET_PRESSURE_LOW
        if readings.flow_ml_s == readings.metered_ml_s and not active & SENSOR_FLOW:
            least_percent = 85 if active & GENERATOR_FLOW_LOW else 80
            if readings.metered_ml_s * 100 < self._venturi.choked_ml_s(inlet_pa) * least_percent:
                conditions |= GENERATOR_FLOW_LOW
        self._flow_low = conditions & GENERATOR_FLOW_LOW
        if status.p_out_pa is None and self._past_its_range(inputs.p_out_counts or 0):
            conditions |= CAVITATION_LOST
        return conditions & active if self._start.grace else conditions

    def _past_its_range(self, counts: int) -> bool:
        """A shut valve drives a short-range sensor off its scale. So does a short, but assume the worse.

        If the limit is off the scale too, the flow tells.
        """
        readings, venturi = self._readings, self._venturi
        inlet_pa = readings.water_pa
        if counts <= _TOP_COUNTS or not 0 < self._out_range_pa < inlet_pa:
            return False
        stopped = 2 * readings.metered_ml_s < venturi.choked_ml_s(inlet_pa)
        return stopped or venturi.limit_pa(inlet_pa) < self._out_range_pa

    def forecast(self, inputs: Inputs, dt_ms: int) -> int:
        """The time to the loss, and the inlet pressure that would restore the margin."""
        status, readings, start = self._status, self._readings, self._start
        shown_pa = status.p_water_pa or 0  # what ripple leaves in the mean, on top of hunting, is no sag
        outlet_pa, limit_pa = readings.out_pa, self._limit_pa
        margin_pa, share = limit_pa - outlet_pa, status.margin_permille
        status.time_to_loss_ms = status.restore_inlet_pa = None
        closing = False
        if share is None or start.grace or start.filling != self._was_filling:  # a fill is no trend
            self._trend.restart(outlet_pa, margin_pa)
        else:
            slim = share < 2 * self._warning_permille
            self._trend.follow(shown_pa, outlet_pa, margin_pa, slim, dt_ms)
            noise_pa_s = max(limit_pa >> 8, _LEAST_LOSS_PA_S) + (readings.ripple_pa >> 3)
            status.time_to_loss_ms = left_ms = self._trend.time_left_ms(noise_pa_s)
            warning_ms = self._warning_ms * (2 if status.alarms_active & CAVITATION_MARGIN_LOW else 1)
            closing = left_ms is not None and left_ms < warning_ms
        self._was_filling = start.filling
        self._muted = closing and start.filling and not self._flow_low  # a filling line takes all the flow
        self._closing = closing and not self._muted

        sound_permille = self._warning_permille + _RESTORE_HEADROOM_PERMILLE
        if share is not None and share < sound_permille:
            back_pa = max(status.p_out_pa or 0, readings.quick_out_pa)  # it may be leaping
            needed_pa = self._venturi.inlet_for_pa(scale(back_pa, 1000, 1000 - sound_permille))
            if needed_pa <= self._range_pa:  # no pump will beat a shut valve
                status.restore_inlet_pa = max(needed_pa, self._min_inlet_pa)
        return 0
