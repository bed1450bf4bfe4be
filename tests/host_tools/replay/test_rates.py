"""From one row in 10 s to 10 kHz. A GPV-10 at 900 kPa loses cavitation at 450 kPa of back pressure."""

import numpy as np
import pytest

LOST, LOW = "CAVITATION_LOST", "CAVITATION_MARGIN_LOW"


def text(time, back, inlet=900):
    rows = (f"{t:.4f},{a:.2f},{b:.2f}" for t, a, b in np.broadcast(time, inlet, back))
    return "\n".join(["time_s,p_water_kpa,p_out_kpa", *rows])


@pytest.fixture
def replay(foamctl, saved):
    return lambda *columns: foamctl("replay", saved(text(*columns)), "--unit", "gpv-10", "--json").json


def raised(result):
    return [(event["alarm"], event["time_s"]) for event in result["events"] if event["active"]]


@pytest.mark.parametrize("hz", [1000, 10_000])
def test_a_fast_file_is_averaged_so_that_hum_is_not_aliased(read, hz):
    time = np.arange(2 * hz) / hz
    recording = read(text(time, 300 + 200 * np.cos(2 * np.pi * 100 * time)))
    assert recording.trace["p_out_kpa"] == pytest.approx(300, abs=0.01)
    assert len(recording.trace["time_s"]) == 200 and "averaged down" in recording.notes[0]


def test_a_reading_out_of_range_is_not_averaged_away(replay):
    time = np.arange(3000) / 1000
    assert [each["cause"] for each in replay(time, np.where(time == 2, 2500, 300))["missing"]] == [
        "out of range"
    ]


def test_one_row_in_ten_seconds_is_judged_and_said_to_be_coarse(replay):
    time = np.arange(0, 200, 10)
    result = replay(time, np.interp(time, [100, 150], [300, 500]))  # 450 kPa at 137.5 s
    assert dict(raised(result))[LOST] == pytest.approx(137, abs=1) and result["missing"] == []
    assert any("10 s apart" in note for note in result["notes"])


def test_a_logger_that_speeds_up_on_a_trigger_has_no_gaps(replay):
    assert replay(np.append([0, 10, 20], np.arange(300, 400) / 10), 300)["missing"] == []


def test_one_skipped_second_is_no_gap(replay):
    result = replay(np.delete(np.arange(10), 4), 300)
    assert (result["events"], result["missing"]) == ([], [])


def test_rows_that_share_a_whole_second_are_spread_over_it(read):
    assert read(text(np.arange(16) // 4, 300)).trace["time_s"] == pytest.approx(np.arange(16) / 4)


@pytest.mark.parametrize("hz", [0.5, 1, 5])
def test_noise_is_no_trend_but_a_ramp_under_it_is(replay, hz):
    time = np.arange(0, 620, 1 / hz)
    inlet, back = np.random.default_rng(3).normal(0, 10, (2, len(time)))
    back += np.interp(time, [600, 610], [350, 550])  # 20 kPa/s, and 450 kPa at 605 s
    (first, warned_s), (second, lost_s) = raised(replay(time, back, 900 + inlet))[:2]
    assert (first, second) == (LOW, LOST)
    assert 599 < warned_s < lost_s - 2 and lost_s == pytest.approx(605, abs=1.5)
