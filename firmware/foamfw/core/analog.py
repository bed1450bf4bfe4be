"""One 4-20 mA sensor: counts to a filtered value, unless the signal cannot be believed.

Compiled as viper (see `fixed`), so a sensor is not an object but `array("i", BLANK)`.
"""

from foamfw.const import const, ptr32
from foamfw.core.fixed import lowpass, scale

# Loop currents as counts; 65535 is 22 mA. Between a fault level and a valid one the verdict stands.
_FAULT_LOW = const(10_724)  # 3.6 mA
_VALID_LOW = const(11_319)  # 3.8 mA
_ZERO = const(11_915)  # 4 mA
_FULL_SPAN = const(47_662)  # 16 mA
_VALID_HIGH = const(61_067)  # 20.5 mA
_FAULT_HIGH = const(62_556)  # 21 mA

_GLITCH_MS = const(50)  # the last good value bridges this much
_RECOVERY_MS = const(300)
_LIVELY_MS = const(150)
_TOO_NOISY = const(900)  # mean step between samples: 1.9 % of the span
_AT_REST = const(13_345)  # 3 % of the span. Below it, a quiet sensor may truly not move.

# A sensor's words.
_OFFSET = const(0)
_SPAN = const(1)
_FILTER_MS = const(2)
_FROZEN_MS = const(3)
_JUDGE_NOISE = const(4)
_VALUE = const(5)
_SOUND = const(6)
_LAST_COUNTS = const(7)
_JITTER = const(8)
_NOISY = const(9)
_STILL_MS = const(10)  # since the counts last changed, while they should have
_BAD_MS = const(11)
_WAIT_MS = const(12)
BLANK = (0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)


def configure(
    sensor: ptr32, offset: int, span: int, filter_ms: int, frozen_ms: int, judge_noise: int
) -> object:
    """The value is `offset` at 4 mA and `span` more at 20 mA."""
    sensor[_OFFSET] = offset
    sensor[_SPAN] = span
    sensor[_FILTER_MS] = filter_ms
    sensor[_FROZEN_MS] = frozen_ms
    sensor[_JUDGE_NOISE] = judge_noise


def read(sensor: ptr32, counts: int, dt_ms: int, in_use: int, unknown: int) -> int:
    """The filtered value, or `unknown`. A missing reading is 0 counts.

    It is one function because viper cannot hand a pointer on to another.
    """
    sound = sensor[_SOUND]
    wrong = 0
    if counts <= _FAULT_LOW or counts >= _FAULT_HIGH:
        if sensor[_BAD_MS] + dt_ms <= _GLITCH_MS:
            sensor[_BAD_MS] = sensor[_BAD_MS] + dt_ms
            return sensor[_VALUE] if sound != 0 else unknown
        wrong = 1
    else:
        sensor[_BAD_MS] = 0
        step = counts - sensor[_LAST_COUNTS]
        sensor[_LAST_COUNTS] = counts

        if step != 0 or sensor[_FROZEN_MS] == 0:
            sensor[_STILL_MS] = 0
        elif sensor[_STILL_MS] >= sensor[_FROZEN_MS]:
            wrong = 1
        elif in_use != 0 or counts > _AT_REST:
            sensor[_STILL_MS] = sensor[_STILL_MS] + (dt_ms if dt_ms < _GLITCH_MS else _GLITCH_MS)

        if step < 0:
            step = 0 - step
        if step > 3 * _TOO_NOISY:  # one real jump must not look like noise
            step = 3 * _TOO_NOISY
        sensor[_JITTER] = sensor[_JITTER] + ((step - sensor[_JITTER]) >> 5)
        sensor[_NOISY] = 1 if sensor[_JITTER] > _TOO_NOISY >> sensor[_NOISY] else 0  # quiet again at half
        wrong |= sensor[_NOISY] & sensor[_JUDGE_NOISE]

    if wrong != 0 or (sound == 0 and (counts < _VALID_LOW or counts > _VALID_HIGH)):
        sensor[_SOUND] = 0
        sensor[_WAIT_MS] = _RECOVERY_MS
        return unknown
    if sound == 0 and sensor[_WAIT_MS] > dt_ms:
        sensor[_WAIT_MS] = sensor[_WAIT_MS] - dt_ms
        return unknown
    value = sensor[_OFFSET] + int(scale(counts - _ZERO, sensor[_SPAN], _FULL_SPAN))
    if sound != 0:
        value = int(lowpass(sensor[_VALUE], value, dt_ms, sensor[_FILTER_MS]))
    sensor[_VALUE] = value
    sensor[_SOUND] = 1
    return value


def both_lively(first: ptr32, second: ptr32) -> int:
    """Both moved just now, so neither is about to be found frozen."""
    return 1 if first[_STILL_MS] < _LIVELY_MS and second[_STILL_MS] < _LIVELY_MS else 0
