"""An I2C bus whose faults cost little time, and that frees itself."""

from time import sleep_us, ticks_diff, ticks_ms

from machine import I2C, Pin

from foamfw.board.chip import chip
from foamfw.const import const

_HZ = const(400_000)
_RETRY_MS = const(2000)


class Bus:
    """After a failure it refuses transfers for a while, then clocks the bus free and tries again."""

    def __init__(self, index: int, scl: int, sda: int) -> None:
        self._index = index
        self._scl = Pin(scl)
        self._sda = Pin(sda)
        self._failed_ms = None
        self._i2c = self._open()

    def _open(self) -> I2C:
        """A device that was cut off in mid-byte holds SDA low until it has been clocked to the end of it."""
        self._sda.init(Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)
        self._scl.init(Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)
        for _ in range(9):
            if self._sda.value():
                break
            self._scl.value(0)
            sleep_us(5)
            self._scl.value(1)
        self._sda.value(0)  # a start and a stop, which leave every device idle
        self._sda.value(1)
        return I2C(self._index, scl=self._scl, sda=self._sda, freq=_HZ, timeout=chip.I2C_TIMEOUT_US)

    def transfer(
        self, address: int, data: "bytes | bytearray | memoryview", reply: "bytearray | None" = None
    ) -> bool:
        """Write `data`, then fill `reply`. Returns whether that worked."""
        try:
            if self._failed_ms is not None:
                if ticks_diff(ticks_ms(), self._failed_ms) >= _RETRY_MS:
                    self._failed_ms = None
                    self._i2c = self._open()
                return False
            self._i2c.writeto(address, data)
            if reply is not None:
                self._i2c.readfrom_into(address, reply)
        except OSError:
            self._failed_ms = ticks_ms()
            return False
        return True
