"""`foamctl replay`. A GPV-10 at 900 kPa loses cavitation at 450 kPa of back pressure: half the inlet."""

import numpy as np
import pytest

from support.checkout import ROOT

EXAMPLE = ROOT / "examples" / "incident.csv"
LOST, LOW = "CAVITATION_LOST", "CAVITATION_MARGIN_LOW"
CAFS = {"unit": "cafs-portable", "p_water_kpa": 700, "p_out_kpa": 500, "flow_lps": 2}


def cell(value):
    return value if isinstance(value, str) else "" if value != value else f"{value:.3f}"


@pytest.fixture
def replay(foamctl, tmp_path):
    """Replays these columns over a sound generator's, with seeded noise on the pressures."""

    def run(time, *options, unit="gpv-10", noise_kpa=0, **given):
        rng = np.random.default_rng(1)
        columns = {"time_s": time, "p_water_kpa": 900, "p_out_kpa": 300, "flow_lps": 10, **given}
        table = [
            values if name == "mode" else values + rng.normal(0, noise_kpa * name.startswith("p_"), len(time))
            for name, values in columns.items()
        ]
        rows = (",".join(map(cell, row)) for row in zip(*table, strict=True))
        (tmp_path / "log.csv").write_text("\n".join([",".join(columns), *rows]))
        return foamctl("replay", tmp_path / "log.csv", "--unit", unit, "--json", *options)

    return run


def raised(result, prefix=""):
    assert result.code == 0
    return [
        (e["alarm"], e["time_s"])
        for e in result.json["events"]
        if e["active"] and e["alarm"].startswith(prefix)
    ]


def names(result):
    return {alarm for alarm, _ in raised(result)}


def uneven(until_s):
    time = np.cumsum(10 ** np.random.default_rng(2).uniform(-2, 0, 10 * until_s))
    return time[time < until_s]


@pytest.mark.parametrize(
    "time", [*(np.arange(0.3, 30, 1 / hz) for hz in (1, 3, 10, 100)), uneven(30)], ids=len
)
def test_alarms_come_at_the_same_time_at_any_rate(replay, time):
    result = replay(time, p_out_kpa=np.interp(time, [10, 20], [300, 500]))  # 450 kPa at 17.5 s
    (first, warned_s), (second, lost_s) = raised(result)
    assert (first, second) == (LOW, LOST)
    # At 17.2 s the margin is down to the sensors' error, 6 kPa. The mean lags 0.16 s, and the delay is 0.1 s.
    assert lost_s == pytest.approx(17.46, abs=0.04)
    assert 12.5 <= warned_s <= 13.5  # 5 s to go at 12.5 s, then the trend's lag and the alarm's delay
    assert result.json["missing"] == []


@pytest.mark.parametrize(("hz", "duration_s"), [(1, 600), (100, 60)])
def test_noise_on_a_sound_unit_raises_nothing(replay, hz, duration_s):
    time = np.arange(0, duration_s, 1 / hz)
    for result in (
        replay(time, noise_kpa=4, p_out_kpa=360),
        replay(time, noise_kpa=4, p_air_kpa=717, **CAFS),
    ):
        assert result.json["events"] == []
        assert result.json["judged_s"] + result.json["held_back_s"] == pytest.approx(duration_s, abs=1)
        assert result.json["held_back_s"] < 1.5


def test_a_pump_stop_is_a_loss_unless_the_selector_was_turned_first(replay):
    time = np.arange(30.0)
    inlet = np.interp(time, [2, 7, 20.4, 25.4], [0, 900, 900, 0])
    back = 130 + 0.2 * inlet
    columns = {"p_water_kpa": inlet, "p_out_kpa": back, "flow_lps": (inlet > back) * np.sqrt(inlet) / 3}
    careless = replay(time, **columns)
    assert {LOST, "WATER_LOST"} <= names(careless) and min(at for _, at in raised(careless)) > 20.4
    assert "no mode column" in careless.json["notes"][-1]
    assert raised(replay(time, mode=np.where(time < 20, "foam", "water"), **columns)) == []


