"""The mean over the last second. Unlike a filter, it has wholly forgotten a value once that is up."""

from foamfw.const import const

_SLOTS = const(8)
_SLOT_MS = const(130)


class Window:
    def __init__(self) -> None:
        self._slots = [0] * _SLOTS
        self._at = 0
        self._total = 0
        # For the next slot, in two parts, as litres a second times its length would not fit in nanolitres.
        self._whole = self._parts = 0
        self._room_ms = _SLOT_MS

    def mean(self, value: int, dt_ms: int) -> int:
        """Take in a value of at most 100,000,000, which has held for `dt_ms`."""
        whole, parts = value // _SLOT_MS, value % _SLOT_MS
        while dt_ms >= self._room_ms:
            slot = self._whole + whole * self._room_ms + (self._parts + parts * self._room_ms) // _SLOT_MS
            self._at = at = (self._at + 1) % _SLOTS
            self._total += slot - self._slots[at]
            self._slots[at] = slot
            dt_ms -= self._room_ms
            self._whole = self._parts = 0
            self._room_ms = _SLOT_MS
        self._whole += whole * dt_ms
        self._parts += parts * dt_ms
        self._room_ms -= dt_ms
        return self._total // _SLOTS
