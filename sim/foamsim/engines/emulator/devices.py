"""The I2C devices, register by register, as their data sheets describe them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from random import Random

from foamfw.core.signals import Inputs


class Device(ABC):
    address: int

    def __init__(self) -> None:
        self.connected = True
        self.glitches = 0  # how many of the next transfers will go unacknowledged

    def answers(self, address: int) -> bool:
        if self.glitches:
            self.glitches -= 1
            return False
        return self.connected and address == self.address

    @abstractmethod
    def write(self, data: bytes) -> None: ...

    @abstractmethod
    def read(self, index: int) -> int: ...


class Ads1115(Device):
    """While it converts, the result is that of the conversion before, and an order to start is ignored."""

    GENUINE_S = 1.1 / 860  # with its clock at the slow end of its tolerance
    _IDLE = 0x8000
    _AT_POWER_ON = 0x0583

    def __init__(self, now_s: Callable[[], float], address: int = 0x48) -> None:
        super().__init__()
        self.address = address
        self.volts = [0.0] * 4
        self.conversion_s = self.GENUINE_S
        self._now_s = now_s
        self.power_on()

    def power_on(self) -> None:
        self._pointer = self._result = self._word = 0
        self.config = self._AT_POWER_ON
        self._converting: tuple[float, int] | None = None

    def write(self, data: bytes) -> None:
        self._settle()
        self._pointer = data[0] & 3
        if self._pointer != 1 or len(data) < 3:
            return
        self.config = (data[1] << 8 | data[2]) & ~self._IDLE
        if data[1] & 0x80 and not self._converting:
            full_scale = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256)[data[1] >> 1 & 7]
            volts = self.volts[data[1] >> 4 & 3] if data[1] & 0x40 else self.volts[0] - self.volts[1]
            steps = min(round(volts / full_scale * 32768), 32767) & 0xFFFF
            self._converting = (self._now_s() + self.conversion_s, steps)

    def follow(self, inputs: Inputs) -> None:
        """Stop answering while the plant says that the readings that come this way are missing."""
        is_generator = inputs.p_air_counts is None and inputs.p_water_counts is not None
        self.connected = inputs.temperature_counts is not None or is_generator

    def _settle(self) -> None:
        if self._converting and self._now_s() >= self._converting[0]:
            self._result, self._converting = self._converting[1], None

    def read(self, index: int) -> int:
        if index == 0:
            self._settle()
            single_shot = self.config & 0x100
            idle = self._IDLE if single_shot and not self._converting else 0
            self._word = self.config | idle if self._pointer else self._result
        return self._word & 0xFF if index else self._word >> 8


class AirMeterAds1115(Ads1115):
    """The second one, with the air meter on its first input."""

    def __init__(self, now_s: Callable[[], float]) -> None:
        super().__init__(now_s, 0x49)

    def follow(self, inputs: Inputs) -> None:
        self.connected = inputs.air_flow_counts is not None


def addressed(devices: Sequence[Device], address: int) -> Device:
    """The one on a bus that has this address. Failing that the first, which will not answer."""
    return next((each for each in devices if each.address == address), devices[0])


class _Oled(Device):
    """What the two controllers share. Their memory holds noise at power-on."""

    address = 0x3C
    COLUMNS = 128
    FIRST_SHOWN = 0
    _WITH_AN_ARGUMENT = (0x81, 0xA8, 0xD3, 0xD5, 0xD9, 0xDA, 0xDB)

    def __init__(self) -> None:
        super().__init__()
        self.lit = False
        self.frames = 0  # how often the end of the picture has been written
        self._pages = [bytearray(Random(page).randbytes(self.COLUMNS)) for page in range(8)]
        self._page = self._column = 0

    @property
    def memory(self) -> bytes:
        """What the glass shows: eight pages of 128 columns."""
        return b"".join(page[self.FIRST_SHOWN : self.FIRST_SHOWN + 128] for page in self._pages)

    def write(self, data: bytes) -> None:
        rest = iter(data[1:])
        for byte in rest:
            if data[0] & 0x40:
                self._store(byte)
            else:
                self._obey(byte, rest)

    def _store(self, byte: int) -> None:
        if self._column < self.COLUMNS:
            self._pages[self._page][self._column] = byte
            self.frames += (self._page, self._column) == (7, self.FIRST_SHOWN + 127)
            self._column += 1

    def _obey(self, command: int, arguments: Iterator[int]) -> None:
        if command in self._WITH_AN_ARGUMENT:
            next(arguments)
        elif command < 0x10:
            self._column = self._column & 0xF0 | command
        elif command < 0x20:
            self._column = self._column & 0x0F | (command & 15) << 4
        elif command & 0xF8 == 0xB0:
            self._page = command & 7
        elif command in (0xAE, 0xAF):
            self.lit = command == 0xAF

    def read(self, index: int) -> int:
        return 0


class Sh1106(_Oled):
    """It has pages only, of 132 columns, and takes the arguments of commands that it lacks for commands."""

    COLUMNS = 132
    FIRST_SHOWN = 2


class Ssd1306(_Oled):
    """It stays dark until its charge pump has been turned on."""

    def __init__(self) -> None:
        super().__init__()
        self._by_pages = True
        self._pumping = False

    def _store(self, byte: int) -> None:
        super()._store(byte)
        if self._column == self.COLUMNS:
            self._column, self._page = 0, self._page if self._by_pages else (self._page + 1) % 8

    def _obey(self, command: int, arguments: Iterator[int]) -> None:
        if command == 0x20:
            self._by_pages = next(arguments) == 2
        elif command == 0x21:
            self._column, _ = next(arguments), next(arguments)
        elif command == 0x22:
            self._page, _ = next(arguments), next(arguments)
        elif command == 0x8D:
            self._pumping = next(arguments) == 0x14
        else:
            super()._obey(command, arguments)
        self.lit &= self._pumping


DISPLAYS = (Ssd1306, Sh1106)  # by the value of the setting `display`
