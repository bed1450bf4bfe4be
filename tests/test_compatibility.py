"""What a release stored or spoke must mean the same to every later one. Never edit the fixtures."""

import json
from pathlib import Path

import pytest

from foamctl.remote.stored import read_events, read_recording
from foamfw.core.alarm_table import ALARMS
from foamfw.core.signals import HOLDS, MODES, Inputs
from foamfw.link.unit import TELEMETRY_FIELDS
from foamfw.storage.store import Store
from foamsim import load_profile
from foamsim.image.pin_map import load_pin_map
from foamsim.profile.parameters import PARAMETERS

FORMAT_1 = Path(__file__).parent / "fixtures/format-1"


def test_settings_and_state():
    store = Store(str(FORMAT_1 / "data"), "cafs-portable", {})
    values = store.settings_file.load().values()
    assert {
        "p_air_zero": -2500,
        "flowmeter_k": 10705,
        "expansion": 1200,
        "min_flow": 300,
    }.items() <= values.items()
    assert (store.settings_file.corrupt, store.boot, store.tank_ml) == (False, 2, 12345)


def test_events():
    events = read_events((FORMAT_1 / "data/events.log").read_bytes())
    assert [(event.kind, event.detail) for event in events] == [
        ("boot", "watchdog"), ("mode", "foam"), ("held", "sensor fault"),
        ("alarm", "SENSOR_P_AIR"), ("set", "expansion"),
    ]  # fmt: skip


def test_recording():
    trace = read_recording((FORMAT_1 / "data/recording.1").read_bytes()).trace
    assert trace["time_s"] * 10 == pytest.approx(range(11, 111))
    assert trace["p_out_kpa"] == pytest.approx(range(11, 111))
    assert trace["p_air_kpa"] == pytest.approx([717] * 69 + [float("nan")] * 31, nan_ok=True)


def test_profile_and_pin_map():
    settings = load_profile(str(FORMAT_1 / "profile.toml")).settings()
    assert (settings.rated_flow_ml_s, settings.altitude_m, settings.p_out_zero_pa) == (20_000, 850, 1500)
    assert load_pin_map(str(FORMAT_1 / "board.toml")).pins["air_open"] == 6


def test_scenario_tank_and_trace(foamctl):
    assert foamctl("sim", FORMAT_1 / "scenario.toml").code == 0
    assert foamctl("calc", "subsurface", FORMAT_1 / "tank.toml").code == 0
    events = foamctl("replay", FORMAT_1 / "trace.csv", "--unit", "gpv-10", "--json").json["events"]
    assert any(event["alarm"] == "CAVITATION_LOST" and 7.8 < event["time_s"] < 8.5 for event in events)


def test_the_links_tables_have_only_grown_at_their_ends():
    released = json.loads((FORMAT_1 / "link.json").read_text())
    now = {
        "alarms": [alarm.name for alarm in ALARMS],
        "fields": TELEMETRY_FIELDS,
        "inputs": Inputs.FIELDS,
        "modes": MODES,
        "holds": HOLDS,
    }
    assert {name: list(table[: len(released[name])]) for name, table in now.items()} == {
        name: released[name] for name in now
    }
    assert released["parameters"].items() <= {name: row.unit for name, row in PARAMETERS.items()}.items()
