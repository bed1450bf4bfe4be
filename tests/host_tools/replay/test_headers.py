"""A header's unit is found wherever it stands, and is never guessed."""

import pytest

from foamctl.replay.reading import units
from foamsim.files.errors import InputError
from foamsim.files.unit_names import converts

PSI, AT, AIR = 6.894757, 98.0665, 101.325  # in kPa


@pytest.fixture
def back(read):
    def run(header, value, *mapped, unit="gpv-10"):
        content = f"time_s\tp_water_kpa\t{header}\n0\t900\t{value}\n1\t900\t{value}\n"
        return read(content, *mapped, unit=unit).trace["p_out_kpa"][0]

    return run


@pytest.fixture
def profile(tmp_path):
    def write(*lines, top=""):
        (tmp_path / "unit.toml").write_text("\n".join([top, "[settings]", 'kind = "subsurface"', *lines]))
        return str(tmp_path / "unit.toml")

    return write


@pytest.mark.parametrize(
    ("header", "value", "kpa"),
    [
        ("Back, psi (LGR S/N: 1)", 50, 50 * PSI),
        ("psi Back", 50, 50 * PSI),
        ("[bar] outlet pressure", 3, 300),
        ("Discharge pressure in bar", 3, 300),
        ("BackPressurePSI", 50, 50 * PSI),
        ("back_psig", 50, 50 * PSI),
        ("Back bar(g)", 3, 300),
        ("Back MPag", 0.3, 300),
        ("Back (kg/cm²)", 3, 3 * AT),
        ("Back kN/m2", 300, 300),
        ("Back (mH2O)", 30, 3 * AT),
        ("Back (inHg)", 100, 338.639),
        ("Выход, ат", 3, 3 * AT),
        ("Back 0-16 bar [kPa]", 300, 300),
        ("Back ABS. (MPa)", 0.5, 500 - AIR),
        ("p_out_psia", 50, 50 * PSI - AIR),
        ("Back (kilo Pascal)", 300, 300),
        ("Back Pabs (bar)", 5, 500 - AIR),
        ("Gegendruck Absolutdruck [bar]", 5, 500 - AIR),
        ("Back (bara)", 5, 500 - AIR),
        ("Back kPa(a)", 500, 500 - AIR),
        ("Absolute back pressure, bar", 5, 500 - AIR),
    ],
)
def test_the_unit_is_found(back, header, value, kpa):
    assert back(header, value) == pytest.approx(kpa, rel=1e-5)


def test_every_listed_unit_converts():
    bases = {units.PRESSURE: "kPa", units.FLOW: "l/s", units.TIME: "s"}
    listed = {(unit, base) for kind, base in bases.items() for unit in units._SPELLINGS[kind].values()}
    assert [pair for pair in listed if not converts(*pair)] == []


def test_a_column_given_by_number_keeps_what_its_header_says(back):
    assert (
        back("PT2 abs (MPa)", 0.5, "p_out=3")
        == back("PT2 abs", 0.5, "p_out_mpa=3")
        == pytest.approx(500 - AIR)
    )


@pytest.mark.parametrize(
    ("header", "mapped", "cause"),
    [
        ("Back, psi (S/N 1)", ["p_out_kpa=3"], "says kPa but the header .* says psi"),
        ("Back (psia)", ["p_out_psig=3"], "both absolute and gauge"),
        ("Back (bar) psi", [], "shows both bar and psi"),
        ("Back (bar x10)", ["p_out=3"], "scaled value"),
        ("PT2 (degC)", ["p_out=3"], "cannot be the back pressure"),
        ("Back max (bar)", [], "no column is known"),
        ("Back setpoint (bar)", [], "no column is known"),
        ("Back (psi/s)", ["p_out=3"], "cannot be the back pressure"),
        ("Back 0-25 bar (mA)", [], "sensor of 0 to 25 bar, but that of gpv-10 reads 0 to 16 bar"),
        ("Back 0-20 mA", [], "put out 4-20 mA"),
        ("Back (V)", [], "sensors of gpv-10 put out 4-20 mA"),
    ],
)
def test_a_doubt_is_refused(back, header, mapped, cause):
    with pytest.raises(InputError, match=cause):
        back(header, 3, *mapped)


def test_absolute_pressure_is_said_and_follows_the_altitude(foamctl, saved, back, profile):
    high = profile('altitude = "2000 m"')
    assert back("Back (kPa abs)", 500, unit=high) == pytest.approx(500 - 79.50, abs=0.02)  # ISA
    path = saved("time_s,Inlet (bara),Back (bara)\n0,10,5\n1,10,5\n")
    assert "made gauge by taking off 79.5 kPa" in foamctl("replay", path, "--unit", high).out


@pytest.mark.parametrize(
    ("signal", "header", "value"),
    [("4-20 mA", "Back 4-20 mA", 8), ("0.5-4.5 V", "Back [V]", 1.5), ("1-5 V", "Back mV", 2000)],
)
def test_a_raw_signal_is_scaled_by_the_profiles_sensor(back, profile, signal, header, value):
    sensors = (f'pressure_signal = "{signal}"', 'pressure_range = "2000 kPa"')
    assert back(header, value, unit=profile(*sensors)) == pytest.approx(500)
    assert back(header, value, unit=profile(*sensors, 'p_out_range = "1000 kPa"')) == pytest.approx(250)
    assert back(header, value, unit=profile(*sensors, 'p_out_zero = "20 kPa"')) == pytest.approx(480)
