import pytest

from foamfw.core.alarm_table import RESTARTED


def with_health(unit, *numbers):
    unit.hardware.report_health = lambda reply: [reply.number(number) for number in numbers]
    unit.run(1)


def test_a_hang_is_ordered_and_the_watchdog_seen_to_end_it(plug_in, on_unit):
    unit = plug_in()
    done = on_unit("health", "--hang", "--json")
    assert [check["passed"] for check in done.json["checks"] if "hang" in check["name"]] == [True]
    assert unit.status.alarms_unacknowledged & RESTARTED and "no heartbeat" in done.err


def test_a_flowing_unit_is_never_hung(plug_in, on_unit):
    unit = plug_in("cafs-portable", "mode=foam", "pump=700kPa", heartbeat="true")
    unit.run(1)
    assert "flowing" in on_unit("health", "--hang").refusal
    assert unit.hardware.pins.air_open


@pytest.mark.parametrize(
    ("numbers", "advice"),
    [
        ((1, 0, 900, 0, 0), "clone"),
        ((1, 0, 0, 4, 0), "4 transfers failed"),
        ((1, 0, None, None, 9), "9 transfers"),
    ],
)
def test_a_slow_converter_and_a_dirty_bus_fail(plug_in, on_unit, numbers, advice):
    with_health(plug_in(), *numbers)
    done = on_unit("health", "--json")
    assert done.code == 1
    assert any(advice in check["detail"] and not check["passed"] for check in done.json["checks"])


def test_a_failed_self_test_is_named(plug_in, on_unit):
    plug_in().app.fail_self_test("foamfw/core/flow.mpy is damaged")
    done = on_unit("health")
    assert done.code == 1 and "foamfw/core/flow.mpy is damaged" in done.out


@pytest.mark.parametrize(("converter_error_ua", "accepted"), [(0, False), (600, True)])
def test_calibration_allows_for_an_esp32s_converter(plug_in, on_unit, converter_error_ua, accepted):
    with_health(plug_in(p_water_offset="60 kPa"), 0, converter_error_ua, None, None, None)
    assert (on_unit("calibrate", "zero", "--yes").code == 0) == accepted


def test_a_late_tick_fails_a_real_unit_and_not_a_virtual_one(plug_in, on_unit):
    unit = plug_in()
    unit.app._timing.overruns = 2
    assert on_unit("health").code == 0
    unit.pass_for_real()
    assert "ticks were late (none allowed)" in on_unit("health").out
