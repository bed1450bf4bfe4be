"""Hangs, resets, and every way in which a start can fail."""

import pytest

from foamfw.core import alarm_table as alarm
from foamfw.core.signals import Outputs
from foamsim import load_profile
from foamsim.image.build import build
from foamsim.image.pin_map import load_pin_map
from support.panel import Glance
from support.unix_board import needs_unix_port

pytestmark = needs_unix_port
DEAD = vars(Outputs())
with_heartbeat = pytest.mark.parametrize("board", ["pico-recommended", "esp32-recommended"])


def is_lit_and_dead(rig):
    return vars(rig.board.outputs) | {"horn": 0} == DEAD | {"lamp": 1}


def gave_up(rig, most_s=25):
    """Wait until the board has stayed up, with no watchdog and its lamp on, for half a second."""
    steady = []
    rig.until(
        lambda: (
            steady.append(
                rig.board.doing == "tick" and not rig.board.state["watchdog_ms"] and is_lit_and_dead(rig)
            )
            or steady[-50:] == [True] * 50
        ),
        most_s,
    )
    return rig.ask("health")


def test_without_a_heartbeat_an_esp32_holds_its_air_through_the_watchdog_reset(make_rig):
    rig = make_rig("esp32")
    rig.foam()
    rig.board.hang()
    assert rig.until(lambda: rig.truth.air == 0, 3) > 1.9


@with_heartbeat
@pytest.mark.parametrize("mishap", ["hang", "reset"])
@pytest.mark.parametrize("ticks", [0, 1], ids=["pin high", "pin low"])
def test_the_heartbeat_shuts_air_and_dosing_and_opens_the_contact(make_rig, board, mishap, ticks):
    rig = make_rig(board)
    rig.foam()
    rig.until(lambda: rig.board.heartbeat() == ticks, 0.03)
    assert rig.circuit.healthy
    getattr(rig.board, mishap)()
    rig.run(0.5)
    assert rig.truth.air == 0 and rig.circuit.supplied(rig.board.outputs).dosing_duty == 0
    assert rig.truth.flow > 0
    if mishap == "hang":
        rig.until(lambda: not rig.circuit.healthy, 1.2)
    rig.until(lambda: rig.truth.air > 1e-3, 3)
    assert rig.circuit.healthy


@with_heartbeat
def test_the_contact_stays_closed_through_flash_writes_and_opens_on_water_only(make_rig, board):
    rig = make_rig(board)
    rig.foam()
    rig.fault("p-air-open")
    rig.world.pump = 0
    for _ in range(800):
        rig.run(0.01)
        assert rig.circuit.healthy
    assert "recording.1" in rig.data()
    rig.board.reset(keep_power=False)
    rig.board.write_files({"data/settings.json": b"damaged"})
    rig.run(3)
    assert rig.board.running and not rig.circuit.healthy


@with_heartbeat
def test_the_link_can_order_a_hang_but_only_at_a_standstill(make_rig, board):
    rig = make_rig(board)
    rig.foam()
    assert rig.ask("hang").startswith("error flowing")
    rig.stand_still()
    assert rig.ask("hang") == "ok"
    rig.until(lambda: rig.board.resets, 2)
    assert rig.board.resets[0]["wet_dry_duty"], "a real hang does not tidy up"
    rig.run(1.5)
    assert rig.board.status.alarms_unacknowledged & alarm.RESTARTED


@pytest.mark.parametrize(
    ("mode", "pump", "tip", "noticed"),
    [
        ("foam", 700e3, 0.024, True),
        ("foam", 700e3, 0, True),
        ("foam", 0, 0.024, False),
        ("water", 700e3, 0.024, False),
    ],
)
def test_a_power_on_in_mid_job_is_called_a_restart(rig, mode, pump, tip, noticed):
    """A brown-out or the RUN pin leaves nothing to say so, and the preset and the tank's level are lost."""
    rig.world.mode, rig.world.pump, rig.world.tip = mode, pump, tip
    rig.run(2)
    rig.board.reset(keep_power=False)
    rig.run(2.5)
    assert rig.board.status.alarms_unacknowledged == (alarm.RESTARTED if noticed else 0)


