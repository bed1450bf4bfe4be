"""One sensor: counts to a mean, unless the signal cannot be believed.

The levels here are those of 4-20 mA. 1-5 V gives the same counts, and 0.5-4.5 V is lifted until it does.

Compiled as viper (see `fixed`), so a sensor is not an object but `array("i", [0] * WORDS)`. Viper cannot
hand a pointer on to another function, so the caller takes a sample through `check` and then `average`.
"""

from foamfw.const import const, ptr32

# Loop currents as counts; 65535 is 22 mA. Between a fault level and a valid one the verdict stands.
_FAULT_LOW = const(10_724)  # 3.6 mA
_VALID_LOW = const(11_319)  # 3.8 mA
_ZERO = const(11_915)  # 4 mA
_SPAN = const(47_662)  # 16 mA
_VALID_HIGH = const(61_067)  # 20.5 mA
_FAULT_HIGH = const(62_556)  # 21 mA
_AT_REST = const(13_345)  # 3 % of the span

_GLITCH_MS = const(50)  # the last good mean bridges this much
_RECOVERY_MS = const(360)  # long enough to fill the ring afresh
# The mean is over 32 slots of 10 ms. That is one wave at 3 Hz, and leaves at most 22 % of any faster ripple.
_SLOTS = const(32)
_SLOT_MS = const(10)
_FLUTTER_STEP = const(40)  # more than two steps of a 12-bit converter
_FLUTTERING = const(3000)  # three such turns a second
_HALF_WIDE = const(20)  # how nearly a wide code's place is known

# What `check` makes of a sample. The odd ones have a value to give.
_FAULT = const(0)
_BRIDGED = const(1)  # not to be used, but the mean stands
_RECOVERING = const(2)  # to be used, but the mean is not ready
_SOUND = const(3)

# The ways in which another signal can move, as bits.
_ROSE = const(1)
_FELL = const(2)

# A sensor's words. The caller reads the first few.
_QUICK = const(0)
_MEAN = const(1)
_SHOWN = const(2)
_ROUGHNESS = const(3)  # how far the samples stray to both sides of the mean: a sine's amplitude over pi
_STILL_MS = const(4)  # since the counts last changed
_OFFSET = const(5)
_GAIN_Q12 = const(6)
_FROZEN_MS = const(7)
_NOISE_LIMIT = const(8)
_RIPPLE_Q8 = const(9)
_SMOOTH = const(10)
_WAIT_MS = const(11)
_BAD_MS = const(12)
_LAST_COUNTS = const(13)
_LAST_STEP = const(14)
_LEVEL = const(15)
_JITTER = const(16)
_NOISY = const(17)
_FLUTTER = const(18)
_WITNESS = const(19)
_OVERDUE_MS = const(20)  # for which it should have moved, and has not
_FAST = const(21)
_ABOVE = const(22)
_BELOW = const(23)
_PRIMED = const(24)
_OWED_MS = const(25)
_AT = const(26)
_TOTAL = const(27)
_FIRST = const(28)
_RECENT = const(29)  # like the jitter, over the last few steps
_LIVELY = const(30)
_READS_LOW = const(31)
_WIDE_CODES = const(32)
_LIFT = const(33)
_HEADROOM_CUT = const(34)
_RING = const(35)
_WORDS = const(67)

# For the caller. Viper can store a global only as an object, and unpacking makes them so.
QUICK, MEAN, SHOWN, ROUGHNESS, STILL_MS, WORDS, SPAN, BRIDGED, ROSE, FELL = (
    _QUICK, _MEAN, _SHOWN, _ROUGHNESS, _STILL_MS, _WORDS, _SPAN, _BRIDGED, _ROSE, _FELL,
)  # fmt: skip


def calibrate(sensor: ptr32, offset: int, gain_q12: int, span: int) -> object:
    """The value is `offset` at 4 mA, and rises by the gain with each count."""
    sensor[_OFFSET] = offset
    sensor[_GAIN_Q12] = gain_q12
    sensor[_SMOOTH] = span >> 10


def set_limits(sensor: ptr32, frozen_ms: int, noise_counts: int, ripple_q8: int) -> object:
    """It is too noisy if samples differ, on average, by `noise_counts` plus a share of the reading."""
    sensor[_FROZEN_MS] = frozen_ms
    sensor[_NOISE_LIMIT] = noise_counts
    sensor[_RIPPLE_Q8] = ripple_q8


