"""Every boundary of the interlock, from the allowed side and from the forbidden one."""

import pytest

from foamfw.core import alarm_table as alarm
from foamfw.core.interlock import Interlock
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings
from foamfw.core.signals import HOLDS, MODES, Outputs, Status

WANTED = {"regulator_duty": 11, "air_valve_duty": 22, "wet_dry_duty": 33, "dosing_duty": 44, "air_open": 1}
SOUND = {
    "p_water_pa": 700_000,
    "p_air_pa": 717_000,
    "p_out_pa": 300_000,
    "temperature_c": 60,
    "flow_ml_s": 2000,
    "concentrate_ppm": 6000,
}
DRY = {"p_water_pa": 0, "p_out_pa": 0, "flow_ml_s": 0, "concentrate_ppm": None}


class Unit:
    """An interlock whose loops ask for everything on every tick."""

    def __init__(self, mode="foam", **settings):
        self.interlock = Interlock(Settings(settings))
        self.status = Status()
        vars(self.status).update(SOUND | (DRY if mode == "air" else {}), mode=MODES.index(mode))

    def run(self, ms, dt_ms=10, confirm=0, vouched=None, **readings):
        """Returns why the air is held, or "" if it is not."""
        vars(self.status).update(readings)
        status, measured = self.status, Readings()
        measured.water_pa, measured.out_pa = status.p_water_pa or 0, status.p_out_pa or 0
        measured.flow_ml_s, measured.concentrate_ppm = status.flow_ml_s, status.concentrate_ppm or 0
        measured.vouched_ml_s = status.flow_ml_s or 0 if vouched is None else vouched
        for _ in range(ms // dt_ms):
            outputs = Outputs()
            vars(outputs).update(WANTED)
            self.interlock.apply(status, measured, confirm, dt_ms, outputs)
            self.allowed = {name.removesuffix("_duty") for name in WANTED if getattr(outputs, name)}
            assert all(getattr(outputs, name) in (0, value) for name, value in WANTED.items())
        return HOLDS[self.status.hold]


def foaming(**settings):
    unit = Unit(**settings)
    assert unit.run(300) == ""
    return unit


def blowing():
    unit = Unit("air")
    unit.run(10)
    assert unit.run(2010, confirm=1) == ""
    return unit


EVERYTHING = {"regulator", "air_valve", "wet_dry", "dosing", "air_open"}
READY = {"regulator", "wet_dry", "dosing"}


@pytest.mark.parametrize(
    ("mode", "allowed"),
    [("off", set()), ("water", set()), ("flush", set()), ("solution", {"dosing"}), ("foam", EVERYTHING)],
)
def test_each_mode_gets_only_its_own_outputs(mode, allowed):
    unit = Unit(mode)
    assert (unit.run(1000), unit.allowed) == ("", allowed)


def test_a_mode_without_air_has_no_hold_to_show():
    assert Unit("solution").run(10, p_air_pa=None) == ""


def test_a_generator_doses_and_never_gets_air():
    unit = Unit(kind=1)
    assert (unit.run(1000), unit.allowed) == ("", {"dosing"})
    assert (unit.run(3000, mode=MODES.index("air"), **DRY), unit.allowed) == ("no air system", set())


@pytest.mark.parametrize("fault", [alarm.SETTINGS_CORRUPT, alarm.SELF_TEST_FAILED])
def test_a_unit_fault_gives_water_only(fault):
    for unit in (foaming(), blowing()):
        assert (unit.run(10, alarms_active=fault), unit.allowed) == ("unit fault", set())


def test_no_other_alarm_stops_the_foam():
    unit = foaming()
    assert (unit.run(10, alarms_active=(2**30 - 1) & ~alarm.WATER_ONLY), unit.allowed) == ("", EVERYTHING)


@pytest.mark.parametrize("sensor", ["p_water_pa", "p_air_pa", "p_out_pa"])
def test_an_unknown_pressure_leaves_solution(sensor):
    unit = foaming()
    assert (unit.run(10, **{sensor: None}), unit.allowed) == ("sensor fault", {"dosing"})


@pytest.mark.parametrize("before", [None, {"p_air_pa": None}, {"flow_ml_s": 0}, {"mode": 1}])
def test_flow_is_proven_for_300_ms_at_boot_and_after_any_break(before):
    unit = Unit()
    if before:
        unit.run(1000)
        unit.run(10, **before)
    assert (unit.run(299, dt_ms=1, mode=MODES.index("foam"), **SOUND), unit.allowed) == (
        "proving flow",
        READY,
    )
    assert (unit.run(1, dt_ms=1), unit.allowed) == ("", EVERYTHING)


def test_the_deadbands_end_on_the_tick_that_completes_the_proof():
    assert foaming().run(10, flow_ml_s=200) == ""


def test_a_long_tick_counts_for_only_50_ms_of_proof():
    unit = Unit()
    assert unit.run(2000, dt_ms=400) == "proving flow"
    assert unit.run(49, dt_ms=49) == "proving flow"
    assert unit.run(1, dt_ms=1) == ""


@pytest.mark.parametrize(
    ("name", "to_open", "to_stay", "worse", "reason"),
    [
        ("flow_ml_s", 250, 200, -1, "no solution flow"),
        ("p_out_pa", 670_000, 680_000, +1, "no solution flow"),
        ("concentrate_ppm", 400, 400, -1, "no concentrate"),
    ],
)
def test_each_condition_opens_and_shuts_at_its_own_level(name, to_open, to_stay, worse, reason):
    unit = Unit()
    assert unit.run(1000, **{name: to_open + worse}) == reason
    assert unit.run(1000, **{name: to_open}) == ""
    assert unit.run(1000, **{name: to_stay}) == ""
    assert (unit.run(1000, **{name: to_stay + worse}), unit.allowed) == (reason, READY)


def test_the_pump_must_be_running():
    unit = foaming()
    assert unit.run(10, p_water_pa=100_000, p_out_pa=0) == ""
    assert (unit.run(10, p_water_pa=99_999), unit.allowed) == ("no pump pressure", READY)


def test_only_vouched_flow_counts_and_its_loss_shuts_the_air_at_once():
    assert foaming().run(10, vouched=0) == "no solution flow"


def test_a_second_with_no_concentrate_in_it_shuts_the_air_at_once():
    assert foaming().run(1, dt_ms=1, concentrate_ppm=0) == "no concentrate"


def test_a_gap_in_the_concentrate_starts_the_proof_again():
    unit = Unit()
    unit.run(290)
    assert unit.run(10, concentrate_ppm=0) == "no concentrate"
    assert unit.run(290, concentrate_ppm=6000) == "proving flow"


def test_a_hot_compressor_holds_the_air_until_it_is_seen_to_have_cooled():
    unit = Unit()
    assert unit.run(1000, temperature_c=121) == ""
    assert (unit.run(10, temperature_c=122), unit.allowed) == ("compressor hot", {"dosing"})
    assert unit.run(1000, temperature_c=107) == "compressor hot"
    assert unit.run(1000, temperature_c=None) == "compressor hot"
    assert unit.run(1000, temperature_c=106) == ""
    assert unit.run(1000, temperature_c=None) == ""


def test_tool_air_needs_two_unbroken_seconds_of_confirm_and_then_stays():
    unit = Unit("air")
    assert (unit.run(5000), unit.allowed) == ("hold CONFIRM 2 s", set())
    unit.run(1990, confirm=1)
    unit.run(10)
    assert unit.run(2000, dt_ms=1, confirm=1) == "hold CONFIRM 2 s"
    assert unit.run(1, dt_ms=1, confirm=1) == ""
    assert (unit.run(5000), unit.allowed) == ("", {"regulator", "air_valve", "air_open"})


def test_a_button_that_was_down_all_along_confirms_nothing():
    assert Unit("air").run(5000, confirm=1) == "hold CONFIRM 2 s"


def test_stalls_do_not_shorten_the_confirmation():
    unit = Unit("air")
    unit.run(10)
    assert unit.run(40 * 400, dt_ms=400, confirm=1) == "hold CONFIRM 2 s"
    assert unit.run(10, confirm=1) == ""


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"flow_ml_s": 1}, "stop the pump"),
        ({"flow_ml_s": None}, "stop the pump"),
        ({"p_water_pa": 100_000}, "stop the pump"),
        ({"p_air_pa": None}, "sensor fault"),
        ({"mode": 0}, ""),
    ],
)
def test_anything_that_stops_tool_air_cancels_its_confirmation(change, reason):
    unit = blowing()
    assert unit.run(10, p_water_pa=99_999) == ""
    assert (unit.run(10, confirm=1, **change), unit.allowed) == (reason, set())
    assert unit.run(5000, confirm=1, **(SOUND | DRY), mode=MODES.index("air")) == "hold CONFIRM 2 s"


