"""The margin hold: it works the throttle, to keep the margin at its target with the least pressure.

It is quick to raise and slow to lower. It raises whenever the margin is short, allowing for what the engine
has yet to show. It lowers only what has been spare for a whole swing. So a hunting engine is held by its
troughs, and is then left alone.
"""

from foamfw.const import const
from foamfw.core.alarm_table import HOLD_DROPPED, HOLD_LIMITED, THROTTLE_NO_EFFECT, WATER_ONLY
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.generator.engine import Engine
from foamfw.core.generator.retreat import Retreat
from foamfw.core.generator.swing import SWING_MS, Peak
from foamfw.core.generator.venturi import Venturi
from foamfw.core.settings import Settings
from foamfw.core.signals import (
    AT_CEILING,
    AT_FLOOR,
    BLOCKED,
    FOAM,
    GIVING_BACK,
    HOLDING,
    LET_GO,
    Inputs,
    Outputs,
    Status,
)

_ENGAGE_MS = const(1950)  # a press of 2 s, less the switch's debouncing
_LONGEST_EVIDENCE_MS = const(50)  # one sample after a stall does not prove the whole stall
_REST_MS = const(250)  # between pulses, to spare the relays
_LEAP_MS = const(1000)  # for a shut valve to show in the flow
_TREND_MS = const(1200)
_LEAD_S = const(5)
_MOST_ADDED_MS = const(1_000_000)


