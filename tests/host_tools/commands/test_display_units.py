"""--display changes what people read, and nothing that programs do."""

import re
import shlex

import pytest

from support.checkout import ROOT

HOSE = "calc hose --diameter 51mm --length 100m --flow 2.5l/s --expansion 8"
METRIC_UNITS = re.compile(r"\d\s*(kPa|MPa|l/s|ml/s|mm2?|m/s|kg/s|degC|°C|[lm])(?![\w/])|, (kPa|l/s|mm|m)\b")
OFFLINE = [
    f"{HOSE} --inlet 600kPa --plot plot.svg",
    f"{HOSE} --gauge 0m 600kPa --gauge 100m 470kPa --plot plot.svg",
    "calc gas --diameter 400mm --supply 3MPa --back 600kPa --temperature 200C",
    "calc solution --diameter 16mm --supply 700kPa --back 600kPa",
    "calc margin --unit gpv-10 --inlet 700kPa --back 300kPa",
    "calc cafs --diameter 51mm --length 100m --tip 24mm --flow 4l/s --expansion 8 --pump 1100kPa --plot "
    "plot.svg",
    "calc generator --pipe 40mm --flow 10l/s --inlet 900kPa --back 450kPa --plot plot.svg",
    "calc eductor --pipe 50mm --throat 15mm --inlet 700kPa --flow 9l/s --plot plot.svg",
    f"calc subsurface {ROOT}/examples/tank.toml --plot plot.svg",
    "calc chart --unit cafs-portable --length 20m",
    "unit check cafs-portable",
    "sim own.toml --report report.html",
    f"replay {ROOT}/examples/incident.csv --unit gpv-10 --report report.html",
]
OWN = """
unit = "gpv-10"
duration = "6 s"
event = [{ at = "3 s", back_pressure = "70 psi" }]
expect = [{ signal = "true_p_out_kpa", max = 689.4757 }]
"""


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.toml").write_text(OWN)


def drawn_text(folder):
    """Matplotlib leaves each label in a comment, or as text."""
    files = [path.read_text(encoding="utf-8") for path in (*folder.glob("*.svg"), *folder.glob("*.html"))]
    return " ".join(text for each in files for text in re.findall(r"(?:<!-- |>)([^<>{}]*)(?: -->|<)", each))


@pytest.mark.parametrize("line", OFFLINE, ids=lambda line: " ".join(line.split()[:2])[:16])
def test_nothing_metric_is_left_and_the_json_is_the_same(foamctl, tmp_path, line):
    words = shlex.split(line)
    done = foamctl(*words, "--display", "us")
    assert done.code < 2 and re.search("psi|gpm|cfm", done.out)
    assert METRIC_UNITS.findall(done.out + drawn_text(tmp_path)) == []
    plain = words[:-2] if words[-2] in ("--plot", "--report") else words
    assert foamctl(*plain, "--json", "--display", "us").out == foamctl(*plain, "--json").out


def test_the_figures_are_converted(foamctl):
    margin = foamctl(
        "calc", "margin", "--unit", "gpv-10", "--inlet", "150psi", "--back", "50psi", "--display", "US"
    )
    assert re.search(r"Limit, exact +75 psi", margin.out) and re.search(r"Margin, exact +25 psi", margin.out)
    assert "(up to 100 psi allowed)" in foamctl("sim", "own.toml", "--display", "us").out
    assert re.search(r"highest back pressure, psi +725.2", foamctl("validate", "--display", "us").out)


def test_a_profile_sets_the_default(foamctl):
    assert "psi" in foamctl("calc", "chart", "--unit", "cafs-engine", "--length", "30m").out
    assert (
        "psi"
        not in foamctl("calc", "chart", "--unit", "cafs-engine", "--length", "30m", "--display", "metric").out
    )


def test_a_refusal_answers_in_the_units_that_were_typed(foamctl):
    line = "calc hose --diameter 1.75in --length 200ft --flow 900gpm --inlet 7bar"
    refusal = foamctl(*line.split()).refusal
    assert re.search(
        r"--flow 900 gpm .* ft; at --inlet 7 bar this 1.75 in hose passes at most [\d.]+ gpm", refusal
    )


@pytest.mark.parametrize("line", ["config show", "config set min_flow=5gpm", "calibrate span --yes", "log"])
def test_a_unit_on_a_port_is_shown_as_its_own_display_is(plug_in, on_unit, line):
    plug_in("cafs-engine", "mode=off")
    on_unit("config", "set", "altitude=5280ft")
    done = on_unit(*line.split())
    assert done.code == 0 and re.search("psi|gpm|5279 ft", done.out)
    assert METRIC_UNITS.findall(done.out + done.err) == []


def test_a_scenarios_events_are_told_in_the_displays_units(foamctl):
    assert "pump 130.5 psi" in foamctl("sim", "subsurface-backpressure", "--display", "us").out
