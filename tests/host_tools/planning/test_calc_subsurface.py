"""`foamctl calc subsurface` on the sample tank and on changes to it."""

import re
from math import pi

import pytest
from fluids.friction import Alshul_1952
from pytest import approx

from support.checkout import ROOT

SAMPLE = (ROOT / "examples" / "tank.toml").read_text()
ONE_PIPE = SAMPLE.split("[[foam_line]]")[0] + '[[foam_line]]\ndiameter = "100 mm"\nlength = "120 m"\n'


@pytest.fixture
def plan(foamctl, tmp_path):
    def run(changes=None, *options, text=SAMPLE):
        for old, new in (changes or {}).items():
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "tank.toml").write_text(text)
        return foamctl("calc", "subsurface", tmp_path / "tank.toml", "--json", *options)

    return run


def test_the_sample_by_hand(plan):
    result = plan().json
    speed = 0.020 / (pi * 0.077**2 / 4)
    supply_pa = Alshul_1952(speed * 0.077 / 1.004e-6, 0.128 / 77) * 40 / 0.077 * 998.2 * speed**2 / 2
    assert result["passed"]
    assert result["required_flow_lps"] == approx(4.1 / 60 * pi * 9**2)
    assert (result["generator"], result["generator_count"]) == ("gpv-20", 1)
    assert result["pump_kpa"] == approx(900 + supply_pa / 1e3, rel=1e-4)
    assert result["back_kpa"] == approx(840 * 9.80665 * 12 / 1e3 + 20 + result["foam_line_kpa"])
    assert result["margin_kpa"] == approx(450 - result["back_kpa"])
    assert result["concentrate_l"] == approx(20 * 1800 * 0.06)
    assert result["concentrate_stock_l"] == approx(20 * 1800 * 0.07)
    assert result["arrival_s"] == approx(result["transit_s"] + 12 / 0.2)


def test_the_foam_line_is_the_hose_model(plan, foamctl):
    result = plan(text=ONE_PIPE).json
    line = "--diameter 100mm --length 120m --roughness 0.046mm --flow 20l/s --expansion 4 --json"
    hose = foamctl("calc", "hose", *line.split(), "--inlet", f"{result['back_kpa']}kPa").json
    assert hose["outlet_kpa"] == approx(result["fuel_head_kpa"] + 20)
    assert hose["transit_s"] == approx(result["transit_s"], rel=1e-5)


def test_no_margin_is_left_at_the_highest_level(plan):
    full = plan(
        {'"12 m"': f'"{plan().json["highest_level_m"]} m"', "[generator]": '[generator]\nunit = "gpv-20"'}
    )
    assert full.code == 1
    assert full.json["margin_kpa"] == approx(0, abs=1e-3)


def test_a_failure_names_its_cause_and_an_inlet_that_mends_it(plan):
    deep = {'"12 m"': '"34 m"'}
    verdict = plan(deep).json["verdict"]
    assert "tank.fuel_level" in verdict
    enough_kpa = int(verdict.split("An inlet of ")[1].split()[0])
    assert plan(deep | {"900 kPa": f"{enough_kpa} kPa"}).code == 0
    assert plan(deep | {"900 kPa": f"{enough_kpa - 2} kPa"}).code == 1


def test_a_line_too_narrow_for_any_level(plan):
    result = plan({'"100 mm"': '"50 mm"'}).json
    assert result["highest_level_m"] is None
    assert "foam_line[1]" in result["verdict"]


@pytest.mark.parametrize(("bore", "chosen"), [("200 mm", ("gpv-20", 2)), ("100 mm", ("gpv-10", 4))])
def test_the_fewest_generators_that_keep_their_margin(plan, bore, chosen):
    """31 l/s are needed. On a long narrow line of its own, only a small generator holds."""
    own_lines = {'"18 m"': '"24 m"', '"100 mm"': f'"{bore}"\nper_generator = true', '"120 m"': '"500 m"'}
    result = plan(own_lines).json
    assert (result["generator"], result["generator_count"]) == chosen


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fuel_level": "fuel_levl"}, "did you mean 'fuel_level'"),
        ({'"12 m"': "12"}, "tank.fuel_level"),
        ({'duration = "30 min"': ""}, "foam.duration: missing"),
        ({"elbow-90": "elbow90"}, "foam_line[1].fittings.elbow90"),
        ({'rise = "1 m"': 'rise = "11 m"'}, "foam_line[2].rise"),
        ({"[generator]": '[generator]\nunit = "gpv-10"\ncount = 1'}, "generator.count: 1 is too few"),
        ({"[generator]": '[generator]\nunit = "cafs-portable"'}, "generator.unit"),
        ({"[[foam_line]]": "[[supply]]"}, "foam_line: missing"),
        ({"format = 1": "format = 2"}, "newer"),
    ],
)
def test_a_bad_description_names_its_key(plan, changes, words):
    refusal = plan(changes).refusal
    assert "tank.toml" in refusal
    assert words in refusal


def test_the_profile_never_replaces_the_description(plan, tmp_path):
    assert "which is an input" in plan({}, "--profile", tmp_path / "tank.toml", "--force").refusal
    assert (tmp_path / "tank.toml").read_text() == SAMPLE


def test_the_plot(plan, tmp_path):
    plan({}, "--plot", tmp_path / "level.png")
    assert (tmp_path / "level.png").read_bytes().startswith(b"\x89PNG")


def test_the_limit_is_drawn_in_red_and_nothing_in_green(plan, tmp_path):
    plan({}, "--plot", tmp_path / "level.svg")
    drawing = (tmp_path / "level.svg").read_text()
    strokes = [(at.start(), bytes.fromhex(at[1])) for at in re.finditer(r"stroke: #(\w{6})", drawing)]
    red, green, blue = [colour for at, colour in strokes if at < drawing.index("<!-- Limit -->")][-1]
    assert red > 3 * max(green, blue)
    assert not any(green > max(red, blue) for _, (red, green, blue) in strokes)
