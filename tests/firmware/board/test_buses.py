"""The I2C buses and USB, when they glitch, stick, crawl or lose their host."""

from itertools import count

import pytest

from foamfw.core import alarm_table as alarm
from foamsim import load_scenario, simulate
from support.unix_board import UnixBoard, needs_unix_port

pytestmark = needs_unix_port
on_both_chips = pytest.mark.parametrize("board", ["pico", "esp32"])
CONVERTER, DISPLAY = 0, 1
PRESSURE_ALARMS = alarm.SENSOR_P_WATER | alarm.SENSOR_P_AIR | alarm.SENSOR_P_OUT


def kept_time(rig):
    stats = rig.board.stats()
    return (stats["overruns"], stats["allocated"], rig.board.resets) == (0, 0, [])


@pytest.mark.parametrize("board", ["pico-recommended", "esp32-recommended"])
@pytest.mark.parametrize("name", ["converter-slow", "i2c-glitch", "usb-pulled", "hang"])
def test_the_scenarios_of_a_boards_own_faults(board, name, tmp_path):
    scenario = load_scenario(name)
    with UnixBoard(board, scenario.profile, tmp_path) as engine:
        assert simulate(scenario, engine).failures == []
        assert len(engine.resets) == (name == "hang")


@pytest.mark.parametrize("host_was_reading", [True, False])
def test_a_host_may_vanish_at_any_moment(make_rig, host_was_reading):
    """One that had stopped reading leaves the FIFO full, so that a single write would block."""
    rig = make_rig()
    rig.foam()
    for leaves_in_us in range(0, 10_000, 500):
        rig.board.host_reads = host_was_reading
        rig.run(0.37)
        rig.board.host_leaves_in_us = leaves_in_us
        rig.run(0.3)
        rig.board.host_leaves_in_us, rig.board.host_reads = None, True
        rig.run(0.03)
        assert rig.board.outputs.air_open
    assert kept_time(rig)


@on_both_chips
@pytest.mark.parametrize("how", ["no answer", "data lost"])
def test_three_failed_transfers_in_a_row_change_no_output(make_rig, board, how):
    """A twin that has no glitches is the measure. The glitches fall on every kind of transfer in turn."""
    rig, twin = (make_rig(board, adc=1, plant={"noise": 0.0}) for _ in range(2))
    for each in (rig, twin):
        each.world.hose_length = 20
        each.run(7)
    for tick in range(200):
        if tick % 13 == 0 and how == "no answer":
            rig.board.glitch(3)
        elif tick % 13 == 0:
            rig.board.short_writes = [3, 3]
        for each in (rig, twin):
            each.run(0.01)
        assert vars(rig.board.outputs) == pytest.approx(vars(twin.board.outputs), rel=0.002)
        assert rig.board.status.temperature_c is not None
    assert rig.board.status.alarms_unacknowledged == 0 and kept_time(rig)


@on_both_chips
def test_a_bus_that_is_dead_for_40_ms_costs_no_air(make_rig, board):
    rig = make_rig(board, adc=1)
    rig.foam()
    rig.board.clock_shorted[CONVERTER] = True
    for tick in range(100):
        rig.board.clock_shorted[CONVERTER] &= tick < 4
        rig.run(0.01)
        assert rig.board.outputs.air_open
    assert rig.board.status.alarms_unacknowledged == 0 and kept_time(rig)


@on_both_chips
@pytest.mark.parametrize("conversion_ms", [1.6, 3, 8, 20, 60])
def test_a_slow_converter_gives_right_readings_or_a_named_fault(make_rig, board, conversion_ms):
    rig = make_rig(board, "gpv-10", adc=1)
    rig.board.converter.conversion_s = conversion_ms / 1000
    rig.world.back_pressure = 300e3
    rig.run(3)
    for _ in range(10):
        rig.run(0.1)
        status = rig.board.status
        if conversion_ms <= 8:
            assert status.alarms_unacknowledged == 0 and status.margin_pa
        for shown, true, fault in (
            (status.p_water_pa, rig.truth.p_water, alarm.SENSOR_P_WATER),
            (status.p_out_pa, rig.truth.p_out, alarm.SENSOR_P_OUT),
        ):
            assert status.alarms_active & fault if shown is None else shown == pytest.approx(true, abs=8e3)


@pytest.mark.parametrize("config", [0x0583, 0x72E3], ids=["browned out", "sent into continuous mode"])
def test_a_converter_that_loses_its_settings_is_set_up_again(make_rig, config):
    rig = make_rig(adc=1)
    rig.foam()
    for _ in range(10):
        rig.board.converter.config = config
        rig.run(0.11)
        assert rig.board.outputs.air_open
    assert rig.board.status.alarms_unacknowledged == 0


@on_both_chips
@pytest.mark.parametrize("line", ["data", "clock"])
@pytest.mark.parametrize(("bus", "alarms"), [(CONVERTER, PRESSURE_ALARMS), (DISPLAY, alarm.DISPLAY_FAULT)])
def test_a_stuck_bus_is_named_costs_no_deadline_and_comes_back(make_rig, board, line, bus, alarms):
    rig = make_rig(board, adc=1, has_temperature=0)
    stuck = rig.board.stuck_bits if line == "data" else rig.board.clock_shorted
    stuck[bus] = 10**9  # from power-on
    rig.run(3)
    assert rig.board.status.alarms_active & (PRESSURE_ALARMS | alarm.DISPLAY_FAULT) == alarms
    assert rig.board.outputs.air_open == (bus == DISPLAY) and rig.board.outputs.dosing_duty
    stuck[bus] = 0
    rig.until(lambda: rig.board.outputs.air_open and not rig.board.status.alarms_active, 3)
    assert kept_time(rig)


@on_both_chips
def test_a_device_that_holds_the_data_line_is_clocked_free_with_no_loss(make_rig, board):
    rig = make_rig(board, adc=1)
    rig.foam()
    rig.board.stuck_bits = [14, 14]  # more than one round of nine clocks
    for _ in range(100):
        rig.run(0.01)
        assert rig.board.outputs.air_open
    assert rig.board.stuck_bits == [0, 0] and kept_time(rig)


def test_a_converter_that_dies_in_flow_shuts_the_air_at_once(make_rig):
    rig = make_rig(adc=1)
    rig.foam()
    rig.board.clock_shorted[CONVERTER] = True
    assert rig.until(lambda: not rig.board.outputs.air_open, 0.2) < 0.15
    rig.run(0.3)
    assert rig.board.status.p_water_pa is None


def test_an_order_to_start_that_is_lost_on_the_way_never_gives_the_channel_before(make_rig):
    rig = make_rig(unit="gpv-10", adc=1)
    rig.world.back_pressure = 300e3
    rig.run(3)
    write, orders = rig.board.converter.write, count()

    def garbling(data):
        write(bytes([1, data[1] & 0x7F, data[2]]) if len(data) == 3 and next(orders) % 4 == 0 else data)

    rig.board.converter.write = garbling
    rig.run(2)
    shown = (rig.board.status.p_water_pa, rig.board.status.p_out_pa)
    assert shown == pytest.approx((rig.truth.p_water, rig.truth.p_out), abs=6e3)
