"""The alarms' delays. Compiled as viper (see `fixed`), so that a storm of alarms costs no time.

They are one array: BLANK, and then for each bit its on delay, its off delay and the time waited.
"""

from foamfw.const import const, ptr32

_CONDITIONS = const(0)  # at the last call
_COUNTING = const(1)  # the bits that have time on their clocks
BLANK = (0, 0)

_ON_MS = const(0)
_OFF_MS = const(1)
_WAITED_MS = const(2)


def expired(words: ptr32, conditions: int, active: int, dt_ms: int) -> int:
    """The bits of `active` that must change now.

    An on delay counts up while its condition holds and down while it does not, so good moments among bad
    ones cannot keep an alarm away. An off delay needs an unbroken absence. A tick counts only for what was
    seen on both sides of it, as a long one may hide anything.
    """
    steady = words[_CONDITIONS] ^ conditions ^ -1
    words[_CONDITIONS] = conditions
    busy = conditions ^ active | words[_COUNTING]
    counting = done = 0
    bit = 1
    at = 2
    while busy != 0:
        if busy & bit:
            busy ^= bit
            step_ms = dt_ms if steady & bit else 0
            waited_ms = words[at + _WAITED_MS]
            if (conditions ^ active) & bit:
                waited_ms += step_ms
                if waited_ms >= words[at + (_OFF_MS if active & bit else _ON_MS)]:
                    done |= bit
                    waited_ms = 0
            else:
                waited_ms = 0 if active & bit or waited_ms < step_ms else waited_ms - step_ms
            words[at + _WAITED_MS] = waited_ms
            if waited_ms != 0:
                counting |= bit
        bit <<= 1
        at += 3
    words[_COUNTING] = counting
    return done
