import json
from binascii import crc32

import pytest
from hypothesis import given
from hypothesis import strategies as st

from foamctl.remote.stored import read_recording
from foamfw.core import alarm_table as alarm
from foamfw.core.flow import MAX_FLOW_ML_S
from foamfw.core.params import HIGH, LOW, NAME, PARAMS
from foamfw.core.settings import Settings
from foamfw.core.signals import Status
from foamfw.runtime.retained import CRASHED, POWER_ON, Retained
from foamfw.storage.settings_file import SettingsFile
from foamfw.storage.store import Store
from support.unix_board import needs_unix_port, run_on_unix_port

changes = st.lists(
    st.sampled_from(PARAMS).flatmap(
        lambda row: st.tuples(st.just(row[NAME]), st.integers(row[LOW], row[HIGH]))
    )
)


def checked(content):
    body = json.dumps(content).encode()
    return b"%s\n%08x\n" % (body, crc32(body))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@given(changes)
def test_saved_settings_come_back_exactly(folder, wanted):
    settings = Settings({"altitude": 100})
    for name, value in wanted:
        try:
            settings.update({name: value})
        except ValueError:
            continue
    SettingsFile(str(folder), "unit", {"altitude": 100}).save(settings)
    reopened = SettingsFile(str(folder), "unit", {"altitude": 100})
    assert (reopened.load().values(), reopened.corrupt) == (settings.values(), False)


@given(st.data())
def test_any_damage_to_the_settings_is_noticed(folder, data):
    sound = checked({"format": 1, "unit": "unit", "values": {"expansion": 1234}})
    at = data.draw(st.integers(0, len(sound) - 1))
    damaged = (
        sound[:at] + data.draw(st.binary(max_size=4)) + sound[at + data.draw(st.integers(0, len(sound))) :]
    )
    (folder / "settings.json").write_bytes(damaged)
    file = SettingsFile(str(folder), "unit", {})
    file.load()
    assert file.corrupt == (damaged != sound)


@pytest.mark.parametrize(
    "content",
    [
        {"format": 2, "unit": "unit", "values": {}},
        {"format": 1, "unit": "unit", "values": {"expansion": 1}},
        {"format": 1, "unit": "unit", "values": {"from_the_future": 1}},
        {"format": 1, "unit": "unit", "values": [1]},
        {"format": 1},
        [1],
    ],
)
def test_settings_that_cannot_be_understood_are_corrupt_not_defaults(tmp_path, content):
    (tmp_path / "settings.json").write_bytes(checked(content))
    file = SettingsFile(str(tmp_path), "unit", {})
    file.load()
    assert file.corrupt


def test_another_profile_keeps_the_calibration_alone(tmp_path):
    SettingsFile(str(tmp_path), "old", {}).save(Settings({"p_air_zero": 4000, "min_flow": 900}))
    settings = SettingsFile(str(tmp_path), "new", {"min_flow": 300}).load()
    assert (settings.p_air_zero_pa, settings.min_flow_ml_s) == (4000, 300)


@needs_unix_port
def test_a_power_cut_at_any_block_write_leaves_the_old_or_the_new():
    cuts = [json.loads(line) for line in run_on_unix_port("power_cuts.py", "14").splitlines()]
    assert len(cuts) > 100
    for generation, left in cuts:
        either = (generation - 1, generation)
        assert not left["corrupt"]
        assert left["settings"] in [[each, each] for each in either]
        assert left["tank"] in either
        assert left["event"] in [f"{each}\n" for each in either]
        assert left["recording_sizes"] == [31 * 12 * 2]  # samples, words and bytes
    assert {left["settings"][0] - generation for generation, left in cuts} == {-1, 0}


@needs_unix_port
def test_corrupt_settings_give_an_alarm_and_water_only_until_saved_again(make_rig):
    rig = make_rig(files={"data/settings.json": b"{garbage"})
    rig.run(3)
    assert rig.board.status.alarms_active == alarm.SETTINGS_CORRUPT
    assert rig.board.outputs.horn and (rig.truth.air, rig.truth.concentrate, rig.truth.water_opening) == (
        0,
        0,
        1,
    )
    rig.stand_still()
    assert rig.ask("save") == "ok"
    assert rig.data()["settings.json.bad"] == b"{garbage"
    rig.world.pump = 700e3
    rig.foam()


@needs_unix_port
def test_saved_settings_and_the_tank_level_outlive_a_power_cut(rig):
    rig.foam()
    rig.stand_still()
    assert [rig.ask("set p_air_zero 1500"), rig.ask("save"), rig.ask("set expansion 999")] == ["ok"] * 3
    tank_ml = rig.board.status.tank_ml
    rig.board.reset(keep_power=False)
    rig.run(1.6)
    assert [rig.ask("get p_air_zero"), rig.ask("get expansion")] == ["ok 1500", "ok 800"]
    assert rig.board.status.tank_ml == tank_ml < 20_000


