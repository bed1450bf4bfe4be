import re
from dataclasses import replace

import pytest

from foamsim import load_profile
from foamsim.files.errors import InputError
from foamsim.files.shipped import BOARDS
from foamsim.image.build import build
from foamsim.image.fitting import fit
from foamsim.image.join import join
from foamsim.image.pin_map import load_pin_map
from foamsim.image.shrink import keywords, shrink
from support.checkout import ROOT

NAMES = sorted(path.stem for path in BOARDS.glob("*.toml"))


@pytest.mark.parametrize("name", NAMES)
def test_each_board_compiles_to_its_own_machine_code(name):
    board = load_pin_map(name)
    built = build(board, load_profile("cafs-portable"))
    header = built.files[f"{built.folder}/foamfw/core/analog.mpy"][:3]
    assert (header[:2], header[2] >> 2) == (b"M\x06", board.chip.mpy_architecture)


def test_the_pico_map_keeps_off_the_pins_that_the_board_uses_itself():
    assert not set(load_pin_map("pico").pins.values()) & {23, 24, 25, 29}


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("pico", "lamp = 8", "lamp = 7", "is already horn"),
        ("pico", "p_out = 28", "p_out = 22", "cannot do this job"),
        ("pico", "adc_sda = 16", "adc_sda = 22", "not on that I2C bus"),
        ("pico", "dosing = 5\n", "dosing = 22\n", None),
        ("pico", "air_open = 6\nhorn = 7\nlamp = 8", "air_open = 6\nhorn = 7", "lamp: missing"),
        ("pico", "air_open = 6\n", "", "air_open: missing; give regulator, air_valve, air_open or none"),
        ("esp32-recommended", "adc_sda = 21\nadc_scl = 22\n", "", "the pressures need pins"),
        ("esp32-recommended", "heartbeat = 23\nflow = 34", "heartbeat = 34\nflow = 23", "cannot do this job"),
        ("pico-recommended", "uart_rx = 1", "uart_rx = 25", "not on the same UART"),
        ("pico", "shunt_ohms = 150", "shunt_ohms = 250", "0 to 3300 mV"),
        ("esp32", "shunt_ohms = 100", "shunt_ohms = 150", "150 to 2450 mV"),
        *[("esp32", "regulator = 25", f"regulator = {pin}", "GPIO") for pin in (0, 1, 3, 6, 11)],
    ],
)
def test_a_pin_map_is_held_to_its_chips_limits(tmp_path, name, old, new, cause):
    path = tmp_path / "mine.toml"
    path.write_text((BOARDS / f"{name}.toml").read_text().replace(old, new))
    if cause is None:
        assert load_pin_map(str(path)).pins["dosing"] == 22
        return
    with pytest.raises(InputError, match=cause):
        load_pin_map(str(path))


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
        load_pin_map(str(path))


def test_the_first_maps_keep_their_pins():
    released = load_pin_map(str(ROOT / "tests/fixtures/format-1/board.toml"))
    assert load_pin_map("pico").pins == released.pins
    assert released.pins.items() < load_pin_map("pico-w").pins.items()


def less(name, *left_out, **moved):
    board = load_pin_map(name)
    return replace(board, pins={pin: gpio for pin, gpio in board.pins.items() if pin not in left_out} | moved)


@pytest.mark.parametrize(
    ("board", "unit", "changes", "warning"),
    [
        (less("esp32-recommended"), "cafs-portable", {"adc": 1}, None),
        (less("pico-w", "p_air"), "cafs-portable", {"adc": 1}, None),
        (less("pico-w", "p_air", "air_open", "wet_dry", "adc_sda"), "gpv-10", {}, None),
        (less("pico-w", "adc_sda"), "cafs-portable", {"has_temperature": 0}, "hot compressor"),
        (less("pico-w", "display_sda"), "gpv-10", {"has_display": 0}, "only the lamp and the horn"),
        (less("pico-w", "dosing"), "gpv-10", {"has_dosing": 0}, "neither dose"),
        (less("pico-w", lamp=25), "gpv-10", {}, "radio"),
        (less("esp32-recommended", flow=12, confirm=34), "gpv-10", {"adc": 1}, "must be low at a reset"),
    ],
)
def test_a_profile_is_fitted_to_what_the_map_has(board, unit, changes, warning):
    profile = load_profile(unit)
    fitted, warnings = fit(board, profile)
    assert fitted.values == {**profile.values, **changes}
    assert [warning in each for each in warnings] == [True] * bool(warning)


@pytest.mark.parametrize("left_out", [["air_open"], ["dosing"], ["p_air", "adc_sda"]])
def test_a_cafs_that_could_make_no_foam_is_refused(left_out):
    with pytest.raises(InputError, match=f"needs the pin {left_out[0]}"):
        fit(less("pico", *left_out), load_profile("cafs-portable"))


def test_shrinking_a_module_keeps_behaviour_and_lines():
    source = """
from foamfw.const import TYPE_CHECKING
from foamfw.core import signals as modes
from foamfw.core.signals import (
    MODES,
    TICK_MS,
)
if TYPE_CHECKING:
    import nothing
class Tank:
    def __init__(self, litres, label="é", *, spare=0):
        self._litres, self.label = litres + spare, "é" + label; self._drawn = [litres for _ in "ab"]
    def _left(self, used):
        return self._litres - used
    def left(self, used):
        return (lambda: self._left(used))() + sum(self._drawn)
result = Tank(20, label="A", spare=1).left(5) + TICK_MS * modes.FOAM + len(MODES)
"""
    short, scope = shrink(source, keywords([source])), {}
    exec(short, scope)
    assert scope["result"] == 21 - 5 + 40 + 10 * 3 + 6
    assert "litres" not in short and "TICK_MS" not in short and "FOAM" not in short
    assert "_left" in short and short.count("\n") == source.count("\n")


GUEST = "from math import pi\n_N = 2\ndef turn(): return _N * pi"
HOST = "from math import pi\nfrom foamfw.guest import turn\n_N = 5\nresult = turn() / pi * _N"


def test_joined_modules_do_what_they_did_apart():
    (joined,) = join({"guest": GUEST, "host": HOST}, {"host": ("guest",)}).values()
    exec(joined, scope := {})
    assert scope["result"] == 10


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"host": f"{HOST}\npi = 3"}, "each have a pi"),
        ({"third": "def f():\n from foamfw.guest import turn"}, "third imports"),
    ],
)
def test_modules_that_cannot_be_joined_stop_the_build(more, cause):
    with pytest.raises(ValueError, match=cause):
        join({"guest": GUEST, "host": HOST} | more, {"host": ("guest",)})
