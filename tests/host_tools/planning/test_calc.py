"""`foamctl calc` as it is typed. Expected values are the check values of docs/models.md, or worked here."""

import re
import shlex
from math import pi, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from foamsim.files.figures import number

GAS = "gas --diameter 4mm --supply 700kPa"
HOSE = "hose --diameter 51mm --length 100m"
FOAM = f"{HOSE} --flow 2.5l/s --expansion 8"
CAFS = "cafs --diameter 51mm --length 100m --tip 24mm"
WANTED = f"{CAFS} --flow 2.5l/s --expansion 8"
MODEL_9 = "--pipe 20mm --throat 4.2967mm --inlet 2450kPa"
MEASURED = f"{MODEL_9} --zeta 90 --sigma-k 1.26"
DUTY = "generator --pipe 50mm --flow 10l/s --inlet 900kPa"
CHART = "chart --unit cafs-portable --length 100m"


@pytest.fixture
def calc(foamctl, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: foamctl("calc", *shlex.split(line))


@pytest.fixture
def answer(calc):
    return lambda line: calc(f"{line} --json").json


def warnings(result):
    return {warning["key"]: warning["text"] for warning in result["warnings"]}


@pytest.mark.parametrize(
    ("line", "key", "expected"),
    [
        (f"{GAS} --back 0", "mass_flow_kg_s", 23.769e-3),
        (f"{GAS} --back '6 bar' --cd 0,5", "mass_flow_kg_s", 16.142e-3 / 2),
        (f"{GAS} --back 0 --temperature 80C", "mass_flow_kg_s", 23.769e-3 * sqrt(293.15 / 353.15)),
        (f"{GAS} --back 0 --altitude 2000m", "mass_flow_kg_s", 23.769e-3 * 779.5 / 801.325),
        (f"{GAS} --back 800kPa", "mass_flow_kg_s", 0),
        ("solution --diameter 16mm --supply 700kPa --back 600kPa", "flow_lps", 2.846),
        ("margin --unit gpv-10 --inlet 900kPa --outlet 300kPa", "limit_kpa", 450),
        ("margin --unit gpv-10 --inlet 900kPa --outlet 500kPa", "margin_kpa", -50),
        ("margin --unit lab-venturi --inlet 2450kPa --outlet 0", "limit_kpa", 2062),
    ],
)
def test_the_reference_stands_beside_the_firmware(answer, line, key, expected):
    result = answer(line)
    assert result[key] == approx(expected, rel=3e-4)
    assert result[f"firmware_{key}"] == approx(expected, rel=5e-3)


@pytest.mark.parametrize(
    ("line", "key"),
    [
        ("gas --diameter 4mm --supply 5MPa --back 0", "mass_flow_kg_s"),
        (f"{GAS} --back 0 --temperature 200C", "mass_flow_kg_s"),
        ("solution --diameter 90mm --supply 700kPa --back 0", "flow_lps"),
        ("margin --unit lab-venturi --inlet 12MPa --outlet 0", "limit_kpa"),
    ],
)
def test_outside_its_range_the_firmware_gives_no_number(answer, line, key):
    result = answer(line)
    assert result[key] > 0
    assert result[f"firmware_{key}"] is None
    assert "range" in warnings(result)[f"firmware_{key}"]


@pytest.mark.parametrize(
    ("line", "key", "expected"),
    [
        (f"{HOSE} --flow '3,42 l/s'", "loss_kpa", 72.4),
        (f"{HOSE} --flow 3.42l/s --rise 10m", "loss_kpa", 72.4 + 97.9),
        (f"{HOSE} --inlet 364kPa --outlet 291.6kPa", "flow_lps", 3.42),
        (f"{FOAM} --inlet 600kPa", "loss_kpa", 81.6),
        (f"{FOAM} --outlet 518.4kPa", "inlet_kpa", 600),
        (f"{HOSE} --expansion 8 --inlet 600kPa --outlet 518.4kPa", "flow_lps", 2.5),
        (f"{FOAM} --gauge 0m 600kPa --gauge 100m 518.4kPa", "psi", 1),
        # Twice the friction spends the same pressure in half the length.
        (f"{FOAM} --gauge 70m 518.4kPa --gauge 20m 600kPa", "psi", 2),
        (f"{FOAM} --gauge 0m 604kPa --gauge 0m 596kPa --gauge 50m 518.4kPa", "psi", 2),
        (f"generator {MEASURED} --water-only", "limit_kpa", 2062),
        (f"generator {MEASURED}", "limit_kpa", 1225),
        (f"generator {MODEL_9} --zeta 90 --sigma-k correlation", "k_cr", 0.839),
        (f"generator {MODEL_9} --zeta 90 --flow 0.9231l/s", "sigma_k", 1.26),
        (f"{DUTY} --outlet 450kPa", "throat_mm", 17.87),
        (f"mixer {MEASURED} --flow 0.9l/s", "optimum_outlet_kpa", 2062),
        (f"mixer {MEASURED} --flow 0.9l/s", "outlet_kpa", 2450 - 90 * 0.4991 * (0.9 / (0.1 * pi)) ** 2),
        (f"mixer {MEASURED} --flow {0.9231 / 4}l/s", "optimum_throat_mm", 4.2967 / 2),
    ],
)
def test_figures(answer, line, key, expected):
    assert answer(line)[key] == approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("line", "key", "words"),
    [
        (f"{HOSE} --flow 0.05l/s", "loss_kpa", "over 4000"),
        (f"{FOAM} --inlet 600kPa", "loss_kpa", "unmeasured"),
        (f"{FOAM} --inlet 600kPa --foam-viscosity 2cP", "loss_kpa", "under 4000"),
        ("hose --diameter 51mm --length 5m --expansion 8 --inlet 1MPa --outlet 0", "outlet_kpa", "chokes"),
        (f"{FOAM} --gauge 0m 600kPa --gauge 10m 592kPa", "psi_uncertainty_pct", "longer hose"),
        (f"{FOAM} --gauge 0m 600kPa --gauge 50m 500kPa --gauge 100m 495kPa", "worst_miss_kpa", "kink"),
        (f"{WANTED} --pump 320kPa", "expansion", "little drop"),
        (f"generator {MODEL_9} --diffuser 15deg --sigma-k correlation", "sigma_k", "outside its range"),
        (f"generator {MODEL_9} --water-only", "cavitation_limit_kpa", "best measured"),
        (f"{DUTY} --outlet 450kPa", "diffuser_deg", "6 to 9"),
        (f"{DUTY} --outlet 450kPa", "pulsation_hz", "extrapolated"),
        (f"mixer {MEASURED} --flow 0.5l/s", "vacuum_kpa", "draws no"),
        ("margin --unit gpv-10 --inlet 900kPa --outlet 420kPa", "margin_kpa", "warns"),
    ],
)
def test_a_warning_stands_beside_its_number(answer, line, key, words):
    assert words in warnings(answer(line))[key]


