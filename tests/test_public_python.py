"""What docs/python.md promises. Later releases may add to these, and never take away."""

import inspect
import re

import numpy as np
import pytest

import foamsim
from foamfw.core import alarm_table, signals
from foamfw.core.controller import Controller
from foamsim import InputError, load_profile, load_scenario, simulate
from foamsim.profile import load_profile as load_profile_at_its_own_path
from support.checkout import ROOT

SHORT = {"unit": "gpv-10", "duration": "2 s"}


def test_the_page_lists_every_public_name_and_field():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    names = [*foamsim.__all__, *signals.Inputs.FIELDS, *signals.Outputs.FIELDS]
    assert [name for name in names if not re.search(rf"`{name}[`(]", page)] == []
    assert all(getattr(foamsim, name).__name__ == name for name in foamsim.__all__)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (load_profile, ["name", "folder"]),
        (load_scenario, ["name", "unit"]),
        (simulate, ["scenario", "engine"]),
        (Controller, ["settings"]),
        (alarm_table.names, ["bits"]),
    ],
)
def test_arguments_keep_their_names_and_places(function, arguments):
    assert list(inspect.signature(function).parameters)[: len(arguments)] == arguments


def test_the_firmwares_constants_keep_their_values():
    scales = ("TICK_MS", "TIME_MASK", "FULL_DUTY", "FULL_COUNTS", "FULL_COUNTS_UA")
    assert [getattr(signals, name) for name in scales] == [10, 2**30 - 1, 65535, 65535, 22_000]
    assert [getattr(signals, mode.upper()) for mode in signals.MODES] == list(range(6))
    assert all(getattr(alarm_table, each.name) == 1 << bit for bit, each in enumerate(alarm_table.ALARMS))
    assert load_profile is load_profile_at_its_own_path


def test_a_run_is_what_the_command_line_reports(foamctl):
    run, printed = (
        simulate(load_scenario("concentrate-empty")),
        foamctl("sim", "concentrate-empty", "--json").json,
    )
    assert [vars(event) for event in run.events] == printed["events"] != []
    assert [vars(check) for check in run.checks] == printed["checks"]


def test_a_scenario_can_be_run_again_and_its_dict_is_left_alone():
    content = SHORT | {"event": ({"at": "1 s", "pump": "800 kPa"},)}
    scenario = load_scenario(content)
    first, second = simulate(scenario).trace, simulate(scenario, "micropython").trace
    assert all(np.array_equal(first[name], second[name], equal_nan=True) for name in first)
    assert content == SHORT | {"event": ({"at": "1 s", "pump": "800 kPa"},)}


def test_a_unit_is_a_name_a_path_or_a_profile():
    path = ROOT / "boards/units/gpv-20.toml"
    for unit in ("gpv-20", path, str(path), load_profile(path)):
        assert load_scenario(SHORT, unit).profile.settings().get("rated_flow") == 20_000
    assert load_scenario(SHORT | {"unit": path}).profile.name == "gpv-20"
    assert load_scenario(SHORT | {"unit": load_profile(path.name, str(path.parent))}).profile.name == "gpv-20"


def test_a_traces_codes_are_whole_numbers_and_its_times_are_exact():
    trace = simulate(load_scenario(SHORT | {"event": [{"at": "1 s", "fault": "p-out-open"}]})).trace
    assert signals.MODES[trace["mode"][-1]] == "foam"
    assert alarm_table.names(trace["alarms"][-1]) == ["SENSOR_P_OUT"]
    assert trace["time_s"].tolist() == [tick / 100 for tick in range(201)]


def test_a_failed_check_is_returned_and_a_run_prints_briefly():
    run = simulate(load_scenario(SHORT | {"expect": [{"alarm": "TANK_LOW"}]}))
    assert not run.passed and run.failures == run.checks[-1:] and len(repr(run)) < 80


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: load_profile("gvp-10"), "did you mean 'gpv-10'"),
        (lambda: load_scenario(SHORT | {"start": {"pump": 700}}), "start.pump: '700' needs a unit"),
        (lambda: load_scenario(SHORT | {"expect": [{"alarm": "No water"}]}), "name is WATER_LOST"),
        (
            lambda: load_scenario(SHORT | {"expect": [{"signal": "p_out_kpa", "min": "9 psi"}]}),
            "plain number",
        ),
        (lambda: load_scenario(ROOT / "tests/fixtures/format-1/profile.toml"), "this is a profile"),
        (lambda: simulate(load_scenario(SHORT), "pypy"), "unknown engine"),
    ],
)
def test_bad_input_is_a_value_error_that_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause) as raised:
        call()
    assert raised.type is InputError


def test_each_controller_has_settings_of_its_own():
    profile = load_profile("cafs-portable")
    controller = Controller(profile.settings())
    controller.settings.update({"expansion": 1200})
    assert profile.settings().get("expansion") == 800