def test_a_cafs_pump_that_dies_is_alarmed(replay):
    time = np.arange(200) / 10
    running = time < 10
    columns = {name: value * running for name, value in (CAFS | {"p_air_kpa": 717}).items() if name != "unit"}
    assert raised(replay(time, unit="cafs-portable", **columns)) == [("WATER_LOST", pytest.approx(11, abs=1))]


def test_an_inlet_that_blows_down_is_alarmed_as_it_passes_the_limit(replay):
    time = np.arange(19.0)
    inlet = np.interp(time, [3, 18], [1200, 600])  # 1000 kPa, twice the back pressure, at 8 s
    result = dict(raised(replay(time, p_water_kpa=inlet, p_out_kpa=500, flow_lps=np.sqrt(inlet) / 3)))
    assert result[LOW] < 6 and 7.5 < result[LOST] < 8.5


def test_a_run_up_against_more_than_the_rated_limit_gets_no_grace(replay):
    time = np.arange(31.0)
    inlet = 600 + 25 * time
    assert dict(raised(replay(time, p_water_kpa=inlet, p_out_kpa=500, flow_lps=np.sqrt(inlet) / 3)))[LOST] < 1


def test_the_time_that_a_start_holds_alarms_back_is_not_judged(replay):
    time = np.arange(30.0)
    inlet = np.interp(time, [0, 12], [200, 900])
    result = replay(time, p_water_kpa=inlet, p_out_kpa=180, flow_lps=np.sqrt(inlet) / 3)
    assert raised(result) == []
    assert (result.json["held_back_s"], result.json["judged_s"]) == pytest.approx((13, 16), abs=0.4)
    assert "held back for 13" in result.json["notes"][0]


@pytest.mark.parametrize("column", ["p_water_kpa", "p_out_kpa", "flow_lps"])
def test_empty_cells_are_missing_and_not_zero(replay, column):
    time = np.arange(200) / 10
    sound = {"p_water_kpa": 900, "p_out_kpa": 300, "flow_lps": 10}[column]
    result = replay(time, **{column: np.where((time > 5) & (time < 10), np.nan, sound)})
    assert names(result) == {"SENSOR_" + column.rpartition("_")[0].upper()}
    assert result.json["missing"] == [{"from_s": 5, "to_s": 10, "cause": "empty", "column": column}]


@pytest.mark.parametrize(("hz", "gap_s"), [(100, 1), (1, 3), (10, 1e8)])
def test_no_line_is_drawn_across_a_gap(replay, hz, gap_s):
    before = np.arange(10 * hz + 1) / hz
    time = np.append(before, before + 10 + gap_s)
    result = replay(time, p_out_kpa=np.where(time > 10, 500, 300))
    assert result.json["missing"] == [{"from_s": 10, "to_s": 10 + gap_s, "cause": "gap", "column": None}]
    assert all(0 < time_s - 10 - gap_s < 1.5 for _, time_s in raised(result, "CAVITATION"))
    assert names(result) >= {LOST, "SENSOR_P_OUT"}
    assert result.json["judged_s"] + result.json["held_back_s"] == pytest.approx(20, abs=0.5)


def test_a_pump_that_restarts_in_a_gap_is_no_loss(replay):
    time = np.append(np.arange(100), np.arange(1000, 1100)) / 10
    inlet = np.interp(time, [10, 100, 105], [900, 200, 900])
    result = replay(time, p_water_kpa=inlet, p_out_kpa=150, flow_lps=np.sqrt(inlet) / 3)
    assert raised(result, "CAVITATION") == []


def test_an_alarm_that_ends_in_a_gap_is_not_told_as_cleared(replay, foamctl, tmp_path):
    replay(np.append(np.arange(10.0), np.arange(30.0, 40)), p_out_kpa=500)
    told = foamctl("replay", tmp_path / "log.csv", "--unit", "gpv-10").out
    assert f"{LOST}: no data to judge it by" in told
    assert f"cleared  {LOST}" not in told


