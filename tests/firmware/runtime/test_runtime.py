"""The whole application for both boards, on the unix port."""

import base64

import pytest

from foamfw.core import alarm_table as alarm
from foamfw.core.signals import Outputs
from foamsim import load_scenario, simulate
from foamsim.image.pin_map import OUTPUT_PINS
from support.panel import Glance
from support.unix_board import UnixBoard, needs_unix_port

pytestmark = needs_unix_port
DEAD = vars(Outputs())
LAMP_ONLY = DEAD | {"lamp": 1}

CAFS = {
    "unit": "cafs-portable",
    "duration": "14 s",
    "start": {"hose_length": "40 m"},
    "event": [{"at": "6 s", "pump": "1000 kPa", "over": "1 s", "expansion": 12}],
    "expect": [{"target": "balance"}, {"target": "expansion"}, {"target": "dosing"}, {"alarm": "none"}],
}
SUBSURFACE = {
    "unit": "gpv-20",
    "duration": "11 s",
    "start": {"back_pressure": "320 kPa"},
    "event": [{"at": "2 s", "back_pressure": "480 kPa", "over": "8 s"}],
    "expect": [{"target": "early-warning"}, {"target": "loss-alarm"}],
}


@pytest.mark.parametrize(
    ("board", "adc", "content"),
    [
        ("pico", "on-chip", CAFS),
        ("esp32", "ads1115", CAFS),
        ("pico", "ads1115", SUBSURFACE),
        ("esp32", "on-chip", SUBSURFACE),
    ],
)
def test_meets_its_targets_in_closed_loop_across_both_clock_wraps(board, adc, content, tmp_path):
    scenario = load_scenario(content | {"settings": {"adc": adc}})
    with UnixBoard(board, scenario.profile, tmp_path) as engine:
        run = simulate(scenario, engine)
        assert run.failures == []
        assert (engine.stats()["overruns"], engine.stats()["allocated"]) == (0, 0)
        assert engine.resets == []


@pytest.mark.parametrize("error", ["ZeroDivisionError('boom')", "KeyboardInterrupt()", "SystemExit()"])
def test_any_exception_makes_the_outputs_safe_and_foam_comes_back(rig, error):
    rig.foam()
    rig.board.raise_next = error
    rig.until(lambda: rig.board.resets, 0.5)
    assert rig.board.resets == [LAMP_ONLY]
    assert not rig.board.display.lit
    rig.run(0.1)
    assert rig.truth.air == 0
    rig.until(lambda: rig.truth.air > 1e-3, 2.9)
    rig.stand_still()
    assert "boot,exception" in rig.events()
    assert error.partition("(")[0].encode() in rig.data()["crash.txt"]


def test_the_watchdog_ends_a_hang_and_the_operators_settings_outlive_it(rig):
    rig.foam()
    assert rig.ask("set expansion 1500") == "ok"
    rig.run(0.2)
    tank_ml = rig.board.status.tank_ml
    rig.board.stall(3600)
    assert rig.until(lambda: rig.board.resets, 1.1) > 0.9
    rig.until(lambda: rig.board.running, 1.5)
    rig.until(lambda: rig.board.outputs.air_open, 1.5)
    rig.run(0.2)
    assert rig.ask("get expansion") == "ok 1500"
    assert rig.board.status.tank_ml <= tank_ml < 20_000
    assert rig.board.status.alarms_unacknowledged == alarm.RESTARTED
    rig.stand_still()
    assert "boot,watchdog" in rig.events()


def test_ctrl_c_stops_a_cold_boot_safely_but_not_the_boot_after_a_watchdog_reset(make_rig):
    rig = make_rig()
    rig.foam()
    rig.board.power_on_options["ctrl_c_in_boot"] = True
    rig.board.reset()
    rig.foam()
    rig.board.reset(keep_power=False)
    rig.until(lambda: rig.board.doing == "prompt", 2)
    assert vars(rig.board.outputs) == LAMP_ONLY and "STOPPED" in Glance(rig, fresh_frames=0)


def test_a_stall_is_counted_and_does_not_reset(rig):
    rig.foam()
    rig.board.stall(0.4)
    rig.run(1)
    assert rig.board.stats()["overruns"] == 1
    assert rig.board.status.alarms_unacknowledged == alarm.LOOP_STALLED
    assert rig.board.outputs.air_open and not rig.board.resets


def test_air_mode_never_resumes_by_itself(make_rig):
    rig = make_rig()
    rig.world.mode, rig.world.pump = "air", 0
    rig.run(3)
    rig.inputs.confirm = 1
    rig.until(lambda: rig.board.outputs.air_open, 2.3)
    rig.board.reset()
    rig.run(4)  # with the button still down
    assert rig.board.running and not rig.board.outputs.air_open


def test_boot_py_alone_drives_low_what_a_soft_reset_left_high(rig):
    rig.board.power_on_options["scripts"] = ["boot.py"]
    for name in OUTPUT_PINS:
        rig.board.state["driven"][rig.board.pin_map.pins[name]] = 65535
    rig.run(0.02)
    assert (rig.board.doing, vars(rig.board.outputs), rig.board.printed) == ("prompt", LAMP_ONLY, [])


def test_a_damaged_file_fails_the_self_test_and_gives_water_only_through_resets(make_rig):
    rig = make_rig()
    path = f"{rig.board.build.folder}/foamfw/core/alarm_table.mpy"
    rig.board.write_files({path: rig.board.build.files[path].replace(b"Margin low", b"Margin lov")})
    for _ in range(2):
        rig.run(2.5)
        assert rig.board.status.alarms_active & alarm.SELF_TEST_FAILED
        assert vars(rig.board.outputs) | {"horn": 0, "lamp": 0} == DEAD
        assert rig.truth.flow > 4e-3
        rig.board.reset()


