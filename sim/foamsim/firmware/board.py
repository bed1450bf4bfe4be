"""A board: a chip and a pin map, checked against what that chip's pins can do."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from foamsim.files.toml import choice, find_toml, read_toml, whole
from foamsim.resources import BOARDS

FORMAT = 1
PWM_PINS = ("regulator", "air_valve", "wet_dry", "dosing")
OUTPUT_PINS = (*PWM_PINS, "air_open", "horn", "lamp")
ANALOG_PINS = ("p_water", "p_air", "p_out")
I2C_PINS = ("adc_sda", "adc_scl", "display_sda", "display_scl")
SELECTOR_PINS = ("selector_a", "selector_b", "selector_c")
PULSE_PINS = ("flow", "concentrate")
INPUT_PINS = (*PULSE_PINS, "tank_ok", *SELECTOR_PINS, "acknowledge", "confirm", "preset")
PINS = (*OUTPUT_PINS, *ANALOG_PINS, *I2C_PINS, *INPUT_PINS)


@dataclass(frozen=True)
class Chip:
    name: str
    platform: str  # sys.platform
    architecture: str  # mpy-cross's name for it
    mpy_architecture: int  # as sys.implementation._mpy gives it
    oldest_micropython: tuple[int, int]
    gpio: frozenset[int]
    outputs: frozenset[int]  # that can drive, and stay low through a boot
    analog: frozenset[int]
    linear_mv: tuple[int, int]


_ESP32_GPIO = frozenset({2, 4, 5, *range(12, 20), 21, 22, 23, 25, 26, 27, *range(32, 37), 39})
CHIPS = {
    "rp2040": Chip(
        "rp2040", "rp2", "armv6m", 4, (1, 25),
        frozenset(range(30)), frozenset(range(30)), frozenset(range(26, 30)), (0, 3300)
    ),
    # Pin 0 selects the boot loader, 1 and 3 are the link, and 6 to 11 the flash. 2, 5, 12, 14 and 15 strap or
    # move at boot, and 34 up are inputs only. Only ADC1 is used. machine.Counter came in 1.26.
    "esp32": Chip(
        "esp32", "esp32", "xtensawin", 10, (1, 26), _ESP32_GPIO,
        _ESP32_GPIO - {2, 5, 12, 14, 15, 34, 35, 36, 39}, frozenset({*range(32, 37), 39}), (150, 2450),
    ),
}  # fmt: skip


@dataclass(frozen=True)
class Board:
    name: str
    chip: Chip
    shunt_ohms: int
    pins: Mapping[str, int]


def load_board(name: str) -> Board:
    """A built-in board by name, or a TOML file."""
    path = find_toml(name, BOARDS, "board")
    table = read_toml(path)
    table.check_format(FORMAT)
    table.allow(("format", "chip", "shunt_ohms", "pins"))
    pins = table.table("pins")
    pins.allow(PINS)
    board = Board(
        path.stem,
        CHIPS[table.require("chip", choice("chip", CHIPS))],
        table.require("shunt_ohms", whole(10, 1000)),
        {pin: pins.require(pin, whole(0, 48)) for pin in PINS},
    )
    low_mv, high_mv = board.chip.linear_mv
    if not (low_mv <= 3.6 * board.shunt_ohms and 22 * board.shunt_ohms <= high_mv):
        raise table.error("shunt_ohms", f"3.6 to 22 mA must give {low_mv} to {high_mv} mV on this chip")
    for pin, problem in _pin_problems(board):
        raise pins.error(pin, f"GPIO {board.pins[pin]} {problem}")
    return board


def _pin_problems(board: Board) -> Iterator[tuple[str, str]]:
    chip = board.chip
    owners: dict[int, str] = {}
    for pin, gpio in board.pins.items():
        if gpio in owners:
            yield pin, f"is already {owners[gpio]}"
        owners[gpio] = pin
        able = (
            chip.analog
            if pin in ANALOG_PINS
            else chip.outputs
            if pin in OUTPUT_PINS + I2C_PINS
            else chip.gpio
        )
        if gpio not in able:
            yield (
                pin,
                f"cannot do this job on the {chip.name}; choose from {', '.join(map(str, sorted(able)))}",
            )
    if chip.name != "rp2040":
        return
    for role, pin in enumerate(
        I2C_PINS
    ):  # I2C0 has SDA and SCL on 0 and 1 of every four pins; I2C1 on 2 and 3
        if board.pins[pin] % 4 != role:
            yield pin, f"is not on that I2C bus; choose from {', '.join(map(str, range(role, 30, 4)))}"
    channels: dict[int, str] = {}
    for pin in PWM_PINS:
        if (other := channels.setdefault(board.pins[pin] % 16, pin)) != pin:
            yield pin, f"shares its PWM channel with {other}"