def halved(content):
    return content[: len(content) // 2]


EARLY = ("__init__", "board/chip", "board/identity", "board/manifest", "runtime/imports", "runtime/retained")
BREAKAGES = {
    "manifest.json": lambda content: content.replace(b'"horn"', b'"hosn"'),
    **{f"foamfw/{name}.mpy": halved for name in EARLY},
    "foamfw/board/safe.mpy": lambda content: None,
    "foamfw/runtime/wake.mpy": lambda content: b"",
    "foamfw/core/controller.mpy": lambda content: b"noise",
    "foamfw/core/cafs/unit.mpy": lambda content: None,
}


@pytest.mark.parametrize(
    ("board", "path"), [("esp32", "manifest.json"), *(("pico", path) for path in BREAKAGES)]
)
def test_a_broken_file_is_named_and_not_silent(make_rig, board, path):
    rig = make_rig(board)
    rig.foam()
    rig.board.reset()
    cause, path_on_board = f"{path} is damaged", f"{rig.board.build.folder}/{path}"
    rig.board.write_files({path_on_board: BREAKAGES[path](rig.board.build.files[path_on_board])})
    assert cause in gave_up(rig)
    assert cause.encode() in rig.data()["crash.txt"]
    assert rig.board.outputs.horn and rig.truth.flow > 4e-3
    glance = Glance(rig, fresh_frames=0)
    assert "START FAILED" in glance and "Water only" in glance and "kPa" not in glance
    assert rig.ask("id").split()[:2] == ["ok", "foamctl"]
    assert cause in rig.ask("get expansion") and rig.ask("get expansion").startswith("error state")


@pytest.mark.parametrize("lost", ["lib/foamctl/current", "boot.py", "main.py"])
def test_the_lamp_lights_without_one_of_the_files_that_start_a_build(make_rig, lost):
    rig = make_rig()
    built = rig.board.build
    old = {name.replace(built.name, "old"): code for name, code in built.files.items() if built.name in name}
    rig.board.write_files(old | {"lib/foamctl/.DS_Store": b"", lost: b""})
    rig.run(1)
    assert is_lit_and_dead(rig)


def test_with_no_pointer_and_builds_for_different_maps_it_drives_no_pin(make_rig):
    rig = make_rig()
    other = build(load_pin_map("pico-w"), load_profile("gpv-10"), machine_code=False)
    rig.board.write_files({**other.files, "lib/foamctl/current": None})
    rig.run(1)
    assert "current is missing" in rig.ask("health") and rig.board.state["touched"] == []


@pytest.mark.parametrize("trouble", ["glitch", "data line held"])
def test_the_old_pressures_go_even_if_the_displays_bus_is_upset(rig, trouble):
    rig.foam()
    rig.board.reset()
    rig.board.write_files({f"{rig.board.build.folder}/manifest.json": None})
    rig.board.display.glitches, rig.board.stuck_bits[1] = (3, 0) if trouble == "glitch" else (0, 8)
    gave_up(rig)
    assert "START FAILED" in Glance(rig, fresh_frames=0)


@pytest.mark.parametrize("mishap", ["crash", "hang"])
def test_runs_that_keep_ending_after_a_few_seconds_sound_the_horn(make_rig, mishap):
    rig = make_rig()
    for _ in range(4):
        rig.foam()
        rig.run(1.5)
        assert not rig.board.outputs.horn
        rig.board.hang() if mishap == "hang" else setattr(rig.board, "raise_next", "ValueError()")
        rig.until(lambda: not rig.board.running, 1.1)
    rig.until(lambda: rig.board.outputs.horn, 1.5)
    rig.until(lambda: rig.board.outputs.air_open, 8)


def test_resets_that_are_far_apart_or_brown_outs_never_stop_it(make_rig):
    rig = make_rig("esp32")
    for browned_out, seconds in [(True, 1.5)] * 5 + [(False, 11.2)] * 5:
        rig.board.power_on_options["browned_out"] = browned_out
        rig.board.reset()
        rig.run(seconds)
        assert rig.board.running


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [("raise MemoryError('boom')", "MemoryError: boom"), ("world.spend(10**8)", "keeps hanging")],
)
def test_a_start_that_keeps_failing_in_mid_fire_is_tried_again_until_it_works(rig, trouble, cause):
    rig.foam()
    rig.run(0.6)
    rig.board.power_on_options["in_boot"] = trouble
    rig.board.reset()
    rig.until(lambda: rig.board.outputs.horn, 25)
    assert cause.encode() in rig.data()["crash.txt"] and is_lit_and_dead(rig)
    rig.board.power_on_options["in_boot"] = ""
    rig.until(lambda: rig.truth.air > 1e-3, 8)
    rig.until(lambda: rig.board.status.alarms_unacknowledged == alarm.RESTARTED, 1)


