"""Integer arithmetic whose every intermediate stays under 2^30, where MicroPython starts to allocate.

This is plain Python, and the board's build compiles it with the viper emitter. So it keeps to what viper
takes: `int` annotations, `object` for no result, and int() around whatever a call or a table gives.
"""

from foamfw.const import const

_MANTISSA_MAX = const(0x7FFF)
_INT_MAX = const(0x3FFFFFFF)


def scale(a: int, b: int, c: int) -> int:
    """a * b / c, for b >= 0 and c > 0. Good to 0.02 % and one count; saturates at 2^30 - 1."""
    sign = 1
    if a < 0:
        sign = -1
        a = 0 - a
    shift = 0
    while a > _MANTISSA_MAX:
        a >>= 1
        shift += 1
    while b > _MANTISSA_MAX:
        b >>= 1
        shift += 1
    while c > _MANTISSA_MAX:
        c >>= 1
        shift -= 1
    product = a * b
    quotient = product // c
    if shift <= 0:
        return sign * (quotient >> (0 - shift))
    remainder = product - quotient * c
    while shift > 0:  # carry on the long division, up to 15 bits at a time
        bits = shift if shift < 15 else 15
        if quotient > _INT_MAX >> bits:
            return sign * _INT_MAX
        remainder <<= bits
        digit = remainder // c
        quotient = (quotient << bits) + digit
        remainder -= digit * c
        shift -= bits
    return sign * quotient


def root_q5(x: int) -> int:
    """32 * sqrt(x), for x under 2^28; 0 for x <= 0. Good to 0.02 % and one count."""
    if x <= 0:
        return 0
    shift = 0
    while x < 1 << 26:
        x <<= 2
        shift += 1
    root = x // 24576 + 5803  # a chord of the curve: within 4.2 %, so two Newton steps finish it
    root = (root + x // root) >> 1
    root = (root + x // root) >> 1
    return (root << 5) >> shift


def lowpass(state: int, sample: int, dt_ms: int, tau_ms: int) -> int:
    """One step of a first-order filter, for dt_ms under 2048 and values under 2^29.

    It rounds towards the sample, so it arrives exactly and does not stall short of it.
    """
    gap = sample - state
    size = gap if gap > 0 else 0 - gap
    total_ms = tau_ms + dt_ms
    step = (size * dt_ms + total_ms - 1) // total_ms if size < 1 << 18 else size // total_ms * dt_ms
    return state + step if gap > 0 else state - step


def steady(shown: int, sample: int, dt_ms: int, tau_ms: int, slack: int) -> int:
    """A figure for people: filtered, but never further than `slack` from the truth."""
    return int(clamp(lowpass(shown, sample, dt_ms, tau_ms), sample - slack, sample + slack))


def clamp(value: int, low: int, high: int) -> int:
    if value < low:
        return low
    return high if value > high else value
