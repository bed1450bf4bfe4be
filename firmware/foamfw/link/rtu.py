"""Modbus RTU's inner loops. Compiled as viper, so nothing here checks its bounds: the callers do."""

from foamfw.const import const, ptr8

_POLYNOMIAL = const(0xA001)
_SEED = const(0xFFFF)
_RING_MASK = const(255)


def seal(frame: ptr8, end: int) -> int:
    """Add the CRC, and return where the frame then ends."""
    crc = _SEED
    at = 0
    while at < end:
        crc ^= frame[at]
        bits = 8
        while bits > 0:
            crc = crc >> 1 ^ _POLYNOMIAL if crc & 1 else crc >> 1
            bits -= 1
        at += 1
    frame[end] = crc & 255
    frame[end + 1] = crc >> 8
    return end + 2


def last_frame(ring: ptr8, end: int, held: int, address: int) -> int:
    """The length of the frame that ends at `end`, or 0. It has that address, unless that is negative.

    A sound frame's CRC runs from the seed to zero. Run backwards from zero, it meets the seed where the
    frame starts. So one pass tries every length, whatever came before.
    """
    crc = length = 0
    while length < held:
        length += 1
        byte = ring[end - length & _RING_MASK]
        bits = 8
        while bits > 0:
            crc = (crc ^ _POLYNOMIAL) << 1 | 1 if crc & 0x8000 else crc << 1
            bits -= 1
        crc ^= byte
        if crc == _SEED and length >= 4 and (byte == address or address < 0):
            return length
    return 0


def copy(target: ptr8, at: int, source: ptr8, first: int, count: int) -> int:
    """Both wrap at 256 bytes. Returns where it ends in the target."""
    while count > 0:
        target[at] = source[first]
        at = at + 1 & _RING_MASK
        first = first + 1 & _RING_MASK
        count -= 1
    return at


def put(target: ptr8, at: int, high: int, low: int) -> object:
    """Two registers."""
    target[at] = high >> 8 & 255
    target[at + 1] = high & 255
    target[at + 2] = low >> 8 & 255
    target[at + 3] = low & 255