def test_one_failed_start_costs_one_more_boot_and_keeps_the_preset(rig):
    rig.foam()
    assert rig.ask("set expansion 1500") == "ok"
    rig.run(0.6)
    rig.board.power_on_options["in_boot"] = "raise MemoryError"
    rig.board.reset()
    rig.until(lambda: rig.board.resets, 2)
    rig.board.power_on_options["in_boot"] = ""
    rig.foam()
    assert rig.ask("get expansion") == "ok 1500"


def test_a_crash_on_every_first_tick_is_no_reset_loop_and_wears_no_flash(rig):
    rig.world.mode = "off"
    rig.board.power_on_options["in_boot"] = "world.raise_next = ZeroDivisionError('boom')"
    assert "ZeroDivisionError" in gave_up(rig)
    rig.run(10)
    assert len(rig.board.resets) == 2 and not rig.board.outputs.horn
    assert rig.ask("restart") == "ok"
    rig.until(lambda: len(rig.board.resets) == 4, 5)
    assert rig.board.state["flash_writes"] == 0


def test_acknowledge_silences_a_failed_start_and_maintenance_reaches_the_prompt(rig):
    rig.board.power_on_options["in_boot"] = "raise ValueError"
    rig.until(lambda: rig.board.outputs.horn, 5)
    rig.inputs.acknowledge = 1
    rig.run(0.2)
    rig.inputs.acknowledge = 0
    rig.run(7)
    assert vars(rig.board.outputs) == DEAD | {"lamp": 1} and len(rig.board.resets) == 2
    assert rig.ask("maintenance") == "ok"
    rig.run(10)
    assert rig.board.doing == "prompt" and is_lit_and_dead(rig)


@pytest.mark.parametrize(
    ("board", "machine", "same_pins"),
    [
        ("pico", "Raspberry Pi Pico2 with RP2350", True),
        ("pico", "Generic ESP32 module with ESP32", False),
        ("esp32", "Generic ESP32S3 module with ESP32-S3", False),
        ("esp32", "Raspberry Pi Pico with RP2040", False),
    ],
)
def test_on_another_chip_it_touches_no_register_and_says_so(make_rig, board, machine, same_pins):
    """A Pico 2 has its USB PLL where the scratch registers were. On other chips the pins differ too."""
    rig = make_rig(board)
    rig.board.power_on_options["machine"] = machine
    rig.run(8)
    said = f"built for {rig.board.pin_map.chip.name}, but this is {machine}"
    assert said in rig.ask("health") and said.encode() in rig.data()["crash.txt"]
    assert rig.board.resets == [] and "register" not in rig.board.state["touched"]
    assert not same_pins or "RP2350" in Glance(rig, fresh_frames=0)
    assert is_lit_and_dead(rig) if same_pins else rig.board.state["touched"] == []
