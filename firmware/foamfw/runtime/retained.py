"""Four words that outlive a reset: why it came, and what the operator had set.

They are in registers or RTC memory, so they can be written while the unit flows. A power cut clears them,
and so may a brown-out or the reset pin.
"""

from foamfw.const import const

# What the next boot is told. A watchdog reset leaves RUNNING; on the RP2040 nothing else tells it from ours.
POWER_ON = const(0)
RUNNING = const(1)
CRASHED = const(2)
RESTART = const(3)
MAINTENANCE = const(4)
CAUSES = ("power-on", "watchdog", "exception", "restart", "maintenance")

# Each start counts against the unit. Running for a second takes one strike back, and for ten seconds all.
STRIKES_A_START = const(2)

_SEAL = const(0x0F0A3C71)


class Retained:
    def __init__(self, words: "list[int]") -> None:
        sound = words[0] ^ words[1] ^ words[2] ^ words[3] == _SEAL and words[0] & 7 < len(CAUSES)
        self.cause = words[0] & 7 if sound else POWER_ON
        flags = words[0] >> 3 if sound else 0
        self.tested = flags & 1 == 1  # this build passed its self-test
        self.explained = flags & 2 == 2  # the crash file says why the last run ended
        self.strikes = flags >> 2 & 15
        self.holding = flags >> 6 == 1  # the margin hold had the throttle
        self.expansion_x100 = words[1] & 0x7FF
        self.concentrate_ppm = words[1] >> 11
        self.tank_ml = words[2]
        self._words = [0, 0, 0, 0]

    def unplanned(self) -> bool:
        return self.cause == RUNNING or self.cause == CRASHED

    def words(self, cause: int) -> "list[int]":
        words = self._words
        self.cause = cause
        words[0] = cause | self.tested << 3 | self.explained << 4 | self.strikes << 5 | self.holding << 9
        words[1] = self.expansion_x100 | self.concentrate_ppm << 11
        words[2] = self.tank_ml
        words[3] = words[0] ^ words[1] ^ words[2] ^ _SEAL
        return words
