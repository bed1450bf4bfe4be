"""`machine` and `rp2` as the two chips have them, with the habits that bite."""

import world


class Pin:
    IN, OUT, OPEN_DRAIN, PULL_UP = 0, 1, 2, 1
    modes = [0] * 40

    def __init__(self, number, mode=None, pull=None, value=None):
        self.number = number
        if mode is not None:
            self.init(mode, pull, value)

    def init(self, mode, pull=None, value=None):
        """Takes the pin back from any peripheral."""
        if mode != Pin.IN and world.is_esp32 and self.number >= 34:
            raise ValueError("pin can only be input")
        Pin.modes[self.number] = mode
        world.driven[self.number] = 0
        if value is not None:
            self.value(value)

    def value(self, level=None):
        mode = Pin.modes[self.number]
        if mode == Pin.OPEN_DRAIN:
            with world.UNLOCKED:
                return world.call("wire", self.number, level)
        if mode == Pin.OUT and level is not None:
            world.driven[self.number] = 65535 if level else 0
        return int(world.driven[self.number] > 0) if mode == Pin.OUT else world.levels[self.number]


class PWM:
    """It runs on by itself until the pin is taken back, and stopping it may leave the pin high."""

    def __init__(self, pin, freq, duty_u16):
        if world.config["ctrl_c_in_boot"] and world.interrupt_character == 3:
            raise KeyboardInterrupt
        self._number = pin.number
        Pin.modes[pin.number] = self
        self.duty_u16(duty_u16)

    def duty_u16(self, duty):
        if not 0 <= duty <= 65535:
            raise ValueError("duty_u16 must be from 0 to 65535")
        if Pin.modes[self._number] is self:
            world.driven[self._number] = duty

    def deinit(self):
        self.duty_u16(65535 if world.driven[self._number] else 0)


class _Adc:
    def microvolts(self):
        if world.raise_next:
            error, world.raise_next = world.raise_next, None
            raise error
        return world.microvolts[self.number]


class _Rp2Adc(_Adc):
    def __init__(self, pin):
        if not 26 <= pin.number <= 29:
            raise ValueError("Pin doesn't have ADC capabilities")
        self.number = pin.number

    def read_u16(self):
        raw = min((self.microvolts() * 4096 + 1_650_000) // 3_300_000, 4095)
        return raw << 4 | raw >> 8


class _Esp32Adc(_Adc):
    ATTN_11DB = 3

    def __init__(self, pin, atten=0):
        if not 32 <= pin.number <= 39:
            raise ValueError("invalid pin")
        self.number = pin.number
        self._top_mv = 3100 if atten == self.ATTN_11DB else 950

    def read_uv(self):
        """Whole millivolts, and blind near both ends."""
        return max(128, min((self.microvolts() + 500) // 1000, self._top_mv)) * 1000


ADC = _Esp32Adc if world.is_esp32 else _Rp2Adc


class _I2C:
    """Blocks for as long as the bytes take. The devices are on the test's side."""

    def __init__(self, index, scl, sda, freq, timeout):
        self._index, self._byte_us, self._timeout_us = index, 9_000_000 // freq, timeout
        Pin.modes[scl.number] = Pin.modes[sda.number] = self

    def _transfer(self, address, data, reply):
        length = len(data or reply)
        with world.UNLOCKED:
            answer = world.call(
                "i2c", self._index, address, list(data or b""), len(reply or b""), world.now_us
            )
        took_us = (length + 1) * self._byte_us
        if answer == "stuck" or took_us > self._timeout_us:
            world.spend(self._timeout_us)
            raise OSError(110)
        if answer is None:
            raise OSError(5)
        world.spend(took_us)
        for index in range(len(answer)):
            reply[index] = answer[index]

    def writeto(self, address, data):
        self._transfer(address, data, None)

    def readfrom_into(self, address, reply):
        self._transfer(address, None, reply)


def I2C(index, scl, sda, freq, timeout=50_000):
    with world.UNLOCKED:  # the real ones are static
        return _I2C(index, scl, sda, freq, timeout)


class WDT:
    def __init__(self, timeout):
        world.watchdog_ms = timeout
        self.feed()

    def feed(self):
        world.fed_us = world.now_us


def reset():
    world.report("reset")


if world.is_esp32:

    class Counter:
        def __init__(self, index, source, filter_ns=0):
            self._number = source.number

        def value(self):
            return world.edges[self._number]

    class RTC:
        def memory(self, data=None):
            with world.UNLOCKED:
                if data is not None:
                    world.retained = list(data)
                return bytes(world.retained or b"")

else:

    class _Registers:
        def __getitem__(self, address):
            return (world.retained or [0] * 4)[(address - 0x4005800C) // 4]

        def __setitem__(self, address, value):
            world.retained = world.retained or [0] * 4
            world.retained[(address - 0x4005800C) // 4] = value

    mem32 = _Registers()


class rp2:
    """The PIO program itself runs only on the emulated Pico. This is what it leaves in X."""

    class PIO:
        SHIFT_LEFT = 0

    @staticmethod
    def asm_pio(**options):
        return lambda program: program

    class StateMachine:
        def __init__(self, index, program, freq, in_base):
            self._number = in_base.number
            self._isr = self._fifo = None

        def active(self, on):
            pass

        def exec(self, instruction):
            if instruction == 0x4030:
                self._isr = -world.edges[self._number] & 0xFFFF
            elif instruction == 0x8000:
                self._fifo, self._isr = self._isr, 0

        def get(self):
            value, self._fifo = self._fifo, None
            assert value is not None, "get() on an empty FIFO blocks for ever"
            return value
