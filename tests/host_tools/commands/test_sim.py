import csv

import pytest

SCENARIO = """
unit = "cafs-portable"
duration = "6 s"
seed = {seed}
description = "<script>alert(1)</script> [bold]"

[start]
pump = "7 bar"

[[event]]
at = "3 s"
fault = "concentrate-empty"
"""


@pytest.fixture
def scenario(tmp_path):
    def write(more="", seed=1):
        path = tmp_path / "mine.toml"
        path.write_text(SCENARIO.format(seed=seed) + more)
        return path

    return write


def test_json_gives_events_checks_and_the_verdict(foamctl, scenario):
    done = foamctl("sim", scenario(), "--json")
    assert (done.code, done.json["passed"]) == (0, True)
    assert {"alarm": "NO_CONCENTRATE", "active": True, "time_s": pytest.approx(5, abs=0.2)} in done.json[
        "events"
    ]
    assert all(set(check) == {"name", "passed", "detail"} for check in done.json["checks"])


def test_a_failed_check_exits_1(foamctl, scenario):
    done = foamctl("sim", scenario('[[expect]]\nalarm = "none"'))
    assert done.code == 1
    assert "FAILED 1 of 8 checks" in done.out and "[bold]" in done.out


def test_the_trace_has_the_public_columns_and_repeats_with_its_seed(foamctl, scenario, tmp_path):
    traces = []
    for seed in (1, 1, 2):
        foamctl("sim", scenario(seed=seed), "--csv", tmp_path / "trace.csv")
        traces.append(list(csv.DictReader((tmp_path / "trace.csv").read_text().splitlines())))
    assert traces[0] == traces[1] != traces[2]
    measured = {"p_water_kpa", "p_air_kpa", "p_out_kpa", "flow_lps", "expansion", "concentrate_pct"}
    assert {"time_s", "air_open", *measured, *(f"true_{name}" for name in measured)} <= set(traces[0][0])
    assert [traces[0][row]["air_open"] for row in (0, 200, 600)] == ["0", "1", "0"]
    assert (traces[0][600]["expansion"], traces[0][600]["air_held"]) == ("", "no concentrate")


def test_the_report_is_one_offline_page_and_text_stays_text(foamctl, scenario, tmp_path):
    foamctl("sim", scenario(), "--report", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<svg" in page and "NO_CONCENTRATE" in page and "Water keeps flowing" in page
    assert "<script" not in page and "src=" not in page and 'href="http' not in page


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["sim", "cafs-atack"], "did you mean 'cafs-attack'"),
        (["sim", "missing.toml"], "missing.toml: No such file"),
        (["sim", "cafs-attack", "--engine", "z80"], "'z80' is not one of"),
        (["sim", "cafs-attack", "--csv", "/no/such/folder/a.csv"], "does not exist"),
        (["sim", "cafs-attack", "--unit", "gpv-10"], "only a cafs unit has this"),
        (["sim", "cafs-attack", "--engine", "pico"], "set FOAMCTL_PICO_UF2"),
        (["simm"], "did you mean 'sim'"),
        (["campaign", "--unit", "gpv-10", "--runs", "0"], "1<=x"),
    ],
)
def test_bad_input_is_one_line(foamctl, monkeypatch, arguments, cause):
    monkeypatch.delenv("FOAMCTL_PICO_UF2", raising=False)
    assert cause in foamctl(*arguments).refusal


def test_an_output_never_overwrites_the_scenario(foamctl, scenario):
    path = scenario()
    assert "would overwrite" in foamctl("sim", path, "--csv", path).refusal
    assert "duration" in path.read_text()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("flag", ["--csv", "--report"])
def test_a_recording_is_written_over_only_by_force(foamctl, scenario, tmp_path, flag, encoding):
    path = tmp_path / "fire.csv"
    path.write_text("time_s,p_water_kpa,trace_format\n0,700,1\n", encoding=encoding)
    recorded = path.read_bytes()
    assert "--force" in foamctl("sim", scenario(), flag, path).refusal and path.read_bytes() == recorded
    assert foamctl("sim", scenario(), flag, path, "--force").code == 0 and path.read_bytes() != recorded
    assert foamctl("sim", scenario(), flag, path).code == 0, "its own is replaced"