def test_a_value_past_the_sensors_range_is_reported_and_not_clipped(replay):
    time = np.arange(100) / 10
    result = replay(time, p_out_kpa=np.where(time == 5, 2500, 300))
    assert result.json["missing"] == [
        {"from_s": 4.9, "to_s": 5.1, "cause": "out of range", "column": "p_out_kpa"}
    ]
    assert "2500" in " ".join(result.json["notes"])
    assert names(result) == {"SENSOR_P_OUT"}


def test_the_profiles_calibration_is_not_applied_again(replay, tmp_path):
    unit = tmp_path / "unit.toml"
    unit.write_text('[settings]\nkind = "subsurface"\np_out_zero = "-200 kPa"\np_water_gain = "80 %"\n')
    assert raised(replay(np.arange(10.0), unit=unit, p_out_kpa=380)) == []


@pytest.mark.parametrize("air_kpa", [650, 780])
def test_balance_is_judged_only_while_the_air_is_open(replay, air_kpa):
    time = np.arange(300) / 10
    assert raised(replay(time, p_air_kpa=air_kpa, **CAFS)) == [("AIR_IMBALANCE", pytest.approx(4, abs=1))]
    late = replay(time, p_air_kpa=air_kpa, air_open=time >= 20, **CAFS)
    assert raised(late) == [("AIR_IMBALANCE", pytest.approx(23, abs=0.2))]


@pytest.mark.parametrize(
    ("scenario", "unit", "prefix", "within_s"),
    [
        ("subsurface-backpressure", "gpv-10", "CAVITATION", 0.15),
        ("rough-pump", "gpv-10", "WATER", 0.15),
        (
            "compressor-starved",
            "cafs-portable",
            "AIR",
            0.5,
        ),  # a replay has no trim to wait for
    ],
)
def test_a_simulated_trace_gives_the_runs_own_events(foamctl, tmp_path, scenario, unit, prefix, within_s):
    def events(*args):
        found = foamctl(*args, "--unit", unit, "--json").json["events"]
        return [event for event in found if event["alarm"].startswith(prefix)]

    live = events("sim", scenario, "--csv", tmp_path / "run.csv")
    assert live
    expected = [event | {"time_s": pytest.approx(event["time_s"], abs=within_s)} for event in live]
    assert events("replay", tmp_path / "run.csv") == expected


def test_judging_nothing_never_looks_clean(replay):
    time = np.arange(10.0)
    assert "nothing was judged: p_out_kpa is empty" in replay(time, p_out_kpa=np.nan).refusal
    assert "check its unit" in replay(time, p_water_kpa=900_000).refusal
    stopped = replay(time, p_water_kpa=0, p_out_kpa=130, flow_lps=0).json
    assert stopped["judged_s"] == 0
    assert "NOTHING WAS JUDGED" in stopped["notes"][-1]


def test_the_length_limit(replay):
    assert "limit of 48 hours" in replay(np.arange(103_000) * 1.7).refusal


def test_the_report_keeps_text_as_text(foamctl, tmp_path):
    recording, report = tmp_path / "a&b.csv", tmp_path / "report.html"
    recording.write_bytes(EXAMPLE.read_bytes())
    assert foamctl("replay", recording, "--unit", "gpv-10", "--report", report).code == 0
    page = report.read_text(encoding="utf-8")
    assert all(words in page for words in ("a&amp;b.csv", "<svg", LOST, "no rows until 50.00 s"))


def test_the_report_never_replaces_the_recording(foamctl, tmp_path):
    recording = tmp_path / "log.csv"
    recording.write_bytes(EXAMPLE.read_bytes())
    assert "overwrite" in foamctl("replay", recording, "--unit", "gpv-10", "--report", recording).refusal
    assert recording.read_bytes() == EXAMPLE.read_bytes()