def test_the_text_has_number_unit_and_warning_on_one_line(calc):
    first = calc(f"{FOAM} --inlet 600kPa").out.splitlines()[0]
    assert first.split()[:5] == ["Loss", "81.55", "kPa", "!", "foam"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{GAS} --back 7", "needs a unit"),
        (f"{GAS} --back=-90kPa --altitude 3000m", "--back -90 kPa is below a full vacuum"),
        ("margin --unit cafs-portable --inlet 900kPa --outlet 0", "no generator"),
        (HOSE, "give --flow"),
        (FOAM, "needs --inlet"),
        (f"{FOAM} --inlet 600kPa --outlet 500kPa", "two of the three"),
        (f"{HOSE} --flow 3l/s --psi 2", "--psi belongs to foam"),
        (f"{HOSE} --flow 3l/s --rise 101m", "--rise 101 m is more than --length"),
        (f"{HOSE} --flow 3l/s --inlet 300kPa --rise 50m", "--inlet 300 kPa lifts it 30.65 m"),
        (f"{FOAM} --inlet 100kPa --rise 90m", "foam cannot reach the top of --rise"),
        (f"{HOSE} --flow 20l/s --expansion 8 --inlet 600kPa", "--flow 20 l/s is too much: the line chokes"),
        (f"{HOSE} --flow 3.42l/s --inlet 36.18kPa", "runs out after 50 m"),
        (f"{HOSE} --inlet 300kPa --outlet 400kPa", "nothing flows"),
        (f"{FOAM} --gauge 0m 500kPa --gauge 100m 600kPa", "no friction factor"),
        (f"{FOAM} --gauge 0m 600kPa", "two or more"),
        (f"{FOAM} --gauge 0m 600kPa --gauge 120m 500kPa", "past the end"),
        (f"{FOAM} --inlet 600kPa --plot hose.txt", ".png"),
        (CAFS, "give --flow and --expansion"),
        (f"{WANTED} --pump 200kPa", "--pump 200 kPa is too low"),
        (f"{WANTED} --tip 6mm", "--tip takes"),
        (f"{WANTED} --tip 60mm", "--tip 60 mm is wider"),
        (f"{WANTED} --pump 400kPa --profile unit.toml", "--fixed-nozzle"),
        (f"{CAFS} --flow 2l/s --expansion 3 --profile unit.toml", "expansion"),
        (f"{CAFS} --water-nozzle 12mm --air-nozzle 30mm --pump 500kPa --air 900kPa", "--air-nozzle"),
        ("chart --unit gpv-10", "is a generator"),
        (DUTY, "needs --back"),
        (f"{DUTY} --outlet 600kPa", "--inlet must be at least 1200 kPa"),
        (f"{DUTY} --outlet 850kPa --water-only", "--outlet 850 kPa must lie"),
        (f"{DUTY} --outlet 400kPa --pipe 15mm", "--pipe 15 mm is too small"),
        (f"{DUTY} --outlet 400kPa --flow 200l/s --pipe 250mm --profile unit.toml", "rated_flow"),
        (f"generator {MODEL_9} --zeta 900 --sigma-k 1.26", "--zeta 900 is too high"),
        (f"generator {MODEL_9} --zeta 0.2", "pipe velocity"),
        (f"generator {MODEL_9} --throat 25mm", "narrower"),
        (f"mixer {MEASURED}", "--flow or --back"),
    ],
)
def test_an_impossible_request_names_its_input(calc, tmp_path, line, words):
    assert words in calc(line).refusal
    assert not any(tmp_path.iterdir())


