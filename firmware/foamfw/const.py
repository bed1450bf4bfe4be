"""`const` for code that also runs on CPython. MicroPython's compiler folds it by name and never calls it."""


def const(value: int) -> int:
    return value
