"""A typed absolute pressure becomes gauge by the site's atmosphere, and the user is told."""

import pytest

from foamsim import load_profile
from foamsim.files.absolute import AbsolutePressureWarning

AIR_AT_2000_M_KPA = 79.50  # ISA
HIGH = '[settings]\nkind = "subsurface"\nmin_inlet = "8 bara"\naltitude = "2000 m"\n'


def test_an_option_gives_what_its_gauge_pressure_gives(foamctl):
    command = ("calc", "margin", "--unit", "gpv-10", "--inlet", "900kPa", "--json", "--back")
    result = foamctl(*command, "401.325 kPa abs")
    assert result.json == foamctl(*command, "300kPa").json
    assert "is absolute, so it is taken as 300 kPa gauge" in result.err


def test_a_profile_goes_by_its_own_altitude(tmp_path):
    (tmp_path / "unit.toml").write_text(HIGH)
    with pytest.warns(AbsolutePressureWarning, match="2000 m"):
        settings = load_profile(str(tmp_path / "unit.toml")).settings()
    assert settings.min_inlet_pa / 1000 == pytest.approx(800 - AIR_AT_2000_M_KPA, abs=0.02)


def test_a_sensors_range_cannot_be_absolute(foamctl, tmp_path):
    (tmp_path / "unit.toml").write_text('[settings]\npressure_range = "300 psia"\n')
    assert "only a gauge pressure will do" in foamctl("unit", "check", tmp_path / "unit.toml").refusal
