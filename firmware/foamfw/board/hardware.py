"""The board, as the one object that the application is handed. It has only what the pin map has."""

import gc
import io
import time

import micropython
from machine import PWM, WDT, Pin

from foamfw.board.ads1115 import TEMPERATURE, Ads1115
from foamfw.board.chip import chip
from foamfw.board.console import Console
from foamfw.board.i2c import Bus
from foamfw.board.manifest import FOLDER, MANIFEST, PINS
from foamfw.board.switches import Switches, input_pin
from foamfw.const import TYPE_CHECKING, const
from foamfw.core.fixed import scale
from foamfw.core.params import CAFS
from foamfw.core.settings import Settings
from foamfw.core.signals import FULL_COUNTS, FULL_COUNTS_UA, Inputs, Outputs

if TYPE_CHECKING:
    from collections.abc import Callable

    from foamfw.board.oled import Oled
    from foamfw.link.lines import Reply

_PWM_HZ = const(1000)  # one for all, as two outputs may share an RP2040 slice
_TEMPERATURE_INTERVAL_US = const(100_000)
_AIR_METER_INTERVAL_US = const(25_000)
_CONVERTER_ADDRESS = const(0x48)
_AIR_METER_ADDRESS = const(0x49)
_CONVERTER_TIMEOUT_US = const(400)  # its longest transfer takes 0.1 ms
_DISPLAY_TIMEOUT_US = const(2500)  # and this one's 1.5 ms
_CONVERTER_RETRIES = const(3)  # in a tick
_WATCHDOG_MS = const(1000)
_WRITING_WATCHDOG_MS = const(8000)  # a worn sector takes 400 ms to erase, and a file may need several


def _absent(level: int = 0) -> int:
    """Stands in for a pin that is not fitted."""
    return 0


class _PulseInput:
    def __init__(self, index: int, name: str) -> None:
        self._count = chip.Counter(index, input_pin(PINS[name])).value if name in PINS else _absent
        self._total = self._count() & 0xFFFF

    def pulses(self) -> int:
        """Since the last call."""
        before = self._total
        self._total = total = self._count() & 0xFFFF
        return (total - before) & 0xFFFF


def _open_help_file() -> io.BytesIO:
    """It stays open, as opening allocates. A missing one is for the self-test to report."""
    try:
        return open(FOLDER + "/foamfw/help.bin", "rb")  # pyright: ignore[reportReturnType]
    except OSError:
        return io.BytesIO()


def _open_pwm(name: str) -> "Callable[[int], object]":
    return PWM(Pin(PINS[name]), freq=_PWM_HZ, duty_u16=0).duty_u16 if name in PINS else _absent


def _open_level(name: str) -> "Callable[[int], object]":
    return Pin(PINS[name]).value if name in PINS else _absent


def _open_converter(settings: Settings, on_chip: bool) -> "Ads1115 | None":
    air = settings.kind == CAFS
    pressures = () if on_chip else (0, 1, 2) if air else (0, 2)
    order = ((TEMPERATURE,) if air and settings.has_temperature else ()) + pressures * 8
    if not order or "adc_sda" not in PINS:
        return None
    return _open_ads1115(_CONVERTER_ADDRESS, order, 0 if pressures else _TEMPERATURE_INTERVAL_US)


def _open_ads1115(address: int, order: "tuple[int, ...]", interval_us: int) -> Ads1115:
    """Each has its own count of failures on the wires that they share, so a dead one rests alone."""
    bus = Bus(0, PINS["adc_scl"], PINS["adc_sda"], _CONVERTER_TIMEOUT_US)
    return Ads1115(bus, address, order, MANIFEST["shunt_ohms"], interval_us)


def _open_display(settings: Settings) -> "Oled | None":
    if not settings.has_display or "display_sda" not in PINS:
        return None
    from foamfw.board.oled import Oled

    return Oled(Bus(1, PINS["display_scl"], PINS["display_sda"], _DISPLAY_TIMEOUT_US), settings.display)