def test_stale_source_files_do_not_shadow_the_build(make_rig):
    stale = b"raise SystemExit('stale')"
    rig = make_rig(files={"foamfw/__init__.py": stale, "lib/foamfw/__init__.py": stale})
    rig.foam()
    assert rig.board.printed == []


def test_maintenance_is_a_boot_with_no_watchdog_and_lasts_until_the_next_reset(rig):
    rig.foam()
    assert rig.ask("maintenance").startswith("error flowing")
    rig.stand_still()
    assert rig.ask("maintenance") == "ok"
    rig.until(lambda: rig.board.doing == "prompt", 3)
    assert rig.board.resets == [DEAD]
    assert not rig.board.state["watchdog_ms"]
    rig.board.reset()
    rig.world.pump = 700e3
    rig.foam()
    assert rig.board.status.alarms_unacknowledged == 0


def test_maintenance_is_refused_with_a_charged_line_behind_a_shut_tip(make_rig):
    rig = make_rig()
    rig.world.tip, rig.world.hose_length = 0, 20
    rig.until(lambda: rig.board.status.p_water_pa and not rig.board.status.flowing, 20)
    assert "line is charged" in rig.ask("maintenance")


@pytest.mark.parametrize(
    ("mode", "pump", "stops"), [("off", 0, True), ("foam", 0, False), ("water", 700e3, False)]
)
def test_ctrl_c_stops_only_a_unit_that_is_out_of_use(make_rig, mode, pump, stops):
    rig = make_rig()
    rig.board.streams = False
    rig.world.mode, rig.world.pump = mode, pump
    rig.run(4)
    rig.board.to_send += b"\r\x03\r\x01"  # as mpremote sends
    rig.run(2.5)
    assert rig.board.doing == ("prompt" if stops else "tick")
    assert rig.board.resets == [DEAD] * stops


@pytest.mark.parametrize(
    ("board", "unit", "adc"),
    [
        ("pico", "cafs-portable", 0),
        ("esp32", "cafs-portable", 1),
        ("pico", "gpv-10", 1),
        ("esp32", "gpv-10", 0),
    ],
)
def test_nothing_allocates_or_writes_flash_while_flowing(make_rig, board, unit, adc):
    """A whole step, with display, telemetry, commands, buttons and alarms."""
    rig = make_rig(board, unit, adc=adc)
    rig.run(1.5)
    rig.world.back_pressure = 430e3
    writes = rig.board.state["flash_writes"]
    commands = ["id", "status", "stats", "get k_cr", "get nonsense", "set expansion 900", "set expansion 1"]
    commands += [
        "set altitude 5",
        "set display_units 1",
        "describe parameter 3",
        "describe alarm 2",
        "describe field 9",
    ]
    commands += [
        "save",
        "file 0",
        "read events.log 0",
        "bench start",
        "maintenance",
        "restart",
        "acknowledge",
        "refill",
        "x",
    ]
    for command in commands:
        assert rig.ask(command)
    rig.board.preset_pressed = True
    rig.inputs.acknowledge = rig.inputs.confirm = 1
    rig.board.to_send += bytes(range(256)) + b"\n"
    for fault in ("flowmeter-jammed", "concentrate-empty", "p-out-open"):
        rig.fault(fault)
        rig.run(2.5)
    for rig.world.mode in ("flush", "air", "solution", "off"):
        rig.run(0.5)
    assert (rig.board.resets, rig.board.stats()["allocated"]) == ([], 0)
    assert rig.board.state["flash_writes"] == writes


def test_an_allocation_in_flow_is_counted_and_survived_but_running_out_of_memory_resets(rig):
    rig.foam()
    rig.board.raise_next = "MemoryError()"
    rig.run(0.5)
    assert (rig.board.stats()["allocated"], rig.board.outputs.air_open, rig.board.resets) == (1, 1, [])
    rig.board.raise_next = "MemoryError()"
    rig.until(lambda: rig.board.resets, 0.5)
    assert rig.board.resets == [LAMP_ONLY]


def test_the_heap_does_not_shrink_from_one_job_to_the_next(make_rig):
    rig = make_rig()
    rig.world.hose_length = 20
    free = []
    for _ in range(5):
        rig.world.pump = 700e3
        rig.foam()
        rig.fault("p-air-open")
        rig.run(0.5)
        rig.plant.faults.clear()
        rig.stand_still()
        rig.run(1.5)
        free.append(rig.board.stats()["heap_free"])
    assert min(free[2:]) > free[1] - 1024  # a conservative collector holds on to a few blocks by chance


def test_a_dead_display_changes_nothing_and_comes_back(rig):
    rig.foam()
    rig.board.display.connected = False
    rig.run(2)
    assert rig.board.status.alarms_active == alarm.DISPLAY_FAULT
    assert rig.board.outputs.air_open and not rig.board.outputs.horn
    rig.board.display.connected, frames = True, rig.board.display.frames
    rig.until(lambda: not rig.board.status.alarms_active, 4)
    assert rig.board.display.frames > frames
    assert (rig.board.stats()["overruns"], rig.board.stats()["allocated"]) == (0, 0)


@pytest.mark.parametrize("board", ["pico-recommended", "esp32-recommended"])
def test_an_engine_with_voltage_sensors_makes_foam_and_gives_its_name(make_rig, board):
    rig = make_rig(board, "cafs-engine", name="Машина 7")
    rig.foam()
    assert rig.board.status.p_water_pa == pytest.approx(rig.truth.p_water, abs=12e3)
    *_, word, whole = rig.ask("id").split()
    assert (word, base64.urlsafe_b64decode(whole).decode()) == ("_______7", "Машина 7")
