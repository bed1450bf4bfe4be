"""What is particular to the ESP32."""

import struct

import machine
from machine import ADC, RTC, Pin

from foamfw.const import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

ADC_UNITS_PER_VOLT = 1_000_000
I2C_TIMEOUT_US = 20_000  # its driver may count this in 10 ms scheduler ticks, and round down

_rtc = RTC()
_memory = bytearray(16)


def adc_reader(pin_number: int) -> "Callable[[], int]":
    return ADC(Pin(pin_number), atten=ADC.ATTN_11DB).read_uv


def Counter(index: int, source: Pin) -> "machine.Counter":
    """Pin interrupts are soft here, and drop pulses without a word. The PCNT unit does not."""
    return machine.Counter(index, source, filter_ns=10_000)


def retain(words: "list[int]") -> None:
    struct.pack_into("<4i", _memory, 0, words[0], words[1], words[2], words[3])
    _rtc.memory(_memory)


def recall() -> "list[int]":
    memory = _rtc.memory()
    return list(struct.unpack("<4i", memory)) if len(memory) == 16 else [0, 0, 0, 0]
