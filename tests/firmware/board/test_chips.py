"""The chips' own converters, pins and flash, and pin maps that leave parts out."""

import re

import pytest

from foamfw.core import alarm_table as alarm
from foamsim.files.shipped import BOARDS
from foamsim.image.build import build
from foamsim.plant.world import ActiveFault
from support.unix_board import needs_unix_port

pytestmark = needs_unix_port
PICO_W_FLASH_BYTES = 848 * 1024


def test_an_esp32_with_no_factory_calibration_says_so_and_keeps_its_link(make_rig):
    rig = make_rig("esp32")
    rig.board.power_on_options["adc_calibrated"] = False
    rig.run(2)
    assert rig.board.resets == [] and rig.board.status.p_water_pa is None
    assert rig.board.status.alarms_active & alarm.SELF_TEST_FAILED
    assert "converter" in rig.ask("health")


def test_the_same_chip_is_fine_with_an_ads1115(make_rig):
    rig = make_rig("esp32", adc=1)
    rig.board.power_on_options["adc_calibrated"] = False
    rig.foam()
    assert rig.board.status.alarms_unacknowledged == 0


@pytest.mark.parametrize("error_mv", [-60, -25, 60])
def test_the_esp32s_converter_error_is_no_fault_at_zero_but_an_open_loop_is(make_rig, error_mv):
    rig = make_rig("esp32")
    rig.board.power_on_options["adc_error_mv"] = error_mv
    rig.world.mode, rig.world.pump = "off", 0
    rig.run(2)
    assert rig.board.status.alarms_unacknowledged == 0
    assert rig.board.status.p_water_pa == pytest.approx(error_mv * 1000, abs=8e3)  # 1 kPa a millivolt
    rig.fault("p-water-open")
    rig.until(lambda: rig.board.status.alarms_active & alarm.SENSOR_P_WATER, 0.5)


@pytest.mark.parametrize("error_mv", [-60, 0, 60])
def test_once_its_zero_is_calibrated_a_transmitters_fault_signal_is_seen(make_rig, error_mv):
    """NAMUR's is 3.6 mA or less. 3.5 mA is 50 kPa under zero."""
    rig = make_rig("esp32", "gpv-10", plant={"p_out_offset": -error_mv * 1e3}, p_out_zero=error_mv * 1000 + 1)
    rig.board.power_on_options["adc_error_mv"] = error_mv
    rig.world.mode, rig.world.pump = "off", 0
    rig.run(1)
    assert rig.board.status.p_out_pa == pytest.approx(0, abs=3e3)
    rig.plant.faults["p-out-drifting"] = ActiveFault(-1)  # 20 kPa/s
    assert rig.until(lambda: rig.board.status.alarms_active & alarm.SENSOR_P_OUT, 2.6) > 1.5


@pytest.mark.parametrize("noise_pa", [500, 700, 900])
def test_a_sensor_that_settles_in_an_rp2040s_wide_code_is_not_frozen(make_rig, noise_pa):
    """Code 1536 is 8.25 mA across 150 ohms, or 425 kPa. Its width swallows the noise."""
    rig = make_rig(unit="gpv-10", plant={"noise": noise_pa, "p_out_offset": 0.0})
    rig.world.pump = 1100e3
    for _ in range(2):
        for rig.world.back_pressure in (400e3, 425e3):
            rig.run(3)
            assert rig.board.status.p_out_pa == pytest.approx(rig.world.back_pressure, abs=4e3)
    assert not rig.board.status.alarms_unacknowledged & alarm.SENSOR_P_OUT


def test_a_sensor_that_freezes_in_a_wide_code_is_found_when_it_should_have_moved(make_rig):
    rig = make_rig(plant={"noise": 700, "p_air_offset": 0.0})
    rig.world.pump, rig.world.hose_length = 412e3, 20
    rig.run(6)
    assert rig.board.status.p_air_pa == pytest.approx(425e3, abs=500)
    rig.fault("p-air-frozen")
    rig.run(2)
    assert rig.board.outputs.air_open
    rig.world.pump = 600e3
    rig.until(lambda: rig.board.status.alarms_active & alarm.SENSOR_P_AIR, 2.5)