def test_the_flow_deadband_is_in_whole_numbers():
    assert Unit(min_flow=203).run(1000, flow_ml_s=253) == ""


def throttle(wanted, mode="foam", mean_pa=900_000, quick_pa=900_000, has_throttle=1, **changes):
    """What is left of (raise, lower)."""
    status, readings, outputs = Status(), Readings(), Outputs()
    vars(status).update(SOUND, mode=MODES.index(mode), **changes)
    readings.water_pa, readings.quick_water_pa = mean_pa, quick_pa
    outputs.throttle_raise, outputs.throttle_lower = wanted
    settings = Settings({"kind": 1, "has_throttle": has_throttle, "max_inlet": 1_100_000})
    Interlock(settings).apply(status, readings, 0, 10, outputs)
    return outputs.throttle_raise, outputs.throttle_lower


@pytest.mark.parametrize("wanted", [(1, 0), (0, 1)])
@pytest.mark.parametrize(
    "trouble",
    [
        {"has_throttle": 0},
        {"p_water_pa": None},
        {"p_out_pa": None},
        {"alarms_active": alarm.SELF_TEST_FAILED},
        *({"mode": mode} for mode in MODES if mode != "foam"),
    ],
    ids=str,
)
def test_the_throttle_moves_only_in_foam_mode_on_a_sound_unit(wanted, trouble):
    assert throttle(wanted, alarms_active=alarm.CAVITATION_LOST) == wanted
    assert throttle(wanted, **trouble) == (0, 0)


def test_raise_and_lower_together_are_neither():
    assert throttle((1, 1)) == (0, 0)


@pytest.mark.parametrize("reading", ["mean_pa", "quick_pa"])
def test_at_max_inlet_the_throttle_can_only_come_down(reading):
    assert throttle((1, 0), **{reading: 1_099_999}) == (1, 0)
    assert throttle((1, 0), **{reading: 1_100_000}) == (0, 0)
    assert throttle((0, 1), **{reading: 1_500_000}) == (0, 1)
