"""One 4-20 mA sensor: counts to a filtered value, or to None when the signal cannot be believed."""

from foamfw.const import const
from foamfw.core.fixed import lowpass, scale

# Loop currents as counts; 65535 is 22 mA. Between a fault level and a valid one the verdict stands.
_FAULT_LOW = const(10_724)  # 3.6 mA
_VALID_LOW = const(11_319)  # 3.8 mA
_ZERO = const(11_915)  # 4 mA
_SPAN = const(47_662)  # 16 mA
_VALID_HIGH = const(61_067)  # 20.5 mA
_FAULT_HIGH = const(62_556)  # 21 mA

_GLITCH_MS = const(50)  # the last good value bridges this much
_RECOVERY_MS = const(300)
_NOISY = const(900)  # mean step between samples: 1.9 % of the span
_AT_REST = const(13_345)  # 3 % of the span. Below it, a quiet sensor may truly not move.


class LoopSensor:
    def __init__(self, filter_ms: int) -> None:
        self._filter_ms = filter_ms
        self._offset = 0
        self._span = 1
        self._frozen_ms = 0
        self._watch_noise = False
        self._value: int | None = None
        self._last_counts = 0
        self._jitter = 0
        self._noisy = False
        self._bad_ms = 0
        self._wait_ms = 0
        self.still_ms = 0  # since the counts last changed, while they should have

    def configure(self, offset: int, span: int, frozen_ms: int, watch_noise: bool) -> None:
        """The value is `offset` at 4 mA and `span` more at 20 mA."""
        self._offset = offset
        self._span = span
        self._frozen_ms = frozen_ms
        self._watch_noise = watch_noise

    def update(self, counts: "int | None", dt_ms: int, in_use: bool) -> "int | None":
        if counts is None or counts <= _FAULT_LOW or counts >= _FAULT_HIGH:
            self._bad_ms = min(self._bad_ms + dt_ms, _RECOVERY_MS)
            return self._value if self._bad_ms <= _GLITCH_MS else self._fail()
        self._bad_ms = 0
        if self._looks_wrong(counts, dt_ms, in_use):
            return self._fail()
        value = self._value
        if value is None:
            if not _VALID_LOW <= counts <= _VALID_HIGH:
                return self._fail()
            self._wait_ms -= dt_ms
            if self._wait_ms > 0:
                return None
        sample = self._offset + scale(counts - _ZERO, self._span, _SPAN)
        self._value = value = sample if value is None else lowpass(value, sample, dt_ms, self._filter_ms)
        return value

    def _looks_wrong(self, counts: int, dt_ms: int, in_use: bool) -> bool:
        """Frozen, or too noisy."""
        step = counts - self._last_counts
        self._last_counts = counts
        if step:
            self.still_ms = 0
            if step < 0:
                step = -step
            if step > 3 * _NOISY:  # one real jump must not look like noise
                step = 3 * _NOISY
        elif self._frozen_ms:
            if self.still_ms >= self._frozen_ms:
                return True
            if in_use or counts > _AT_REST:
                self.still_ms += min(dt_ms, _GLITCH_MS)
        self._jitter = jitter = self._jitter + ((step - self._jitter) >> 5)
        self._noisy = noisy = jitter > (_NOISY // 2 if self._noisy else _NOISY)
        return noisy and self._watch_noise

    def _fail(self) -> None:
        self._value = None
        self._wait_ms = _RECOVERY_MS
