import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from foamsim.files import unit_names
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range, parse_quantity


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("700kPa", "Pa", 700e3),
        ("7 BAR", "kPa", 700),
        ("100psi", "kPa", 689.4757),
        ("55gpm", "l/s", 55 * 3.785411784 / 60),
        ("3,42 l/s", "l/s", 3.42),
        ("0,125 MPa", "kPa", 125),
        ("1 033 kPa", "kPa", 1033),
        ("68 °F", "°C", 20),
        ("-30C", "K", 243.15),
        ("14.5 mm²", "m2", 14.5e-6),
        ("0.5 %", "ppm", 5000),
        ("378.5411784 /gal", "1/l", 100),
        ("730 kg/m3", "kg/m3", 730),
        ("0.1 gpm/ft2", "l/min/m2", 0.3785411784 / 0.09290304),
        ("1 scfm", "l/min", 28.316847),
        ("2 in", "mm", 50.8),
        ("100 Nm3/h", "l/s", 100 / 3.6 * 293.15 / 273.15),
        ("600 Nl/min", "l/s", 10 * 293.15 / 273.15),
        *((text, "mm", 44.45) for text in ("1 3/4 in", '1-3/4"', "1¾in", "1 ¾″", "1.75in.", "44,45 мм")),
        ("15/16in", "mm", 23.8125),
        ("200'", "m", 60.96),
        ("5'6\"", "m", 1.6764),
        ("16 fl oz", "ml", 473.1765),
        ("8:1", "", 8),
        ("1,000 gpm", "l/min", 3785.411784),
        *((text, "kPa", 700) for text in ("7 bar(g)", "7 barg", "0.7 MPag", "700 kN/m2", "0,7 МПа")),
        *((text, "kPa", 98.0665) for text in ("1 kg/cm2", "1 кгс/см²", "1 ат", "10 mH2O")),
        ("10 inHg", "kPa", 33.86389),
        *((text, "kPa", 800 - 101.325) for text in ("8 bara", "8 bar abs", "800 kPa(a)")),
        *((text, "l/s", 10) for text in ("10 л/с", "36 м3/ч")),
        ("0", "kPa", 0),
        (8, "", 8),
    ],
)
def test_reads_quantities_as_people_type_them(text, unit, expected):
    assert parse_quantity(text, unit) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("700", "kPa", "needs a unit"),
        ("0", "°C", "needs a unit"),
        ("1,033 kPa", "kPa", "ambiguous"),
        ("13/4 in", "mm", "fraction of one or more"),
        ("1/0 in", "mm", "fraction"),
        ("8:0", "", "not a ratio"),
        ("7 m", "kPa", "does not convert"),
        ("5 deg", "%", "does not convert"),
        ("7 blorp", "kPa", "unknown unit"),
        ("9 m**9**9**9", "m", "unknown unit"),
        ("nan kPa", "kPa", "not a number"),
        ("1e999 kPa", "kPa", "too large"),
        (True, "", "not a number"),
    ],
)
def test_refusals_name_the_cause(text, unit, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, unit)


def test_range_includes_its_limits_and_names_them_in_the_unit_that_was_typed():
    allowed = Range(0, 700, "kPa", into="Pa")
    assert allowed.parse("7 bar") == pytest.approx(700e3)
    with pytest.raises(InputError, match="0 to 7 bar"):
        allowed.parse("7.01 bar")


def test_every_listed_spelling_is_a_unit():
    assert [name for name, unit in unit_names._SPELLINGS.items() if not unit_names._unit(name)] == []


@pytest.mark.parametrize(
    ("allowed", "bare", "hints"),
    [
        (Range(30, 100, "%"), "0.65", ["65 %"]),
        (Range(10, 300, "mm"), "1.75", ["1.75 in"]),
        (Range(200, 2000, "kPa"), "100", ["100 psi"]),
        (Range(10, 300, "mm"), "5000", []),
    ],
)
def test_a_hint_is_inside_the_range(allowed, bare, hints):
    with pytest.raises(InputError, match="needs a unit") as refused:
        allowed.parse(bare)
    assert re.findall("'(.*?)'", str(refused.value))[1:] == hints


PIECES = [*"0123456789.,:-+/ e'\"%²¾⁄₄٣*^()", "in", "bar", "a", "m", "gpm", "°", "e308", "кгс", "delta_degC"]


@given(
    st.one_of(st.text(max_size=12), st.lists(st.sampled_from(PIECES), max_size=8).map("".join)),
    st.sampled_from(["", "kPa", "mm", "l/s", "%", "degC"]),
)
def test_any_text_is_in_range_or_is_refused(text, unit):
    with suppress(InputError):
        assert 1 <= Range(1, 500, unit).parse(text) <= 500


@given(st.integers(0, 99), st.integers(1, 15), st.sampled_from(["{} {}/16 in", '{}-{}/16"', "{} {}⁄16in."]))
def test_a_fraction_reads_back(whole, over, form):
    assert parse_quantity(form.format(whole, over), "mm") == pytest.approx(25.4 * (whole + over / 16))
