"""What reaches the display over I2C, read back as an operator would."""

import textwrap
from functools import cache

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from foamfw.core.alarm_table import ALARMS
from foamfw.core.signals import HOLDS, MODES
from support.unix_board import needs_unix_port, run_on_unix_port

pytestmark = needs_unix_port
# The middle of each of the segments a to g in a large digit, and which of those 0 to 9 light.
# A 1 stands in the middle of its cell.
SEGMENTS = {"a": (6, 1), "b": (10, 5), "c": (10, 13), "d": (6, 17), "e": (1, 13), "f": (1, 5), "g": (6, 9)}
DIGITS = dict(
    zip(
        ["abcdef", "adg", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg", "g", ""],
        "0123456789- ",
        strict=True,
    )
)


def pixels(columns, width):
    pages = np.frombuffer(bytes(columns), np.uint8).reshape(-1, 1, width)
    return np.unpackbits(pages, axis=1, bitorder="little").reshape(-1, width)


@cache
def font():
    return pixels(bytes.fromhex(run_on_unix_port("font.py")), 8 * 95)


class Glance:
    def __init__(self, rig, fresh_frames=2):
        frames = rig.board.display.frames
        rig.until(lambda: rig.board.display.frames >= frames + fresh_frames, 2)
        assert rig.board.display.lit
        self.picture = pixels(rig.board.display.memory, 128)

    def __contains__(self, text):
        wanted = np.hstack([font()[:, 8 * (ord(c) - 32) : 8 * (ord(c) - 31)] for c in text])
        windows = sliding_window_view(self.picture, wanted.shape)
        return bool((windows == wanted).all((2, 3)).any() or (windows != wanted).all((2, 3)).any())

    def gauge(self, right):
        cells = [self.picture[9:28, x : x + 12] for x in range(right - 57, right, 15)]
        return "".join(
            DIGITS["".join(name for name, (x, y) in SEGMENTS.items() if cell[y, x])] for cell in cells
        )


def test_every_text_fits_the_display():
    assert max(map(len, [*HOLDS, *(alarm.text for alarm in ALARMS)])) <= 16
    assert [alarm.name for alarm in ALARMS if len(textwrap.wrap(alarm.remedy, 16)) > 2] == []


@pytest.mark.parametrize(
    ("units", "pa_each", "words"), [(0, 1000, ["kPa", "L/s"]), (1, 6894.76, ["psi", "gpm"])]
)
def test_the_gauges_show_the_true_pressures(make_rig, units, pa_each, words):
    rig = make_rig(display_units=units)
    rig.world.pump = 1000e3
    rig.run(5)
    glance = Glance(rig)
    assert int(glance.gauge(57)) * pa_each == pytest.approx(rig.truth.p_water, abs=9e3)
    assert int(glance.gauge(128)) * pa_each == pytest.approx(rig.truth.p_air, abs=9e3)
    for word in [*words, "WATER", "AIR", "FOAM", "med", "min", "%"]:
        assert word in glance, word


def test_an_unknown_pressure_is_dashes_and_so_is_the_margin(make_rig):
    rig = make_rig(unit="gpv-10")
    rig.run(1)
    rig.fault("p-out-open")
    glance = Glance(rig)
    assert glance.gauge(128) == "----"
    assert "margin unknown" in glance and "Out sensor bad" in glance


def test_held_air_shows_its_reason_and_the_top_alarm_its_remedy(make_rig):
    rig = make_rig()
    rig.foam()
    rig.fault("concentrate-empty")
    rig.until(lambda: rig.board.outputs.horn, 3)
    rig.run(0.2)
    glance = Glance(rig)
    for line in ("NO AIR", "no concentrate", "No concentrate", "Refill the tank.", "Check its pump"):
        assert line in glance, line
    rig.until(lambda: "L/s" in Glance(rig), 0.05)  # each glance takes half a second


def test_the_preset_button_steps_through_dry_wet_and_medium_however_it_bounces(make_rig):
    rig = make_rig()
    rig.foam()
    for expansion, name in ((1500, "dry"), (500, "wet"), (800, "med")):
        for rig.board.preset_pressed in [True, False] * 2 + [True] * 20 + [False, True] * 2 + [False] * 20:
            rig.run(0.01)
        assert rig.ask("get expansion") == f"ok {expansion}"
        assert name in Glance(rig)


def test_holding_acknowledge_tests_lamp_horn_and_every_pixel_and_then_stops(make_rig):
    rig = make_rig()
    rig.foam()
    rig.inputs.acknowledge = 1
    rig.run(2.2)
    assert rig.board.outputs.horn and rig.board.outputs.lamp and rig.board.outputs.air_open
    assert Glance(rig).picture.all()
    rig.run(2)
    assert not rig.board.outputs.horn


def test_holding_confirm_says_that_the_tank_is_full_again(make_rig):
    rig = make_rig()
    rig.foam()
    rig.world.mode = "water"
    rig.inputs.confirm = 1
    rig.run(2.5)
    assert rig.board.status.tank_ml < 20_000
    rig.run(1)
    assert rig.board.status.tank_ml == 20_000


def test_every_selector_position_is_read(rig):
    for number, rig.world.mode in enumerate(MODES):
        rig.run(0.6)
        assert rig.board.status.mode == number


def test_a_bench_run_and_maintenance_say_so_and_drive_nothing(make_rig):
    rig = make_rig()
    rig.stand_still()
    assert rig.board.outputs.wet_dry_duty
    assert rig.ask("bench start") == "ok"
    assert "BENCH TEST" in Glance(rig)
    assert not any(vars(rig.board.outputs).values())
    assert rig.ask("maintenance") == "ok"
    rig.until(lambda: rig.board.doing == "prompt", 3)
    assert "MAINTENANCE" in Glance(rig, fresh_frames=0)