class Hardware:
    def __init__(self, settings: Settings) -> None:
        # The stubs make ticks opaque. They are integers that wrap at 2^30, and the core knows that.
        self.ticks_us: Callable[[], int] = time.ticks_us  # pyright: ignore[reportAttributeAccessIssue]
        self._ticks_ms: Callable[[], int] = time.ticks_ms  # pyright: ignore[reportAttributeAccessIssue]
        self.retain = chip.retain
        self._heap_locked = False
        self._watchdog: WDT | None = None
        self._beat = 0
        self.port = Console()
        self.help_file = _open_help_file()
        self.switches = Switches(PINS)
        self.display = _open_display(settings)
        self._has_air = settings.kind == CAFS
        self.failure = "the pin map has no air side" if self._has_air and "air_open" not in PINS else ""
        self._open_converters(settings)
        self._flow = _PulseInput(0, "flow")
        self._concentrate = _PulseInput(1, "concentrate")
        self._has_throttle = settings.has_throttle and not self._has_air
        if self._has_air:
            self._regulator = _open_pwm("regulator")
            self._air_valve = _open_pwm("air_valve")
            self._wet_dry = _open_pwm("wet_dry")
            self._air_open = _open_level("air_open")
        elif self._has_throttle:
            self._raise = _open_level("throttle_raise" if "throttle_raise" in PINS else "air_open")
            self._lower = _open_level("throttle_lower" if "throttle_lower" in PINS else "air_valve")
        self._dosing = _open_pwm("dosing")
        self._horn = _open_level("horn")
        self._lamp = _open_level("lamp")
        self._heartbeat = _open_level("heartbeat")
        self.uart = None
        if settings.has_modbus and "uart_tx" in PINS:
            from foamfw.board.rs485 import open_uart

            self.uart = open_uart(PINS["uart_tx"], PINS["uart_rx"], settings)

    def _open_converters(self, settings: Settings) -> None:
        names = ("p_water", "p_out", "p_air")[: 2 + self._has_air]
        self._on_chip = all(name in PINS for name in names) and not (settings.adc and "adc_sda" in PINS)
        self._converter = _open_converter(settings, self._on_chip)
        has_meter = self._has_air and settings.has_air_meter and "adc_sda" in PINS
        self._air_meter = (
            _open_ads1115(_AIR_METER_ADDRESS, (0,), _AIR_METER_INTERVAL_US) if has_meter else None
        )
        self.converter_flaws = (0, 0)
        if not self._on_chip:
            return
        from foamfw.board.on_chip import Channel, flaws

        self.converter_flaws = flaws(MANIFEST["shunt_ohms"])
        channels = [Channel(PINS[name], MANIFEST["shunt_ohms"]) for name in names]
        self._p_water, self._p_out, self._p_air = channels[0], channels[1], channels[-1]
        if self._p_water.counts() is None:
            self.failure = "the chip's own converter cannot be read; use an ADS1115"

    def read(self, inputs: Inputs) -> None:
        inputs.time_ms = self._ticks_ms()
        inputs.flow_pulses = self._flow.pulses()
        inputs.concentrate_pulses = self._concentrate.pulses()
        if self._air_meter:
            inputs.air_flow_counts = self._air_meter.counts[0]
        if self._on_chip:
            inputs.p_water_counts = self._p_water.counts()
            if self._has_air:
                inputs.p_air_counts = self._p_air.counts()
            inputs.p_out_counts = self._p_out.counts()
            if self._converter:
                inputs.temperature_counts = self._converter.counts[TEMPERATURE]
        elif self._converter:
            counts = self._converter.counts
            inputs.p_water_counts = counts[0]
            inputs.p_air_counts = counts[1]
            inputs.p_out_counts = counts[2]
            inputs.temperature_counts = counts[TEMPERATURE]

    def write(self, outputs: Outputs) -> None:
        if self._has_air:
            self._air_open(outputs.air_open)
            self._regulator(outputs.regulator_duty)
            self._air_valve(outputs.air_valve_duty)
            self._wet_dry(outputs.wet_dry_duty)
        elif self._has_throttle:
            self._raise(outputs.throttle_raise)
            self._lower(outputs.throttle_lower)
        self._dosing(outputs.dosing_duty)
        self._horn(outputs.horn)
        self._lamp(outputs.lamp)

    def convert(self) -> None:
        """Keep each ADS1115 busy. Call it between other jobs."""
        if self._converter:
            self._converter.poll()
        if self._air_meter:
            self._air_meter.poll()

    def end_step(self, healthy: bool) -> None:
        """Only a step that has run to its end feeds the watchdog and moves the heartbeat."""
        self._watchdog = self._watchdog or WDT(timeout=_WATCHDOG_MS)
        self._watchdog.feed()
        self._beat = healthy and not self._beat
        self._heartbeat(self._beat)
        self.port.mark()
        if self._converter:
            self._converter.bus.retries = _CONVERTER_RETRIES

    def allow_pause(self) -> None:
        """Give the present step the time for a flash write."""
        WDT(timeout=_WRITING_WATCHDOG_MS)
        self._watchdog = None

    def report_health(self, reply: "Reply") -> None:
        converter, display = self._converter, self.display
        reply.number(0 if self._heartbeat is _absent else 1)
        reply.number(scale(self.converter_flaws[0], FULL_COUNTS_UA, FULL_COUNTS))
        reply.number(converter.found_busy if converter else None)
        reply.number(converter.bus.failures if converter else None)
        reply.number(display.bus.failures if display else None)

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