def set_levels(sensor: ptr32, lift: int, reads_low: int, headroom_cut: int, wide_codes: int) -> object:
    """In counts: what is added to each sample, how far the low and the high fault levels are then brought
    down, and how far apart the converter's wide codes are."""
    sensor[_LIFT] = lift
    sensor[_HEADROOM_CUT] = headroom_cut
    sensor[_READS_LOW] = reads_low
    sensor[_WIDE_CODES] = wide_codes


def check(sensor: ptr32, counts: int, dt_ms: int, in_use: int) -> int:
    """The verdict on a sample. A missing one is 0 counts."""
    wait_ms = sensor[_WAIT_MS]
    lifted = (counts if counts < 0x10000 else 0x10000) + sensor[_LIFT]
    low = lifted + sensor[_READS_LOW]
    high = lifted + sensor[_HEADROOM_CUT]
    if low <= _FAULT_LOW or high >= _FAULT_HIGH:
        if sensor[_BAD_MS] + dt_ms <= _GLITCH_MS:
            sensor[_BAD_MS] = sensor[_BAD_MS] + dt_ms
            return _BRIDGED if wait_ms == 0 and sensor[_PRIMED] != 0 else _FAULT
        sensor[_WAIT_MS] = _RECOVERY_MS
        return _FAULT
    sensor[_BAD_MS] = sensor[_BAD_MS] - dt_ms if sensor[_BAD_MS] > dt_ms else 0

    seen_ms = dt_ms if dt_ms < _GLITCH_MS else _GLITCH_MS  # one sample after a stall proves little
    step = counts - sensor[_LAST_COUNTS] if sensor[_PRIMED] != 0 else 0
    size = step if step > 0 else 0 - step
    sensor[_LAST_COUNTS] = counts
    still_ms = sensor[_STILL_MS]
    if step != 0:
        # Noise and ripple keep turning back. A ramp does not, nor does dither between two codes count.
        flutter = sensor[_FLUTTER]
        flutter = flutter - (flutter * (still_ms + seen_ms) >> 10) if still_ms < 900 else 0
        if size > _FLUTTER_STEP and step ^ sensor[_LAST_STEP] < 0 and step + sensor[_LAST_STEP] != 0:
            flutter += 1000 if flutter < 8 * _FLUTTERING else 0
        sensor[_RECENT] = recent = sensor[_RECENT] + (size - sensor[_RECENT] >> 2)
        sensor[_FLUTTER] = flutter
        dying_away = recent * 5 < sensor[_JITTER] << 1
        sensor[_LIVELY] = 0 if flutter < _FLUTTERING or dying_away else 1
        sensor[_LAST_STEP] = step
        sensor[_STILL_MS] = sensor[_OVERDUE_MS] = 0
    else:
        sensor[_STILL_MS] = still_ms + seen_ms if still_ms < 1000 else still_ms
        wide = sensor[_WIDE_CODES]
        if sensor[_LIVELY] != 0 and wide != 0 and (counts + (wide >> 1) + _HALF_WIDE) % wide < 2 * _HALF_WIDE:
            sensor[_LIVELY] = sensor[_FLUTTER] = 0  # the converter can swallow a flutter here
        # A signal that was fluttering and has stopped dead should have moved. One that was quiet need not.
        if sensor[_LIVELY] != 0 and (in_use != 0 or lifted > _AT_REST):
            sensor[_OVERDUE_MS] = sensor[_OVERDUE_MS] + (seen_ms if sensor[_OVERDUE_MS] < 60_000 else 0)

    sensor[_LEVEL] = level = sensor[_LEVEL] + (lifted - _ZERO - sensor[_LEVEL] >> 4)
    limit = sensor[_NOISE_LIMIT] + (level * sensor[_RIPPLE_Q8] >> 8)
    if size > 3 * limit:  # one real jump must not look like noise
        size = 3 * limit
    sensor[_JITTER] = jitter = sensor[_JITTER] + (size - sensor[_JITTER] >> (5 if dt_ms < _GLITCH_MS else 4))
    sensor[_NOISY] = 1 if jitter > limit >> sensor[_NOISY] else 0  # quiet again at half

    frozen = sensor[_FROZEN_MS] != 0 and sensor[_OVERDUE_MS] >= sensor[_FROZEN_MS]
    doubtful = low < _VALID_LOW or high > _VALID_HIGH
    if frozen or sensor[_NOISY] != 0 or (doubtful and sensor[_PRIMED] == 0):
        sensor[_WAIT_MS] = _RECOVERY_MS
        return _FAULT
    if wait_ms == 0:
        return _SOUND
    if not doubtful:
        sensor[_WAIT_MS] = wait_ms - dt_ms if wait_ms > dt_ms else 0
    return _RECOVERING


