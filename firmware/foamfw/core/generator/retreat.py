"""Giving back speed that has done no good.

A starved pump has taken the speed, and loses nothing by giving it back. But a throttle that was at its stop
never took it, and there each step down costs pressure. So this tries a little first, and once the pressure
falls it takes the last of it back and ends.
"""

from foamfw.const import const

_TRIAL_MS = const(330)


class Retreat:
    def __init__(self) -> None:
        self.begin(0, 0, 0)

    def begin(self, amount_ms: int, level_pa: int, patience_ms: int) -> None:
        """A pressure under `level_pa` is the answer to lowering. With 0, no answer can be told."""
        self._goal_ms = amount_ms
        self._level_pa = level_pa
        self._wait_ms = patience_ms
        self._lowered_ms = 0

    def direction(self, driven: int, inlet_pa: int, dt_ms: int) -> "int | None":
        """The switch for the next round, after `driven` in the last. None is the end."""
        self._lowered_ms -= driven * dt_ms
        if self._level_pa and inlet_pa < self._level_pa:
            self._goal_ms, self._level_pa = max(self._lowered_ms - _TRIAL_MS, 0), 0
        if self._level_pa and self._lowered_ms >= _TRIAL_MS and self._wait_ms > 0:
            self._wait_ms -= dt_ms
            return 0
        left_ms = self._goal_ms - self._lowered_ms
        return None if 2 * abs(left_ms) <= dt_ms else -1 if left_ms > 0 else 1
