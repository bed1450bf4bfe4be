"""Delays for a set of bits. Compiled as viper (see `fixed`), so that a storm of alarms costs no time."""

from foamfw.const import ptr32


def expired(pending: int, waiting: int, dt_ms: int, delays_ms: ptr32, waited_ms: ptr32) -> int:
    """The `pending` bits whose delay is up. The arrays have a word for each bit.

    `waiting` are those that were pending last time too. For the others the wait starts now,
    so a long tick counts for nothing that was not seen on both sides of it.
    """
    done = 0
    index = 0
    while pending >> index != 0:
        if pending >> index & 1:
            waited_ms[index] = waited_ms[index] + dt_ms if waiting >> index & 1 else 0
            if waited_ms[index] >= delays_ms[index]:
                done |= 1 << index
        index += 1
    return done
