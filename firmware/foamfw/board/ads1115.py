"""The ADS1115, one single-shot conversion at a time: start it, and collect it on a later call."""

from time import sleep_us, ticks_diff, ticks_us

from foamfw.board.i2c import Bus
from foamfw.const import const
from foamfw.core.fixed import scale
from foamfw.core.signals import FULL_COUNTS, FULL_COUNTS_UA

_ADDRESS = const(0x48)
_START = const(0xC3)  # start, against ground, +-4.096 V, single shot; the channel goes in bits 4 and 5
_RATE = const(0xE3)  # 860 samples a second, comparator off
_STEP_UV = const(125)
_CONVERSION_US = const(1400)  # its clock may be 10 % slow. Read sooner, and it gives the previous channel.
_RESULT_REGISTER = b"\x00"


class Ads1115:
    """Goes round `order`, a tuple of channels. `counts` holds each one's latest, or None if it is unread."""

    def __init__(self, bus: Bus, order: "tuple[int, ...]", shunt_ohms: int, interval_us: int) -> None:
        self._bus = bus
        self._order = order
        self._full_scale = FULL_COUNTS_UA * shunt_ohms // _STEP_UV
        self._interval_us = max(interval_us, _CONVERSION_US)
        self._command = bytearray((1, 0, _RATE))
        self._result = bytearray(2)
        self._place = 0
        self._started_us = None
        self.counts: list[int | None] = [None] * 4
        for _ in range(len(set(order)) + 1):  # so that the first tick has every reading
            self._advance()
            sleep_us(_CONVERSION_US)

    def poll(self) -> None:
        # The difference turns negative only after a pause of minutes.
        if self._started_us is None or not 0 <= ticks_diff(ticks_us(), self._started_us) < self._interval_us:
            self._advance()

    def _advance(self) -> None:
        result = self._result
        if self._started_us is not None and self._bus.transfer(_ADDRESS, _RESULT_REGISTER, result):
            steps = 0 if result[0] & 0x80 else result[0] << 8 | result[1]
            self.counts[self._order[self._place]] = scale(steps, FULL_COUNTS, self._full_scale)
            self._place = (self._place + 1) % len(self._order)
        self._command[1] = _START | self._order[self._place] << 4
        if self._bus.transfer(_ADDRESS, self._command):
            self._started_us = ticks_us()
            return
        self._started_us = None
        for channel in range(4):
            self.counts[channel] = None
