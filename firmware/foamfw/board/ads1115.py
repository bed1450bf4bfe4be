"""The ADS1115, one single-shot conversion at a time: start it, and collect it on a later call.

Many on sale are clones that convert slowly, and one that is read early gives the channel before. So a
result counts only if the chip was idle when it was started, and says that it has finished that channel.
"""

from time import sleep_us, ticks_diff, ticks_ms, ticks_us

from foamfw.board.i2c import Bus
from foamfw.const import const
from foamfw.core.fixed import scale
from foamfw.core.signals import FULL_COUNTS, FULL_COUNTS_UA

TEMPERATURE = const(3)  # its channel; the pressures are 0 to 2
_START = const(0xC3)  # start, against ground, +-4.096 V, single shot; the channel goes in bits 4 and 5
_IDLE = const(0x80)  # what the start bit means when it is read
_RATE = const(0xE3)  # 860 samples a second, comparator off
_STEP_UV = const(125)
_CONVERSION_US = const(1400)  # its clock may be 10 % slow
# With no result for this long, the readings are unknown. The core bridges another 50 ms.
_PRESSURES_STALE_MS = const(30)
_TEMPERATURE_STALE_MS = const(400)


class Ads1115:
    """Goes round `order`, a tuple of channels. `counts` holds each one's latest, or None if it is unread."""

    def __init__(
        self, bus: Bus, address: int, order: "tuple[int, ...]", shunt_ohms: int, interval_us: int
    ) -> None:
        self.bus = bus
        self._address = address
        self._stale_ms = max(_PRESSURES_STALE_MS, interval_us // 250)
        self._order = order
        self._full_scale = FULL_COUNTS_UA * shunt_ohms // _STEP_UV
        self._interval_us = max(interval_us, _CONVERSION_US)
        self._command = bytearray((1, 0, _RATE))
        self._word = bytearray(2)
        self._place = 0
        self._started = False
        self._last_steps = -1
        self._started_us = ticks_us()
        self._result_ms = ticks_ms()
        self.counts: list[int | None] = [None] * 4
        self.found_busy = 0
        for _ in range(40):  # so that the first tick has every reading
            self._advance()
            if all(self.counts[channel] is not None for channel in order):
                break
            sleep_us(_CONVERSION_US)

    def poll(self) -> None:
        # The difference turns negative only after a pause of minutes.
        if self._started and 0 <= ticks_diff(ticks_us(), self._started_us) < self._interval_us:
            return
        self._advance()
        age_ms = ticks_diff(ticks_ms(), self._result_ms)
        if age_ms > self._stale_ms:
            for channel in range(4 if age_ms > _TEMPERATURE_STALE_MS else TEMPERATURE):
                self.counts[channel] = None

    def _advance(self) -> None:
        bus, word, command = self.bus, self._word, self._command
        if not bus.transfer(self._address, b"\x01", word):
            return
        idle = word[0] >= _IDLE
        if word[0] | _IDLE == command[1]:
            if not idle:
                self.found_busy = (self.found_busy + 1) & 0xFFFFFFF
                return
            if self._started:
                if not bus.transfer(self._address, b"\x00", word):
                    return
                self._take(word[0] << 8 | word[1])
        command[1] = _START | self._order[self._place] << 4
        failures = bus.failures  # a garbled first try may have started another channel
        self._started = bus.transfer(self._address, command) and idle and bus.failures == failures
        self._started_us = ticks_us()

    def _take(self, steps: int) -> None:
        """If the order to start was lost on the way, this is the last result again. So a repeat is redone."""
        self._result_ms = ticks_ms()
        if steps == self._last_steps and len(self._order) > 1:
            self._last_steps = -1
            return
        self._last_steps = steps
        self.counts[self._order[self._place]] = (
            0 if steps >> 15 else scale(steps, FULL_COUNTS, self._full_scale)
        )
        self._place = (self._place + 1) % len(self._order)
