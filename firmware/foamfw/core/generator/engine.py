"""What can be known of an engine from its raise and lower switches, and from the inlet pressure.

The switches move its setting at from half to twice `throttle_rate`. The pressure follows up to 3 s behind,
the sensor may add another second, and the engine may hunt. So this deals in bounds, and not in estimates.
An amount of throttle is the time for which a switch was on, and lowering is negative.
"""

from foamfw.const import const
from foamfw.core.fixed import clamp, lowpass, scale

SWING_MS = const(5200)  # one whole swing of the slowest hunting
_LAG_MS = const(4200)  # of the slowest engine and sensor together
_PAUSE_MS = const(2100)  # of waiting for the pressure to answer, after which raising stops
_FLAT_MS = const(3300)  # by when any hunting would have turned upwards
_FALLING_MS = const(40)  # of lowering that has yet to show
_MOST_MS = const(200_000)


class Peak:
    """The highest value of the last one or two swings."""

    def __init__(self) -> None:
        self.value = self._latest = self._age_ms = 0

    def follow(self, value: int, dt_ms: int) -> None:
        self._age_ms += dt_ms
        if self._age_ms >= SWING_MS:
            self.value, self._latest, self._age_ms = self._latest, value, 0
        self._latest = max(self._latest, value)
        self.value = max(self.value, value)

    def restart(self, value: int) -> None:
        self.value = self._latest = value


class Engine:
    """A raise is answered by a new high in the pressure. Until then the last high is the mark."""

    def __init__(self) -> None:
        self.crest = Peak()
        self.trough = Peak()  # of the negative
        self.flying_ms = 0  # what the slowest engine would have yet to show
        self.rate_pa_s = 0  # the most that it can be, by what this climb has shown
        self._assumed_pa_s = self._base_pa = self._climb_ms = 0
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
        self._owed_ms = max(self.flying_ms, 0)
        self._given_ms = self._unseen_ms = self._waited_ms = 0
        self._bounced = self.paused = self.starved = False

    def drive(self, direction: int, inlet_pa: int, dt_ms: int) -> None:
        """Take note of the switch that has been on for `dt_ms`."""
        on_ms = direction * dt_ms
        self.flying_ms = lowpass(self.flying_ms + on_ms, 0, dt_ms, _LAG_MS)
        if direction < 0:
            self._forget()
        if direction > 0:
            if not self._given_ms:
                self._waited_ms = 0
            if not self._climb_ms:
                self._base_pa = inlet_pa
            self._given_ms += on_ms
            self._unseen_ms += on_ms
            self._climb_ms = min(self._climb_ms + on_ms, _MOST_MS)
        self._unseen_ms = lowpass(self._unseen_ms, 0, dt_ms, _LAG_MS)

    def listen(self, inlet_pa: int, dt_ms: int) -> None:
        """Look for the pressure's answer. It sets `paused` while that is overdue, and then `starved`."""
        self.crest.follow(inlet_pa, dt_ms)
        self.trough.follow(-inlet_pa, dt_ms)
        step_pa = self._mark_pa >> 8  # clear of the noise
        self._waited_ms += dt_ms
        if inlet_pa > self._mark_pa + step_pa:
            if self._climb_ms > max(self.flying_ms, 0):
                rate_pa_s = scale(inlet_pa + step_pa - self._base_pa, 1000, self._climb_ms - self.flying_ms)
                self.rate_pa_s = clamp(rate_pa_s, self._assumed_pa_s >> 1, 2 * self._assumed_pa_s)
            self._mark(inlet_pa)
            return
        self._bounced = self._bounced or inlet_pa > self._low_pa + step_pa
        if not self.paused:
            self._low_pa = min(self._low_pa, inlet_pa)
        if self._given_ms:
            self._await_answer(inlet_pa, step_pa)
        elif self.flying_ms < -_FALLING_MS:
            self._mark(inlet_pa)
        elif self._waited_ms >= SWING_MS:
            low_pa = max(self._low_pa, -self.trough.value)
            self._mark(self.crest.value)
            self._low_pa = low_pa

    def _await_answer(self, inlet_pa: int, step_pa: int) -> None:
        """A pressure that hunts may be rising though it makes no new high. Then its troughs tell."""
        due_pa = scale(self._assumed_pa_s, self._given_ms - self._unseen_ms, 2000)
        if not self.paused:
            self.paused = self._waited_ms >= _PAUSE_MS and due_pa > 2 * step_pa
            self._waited_ms = min(self._waited_ms, _PAUSE_MS)
            self._late_low_pa = inlet_pa
            return
        self._late_low_pa = min(self._late_low_pa, inlet_pa)
        if self._waited_ms >= _FLAT_MS and not self._bounced and due_pa > 4 * step_pa:
            self.starved = True
        elif self._waited_ms >= _PAUSE_MS + SWING_MS:
            if self._late_low_pa > self._low_pa + step_pa:
                self._forget()  # something else has pulled the pressure down
                self._mark(inlet_pa)
            else:
                self.starved = True

    def heading_pa(self) -> int:
        """The highest that the inlet can go, with what has been asked for so far."""
        on_ms = self._owed_ms + self._given_ms
        return max(self._mark_pa, self.crest.value) + scale(self.rate_pa_s, on_ms, 1000)

    def write_off(self, inlet_pa: int) -> int:
        """Start afresh. Returns the raising that was not answered.

        At the mark a quick engine had shown all that went before, and a slow one had not. Half of it counts,
        or all of it if the pressure hunts, as the mark may then have come late.
        """
        wasted_ms = self._given_ms and self._given_ms + (
            self._owed_ms if self._bounced else self._owed_ms >> 1
        )
        self._forget()
        self._mark(inlet_pa)
        return wasted_ms