@pytest.mark.parametrize("board", ["esp32", "esp32-recommended"])
def test_an_esp32_boots_without_a_word_on_its_link(make_rig, board):
    rig = make_rig(board)
    rig.board.streams = False
    for _ in range(20):
        rig.run(0.01)
        assert not rig.board.state["sent"]
    assert rig.board.running


def without(board, pins, folder):
    path = folder / "mine.toml"
    path.write_text(
        re.sub(f"^({'|'.join(pins)}) = .*", "", (BOARDS / f"{board}.toml").read_text(), flags=re.M)
    )
    return str(path)


def test_a_generator_runs_on_the_least_that_a_map_can_have(make_rig, tmp_path):
    left_out = ["regulator", "air_.*", "wet_dry", "dosing", "concentrate", "p_air", "adc_.*", "display_.*"]
    rig = make_rig(without("pico", [*left_out, "tank_ok", "confirm", "preset"], tmp_path), "gpv-10")
    rig.world.back_pressure = 300e3
    rig.run(4)
    assert rig.board.status.alarms_unacknowledged == 0
    assert sorted(pin for pin in rig.board.state["touched"] if pin != "register") == [7, 8, 9, 12, 13, 14, 15]
    rig.world.back_pressure = 600e3
    rig.until(lambda: rig.board.outputs.horn, 0.6)


def test_saved_settings_that_ask_for_absent_parts_do_not_stop_the_unit_starting(make_rig, tmp_path):
    rig = make_rig(without("esp32-recommended", ["regulator", "air_.*", "display_.*"], tmp_path), "gpv-10")
    rig.stand_still()
    for command in ("set adc 0 has_display 1", "save", "restart"):
        assert rig.ask(command) == "ok"
    rig.world.pump = 0
    rig.run(4)
    assert rig.board.status.p_water_pa is not None
    rig.stand_still()
    for command in ("set kind 0", "save", "restart"):
        assert rig.ask(command) == "ok"
    rig.run(3)
    assert rig.board.status.alarms_active & alarm.SELF_TEST_FAILED and "pin map" in rig.ask("health")


def test_a_worn_flash_does_not_trip_the_watchdog(make_rig):
    """The Pico's W25Q16 may take 400 ms to erase a sector, and one file can take several."""
    rig = make_rig()
    rig.board.power_on_options["erase_ms"] = 400
    for _ in range(3):  # until a folder has to be compacted as well
        rig.world.pump = 700e3
        rig.plant.faults.clear()
        rig.foam()
        rig.fault("p-air-open")
        rig.run(4)
        rig.world.pump = 0
        rig.run(12)
    assert rig.board.resets == [] and "recording.3" in rig.data()
    assert rig.board.state["watchdog_ms"] == 1000


def test_a_stray_file_among_the_recordings_does_not_stop_them(make_rig):
    rig = make_rig(files={"data/recording.1.bak": b"mine"})
    rig.foam()
    rig.fault("p-air-open")
    rig.run(4)
    rig.stand_still()
    assert {"recording.1", "recording.1.bak"} <= set(rig.data())


def test_a_pico_w_has_room_for_two_builds_and_a_full_log(make_rig):
    rig = make_rig("pico-w")
    built = rig.board.build
    real = build(built.pin_map, built.profile)  # machine code is larger than what runs here
    old = {name.replace(real.name, "old"): code for name, code in real.files.items() if real.name in name}
    old["padding"] = bytes(sum(map(len, real.files.values())) - sum(map(len, built.files.values())))
    data = {f"data/recording.{number}": bytes(2500) for number in range(1, 25)}
    data |= {"data/events.old": bytes(20_000), "data/events.log": b"\n" * 15_000}
    rig.board.write_files(old | data, PICO_W_FLASH_BYTES)
    rig.board.power_on_options["machine"] = "Raspberry Pi Pico W with RP2040"
    rig.foam()
    rig.fault("p-air-open")
    rig.run(4)
    rig.stand_still()
    assert rig.ask("save") == "ok" and "recording.25" in rig.data()
    assert not set(rig.board.state["touched"]) & {23, 24, 25, 29}
