from pathlib import Path

import numpy as np
import pytest

from foamctl.replay.reading.times import find_gaps, usual_step
from foamctl.replay.recording import Recording
from foamctl.replay.run import replay
from foamctl.replay.summary import moments
from foamsim import load_profile
from foamsim.report.plots import plot_trace
from foamsim.report.thinning import envelope, lone, sessions, unknown_spans


def replayed(time, back_kpa):
    level = np.ones_like(time)
    trace = {"time_s": time, "p_water_kpa": 900 * level, "p_out_kpa": back_kpa, "flow_lps": 10 * level}
    recording = Recording(Path("log.csv"), trace, find_gaps(time), len(time), usual_step(time))
    return replay(recording, load_profile("gpv-10"))


def test_a_one_sample_peak_is_drawn_at_its_full_height():
    time = np.arange(8000) / 100
    run = replayed(time, np.where(time == 33.33, 777.0, 300.0))
    lines = {line.get_label(): line for axes in plot_trace(run.trace, run.events).axes for line in axes.lines}
    assert [33.33, 777] in lines["back pressure"].get_xydata().tolist()
    assert min(lines["margin"].get_ydata()) == pytest.approx(450 - 777, abs=0.2)


def test_thinning_keeps_peaks_and_holes_at_an_uneven_rate():
    time = np.append(np.arange(300_000) / 100, np.arange(3000.0, 6000))
    values = np.random.default_rng(1).normal(size=len(time))
    peaks = [*range(7, 300_000, 1000), *range(300_020, len(time), 10)]
    values[peaks] = 50 * (-1) ** np.arange(len(peaks))
    values[123_456] = np.nan
    drawn_time, drawn = envelope(time, values)
    assert len(drawn) < 3000
    assert set(time[peaks]) <= set(drawn_time)
    assert drawn_time[np.isnan(drawn)].tolist() == [1234.56]


def test_holes_are_shaded_and_a_sample_between_them_is_marked():
    values = np.array([1, 1, np.nan, 5, np.nan, np.nan, 1, 1, np.nan])
    assert np.flatnonzero(lone(values)).tolist() == [3]
    assert unknown_spans(np.arange(9.0), values) == [(1, 6), (7, 8)]


@pytest.mark.parametrize(
    ("starts_s", "lengths"), [([0, 150], [200]), ([0, 9000], [100, 100]), ([0, 9000, 18_000], [100] * 3)]
)
def test_only_a_pause_that_would_fill_the_plot_splits_it(starts_s, lengths):
    time = np.add.outer(starts_s, np.arange(100.0)).ravel()
    assert [len(part["time_s"]) for part in sessions({"time_s": time})] == lengths


def test_many_holes_do_not_push_a_loss_off_the_timeline():
    time = np.arange(1000) / 10
    back_kpa = np.where(time > 95, 500.0, 300.0)
    back_kpa[20:900:20] = np.nan
    told = moments(replayed(time, back_kpa), 20)
    assert len(told) == 21
    assert any(moment.text.startswith("CAVITATION_LOST") for moment in told)
    assert "left out" in told[-1].text
