"""What can be known of an engine from its raise and lower switches, and from the inlet pressure.

The switches move its setting at from half to twice `throttle_rate`. The pressure follows up to 3 s behind,
the sensor may add another second, and the engine may hunt. So this deals in bounds, and not in estimates.
An amount of throttle is the time for which a switch was on, and lowering is negative.
"""

from foamfw.const import const
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.generator.swing import SWING_MS, Dips, Peak

_ENGINE_MS = const(3100)
_SENSOR_MS = const(1200)
_HUNTING_PCT = const(11)  # from crest to trough
_PAUSE_MS = const(2100)  # of waiting for the pressure to answer, after which raising stops
_FLAT_MS = const(3300)  # by when any hunting would have turned upwards
_LONGEST_WATCH_MS = const(12_000)
_SETTLED_MS = const(40)  # of throttle that has yet to show
_MOST_MS = const(200_000)


class _Pending:
    """How much throttle the slowest engine, behind the slowest sensor, would have yet to show."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.ms = self._in_engine_ms = 0

    def add(self, on_ms: int, dt_ms: int) -> None:
        self._in_engine_ms = lowpass(self._in_engine_ms + on_ms, 0, dt_ms, _ENGINE_MS)
        self.ms = lowpass(self.ms + on_ms, self._in_engine_ms, dt_ms, _SENSOR_MS)


def _with_dead_time(pending_ms: int) -> int:
    """`max_inlet` must also hold for a governor that waits before it acts."""
    return pending_ms * 5 >> 2


class Engine:
    """A raise is answered by a new high in the pressure. Until then the last high is the mark."""

    def __init__(self) -> None:
        self.crest = Peak()
        self.trough = Peak()  # of the negative
        self.dips = Dips()
        self.pending = _Pending()
        self._unseen = _Pending()  # of what has been given since the mark
        self.rate_pa_s = 0  # the most that it can be, by what this climb has shown
        self._assumed_pa_s = self._base_pa = self._swing_pa = self._climb_ms = 0
        self._mark(0)

    def configure(self, rate_pa_s: int) -> None:
        if rate_pa_s != self._assumed_pa_s:
            self._assumed_pa_s = rate_pa_s
            self._forget()

    def _forget(self) -> None:
        self.rate_pa_s = 2 * self._assumed_pa_s
        self._climb_ms = 0

    def _mark(self, inlet_pa: int) -> None:
        self._mark_pa = self._low_pa = self._late_low_pa = inlet_pa
        self._owed_ms = max(self.pending.ms, 0)
        self._given_ms = self._waited_ms = 0
        self._unseen.clear()
        self._bounced = self.paused = self.starved = False

    def drive(self, direction: int, inlet_pa: int, dt_ms: int) -> None:
        """Take note of the switch that has been on for `dt_ms`."""
        if (
            direction > 0 and self.pending.ms <= _SETTLED_MS
        ):  # the upturn to come will not be the engine's own
            self.dips.restart(inlet_pa)
        self.pending.add(direction * dt_ms, dt_ms)
        self._unseen.add(dt_ms if direction > 0 else 0, dt_ms)
        if direction < 0:
            self._forget()
        if direction > 0:
            if not self._given_ms:
                self._waited_ms = 0
            if not self._climb_ms:
                self._swing_pa = min(self.crest.value + self.trough.value, inlet_pa // 100 * _HUNTING_PCT)
                self._base_pa = inlet_pa - self._swing_pa
            self._given_ms += dt_ms
            self._climb_ms = min(self._climb_ms + dt_ms, _MOST_MS)

    def listen(self, inlet_pa: int, dt_ms: int) -> None:
        """Look for the pressure's answer. It sets `paused` while that is overdue, and then `starved`."""
        self.crest.follow(inlet_pa, dt_ms)
        self.trough.follow(-inlet_pa, dt_ms)
        is_lowered = self.pending.ms < -_SETTLED_MS
        if is_lowered:
            self.dips.restart(inlet_pa)
        self.dips.follow(inlet_pa, dt_ms)
        step_pa = self._mark_pa >> 8  # clear of the noise
        due_pa = scale(self._assumed_pa_s, self._given_ms - self._unseen.ms, 2000)  # of the slowest engine
        self._waited_ms += dt_ms
        if inlet_pa > self._mark_pa + max(step_pa, due_pa >> 1):
            shown_ms = self._climb_ms - _with_dead_time(max(self.pending.ms, 0))
            if shown_ms > 0:
                rate_pa_s = scale(inlet_pa + step_pa - self._base_pa, 1000, shown_ms)
                self.rate_pa_s = clamp(rate_pa_s, self._assumed_pa_s >> 1, 2 * self._assumed_pa_s)
            self._mark(inlet_pa)
            return
        if self._low_pa + step_pa < min(inlet_pa, self._mark_pa + (step_pa >> 1)):  # down, and up again
            self._bounced = True
        if not self.paused:
            self._low_pa = min(self._low_pa, inlet_pa)
        if self._given_ms:
            self._await_answer(inlet_pa, step_pa, due_pa)
        elif is_lowered:
            self._mark(inlet_pa)
        elif self._waited_ms >= SWING_MS:
            low_pa = max(self._low_pa, -self.trough.value)
            self._mark(self.crest.value)
            self._low_pa = low_pa

    def _await_answer(self, inlet_pa: int, step_pa: int, due_pa: int) -> None:
        """A pressure that hunts may be rising though it makes no new high. Then its troughs tell."""
        if not self.paused:
            self.paused = self._waited_ms >= _PAUSE_MS and due_pa > 2 * step_pa
            self._waited_ms = min(self._waited_ms, _PAUSE_MS)
            self._late_low_pa = inlet_pa
            return
        self._late_low_pa = min(self._late_low_pa, inlet_pa)
        hunts = self._bounced or self.dips.fall_ms
        if self._waited_ms >= _FLAT_MS and not hunts and due_pa > 4 * step_pa:
            self.starved = True
        elif self._waited_ms >= _PAUSE_MS + clamp(2 * self.dips.fall_ms, SWING_MS, _LONGEST_WATCH_MS):
            if self._late_low_pa > self._low_pa + max(step_pa, due_pa >> 1):
                self.restart(inlet_pa)  # something else had pulled the pressure down
            else:
                self.starved = True

    def heading_pa(self) -> int:
        """The highest that the inlet can go, with what has been asked for so far.

        In a fast climb every reading is a new high, so the mark may be in a trough of the hunting.
        """
        coming_pa = scale(self.rate_pa_s, _with_dead_time(self._owed_ms) + self._given_ms, 1000)
        return max(self._mark_pa, self.crest.value) + coming_pa + min(self._swing_pa, coming_pa // 3)

    def wasted_ms(self) -> int:
        """The raising that has done no good.

        At the mark a quick engine had shown all that went before, and a slow one had not. Most of it counts,
        or all of it if the pressure hunts, as the mark may then have come late.
        """
        return self._given_ms and self._given_ms + (
            self._owed_ms if self._bounced else self._owed_ms * 3 >> 2
        )

    def level_pa(self) -> int:
        """What a starved pump has stayed above. It is 0 if the pressure is falling of itself."""
        step_pa = self._mark_pa >> 8
        return (
            self._late_low_pa - step_pa if self.starved and self._late_low_pa > self._low_pa - step_pa else 0
        )

    def patience_ms(self) -> int:
        """How long a fall can take to show."""
        return SWING_MS if self._bounced else _SENSOR_MS

    def restart(self, inlet_pa: int) -> None:
        self._forget()
        self._mark(inlet_pa)