def average(sensor: ptr32, counts: int, dt_ms: int, is_mean: int) -> object:
    """Work a usable sample into QUICK, MEAN, SHOWN and ROUGHNESS. `is_mean` if it is an average already."""
    counts += sensor[_LIFT] - _ZERO
    value = sensor[_OFFSET] + counts * (sensor[_GAIN_Q12] >> 12) + (counts * (sensor[_GAIN_Q12] & 4095) >> 12)
    if sensor[_PRIMED] == 0:
        sensor[_PRIMED] = 1
        sensor[_FIRST] = sensor[_FAST] = sensor[_SHOWN] = value
    mean = value
    if is_mean == 0:
        departure = value - sensor[_FIRST]  # so that an empty ring reads as full of the first sample
        owed_ms = sensor[_OWED_MS] + (dt_ms if dt_ms < _SLOTS * _SLOT_MS else _SLOTS * _SLOT_MS)
        at = sensor[_AT]
        while owed_ms >= _SLOT_MS >> 1:  # to the nearest slot, so that a jittery tick still fills one
            sensor[_TOTAL] = sensor[_TOTAL] + departure - sensor[_RING + at]
            sensor[_RING + at] = departure
            at = at + 1 & _SLOTS - 1
            owed_ms -= _SLOT_MS
        sensor[_AT] = at
        sensor[_OWED_MS] = owed_ms
        mean = sensor[_FIRST] + (sensor[_TOTAL] >> 5)
    sensor[_MEAN] = mean

    if dt_ms > 48:
        dt_ms = 48
    sensor[_FAST] = fast = sensor[_FAST] + ((value - sensor[_FAST] >> 2) * dt_ms + 6) // 12  # about 40 ms
    # A step or a ramp strays to one side only, so the smaller side is the ripple.
    smooth = sensor[_SMOOTH]
    stray = value - mean if value > mean else mean - value
    if stray > smooth << 6:
        stray = smooth << 6
    above = sensor[_ABOVE] + (((stray if value > mean else 0) - sensor[_ABOVE]) * dt_ms >> 10)
    below = sensor[_BELOW] + (((0 if value > mean else stray) - sensor[_BELOW]) * dt_ms >> 10)
    sensor[_ABOVE] = above
    sensor[_BELOW] = below
    sensor[_ROUGHNESS] = roughness = above if above < below else below
    if roughness <= smooth + (mean >> 8):
        sensor[_QUICK] = fast
        sensor[_SHOWN] = mean
        return
    # What is left of the ripple is filtered off the shown value, which still follows a real change at once.
    sensor[_QUICK] = mean
    lag = sensor[_SHOWN] - mean
    lag -= lag * dt_ms >> 9
    slack = smooth + (mean >> 5 if mean > 0 else 0)
    sensor[_SHOWN] = mean + (slack if lag > slack else lag if lag > 0 - slack else 0 - slack)


def confront(sensor: ptr32, witness_permille: int, doubted: int, dt_ms: int) -> object:
    """Hold a quiet sensor against another signal. It should have moved if that one has, by 3 % of its
    range, in one of the `doubted` ways."""
    overdue_ms = sensor[_OVERDUE_MS]
    if sensor[_STILL_MS] < 150:
        sensor[_WITNESS] = witness_permille
    elif overdue_ms < sensor[_FROZEN_MS] and sensor[_LIVELY] == 0:
        moved = witness_permille - sensor[_WITNESS]
        if doubted & (_ROSE if moved > 30 else _FELL if moved < -30 else 0):
            sensor[_OVERDUE_MS] = overdue_ms + (dt_ms if dt_ms < 200 else 200)
        else:
            sensor[_OVERDUE_MS] = overdue_ms - dt_ms if overdue_ms > dt_ms else 0
        if doubted == 0:  # a move that raised no doubt is no evidence later
            sensor[_WITNESS] = sensor[_WITNESS] + (moved >> 3)
