import csv
import json
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from foamctl.remote.stored import LoggedEvent, read_events, read_recording
from foamsim.files.errors import InputError
from foamsim.trace import csv_rows

INCIDENT = """
unit = "gpv-10"
duration = "20 s"
start = { back_pressure = "200 kPa" }
event = [{ at = "9 s", back_pressure = "600 kPa" }, { at = "13 s", pump = "0 kPa" }]
"""


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def recording(samples, **header):
    header = {"format": 1, "boot": 3, "time_ms": 327_680, "alarms": ["TANK_LOW"]} | header
    header.setdefault("columns", [["p_out_pa", 1000], ["mode", 1]])
    return json.dumps(header).encode() + b"\n" + b"".join(struct.pack("<5h", *each) for each in samples)


def test_an_incident_comes_back_as_events_and_a_recording_that_replays(plug_in, on_unit, foamctl, tmp_path):
    (scenario := tmp_path / "incident.toml").write_text(INCIDENT)
    unit = plug_in(None, scenario=str(scenario))
    unit.run(12)
    assert "flowing" in on_unit("log", tmp_path / "log").refusal
    assert not (tmp_path / "log").exists()
    unit.run(4)
    on_unit("config", "set", "p_out_zero=-2kPa")

    taken, *_ = on_unit("log", tmp_path / "log", "--json").json["recordings"]
    events = rows(tmp_path / "log/events.csv")
    (lost,) = [row for row in events if (row["event"], row["detail"]) == ("alarm", "CAVITATION_LOST")]
    assert 9 < float(lost["time_s"]) < 9.5
    assert [row["value"] for row in events if row["event"] == "set"] == ["-2 kPa"]

    samples = rows(path := tmp_path / "log" / taken["file"])
    assert [float(samples[n]["p_out_kpa"]) for n in (0, -1)] == pytest.approx([200, 600], abs=8)
    assert float(samples[-1]["time_s"]) - float(samples[0]["time_s"]) == pytest.approx(9.9)
    assert {row["p_air_kpa"] for row in samples} == {""}
    replayed = foamctl("replay", path, "--unit", "gpv-10", "--json").json["events"]
    (again,) = [event["time_s"] for event in replayed if event["alarm"] == "CAVITATION_LOST"]
    assert again == pytest.approx(float(lost["time_s"]), abs=0.3)


def test_an_earlier_download_is_not_replaced_unasked(plug_in, on_unit, tmp_path, monkeypatch):
    plug_in()
    monkeypatch.chdir(tmp_path)
    assert "power-on" in on_unit("log").out
    (folder,) = tmp_path.glob("log-*")
    (folder / "events.csv").write_text("mine")
    assert "--force" in on_unit("log", folder).refusal
    assert (folder / "events.csv").read_text() == "mine"
    assert on_unit("log", folder, "--force").code == 0


def test_a_file_that_cannot_be_read_is_kept_and_costs_no_other(plug_in, on_unit, tmp_path):
    unit = plug_in()
    unit.run(3)
    (unit.folder / "recording.9").write_bytes(newer := recording([], format=2))
    (unit.folder / "recording.10").write_bytes(recording([(0, 0, 0, 5, 3)]))
    (unit.folder / "events.old").write_bytes(b"foamctl events 1\n0,5,refill,,\n")
    (unit.folder / "crash.txt").write_text("MemoryError")
    assert "recording.9: format 2 needs a newer foamctl" in on_unit("log", out := tmp_path / "log").refusal
    assert (out / "recording.9").read_bytes() == newer
    assert (out / "crash.txt").read_text() == "MemoryError"
    assert rows(out / "recording-10.csv")[0]["p_out_kpa"] == "5"
    assert [row["event"] for row in rows(out / "events.csv")][:2] == ["refill", "boot"]


def test_a_log_that_turns_over_in_mid_download_is_fetched_again(plug_in, on_unit, tmp_path):
    unit = plug_in()
    unit.run(3)
    (newer := unit.folder / "events.log").write_text("foamctl events 1\n" + "1,5,refill,,\n" * 40)

    def turn_over(request):
        if request == "read events.log 192":
            newer.replace(unit.folder / "events.old")
            newer.write_text("foamctl events 1\n1,9,saved,,\n")

    unit.on_request = turn_over
    assert on_unit("log", tmp_path / "log", "--json").json["events"] == 41


def test_a_recordings_clock_is_unwrapped_and_unknown_stays_unknown():
    read = read_recording(recording([(32_758, 1, 0, -32_768, 3), (0, 0, 4, -2, 3), (10, 0, 0, 450, 1)]))
    header, *lines = csv_rows(read.trace)
    assert list(header) == ["time_s", "p_out_kpa", "mode", "alarms", "trace_format"]
    assert [line[:4] for line in lines] == [
        ("327.58", "", "foam", "CAVITATION_LOST"),
        ("327.68", "-2", "foam", "TANK_LOW"),
        ("327.78", "450", "water", ""),
    ]


def test_a_damaged_event_is_marked_and_never_becomes_a_formula():
    assert read_events(b"foamctl events 1\n2,1500,set,altitude,-5\n2,1600,mode,=1+1,\n") == [
        LoggedEvent(2, 1.5, "set", "altitude", -5),
        LoggedEvent(2, 1.5, "lost", "damaged line", 1),
    ]
    with pytest.raises(InputError, match="format 2 needs a newer foamctl"):
        read_events(b"foamctl events 2\n")


@given(st.data())
def test_damage_is_read_or_refused_plainly(data):
    reader, sound = data.draw(
        st.sampled_from(
            [
                (read_recording, recording([(0, 1, 0, 5, 3)] * 3)),
                (read_events, b"foamctl events 1\n1,5,refill,,\n"),
            ]
        )
    )
    at = data.draw(st.integers(0, len(sound)))
    try:
        read = reader(
            sound[:at] + data.draw(st.binary(max_size=3)) + sound[at + data.draw(st.integers(0, 3)) :]
        )
    except InputError as error:
        assert "damaged" in str(error) or "newer" in str(error)
    else:
        assert reader is read_events or len(list(csv_rows(read.trace))) > 1
