"""How soon the margin will be gone, leaving out what a hunting engine gives back a moment later."""

from foamfw.const import const
from foamfw.core.fixed import lowpass, scale

_SMOOTH_MS = const(150)
_SECOND_MS = const(1000)
_HOLD_MS = const(2000)  # bridges the crests, in which nothing seems to be lost
_LONGEST_MS = const(999_000)
_HUNTING_PCT = const(11)  # from crest to trough


class _Slope:
    """A filter lags a ramp by its time constant, so the gap between the two is the change in that time."""

    def restart(self, value_pa: int) -> None:
        self._smooth_pa = self._lagged_pa = value_pa

    def per_second(self, value_pa: int, dt_ms: int) -> int:
        self._smooth_pa = lowpass(self._smooth_pa, value_pa, dt_ms, _SMOOTH_MS)
        self._lagged_pa = lowpass(self._lagged_pa, self._smooth_pa, dt_ms, _SECOND_MS)
        return self._smooth_pa - self._lagged_pa


class Trend:
    def __init__(self) -> None:
        self._margin = _Slope()
        self._outlet = _Slope()
        self.restart(0, 0)

    def restart(self, outlet_pa: int, margin_pa: int) -> None:
        self._margin.restart(margin_pa)
        self._outlet.restart(outlet_pa)
        self._floor_pa = 0  # the lowest that hunting alone could take the inlet
        self._loss_pa_s = 0
        self._trough_pa = margin_pa

    def follow(self, inlet_pa: int, outlet_pa: int, margin_pa: int, slim: bool, dt_ms: int) -> None:
        """The loss is the rise of the back pressure, less the friction that a rising inlet may be adding.

        A falling inlet counts as well once it is lower than hunting would go and the margin is `slim`.
        Before that, it may be the operator easing the throttle.
        """
        falling_pa = -self._margin.per_second(margin_pa, dt_ms)
        rising_pa = self._outlet.per_second(outlet_pa, dt_ms)
        sagging = inlet_pa < self._floor_pa
        self._floor_pa = min(max(self._floor_pa, inlet_pa - inlet_pa // 100 * _HUNTING_PCT), inlet_pa)
        loss_pa_s = falling_pa if sagging and slim else min(rising_pa, rising_pa + falling_pa >> 1)
        self._loss_pa_s = max(loss_pa_s, lowpass(self._loss_pa_s, loss_pa_s, dt_ms, _HOLD_MS))
        self._trough_pa = min(margin_pa, lowpass(self._trough_pa, margin_pa, dt_ms, _HOLD_MS))

    def time_left_ms(self, least_loss_pa_s: int) -> "int | None":
        if self._trough_pa <= 0 or self._loss_pa_s <= least_loss_pa_s:
            return None
        return min(scale(self._trough_pa, 1000, self._loss_pa_s), _LONGEST_MS)
