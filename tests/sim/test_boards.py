import re

import pytest

from foamsim.errors import InputError
from foamsim.firmware.board import PINS, load_board
from foamsim.firmware.build import build
from foamsim.profile import load_profile
from foamsim.resources import BOARDS

NAMES = sorted(path.stem for path in BOARDS.glob("*.toml"))


@pytest.mark.parametrize("name", NAMES)
def test_each_board_compiles_to_its_own_machine_code(name):
    board = load_board(name)
    built = build(board, load_profile("cafs-portable"))
    header = built.files[f"{built.folder}/foamfw/core/analog.mpy"][:3]
    assert (header[:2], header[2] >> 2) == (b"M\x06", board.chip.mpy_architecture)


@pytest.mark.parametrize("name", NAMES)
def test_each_wiring_page_shows_its_pin_map(name):
    shown = re.findall(r"^\| `(\w+)` +\| (\d+)", (BOARDS / f"{name}.md").read_text(), re.MULTILINE)
    assert {pin: int(gpio) for pin, gpio in shown} == load_board(name).pins
    assert len(shown) == len(PINS)


def test_the_pico_map_keeps_off_the_pins_that_the_board_uses_itself():
    assert not set(load_board("pico").pins.values()) & {23, 24, 25, 29}


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("pico", "lamp = 8", "lamp = 7", "is already horn"),
        ("pico", "p_out = 28", "p_out = 22", "cannot do this job"),
        ("pico", "adc_sda = 16", "adc_sda = 22", "not on that I2C bus"),
        ("pico", "dosing = 5\n", "dosing = 22\n", None),
        ("pico", "air_open = 6\nhorn = 7\nlamp = 8", "air_open = 6\nhorn = 7", "lamp: missing"),
        ("pico", "shunt_ohms = 150", "shunt_ohms = 250", "0 to 3300 mV"),
        ("esp32", "shunt_ohms = 100", "shunt_ohms = 150", "150 to 2450 mV"),
        *[("esp32", "regulator = 25", f"regulator = {pin}", "GPIO") for pin in (0, 1, 3, 6, 11)],
    ],
)
def test_a_pin_map_is_held_to_its_chips_limits(tmp_path, name, old, new, cause):
    path = tmp_path / "mine.toml"
    path.write_text((BOARDS / f"{name}.toml").read_text().replace(old, new))
    if cause is None:
        assert load_board(str(path)).pins["dosing"] == 22
        return
    with pytest.raises(InputError, match=cause):
        load_board(str(path))


@pytest.mark.parametrize(
    ("name", "first", "second", "cause"),
    [
        *[
            ("esp32", "air_open", other, "air_open: GPIO")
            for other in ("selector_a", "selector_b", "selector_c", "acknowledge", "confirm", "preset")
        ],
        ("esp32", "p_air", "lamp", "cannot do this job"),
        ("pico", "regulator", "preset", "shares its PWM channel"),
    ],
)
def test_swapping_two_pins_can_break_them_too(tmp_path, name, first, second, cause):
    path = tmp_path / "mine.toml"
    text = (BOARDS / f"{name}.toml").read_text()
    path.write_text(
        re.sub(
            f"^({first}|{second}) ",
            lambda m: f"{second if m[1] == first else first} ",
            text,
            flags=re.MULTILINE,
        )
    )
    with pytest.raises(InputError, match=cause):
        load_board(str(path))