def test_sized_nozzles_give_back_the_wanted_foam(answer):
    sized = answer(f"{WANTED} --rise 20m --cd 0.8")
    sizes = "--water-nozzle {water_nozzle_mm}mm --air-nozzle {air_nozzle_mm}mm --pump {pump_kpa}kPa".format(
        **sized
    )
    made = answer(f"{CAFS} --rise 20m --cd 0.8 {sizes}")
    assert (made["flow_lps"], made["expansion"]) == approx((2.5, 8), rel=1e-5)
    hose = answer(f"{FOAM} --rise 20m --inlet {made['mixer_kpa']}kPa")
    assert hose["outlet_kpa"] == approx(made["tip_kpa"], rel=1e-5)


def test_a_sized_generator_holds_its_duty_by_the_correlation(answer):
    sized = answer(f"{DUTY} --outlet 600kPa --water-only")
    shape = "--throat {throat_mm}mm --diffuser {diffuser_deg}deg --zeta {zeta}".format(**sized)
    built = answer(f"generator --pipe 50mm --inlet 900kPa --water-only {shape} --sigma-k correlation")
    assert (built["choked_flow_lps"], built["limit_kpa"]) == approx((10, 600))


@pytest.mark.parametrize(
    ("condition", "code"),
    [("--flow 0.92l/s", 0), ("--flow 0.93l/s", 1), ("--outlet 2065kPa", 0), ("--outlet 2060kPa", 1)],
)
def test_a_mixer_that_cavitates_fails(calc, condition, code):
    finished = calc(f"mixer {MEASURED} {condition} --json")
    assert (finished.code, finished.json["passed"]) == (code, code == 0)


def test_the_optimum_throat_is_on_the_edge_of_cavitation(answer):
    eductor = "mixer --pipe 50mm --inlet 700kPa --flow 5l/s"
    best = answer(f"{eductor} --throat {answer(f'{eductor} --throat 16mm')['optimum_throat_mm']}mm")
    assert best["sigma"] == approx(best["sigma_k"])
    assert best["vacuum_kpa"] == approx(101.325 - 2.339, abs=0.01)


@pytest.mark.parametrize(
    ("line", "title"),
    [
        (f"{HOSE} --flow 3l/s", "Loss along the hose"),
        (f"{FOAM} --gauge 0m 600kPa --gauge 100m 500kPa", "Gauge at 100 m"),
        (f"generator {MEASURED} --outlet 1MPa", "Pressure along the diffuser"),
        (f"mixer {MEASURED} --flow 0.9l/s", "Vacuum in the throat"),
    ],
)
def test_plots(calc, tmp_path, line, title):
    assert calc(f"{line} --plot curve.svg").code == 0
    assert title in (tmp_path / "curve.svg").read_text()


def test_a_profile_is_not_replaced_unasked(calc, tmp_path):
    mine = tmp_path / "unit.toml"
    mine.write_text("# mine")
    assert "--force" in calc(f"{WANTED} --profile unit.toml").refusal
    assert mine.read_text() == "# mine"
    assert calc(f"{WANTED} --profile unit.toml --force").code == 0
    assert 'kind = "cafs"' in mine.read_text()