class Hold:
    """A switch stays as it is for a whole round of the jobs, which is about 0.1 s."""

    def __init__(self, status: Status, outputs: Outputs, venturi: Venturi) -> None:
        self._status = status
        self._outputs = outputs
        self._venturi = venturi
        self._engine = Engine()
        self._retreat = Retreat()
        self._most_needed = Peak()
        self._inlet_pa = self._needed_pa = self._trend_pa_s = self._floor_pa = 0
        self._rest_ms = self._wait_ms = 0
        self._is_blocked = False
        self._let_go()

    def configure(self, settings: Settings) -> None:
        self._rate_pa_s = settings.throttle_rate_pa_s
        self._engine.configure(self._rate_pa_s)
        self._load_permille = 1000 - settings.margin_target_permille
        self._running_pa = settings.running_pressure_pa
        self._least_pa = settings.min_inlet_pa + (settings.min_inlet_pa >> 5)
        most_pa = min(settings.max_inlet_pa, settings.pressure_range_pa - (settings.pressure_range_pa >> 4))
        self._most_pa = most_pa - settings.pressure_error_pa

    def tick(self, inputs: Inputs, dt_ms: int) -> int:
        """Engage, let go, and set the outputs for the interlock to cut down. Returns the alarm conditions."""
        status, conditions = self._status, 0
        is_blind = status.margin_pa is None or status.alarms_active & WATER_ONLY
        if status.margin_hold and (
            is_blind or status.mode != FOAM or (inputs.preset and not self._pressed_ms)
        ):
            conditions = HOLD_DROPPED if is_blind and status.mode == FOAM else 0
            self._let_go()
        if not inputs.preset:
            self._pressed_ms = 0
        elif self._pressed_ms < _ENGAGE_MS:
            self._pressed_ms += min(dt_ms, _LONGEST_EVIDENCE_MS)
            if self._pressed_ms >= _ENGAGE_MS and status.mode == FOAM:
                if is_blind or self._inlet_pa < self._running_pa:
                    conditions = HOLD_DROPPED
                else:
                    status.margin_hold, self._floor_pa = HOLDING, self._inlet_pa
        self._outputs.throttle_raise = 1 if self._direction > 0 else 0
        self._outputs.throttle_lower = 1 if self._direction < 0 else 0
        return conditions

    def _let_go(self) -> None:
        self._status.margin_hold = LET_GO
        self._pressed_ms = _ENGAGE_MS  # neither the same press nor a stuck button may engage it
        self._direction = self._added_ms = self._capped_ms = 0
        self._engine.restart(self._inlet_pa)

    def assess(self, inputs: Inputs, dt_ms: int) -> int:
        """The inlet pressure that the target needs, how fast that is rising, and whether more could help."""
        status, venturi, most_needed = self._status, self._venturi, self._most_needed
        inlet_pa, back_pa = status.p_water_pa, status.p_out_pa
        if inlet_pa is None or back_pa is None:
            return 0
        needed_pa = venturi.inlet_for_pa(scale(back_pa, 1000, self._load_permille))
        flow_ml_s = 0 if status.flow_estimated else status.flow_ml_s or 0
        self._is_blocked = 5 * flow_ml_s < 4 * venturi.choked_ml_s(inlet_pa)
        self._wait_ms = max(self._wait_ms - dt_ms, 0)
        if self._is_blocked or abs(needed_pa - self._needed_pa) > (inlet_pa >> 12) * dt_ms:
            self._wait_ms, self._trend_pa_s = _LEAP_MS, 0
            most_needed.restart(needed_pa)
        # Only new highs make a trend, so hunting makes none.
        before_pa = most_needed.value
        most_needed.follow(needed_pa, dt_ms)
        slope_pa_s = clamp(scale(most_needed.value - before_pa, 1000, dt_ms or 1), 0, inlet_pa >> 4)
        self._trend_pa_s = lowpass(self._trend_pa_s, slope_pa_s, dt_ms, _TREND_MS)
        self._needed_pa = needed_pa
        return 0

    def listen(self, inputs: Inputs, dt_ms: int) -> int:
        inlet_pa = self._status.p_water_pa
        if inlet_pa is not None:
            self._inlet_pa = inlet_pa
            self._engine.listen(inlet_pa, dt_ms)
        return 0

    def steer(self, inputs: Inputs, dt_ms: int) -> int:
        """Choose the switch for the next round. Returns the alarm conditions."""
        status, engine, outputs = self._status, self._engine, self._outputs
        driven = outputs.throttle_raise - outputs.throttle_lower
        engine.drive(driven, self._inlet_pa, dt_ms)
        if not status.margin_hold:
            return 0
        self._added_ms = clamp(self._added_ms + driven * dt_ms, -_MOST_ADDED_MS, _MOST_ADDED_MS)
        if status.margin_hold != GIVING_BACK:
            if not engine.starved and self._inlet_pa >= self._running_pa:
                return self._hold(dt_ms)
            status.margin_hold, driven = GIVING_BACK, 0
            amount_ms = clamp(self._added_ms, 0, engine.wasted_ms())
            self._retreat.begin(amount_ms, engine.level_pa(), engine.patience_ms())
        direction = self._retreat.direction(driven, self._inlet_pa, dt_ms)
        if direction is None:
            self._let_go()
        else:
            self._direction = direction
        return THROTTLE_NO_EFFECT

    def _hold(self, dt_ms: int) -> int:
        engine, inlet_pa = self._engine, self._inlet_pa
        short_pa = self._needed_pa - inlet_pa
        # Raise stays on for half a second in a hang. Otherwise there is one more pulse to allow for,
        # and hunting that a damped sensor hides, or what a pump gains as its flow stops.
        rate_pa_s = engine.rate_pa_s
        ceiling_pa = self._most_pa - max(rate_pa_s >> 1, self._most_pa // 22 + (rate_pa_s >> 3))
        is_capped = short_pa > 0 and engine.crest.value + short_pa > ceiling_pa
        self._capped_ms = SWING_MS if is_capped else max(self._capped_ms - dt_ms, 0)
        self._rest_ms = _REST_MS if self._direction else max(self._rest_ms - dt_ms, 0)

        coming_pa = scale(max(engine.pending.ms, 0), min(rate_pa_s, self._rate_pa_s), 1000)
        direction = 0
        lead_pa = _LEAD_S * max(self._trend_pa_s - (inlet_pa >> 9), 0)  # less what noise makes
        # An engine that falls behind a rise is a slow one, and one that hunts will dip again.
        lead_pa += clamp(short_pa + engine.dips.depth_pa, 0, lead_pa)
        if short_pa + lead_pa > coming_pa:
            direction = 0 if self._wait_ms or engine.paused or engine.heading_pa() > ceiling_pa else 1
        elif self._has_spare():
            direction = -1
        self._direction = direction if direction == self._direction or not self._rest_ms else 0

        if self._is_blocked:
            self._status.margin_hold = BLOCKED
            return HOLD_LIMITED if short_pa > 0 else 0
        if self._capped_ms:
            self._status.margin_hold = AT_CEILING
            return HOLD_LIMITED
        floor_pa, band_pa = max(self._floor_pa, self._least_pa), self._band_pa()
        is_floored = (
            self._most_needed.value < floor_pa - band_pa and -engine.trough.value < floor_pa + 2 * band_pa
        )
        self._status.margin_hold = AT_FLOOR if is_floored else HOLDING
        return 0

    def _band_pa(self) -> int:
        """More than the quickest engine moves in a pulse."""
        return (self._rate_pa_s >> 2) + (self._inlet_pa >> 7)

    def _has_spare(self) -> bool:
        """Even if the engine is at its quickest, and even in the trough of its hunting."""
        engine = self._engine
        falling_pa = scale(max(-engine.pending.ms, 0), self._rate_pa_s, 500)
        lowest_pa = -engine.trough.value - 2 * falling_pa - self._band_pa()  # the last trough may be old
        if lowest_pa < max(self._floor_pa, self._least_pa):
            return False
        is_over = self._inlet_pa - falling_pa > self._most_pa
        return is_over or (lowest_pa > self._most_needed.value and not self._wait_ms)
