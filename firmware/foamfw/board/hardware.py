"""The board, as the one object that the application is handed."""

import gc
import io
import time

import micropython
from machine import PWM, Pin

from foamfw.board.ads1115 import Ads1115
from foamfw.board.chip import chip
from foamfw.board.console import Console
from foamfw.board.i2c import Bus
from foamfw.board.manifest import FOLDER, MANIFEST, PINS
from foamfw.board.ssd1306 import Ssd1306
from foamfw.board.switches import Switches
from foamfw.const import TYPE_CHECKING, const
from foamfw.core.fixed import scale
from foamfw.core.params import CAFS
from foamfw.core.settings import Settings
from foamfw.core.signals import FULL_COUNTS, FULL_COUNTS_UA, Inputs, Outputs

if TYPE_CHECKING:
    from collections.abc import Callable

_PWM_HZ = const(1000)  # one for all, as two outputs may share an RP2040 slice
_TEMPERATURE = const(3)  # its ADS1115 channel; the pressures are 0 to 2
_TEMPERATURE_INTERVAL_US = const(100_000)


class _OnChipChannel:
    def __init__(self, name: str) -> None:
        self._read = chip.adc_reader(PINS[name])
        full_mv = FULL_COUNTS_UA * MANIFEST["shunt_ohms"] // 1000
        full_scale = 4 * scale(full_mv, chip.ADC_UNITS_PER_VOLT, 1000)
        self._shift = 0
        while full_scale >> self._shift > 0x7FFF:
            self._shift += 1
        self._full_scale = full_scale
        self._gain_q13 = (FULL_COUNTS << 13) // (full_scale >> self._shift)

    def counts(self) -> int:
        """Four samples halve the converter's noise."""
        read = self._read
        total = read() + read() + read() + read()
        return (total >> self._shift) * self._gain_q13 >> 13 if total < self._full_scale else FULL_COUNTS


class _PulseInput:
    def __init__(self, index: int, name: str) -> None:
        self._count = chip.Counter(index, Pin(PINS[name], Pin.IN, Pin.PULL_UP)).value
        self._total = self._count() & 0xFFFF

    def pulses(self) -> int:
        """Since the last call."""
        before = self._total
        self._total = total = self._count() & 0xFFFF
        return (total - before) & 0xFFFF


def _help_file() -> io.BytesIO:
    """It stays open, as opening allocates. A missing one is for the self-test to report."""
    try:
        return open(FOLDER + "/foamfw/help.bin", "rb")  # pyright: ignore[reportReturnType]
    except OSError:
        return io.BytesIO()


def _pwm(name: str) -> PWM:
    return PWM(Pin(PINS[name]), freq=_PWM_HZ, duty_u16=0)


def _converter(settings: Settings) -> "Ads1115 | None":
    air = settings.kind == CAFS
    pressures = ((0, 1, 2) if air else (0, 2)) if settings.adc else ()
    order = ((_TEMPERATURE,) if air and settings.has_temperature else ()) + pressures * 8
    if not order:
        return None
    bus = Bus(0, PINS["adc_scl"], PINS["adc_sda"])
    return Ads1115(bus, order, MANIFEST["shunt_ohms"], 0 if pressures else _TEMPERATURE_INTERVAL_US)


class Hardware:
    def __init__(self, settings: Settings) -> None:
        # The stubs make ticks opaque. They are integers that wrap at 2^30, and the core knows that.
        self.ticks_us: Callable[[], int] = time.ticks_us  # pyright: ignore[reportAttributeAccessIssue]
        self._ticks_ms: Callable[[], int] = time.ticks_ms  # pyright: ignore[reportAttributeAccessIssue]
        self.retain = chip.retain
        self._heap_locked = False
        self.port = Console()
        self.help_file = _help_file()
        self.switches = Switches(PINS)
        self.display = (
            Ssd1306(Bus(1, PINS["display_scl"], PINS["display_sda"])) if settings.has_display else None
        )
        self._converter = _converter(settings)
        self._on_chip = not settings.adc
        self._has_air = settings.kind == CAFS
        self._p_water = _OnChipChannel("p_water")
        self._p_air = _OnChipChannel("p_air")
        self._p_out = _OnChipChannel("p_out")
        self._flow = _PulseInput(0, "flow")
        self._concentrate = _PulseInput(1, "concentrate")
        self._regulator = _pwm("regulator").duty_u16
        self._air_valve = _pwm("air_valve").duty_u16
        self._wet_dry = _pwm("wet_dry").duty_u16
        self._dosing = _pwm("dosing").duty_u16
        self._air_open = Pin(PINS["air_open"]).value
        self._horn = Pin(PINS["horn"]).value
        self._lamp = Pin(PINS["lamp"]).value

    def read(self, inputs: Inputs) -> None:
        inputs.time_ms = self._ticks_ms()
        inputs.flow_pulses = self._flow.pulses()
        inputs.concentrate_pulses = self._concentrate.pulses()
        if self._on_chip:
            inputs.p_water_counts = self._p_water.counts()
            if self._has_air:
                inputs.p_air_counts = self._p_air.counts()
            inputs.p_out_counts = self._p_out.counts()
        if self._converter:
            counts = self._converter.counts
            inputs.temperature_counts = counts[_TEMPERATURE]
            if not self._on_chip:
                inputs.p_water_counts = counts[0]
                inputs.p_air_counts = counts[1]
                inputs.p_out_counts = counts[2]

    def write(self, outputs: Outputs) -> None:
        self._air_open(outputs.air_open)
        self._regulator(outputs.regulator_duty)
        self._air_valve(outputs.air_valve_duty)
        self._wet_dry(outputs.wet_dry_duty)
        self._dosing(outputs.dosing_duty)
        self._horn(outputs.horn)
        self._lamp(outputs.lamp)

    def convert(self) -> None:
        """Keep the ADS1115 busy. Call it between other jobs."""
        if self._converter:
            self._converter.poll()

    def lock_heap(self, locked: bool) -> None:
        """Unlocked, a large function borrows its frame from the heap, which is slow when fragmented."""
        if locked != self._heap_locked:
            self._heap_locked = locked
            if locked:
                micropython.heap_lock()
            else:
                micropython.heap_unlock()

    def collect_garbage(self) -> int:
        """Takes longer than a tick. Returns the bytes free."""
        gc.collect()
        return gc.mem_free()