def test_the_chart_works_the_compressor_at_80_percent_unless_the_tip_is_too_small(answer):
    rows = {(row["tip_mm"], row["preset"]): row for row in answer(CHART)["rows"]}
    assert rows[24, "medium"]["flow_lps"] == approx(0.8 * 20 / 7)
    assert not rows[24, "medium"]["reduced"]
    assert rows[13, "wet"]["reduced"]
    assert rows[13, "wet"]["flow_lps"] < 0.8 * 20 / 4
    assert rows[13, "wet"]["pump_kpa"] == 1030


def test_the_printed_chart_is_in_the_units_of_the_display_and_keeps_names_as_text(calc, tmp_path):
    (tmp_path / "us.toml").write_text('name = "<b>[red]"\n[settings]\ndisplay_units = "us"')
    shown = calc("chart --unit us.toml --diameter 2in --length 200ft --tip 1in --html chart.html").out
    page = (tmp_path / "chart.html").read_text()
    assert "<b>[red]" in shown
    assert "&lt;b&gt;[red]" in page
    assert "<td>2</td><td>200</td><td>1</td>" in page
    assert "<td>36</td>" in page  # 16 / 7 l/s in gpm


def test_the_back_pressure_has_two_flags_and_a_refusal_names_the_one_that_was_typed(calc, answer):
    assert answer(f"{DUTY} --back 400kPa") == answer(f"{DUTY} --outlet 400kPa")
    assert "--back 600 kPa is too high" in calc(f"{DUTY} --back 600kPa").refusal
    assert "--outlet 600 kPa is too high" in calc(f"{DUTY} --outlet=600kPa").refusal


def test_a_solvers_dust_is_not_printed(calc, answer):
    exact_fit = f"{FOAM} --gauge 0m 600kPa --gauge 100m 470kPa"
    assert re.search(r"from the fit +0 kPa", calc(exact_fit).out)
    assert answer(exact_fit)["worst_miss_kpa"] == approx(0, abs=1e-6)


@given(st.floats(-1e12, 1e12))
def test_no_figure_has_an_exponent(value):
    assert re.fullmatch(r"-?\d+(\.\d+)?", number(value)) and number(value) != "-0"
    assert float(number(value)) == approx(value, rel=5e-4, abs=1e-8)


def test_no_two_columns_of_a_chart_begin_alike(calc, tmp_path):
    calc(f"{CHART} --html chart.html")
    one_preset = re.findall(r"<th>(.*?)</th>", (tmp_path / "chart.html").read_text())[:6]
    assert len({heading.split()[0] for heading in one_preset}) == 6


def test_an_untested_venturi_has_a_constant_sigma_k_whatever_its_pipe(foamctl):
    def untested(pipe, *more):
        return foamctl(
            "calc", "generator", "--pipe", pipe, "--throat", "18mm", "--inlet", "900kPa", "--json", *more
        ).json

    narrow, wide, correlated = (
        untested("40mm"),
        untested("80mm"),
        untested("80mm", "--sigma-k", "correlation"),
    )
    flow_lps = 1e3 * pi * 0.009**2 * sqrt(2 * (1001.325e3 - 2339) / (998.2 * 1.2))
    assert [narrow["choked_flow_lps"], wide["choked_flow_lps"]] == approx([flow_lps] * 2, rel=1e-3)
    assert (
        wide["correlation_choked_flow_lps"]
        == approx(correlated["choked_flow_lps"])
        != approx(flow_lps, rel=0.05)
    )
    assert "16 % less or 24 % more" in str(wide["warnings"])  # the roots of 1.2 over 1.70 and 0.78


def test_the_friction_factor_keeps_its_old_name_and_is_not_taken_for_a_pressure(foamctl):
    foam = shlex.split("calc hose --diameter 51mm --length 100m --flow 2.5l/s --expansion 8 --json")
    old, new = (foamctl(*foam, "--inlet", "6bar", flag, 2).json for flag in ("--psi", "--friction-factor"))
    assert old == new and old["warnings"] == []
    fitted = foamctl(*foam, "--gauge", "0m", "600kPa", "--gauge", "100m", "470kPa").json
    assert fitted["psi"] == fitted["friction_factor"] and "psi_uncertainty_pct" in fitted
    assert "not a pressure" in str(foamctl(*foam, "--outlet", "2bar", "--psi", 40).json["warnings"])
    for mistaken in ("100", "150", "100psi"):
        assert "not a pressure" in foamctl(*foam, "--inlet", "6bar", "--psi", mistaken).refusal
