"""The margin hold, the air meter and Modbus, in the whole application for both boards."""

import struct

import pytest

from foamfw.core import alarm_table as alarm
from foamfw.core.params import SUBSURFACE
from support.panel import Glance
from support.unix_board import needs_unix_port

pytestmark = [needs_unix_port, pytest.mark.parametrize("board", ["pico-recommended", "esp32-recommended"])]
READ_ALL = bytes.fromhex("01 03 0000 0034 441d")
METER = {"has_air_meter": 1, "air_meter_range": 30_000}


def engaged(make_rig, board, **settings):
    rig = make_rig(board, "gpv-10", has_throttle=1, **settings)
    rig.world.back_pressure = 300e3
    rig.run(2.5)
    assert "manual" in Glance(rig)
    rig.board.preset_pressed = True
    assert rig.until(lambda: rig.board.status.margin_hold, 2.3) > 1.9
    rig.board.preset_pressed = False
    return rig


def registers(rig):
    rig.board.bus_out.clear()
    rig.board.bus_in += READ_ALL
    rig.until(lambda: rig.board.bus_out, 0.05)
    rig.run(0.07)
    return bytes(rig.board.bus_out[3:-2])


def test_the_hold_works_its_pins_and_the_control_room_sees_it_with_no_allocation(make_rig, board):
    rig = engaged(make_rig, board, has_modbus=1)
    while rig.world.back_pressure < 385e3:
        rig.world.back_pressure += 1000
        rig.run(0.1)
    rig.run(2)
    assert "HOLD" in Glance(rig)
    version, kind, _, margin_permille, hold = struct.unpack_from(">5h", registers(rig))
    assert (version, kind, hold) == (1, SUBSURFACE, 1)
    assert margin_permille == pytest.approx(1000 - 385e6 / (rig.truth.p_water / 2), abs=15)
    assert rig.truth.p_water > 930e3
    rig.board.preset_pressed = True
    rig.until(lambda: not rig.board.status.margin_hold, 0.3)
    stats = rig.board.stats()
    assert (stats["allocated"], stats["overruns"], rig.board.status.alarms_unacknowledged) == (0, 0, 0)
    rig.stand_still()
    assert {"margin-hold,engaged", "margin-hold,off"} <= set(rig.events())


@pytest.mark.parametrize("keep_power", [True, False])
def test_a_reset_lets_go_with_an_alarm_and_the_engine_keeps_its_speed(make_rig, board, keep_power):
    rig = engaged(make_rig, board)
    rig.world.back_pressure = 420e3
    rig.until(lambda: rig.truth.throttle > 30e3, 3)
    rig.board.reset(keep_power)
    rig.run(0.5)
    setting_pa = rig.world.pump
    rig.until(lambda: rig.board.running, 3)
    rig.run(3)
    assert (rig.world.pump, rig.board.status.margin_hold) == (setting_pa, 0)
    assert rig.board.status.alarms_unacknowledged & alarm.HOLD_DROPPED


def test_a_reset_with_the_hold_off_says_nothing_of_it(make_rig, board):
    rig = make_rig(board, "gpv-10", has_throttle=1)
    rig.run(2.5)
    rig.board.reset()
    rig.run(4)
    assert rig.board.status.alarms_unacknowledged == alarm.RESTARTED


def test_the_meter_trims_the_valve_and_a_dead_converter_is_told_and_recorded(make_rig, board):
    rig = make_rig(board, plant={"air_valve_gain": 1.3}, has_modbus=1, adc=1, **METER)
    rig.foam()
    rig.run(9)
    assert 1 + rig.truth.air / rig.truth.flow == pytest.approx(8, rel=0.05)
    assert struct.unpack_from(">i", registers(rig), 2 * 46)[0] == pytest.approx(1e6 * rig.truth.air, rel=0.03)
    assert "x?" not in Glance(rig)
    rig.board.air_meter.answers = lambda address: False
    rig.until(lambda: rig.board.status.alarms_active_2, 1)
    rig.ask("acknowledge")
    rig.until(lambda: "x?" in Glance(rig), 0.1)
    assert (rig.board.outputs.air_open, rig.board.status.alarms_active) == (1, 0)
    assert rig.board.stats()["allocated"] == 0
    rig.run(3)
    rig.stand_still()
    assert "alarm,SENSOR_AIR_FLOW" in rig.events()
    rig.until(lambda: any(b'["SENSOR_AIR_FLOW"' in content for content in rig.data().values()), 3)


def test_a_flood_on_the_bus_costs_neither_the_foam_the_link_nor_the_display(make_rig, board):
    rig = make_rig(board, has_modbus=1)
    rig.foam()
    frames, tag = rig.board.display.frames, rig.board.send("get expansion")
    for tick in range(300):
        rig.board.bus_in += bytes(range(256)) * 2 if tick < 100 else READ_ALL * (tick % 2)
        rig.run(0.01)
    assert rig.board.outputs.air_open and rig.board.reply(tag) and rig.board.display.frames > frames + 3
    stats = rig.board.stats()
    assert (stats["allocated"], stats["overruns"]) == (0, 0) and rig.board.bus_out


OPTIONS = {
    "has_throttle": ("gpv-10", "core/generator/hold"),
    "has_air_meter": ("cafs-portable", "core/cafs/air_meter"),
    "has_modbus": ("gpv-10", "link/modbus", "link/rtu", "board/rs485"),
}


@pytest.mark.parametrize("option", OPTIONS)
def test_an_option_is_loaded_only_if_it_is_fitted(make_rig, board, option):
    unit, *modules = OPTIONS[option]
    for fitted in (0, 1):
        rig = make_rig(board, unit, **{option: fitted})
        rig.run(1.5)
        rig.board.raise_next = "print(*__import__('sys').modules)"  # which gives nothing to raise
        rig.run(0.02)
        loaded = " ".join(rig.board.printed).replace(".", "/")
        assert "core/interlock" in loaded
        assert [name in loaded for name in modules] == [fitted] * len(modules)
