import pytest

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
