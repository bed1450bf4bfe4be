"""Which pin does which job, checked against what the chip's pins can do."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from foamsim.files.shipped import BOARDS
from foamsim.files.toml import choice, find_toml, read_toml, whole

FORMAT = 1
PWM_PINS = ("regulator", "air_valve", "wet_dry", "dosing")
OUTPUT_PINS = (*PWM_PINS, "air_open", "horn", "lamp")
THROTTLE_PINS = ("throttle_raise", "throttle_lower")
ANALOG_PINS = ("p_water", "p_air", "p_out")
I2C_PINS = ("adc_sda", "adc_scl", "display_sda", "display_scl")
UART_PINS = ("uart_tx", "uart_rx")
SELECTOR_PINS = ("selector_a", "selector_b", "selector_c")
PULSE_PINS = ("flow", "concentrate")
CONTACT_PINS = ("tank_ok", *SELECTOR_PINS, "acknowledge", "confirm", "preset")
PINS = (
    *OUTPUT_PINS,
    *THROTTLE_PINS,
    "heartbeat",
    *ANALOG_PINS,
    *I2C_PINS,
    *UART_PINS,
    *PULSE_PINS,
    *CONTACT_PINS,
)

_REQUIRED = ("horn", "lamp", "flow", *SELECTOR_PINS, "acknowledge")
# Each of these is one part, so a map has all of its pins or none.
_TOGETHER = (
    ("regulator", "air_valve", "air_open"),
    ("dosing", "concentrate"),
    ("p_water", "p_out"),
    ("adc_sda", "adc_scl"),
    ("display_sda", "display_scl"),
    UART_PINS,
    THROTTLE_PINS,
)
_DRIVING = (*OUTPUT_PINS, *THROTTLE_PINS, *I2C_PINS, "heartbeat", "uart_tx")
ALIASES = {"pico-w": "pico-recommended"}


@dataclass(frozen=True)
class Chip:
    name: str
    architecture: str  # mpy-cross's name for it
    mpy_architecture: int  # as sys.implementation._mpy gives it
    oldest_micropython: tuple[int, int]
    gpio: frozenset[int]
    outputs: frozenset[int]  # that can drive, and stay low through a boot
    analog: frozenset[int]
    linear_mv: tuple[int, int]
    without_pull_up: frozenset[int] = frozenset()
    low_at_reset: frozenset[int] = frozenset()  # the chip reads these as it starts, and must find them low


_ESP32_GPIO = frozenset({2, 4, 5, *range(12, 20), 21, 22, 23, 25, 26, 27, *range(32, 37), 39})
_ESP32_INPUTS = frozenset({34, 35, 36, 39})
CHIPS = {
    "rp2040": Chip(
        "rp2040", "armv6m", 4, (1, 25),
        frozenset(range(30)), frozenset(range(30)), frozenset(range(26, 30)), (0, 3300)
    ),
    # Pin 0 selects the boot loader, 1 and 3 are the link, and 6 to 11 the flash. 2, 5, 12, 14 and 15 strap or
    # move at boot. Only ADC1 is used. machine.Counter came in 1.26.
    "esp32": Chip(
        "esp32", "xtensawin", 10, (1, 26),
        _ESP32_GPIO, _ESP32_GPIO - {2, 5, 12, 14, 15} - _ESP32_INPUTS, _ESP32_INPUTS | {32, 33}, (150, 2450),
        without_pull_up=_ESP32_INPUTS, low_at_reset=frozenset({2, 12}),
    ),
}  # fmt: skip


@dataclass(frozen=True)
class PinMap:
    name: str
    chip: Chip
    shunt_ohms: int
    pins: Mapping[str, int]  # of what is fitted

    def throttle_pins(self) -> tuple[str, str]:
        """Raise and lower: their own, or else two that a sub-surface unit leaves idle."""
        return THROTTLE_PINS if THROTTLE_PINS[0] in self.pins else ("air_open", "air_valve")


def load_pin_map(name: str) -> PinMap:
    """A built-in map by name, or a TOML file."""
    path = find_toml(ALIASES.get(name.lower(), name), BOARDS, "board", also=ALIASES)
    table = read_toml(path)
    table.check_format(FORMAT)
    table.allow(("format", "chip", "shunt_ohms", "pins"))
    pins = table.table("pins")
    pins.allow(PINS, "pin")
    pin_map = PinMap(
        name.lower() if name.lower() in ALIASES else path.stem,
        CHIPS[table.require("chip", choice("chip", CHIPS))],
        table.require("shunt_ohms", whole(10, 1000)),
        {pin: pins.require(pin, whole(0, 48)) for pin in PINS if pin in pins or pin in _REQUIRED},
    )
    low_mv, high_mv = pin_map.chip.linear_mv if "p_water" in pin_map.pins else (0, 3300)
    if not (low_mv <= 3.6 * pin_map.shunt_ohms and 22 * pin_map.shunt_ohms <= high_mv):
        raise table.error("shunt_ohms", f"3.6 to 22 mA must give {low_mv} to {high_mv} mV on this chip")
    for pin, problem in _missing_pins(pin_map):
        raise pins.error(pin, f"missing; {problem}")
    for pin, problem in _pin_problems(pin_map):
        raise pins.error(pin, f"GPIO {pin_map.pins[pin]} {problem}")
    return pin_map


def _missing_pins(pin_map: PinMap) -> Iterator[tuple[str, str]]:
    for group in _TOGETHER:
        if any(pin in pin_map.pins for pin in group):
            yield from ((pin, f"give {', '.join(group)} or none") for pin in group if pin not in pin_map.pins)
    if "p_water" not in pin_map.pins and "adc_sda" not in pin_map.pins:
        yield "p_water", "the pressures need pins of their own, or an ADS1115 on adc_sda and adc_scl"


def _pin_problems(pin_map: PinMap) -> Iterator[tuple[str, str]]:
    chip = pin_map.chip
    owners: dict[int, str] = {}
    for pin, gpio in pin_map.pins.items():
        if gpio in owners:
            yield pin, f"is already {owners[gpio]}"
        owners[gpio] = pin
        able = chip.analog if pin in ANALOG_PINS else chip.outputs if pin in _DRIVING else chip.gpio
        if gpio not in able:
            choices = ", ".join(map(str, sorted(able)))
            yield pin, f"cannot do this job on the {chip.name}; choose from {choices}"
    if chip.name == "rp2040":
        yield from _rp2040_problems(pin_map.pins)


def _rp2040_problems(pins: Mapping[str, int]) -> Iterator[tuple[str, str]]:
    """Its peripherals come out on fixed pins, in a pattern that repeats every four."""
    for roles, peripheral in ((I2C_PINS, "that I2C bus"), (UART_PINS, "a UART")):
        for place, pin in enumerate(roles):
            if pins.get(pin, place) % 4 != place:
                yield pin, f"is not on {peripheral}; choose from {', '.join(map(str, range(place, 30, 4)))}"
    if "uart_tx" in pins and len({(pins[pin] + 4) // 8 % 2 for pin in UART_PINS}) > 1:
        yield "uart_rx", f"is not on the same UART as uart_tx; choose {pins['uart_tx'] + 1}"
    channels: dict[int, str] = {}
    for pin in filter(pins.__contains__, PWM_PINS):
        if (other := channels.setdefault(pins[pin] % 16, pin)) != pin:
            yield pin, f"shares its PWM channel with {other}"
