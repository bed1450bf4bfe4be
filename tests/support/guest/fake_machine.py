"""`machine` and `rp2` as the two chips have them, with the habits that bite."""

import world


class Pin:
    IN, OUT, OPEN_DRAIN, PULL_UP = 0, 1, 2, 1
    modes = [0] * 40
    charged_us = [None] * 40  # when the pull-up will have charged a contact's 100 nF

    def __init__(self, number, mode=None, pull=None, value=None):
        self.number = number
        if mode is not None:
            self.init(mode, pull, value)

    def init(self, mode, pull=None, value=None):
        """Takes the pin back from any peripheral."""
        if mode != Pin.IN and world.is_esp32 and self.number >= 34:
            raise ValueError("pin can only be input")
        if pull and world.is_esp32 and self.number >= 34:
            world.say(
                b"E (2210) gpio: gpio_pullup_en(78): GPIO number error (input-only pad has no internal PU)\n"
            )
        world.touch(self.number)
        if mode == Pin.IN and pull and Pin.charged_us[self.number] is None:
            Pin.charged_us[self.number] = world.now_us + 8000
        Pin.modes[self.number] = mode
        world.driven[self.number] = 0
        if value is not None:
            self.value(value)

    def value(self, level=None):
        mode = Pin.modes[self.number]
        if mode == Pin.OPEN_DRAIN or isinstance(mode, _Bus):
            with world.UNLOCKED:
                return world.call("wire", self.number, level)
        if mode == Pin.OUT and level is not None:
            world.driven[self.number] = 65535 if level else 0
        if mode == Pin.IN and world.now_us < (Pin.charged_us[self.number] or 0):
            return 0
        return int(world.driven[self.number] > 0) if mode == Pin.OUT else world.levels[self.number]


class PWM:
    """It runs on by itself until the pin is taken back, and stopping it may leave the pin high."""

    def __init__(self, pin, freq, duty_u16):
        if world.config["ctrl_c_in_boot"] and world.interrupt_character == 3:
            raise KeyboardInterrupt
        if world.config["in_boot"]:
            exec(world.config["in_boot"], {"world": world})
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
        if abs(raw % 1024 - 512) <= 5:  # erratum E11: these four codes are each about ten steps wide
            raw += 512 - raw % 1024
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
        if not world.config["adc_calibrated"]:
            raise OSError(22)
        millivolts = (self.microvolts() + 500) // 1000 + world.config["adc_error_mv"]
        return max(128, min(millivolts, self._top_mv)) * 1000


ADC = _Esp32Adc if world.is_esp32 else _Rp2Adc


class _Bus:
    """Blocks for as long as the bytes take. The devices are on the test's side."""

    def __init__(self, scl, sda, byte_us, timeout_us):
        self._sda, self._byte_us, self._timeout_us = sda.number, byte_us, timeout_us
        Pin.modes[scl.number] = Pin.modes[sda.number] = self

    def _transfer(self, address, data, reply):
        length = len(data or reply)
        with world.UNLOCKED:
            answer = world.call("i2c", self._sda, address, list(data or b""), len(reply or b""), world.now_us)
        if answer is None:
            world.spend(self._byte_us)
            raise OSError(5)
        if answer == "short":  # a data byte that is not acknowledged raises nothing
            world.spend(2 * self._byte_us)
            return 0
        if answer in ("sda", "scl") or self._too_long(length):
            return self._stuck(answer, length, reply)
        world.spend((length + 1) * self._byte_us)
        for index in range(len(answer)):
            reply[index] = answer[index]
        return length

    def _too_long(self, length):
        return False

    def writeto(self, address, data):
        return self._transfer(address, data, None)

    def readfrom_into(self, address, reply):
        self._transfer(address, None, reply)


class _Peripheral(_Bus):
    def _too_long(self, length):
        return not world.is_esp32 and (length + 1) * self._byte_us > self._timeout_us

    def _stuck(self, line, length, reply):
        """The ESP32's driver waits 100 ms a byte, and a second at least, whatever it was told."""
        world.spend(max(100_000 * (1 + length), 1_000_000) if world.is_esp32 else self._timeout_us)
        raise OSError(110)


def I2C(index, scl, sda, freq=400_000, timeout=50_000):
    with world.UNLOCKED:  # the real ones are static
        return _Peripheral(scl, sda, 9_000_000 // freq, timeout)


class SoftI2C(_Bus):
    """Making one allocates. Toggling the pins takes about as long again as its delays."""

    def __init__(self, scl, sda, freq=400_000, timeout=50_000):
        super().__init__(scl, sda, 18_000_000 // freq, timeout)

    def _stuck(self, line, length, reply):
        """It times the clock only. A data line that is held low acknowledges everything, and reads zeros."""
        if line == "scl":
            world.spend(2 * self._timeout_us)
            raise OSError(110)
        world.spend((length + 1) * self._byte_us)
        for index in range(len(reply or b"")):
            reply[index] = 0
        return length


class UART:
    """Reading more than it has waits for the rest, and so does writing more than its buffer holds."""

    def __init__(self, index, baudrate, bits, parity, stop, *, tx, rx, txbuf, rxbuf):
        if world.is_esp32 and (index == 0 or min(txbuf, rxbuf) <= 128):
            raise ValueError("UART buffer size is fixed, or too small")
        if (
            not world.is_esp32
            and (tx.number, rx.number) not in (((0, 1), (12, 13), (16, 17)), ((4, 5), (8, 9)))[index]
        ):
            raise ValueError("bad TX pin")
        self._byte_us = 11_000_000 // baudrate
        self._txbuf, self._rxbuf = txbuf, rxbuf
        self._done_us = 0

    def any(self):
        while len(world.bus) > self._rxbuf:
            with world.UNLOCKED:
                world.bus.pop()
        return len(world.bus)

    def readinto(self, buffer, count):
        if count > self.any():
            world.spend(20_000)
        count = min(count, self.any())
        with world.UNLOCKED:
            buffer[:count] = bytes(world.bus[:count])
            del world.bus[:count]
        return count or None

    def write(self, buffer, count):
        self._done_us = max(self._done_us, world.now_us) + count * self._byte_us
        world.spend(max(self._done_us - world.now_us - self._txbuf * self._byte_us, 0))
        with world.UNLOCKED:
            world.call("bus", list(buffer[:count]))
        return count

    def txdone(self):
        return world.now_us >= self._done_us


class WDT:
    def __init__(self, timeout):
        if timeout > 8388 and not world.is_esp32:
            raise ValueError("timeout exceeds 8388")
        world.watchdog_ms = timeout
        self.feed()

    def feed(self):
        world.fed_us = world.now_us


PWRON_RESET, WDT_RESET = 1, 3


def reset_cause():
    return PWRON_RESET if world.config["browned_out"] or world.config["retained"] is None else WDT_RESET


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
            world.touch("register")
            with world.UNLOCKED:
                if data is not None:
                    world.retained = list(data)
                return bytes(world.retained or b"")

else:

    class _Registers:
        def __getitem__(self, address):
            world.touch("register")
            if address == 0x50110048:
                return world.usb_frame()
            return (world.retained or [0] * 4)[(address - 0x4005800C) // 4]

        def __setitem__(self, address, value):
            world.touch("register")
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
