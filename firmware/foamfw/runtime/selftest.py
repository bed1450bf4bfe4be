"""The power-on self-test. Each check gives the name of what failed, or None."""

from binascii import crc32

from foamfw.core.controller import unit_class


def arithmetic(kind: int) -> "str | None":
    return None if unit_class(kind).arithmetic_is_sound() else "arithmetic"


def files(folder: str, checksums: "dict[str, int]") -> "str | None":
    buffer = memoryview(bytearray(1024))
    for name, checksum in checksums.items():
        crc = 0
        try:
            with open(folder + "/" + name, "rb") as file:
                while length := file.readinto(buffer):
                    crc = crc32(buffer[:length], crc)
        except OSError:
            return name
        if crc != checksum:
            return name
    return None
