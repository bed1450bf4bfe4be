"""The power-on self-test. Each check gives the name of what failed, or None."""

from binascii import crc32

from foamfw.core import models


def arithmetic() -> "str | None":
    """The machine code against the physics: a 4 mm air nozzle and a 16 mm water nozzle, 700 to 600 kPa."""
    air_ml_s = models.gas_flow_ml_s(1257, models.gas_flux(801_325, 701_325, 20))
    water_ml_s = models.solution_flow_ml_s(20_106, 100_000)
    return None if abs(air_ml_s - 13_406) < 67 and abs(water_ml_s - 2846) < 14 else "arithmetic"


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
