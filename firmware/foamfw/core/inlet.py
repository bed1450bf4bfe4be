"""Whether a generator's pump is stopped, starting, running or being wound down, from its pressure alone."""

from foamfw.const import const
from foamfw.core.fixed import clamp, lowpass
from foamfw.core.settings import Settings

STOPPED = const(0)  # or still coming up
RUNNING = const(1)
FALLING = const(2)  # a stop or a sag: only where it ends tells which

_START_MS = const(1000)
_USUAL_MS = const(3000)
_RECENT_MS = const(60)
_FAST_STEP_MS = const(250)
_LONGEST_STEP_MS = const(400)
_PLUNGE_PERMILLE = const(10)


class Inlet:
    """Counts steps of 1/150 of the rated pressure. At 900 kPa a start is a rise of over 6 kPa/s,
    and a fall is one of over 24 kPa/s."""

    def __init__(self) -> None:
        self._unseen = False
        self._peak_pa = 0
        self._level_ms = 0
        self._usual_pa = 0
        self._recent_pa = 0
        self._trough_pa = 0
        self._since_step_ms = _LONGEST_STEP_MS
        self._patience_ms = 0
        self._steepest_permille = 0

    def configure(self, settings: Settings) -> None:
        self._running_pa = settings.running_pressure_pa
        self._step_pa = max(settings.rated_inlet_pa // 150, 6000)

    def update(self, inlet_pa: "int | None", dt_ms: int) -> int:
        was_unseen, self._unseen = self._unseen, inlet_pa is None
        if inlet_pa is None:
            return STOPPED
        # A pump that is not where it was last seen may have stopped, and be starting again.
        if inlet_pa < self._running_pa or (was_unseen and abs(inlet_pa - self._usual_pa) > 3 * self._step_pa):
            self._peak_pa = self._level_ms = 0
            return STOPPED
        if self._level_ms < _START_MS:
            self._level_ms += dt_ms
            if inlet_pa > self._peak_pa + self._step_pa:
                self._peak_pa = self._usual_pa = self._recent_pa = inlet_pa
                self._level_ms = self._patience_ms = 0
        falling = self._falling(inlet_pa, dt_ms)  # during a start too, which may be called off
        if self._level_ms < _START_MS:
            return STOPPED
        return FALLING if falling else RUNNING

    def _falling(self, inlet_pa: int, dt_ms: int) -> bool:
        self._recent_pa = lowpass(self._recent_pa, inlet_pa, dt_ms, _RECENT_MS)
        if not self._stepping_down(inlet_pa, dt_ms):
            self._steepest_permille = 0
            return False
        # On the way to a stop, the share lost per moment never eases. If it does, the fall is landing.
        fall_permille = (self._recent_pa - inlet_pa) // (inlet_pa // 1000)
        if fall_permille > self._steepest_permille:
            self._steepest_permille = fall_permille
        return self._steepest_permille <= _PLUNGE_PERMILLE or fall_permille * 3 >= self._steepest_permille

    def _stepping_down(self, inlet_pa: int, dt_ms: int) -> bool:
        self._usual_pa = lowpass(self._usual_pa, inlet_pa, dt_ms, _USUAL_MS)
        since_ms = clamp(self._since_step_ms + dt_ms, 0, _LONGEST_STEP_MS)
        if inlet_pa > self._usual_pa - 3 * self._step_pa:  # ripple is not a fall
            self._trough_pa = inlet_pa + self._step_pa + 1
        elif inlet_pa < self._trough_pa - self._step_pa:
            # The faster it fell, the sooner a pause shows that it has ended.
            fast = since_ms < _FAST_STEP_MS or since_ms < self._patience_ms
            self._patience_ms = clamp(4 * since_ms, 120, _LONGEST_STEP_MS) if fast else 0
            self._trough_pa = inlet_pa
            since_ms = 0
        self._since_step_ms = since_ms
        return since_ms < self._patience_ms