@needs_unix_port
def test_failing_flash_is_a_notice_and_foam_goes_on(make_rig):
    rig = make_rig()
    rig.board.power_on_options["flash_fails"] = True
    rig.world.mode, rig.world.pump = "water", 0
    rig.until(lambda: rig.board.status.alarms_active == alarm.STORAGE_FAULT, 5)
    assert rig.ask("save").startswith("error storage")
    rig.world.mode, rig.world.pump = "foam", 700e3
    rig.foam()


def drain(store, status):
    while store.behind(status):
        store.catch_up(status)
        assert not store.failing


def test_the_log_is_bounded_and_says_what_it_lost(tmp_path):
    store = Store(str(tmp_path), "unit", {})
    for _ in range(40):
        for number in range(130):
            store.events.add("set", "expansion", number)
        drain(store, Status())
    lines = (tmp_path / "events.log").read_text().splitlines()
    assert lines[-2:] == ["1,0,set,expansion,127", "1,0,lost,events,2"]
    assert sum(path.stat().st_size for path in tmp_path.glob("events.*")) < 2 * (16_000 + 4000)


def test_recordings_are_bounded_and_the_newest_are_kept(tmp_path):
    store, status = Store(str(tmp_path), "unit", {}), Status()
    for sample in range(30 * 50):
        status.alarms_active = int(sample % 50 == 0)
        store.recorder.sample(status, sample * 100)
        drain(store, status)
    assert sorted(int(path.suffix[1:]) for path in tmp_path.glob("recording.*")) == list(range(7, 31))


def test_a_full_recorder_keeps_the_first_alarms_and_logs_the_rest(tmp_path):
    store, status = Store(str(tmp_path), "unit", {}), Status()
    for sample in range(10 * 50):
        status.alarms_active = int(sample % 50 == 0)
        store.recorder.sample(status, sample * 100)
    drain(store, status)
    starts = sorted(
        json.loads(path.read_bytes().split(b"\n")[0])["time_ms"] for path in tmp_path.glob("recording.*")
    )
    assert starts == [5000 * number for number in range(len(starts))]
    assert (tmp_path / "events.log").read_text().count("lost,recording") == 10 - len(starts) > 0


@given(
    st.integers(400, 2000),
    st.integers(1000, 60_000),
    st.integers(0, 10**8),
    st.integers(0, 3),
    st.integers(0, 29),
)
def test_retained_words_round_trip_and_a_flipped_bit_reads_as_power_on(
    expansion, concentrate, tank, word, bit
):
    memory = Retained([0] * 4)
    memory.expansion_x100, memory.concentrate_ppm, memory.tank_ml = expansion, concentrate, tank
    words = memory.words(CRASHED)
    again = Retained(words)
    assert (again.cause, again.expansion_x100, again.concentrate_ppm, again.tank_ml) == (
        CRASHED,
        expansion,
        concentrate,
        tank,
    )
    assert max(words) < 2**30
    words[word] ^= 1 << bit
    assert Retained(words).cause == POWER_ON


@pytest.mark.parametrize("second_at", [101, 129])
def test_an_alarm_that_follows_another_shares_its_recording(tmp_path, second_at):
    store, status = Store(str(tmp_path), "unit", {}), Status()
    for sample in range(300):
        status.alarms_active = (sample >= 100) | (sample >= second_at) << 1
        store.recorder.sample(status, sample * 100)
    drain(store, status)
    (path,) = tmp_path.glob("recording.*")
    times = read_recording(path.read_bytes()).trace["time_s"]
    assert times[0] <= 10 - 4 and times[-1] >= second_at / 10 + 2.85


def test_settings_that_were_saved_under_the_short_name_still_apply(tmp_path):
    SettingsFile(str(tmp_path), "Engine_7", {}).save(Settings({"min_flow": 900}))
    assert SettingsFile(str(tmp_path), "Engine_7", {}, "RW5naW5lIDc=").load().min_flow_ml_s == 900


def test_a_recording_holds_the_largest_flow(tmp_path):
    store, status = Store(str(tmp_path), "unit", {}), Status()
    status.flow_ml_s, status.alarms_active = MAX_FLOW_ML_S + 20_000, 1
    for sample in range(40):
        store.recorder.sample(status, 100 * sample)
    store.recorder.flush(1)
    assert set(read_recording((tmp_path / "recording.1").read_bytes()).trace["flow_lps"]) == {320}
