"""What MicroPython has and CPython lacks, or the other way round, for code that runs on both."""

from array import array

TYPE_CHECKING = False  # there is no `typing` on the board; the type checker takes this name to be true

# As annotations, viper makes these raw pointers with no bounds check.
ptr8 = bytearray
ptr32 = array


def const(value: int) -> int:
    """MicroPython's compiler folds this by name and never calls it."""
    return value
