"""What reaches the display over I2C, read back as an operator would."""

import textwrap

import pytest

from foamfw.core.alarm_table import ALARMS
from foamfw.core.signals import HOLDS, MODES
from foamfw.panel import screen
from foamsim.engines.emulator.devices import Sh1106
from support.panel import Glance
from support.unix_board import needs_unix_port

pytestmark = needs_unix_port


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


@pytest.mark.parametrize("board", ["pico", "esp32"])
def test_an_sh1106_shows_the_same_picture_as_an_ssd1306(make_rig, board):
    pictures = []
    for display in (0, 1):
        rig = make_rig(board, display=display, plant={"noise": 0.0})
        rig.world.mode, rig.world.pump = "off", 0
        rig.run(1)
        pictures.append(Glance(rig))
    assert "WATER" in pictures[1] and (pictures[0].picture == pictures[1].picture).all()


def test_an_sh1106_that_is_taken_for_an_ssd1306_can_still_be_read(make_rig):
    rig = make_rig()
    rig.board.display = Sh1106()
    rig.run(1.5)
    assert "kPa" in Glance(rig, fresh_frames=0)


def test_an_unknown_pressure_is_dashes_and_so_is_the_margin(make_rig):
    rig = make_rig(unit="gpv-10")
    rig.run(1)
    rig.fault("p-out-open")
    glance = Glance(rig)
    assert glance.gauge(128) == "----"
    assert "margin unknown" in glance and "Back sensor bad" in glance


def test_held_air_shows_its_reason(make_rig):
    rig = make_rig()
    rig.foam()
    rig.fault("p-air-open")
    rig.run(0.5)
    glance = Glance(rig)
    assert all(line in glance for line in ("NO AIR", "sensor fault", "Air sensor bad"))


def test_every_reason_that_an_alarm_repeats_is_known_to_the_screen():
    repeated = {HOLDS.index(alarm.text.lower()): alarm.bit for alarm in ALARMS if alarm.text.lower() in HOLDS}
    assert repeated == screen._SAID_BY


def test_the_top_alarm_shows_its_remedy_and_nothing_is_said_twice(make_rig):
    rig = make_rig()
    rig.foam()
    rig.fault("concentrate-empty")
    rig.until(lambda: rig.board.outputs.horn, 3)
    rig.run(0.2)
    glance = Glance(rig)
    for line in ("NO AIR", "No concentrate", "Refill it. Check", "the dosing pump"):
        assert line in glance, line
    assert "no concentrate" not in glance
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


@pytest.mark.parametrize(("units", "digits", "unit"), [(0, "18", "L/s"), (1, "29", "gpm")])
def test_the_largest_flow_fits_the_display(make_rig, units, digits, unit):
    large = {"rated_flow": 189_000, "flowmeter_k": 300, "has_dosing": 0, "min_flow": 20_000}
    rig = make_rig(unit="gpv-10", display_units=units, **large)
    rig.run(2)
    glance = Glance(rig)
    assert digits in glance and unit in glance
