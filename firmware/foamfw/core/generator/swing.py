"""How an engine is seen to swing: the highs of a pressure, and the dips that it comes back from."""

from foamfw.const import const

SWING_MS = const(5200)  # one whole swing of the slowest usual hunting
_FORGET_MS = const(30_000)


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


class Dips:
    """How deep the pressure has lately fallen of itself before turning up again, and for how long."""

    def __init__(self) -> None:
        self.depth_pa = self.fall_ms = self._quiet_ms = 0
        self.restart(0)

    def restart(self, inlet_pa: int) -> None:
        self._high_pa = self._low_pa = inlet_pa
        self._since_high_ms = self._falling_ms = 0

    def follow(self, inlet_pa: int, dt_ms: int) -> None:
        turn_pa = self._high_pa >> 7
        self._since_high_ms = min(self._since_high_ms + dt_ms, _FORGET_MS)
        self._quiet_ms += dt_ms
        if inlet_pa < self._low_pa:
            self._low_pa, self._falling_ms = inlet_pa, self._since_high_ms
        elif self._low_pa + turn_pa < min(inlet_pa, self._high_pa):
            self.depth_pa = max(self._high_pa - self._low_pa, self.depth_pa * 3 >> 2)
            self.fall_ms = max(self._falling_ms, self.fall_ms * 7 >> 3)
            self._quiet_ms = 0
            self.restart(inlet_pa)
        elif inlet_pa >= self._high_pa:
            self.restart(inlet_pa)
        if self._quiet_ms >= _FORGET_MS:
            self.depth_pa = self.fall_ms = self._quiet_ms = 0
