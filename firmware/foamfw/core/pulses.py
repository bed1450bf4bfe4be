"""One pulse meter: pulses per tick to a flow."""

from foamfw.const import const
from foamfw.core.fixed import lowpass, scale

_GATE_MS = const(100)
_FILTER_MS = const(150)
_MAX_PULSES = const(100_000)


class PulseMeter:
    """Times a gate from one pulse to another, so it is as good at 5 Hz as at 500.

    `rate` is in volume units per millisecond: a pulse given in ul gives ml/s.
    """

    def __init__(self, timeout_ms: int, max_rate: int) -> None:
        self._timeout_ms = timeout_ms
        self._max_rate = max_rate
        self._due_ms = timeout_ms
        self._pulses = 0
        self._gate_ms = -1  # negative while no gate is open
        self.pulse_volume = 1
        self.quiet_ms = 60_000
        self.gate_rate = 0  # over the last gate alone; it outlives the pulses
        self.rate = 0  # filtered, and 0 as soon as a pulse is overdue

    def update(self, pulses: int, dt_ms: int) -> int:
        if pulses > 0:
            self.quiet_ms = 0
            self._count(pulses if pulses < _MAX_PULSES else _MAX_PULSES, dt_ms)
        elif self.quiet_ms < 60_000:
            self.quiet_ms += dt_ms
            if self.quiet_ms > self._due_ms:
                self.rate = 0
                self._gate_ms = -1
                self._due_ms = self._timeout_ms
            elif self._gate_ms >= 0:
                self._gate_ms += dt_ms
        if self.rate:
            self.rate = lowpass(self.rate, self.gate_rate, dt_ms, _FILTER_MS)
        return self.rate

    def _count(self, pulses: int, dt_ms: int) -> None:
        if self._gate_ms < 0:
            self._gate_ms = self._pulses = 0
            return
        self._pulses += pulses
        self._gate_ms = gate_ms = self._gate_ms + dt_ms
        if gate_ms >= _GATE_MS:
            self.gate_rate = min(scale(self._pulses, self.pulse_volume, gate_ms), self._max_rate)
            self._due_ms = min(3 * gate_ms // self._pulses + 30, self._timeout_ms)
            self.rate = self.rate or self.gate_rate
            self._gate_ms = self._pulses = 0
