"""The link's inner loops. Compiled as viper, so nothing here checks its bounds: the callers do."""

from foamfw.const import const, ptr8

_ZERO = const(48)
_MINUS = const(45)


def crc16(line: ptr8, end: int) -> int:
    """CRC-16/CCITT-FALSE: polynomial 0x1021, starting from 0xFFFF."""
    crc = 0xFFFF
    at = 0
    while at < end:
        x = crc >> 8 ^ line[at]
        x ^= x >> 4
        crc = (crc << 8 ^ x << 12 ^ x << 5 ^ x) & 0xFFFF
        at += 1
    return crc


def same(line: ptr8, at: int, word: ptr8, length: int) -> int:
    while length > 0:
        length -= 1
        if line[at + length] != word[length]:
            return 0
    return 1


def hex_digit(value: int) -> int:
    """The character for the low four bits."""
    value &= 15
    return value + _ZERO if value < 10 else value + 55


def put_number(line: ptr8, at: int, value: int) -> int:
    """Write it in decimal, and return where it ends."""
    if value < 0:
        line[at] = _MINUS
        at += 1
        value = 0 - value
    end = at + 1
    rest = value // 10
    while rest > 0:
        rest //= 10
        end += 1
    digit = end
    while digit > at:
        digit -= 1
        rest = value // 10
        line[digit] = _ZERO + value - rest * 10
        value = rest
    return end


def get_number(line: ptr8, at: int, end: int, otherwise: int) -> int:
    """The decimal from `at` to `end`, if it is one and fits 30 bits."""
    sign = 1
    if at < end and line[at] == _MINUS:
        sign = -1
        at += 1
    if at == end:
        return otherwise
    value = 0
    while at < end:
        digit = line[at] - _ZERO
        if digit < 0 or digit > 9 or value > (0x3FFFFFFF - digit) // 10:
            return otherwise
        value = value * 10 + digit
        at += 1
    return sign * value
