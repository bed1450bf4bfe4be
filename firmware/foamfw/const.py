"""What MicroPython has and CPython lacks, or the other way round, for code that runs on both."""

TYPE_CHECKING = False  # there is no `typing` on the board; the type checker takes this name to be true

ptr8 = bytearray  # as an annotation, viper makes this a raw pointer with no bounds check


def const(value: int) -> int:
    """MicroPython's compiler folds this by name and never calls it."""
    return value
