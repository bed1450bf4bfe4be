import tomllib

import pytest

from foamfw.core.alarm_table import SETTINGS_CORRUPT
from foamfw.core.params import PARAMS
from foamfw.link import parameters as parameter_verbs
from foamsim import load_profile

# Too many for one line, and valid only if the coupled ones arrive together.
FAR_FROM_DEFAULT = """
[settings]
preset_wet = 6
tool_pressure = "7 bar"
water_temperature = "41 degF"
compressor_flow = "30 l/s"
regulator_range = "1500 kPa"
water_valve_area = "160 mm2"
dosing_start_duty = "45 %"
dosing_knee_duty = "89 %"
dosing_full_duty = "95 %"
tank_volume = "1.5 l"
tank_low_volume = "1 l"
compressor_hot = "70 degC"
compressor_trip = "80 degC"
p_air_zero = "-4.321 kPa"
flowmeter_k = "104.5 /l"
"""


@pytest.fixture
def settings_file(tmp_path):
    (path := tmp_path / "far.toml").write_text(FAR_FROM_DEFAULT)
    return path


def test_show_gives_keys_that_end_in_their_unit(plug_in, on_unit):
    plug_in("gpv-10")
    shown = on_unit("config", "show", "--json").json["settings"]
    assert len(shown) == len(PARAMS)
    assert {"rated_flow_lps": 10, "rated_inlet_kpa": 900, "concentrate_pct": 6}.items() <= shown.items()
    assert {"kind": "subsurface", "flowmeter_k_per_l": 20, "expansion": 8}.items() <= shown.items()
    assert "0.05 to 190 l/s" in on_unit("config", "show", "Rated_Flow").out
    assert "did you mean 'rated_flow'" in on_unit("config", "show", "rated_flwo").refusal


def test_the_table_is_the_boards_own(plug_in, on_unit, monkeypatch):
    older = tuple((*row[:3], 1000, *row[4:]) if row[0] == "altitude" else row for row in PARAMS[:-1])
    monkeypatch.setattr(parameter_verbs, "PARAMS", older)
    plug_in()
    assert "-500 to 1000 m" in on_unit("config", "set", "altitude=2000m").refusal
    assert "unknown parameter" in on_unit("config", "set", f"{PARAMS[-1][0]}=0").refusal


@pytest.mark.parametrize(
    "words", [["p_out_zero=-0.2bar"], ["p_out_zero", "-20", "kPa"], ["P_OUT_ZERO", "=", "-0,2 bar"]]
)
def test_what_is_set_outlives_a_power_cut(plug_in, on_unit, words):
    plug_in()
    assert "Saved" in on_unit("config", "set", *words).out
    assert plug_in().settings["p_out_zero"] == -20_000


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["altitude=9km"], "-0.5 to 5 km"),
        (["min_inlet=700"], "needs a unit"),
        (["expansoin=9"], "did you mean 'expansion'"),
        (["compressor_hot=124degC"], "less than compressor_trip"),
        (["preset_wet=7"], "given twice"),
        (["--jsno"], "--json"),
    ],
)
def test_one_bad_value_changes_nothing(plug_in, on_unit, words, cause):
    unit = plug_in()
    assert cause in on_unit("config", "set", "preset_wet=6", *words).refusal
    assert not [request for request in unit.requests if request.startswith(("set", "save"))]


def test_it_says_when_a_restart_is_needed(plug_in, on_unit):
    plug_in()
    assert "off and on" in on_unit("config", "set", "adc=ads1115").out
    assert not on_unit("config", "set", "altitude=5m", "--json").json["restart_needed"]


def test_a_flowing_unit_takes_only_an_operators_values_and_does_not_save(plug_in, on_unit):
    unit = plug_in("cafs-portable", "pump=700kPa")
    assert "flowing" in on_unit("config", "set", "expansion=12", "altitude=5m").refusal
    assert unit.settings["expansion"] == 800
    assert not on_unit("config", "set", "expansion=12", "concentrate=0.3%", "--json").json["saved"]
    assert (unit.settings["expansion"], unit.settings["concentrate"]) == (1200, 3000)


def test_an_export_is_a_profile_and_restores_the_unit(plug_in, on_unit, settings_file, tmp_path):
    unit = plug_in()
    on_unit("config", "export", first := tmp_path / "first.toml")
    original = unit.settings
    assert on_unit("config", "import", settings_file).code == 0
    assert sum(request.startswith("set") for request in unit.requests) > 1

    unit = plug_in()
    assert (unit.settings["water_temperature"], unit.settings["p_air_zero"]) == (5, -4321)
    (second := tmp_path / "second.toml").write_text(on_unit("config", "export").out)
    assert tomllib.loads(second.read_text())["format"] == 1
    assert load_profile(str(second)).values == unit.settings

    differences = on_unit("config", "diff", first, "--json")
    assert (differences.code, len(differences.json["in_file"])) == (1, FAR_FROM_DEFAULT.count("="))
    assert differences.json["on_unit"]["tool_pressure_kpa"] == 700
    assert on_unit("config", "import", first).code == 0
    assert (on_unit("config", "diff", first).code, plug_in().settings) == (0, original)


def test_another_units_calibration_can_be_left_out(plug_in, on_unit, settings_file):
    unit = plug_in()
    on_unit("config", "import", settings_file, "--keep-calibration")
    assert (unit.settings["preset_wet"], unit.settings["p_air_zero"]) == (600, 0)


def test_an_export_does_not_replace_a_backup_unasked(plug_in, on_unit, settings_file):
    plug_in()
    assert "--force" in on_unit("config", "export", settings_file).refusal
    assert settings_file.read_text() == FAR_FROM_DEFAULT
    assert on_unit("config", "export", settings_file, "--force").code == 0


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("format = 2\n" + FAR_FROM_DEFAULT, "newer foamctl"),
        (FAR_FROM_DEFAULT + 'k_cr = "120 %"', "settings.k_cr"),
        (FAR_FROM_DEFAULT + 'k_cr = "5 %"', "at least 10 %"),
        ("name = 'x'", "[settings]"),
    ],
)
def test_a_bad_file_changes_nothing(plug_in, on_unit, settings_file, content, cause):
    before = (unit := plug_in()).settings
    settings_file.write_text(content)
    assert cause in on_unit("config", "import", settings_file).refusal
    assert unit.settings == before


def test_flow_that_starts_in_mid_import_gets_the_old_values_back(plug_in, on_unit, settings_file):
    before = (unit := plug_in()).settings
    sets = []

    def meddle(request):
        if request.startswith("set"):
            sets.append(request)
            unit.plant.world.pump = 700e3 if len(sets) == 2 else 0
            unit.run(0.5)

    unit.on_request = meddle
    result = on_unit("config", "import", settings_file)
    assert result.code == 2 and "Nothing was changed" in result.err
    assert unit.settings == before == plug_in().settings


def test_flash_that_cannot_be_written_gets_the_old_values_back(plug_in, on_unit, settings_file):
    before = (unit := plug_in()).settings
    (unit.folder / "settings.json.new").mkdir(parents=True)
    assert "could not be written" in on_unit("config", "import", settings_file).refusal
    assert unit.settings == before


def test_a_cable_pulled_in_mid_import_saves_nothing_and_says_so(plug_in, on_unit, settings_file):
    before = (unit := plug_in()).settings
    unit.on_request = lambda request: setattr(unit, "plugged_in", request != "save")
    assert "Restart the unit" in on_unit("config", "import", settings_file).refusal
    assert plug_in().settings == before


def test_only_a_rescue_clears_corrupt_settings(plug_in, on_unit, tmp_path):
    unit = plug_in()
    on_unit("config", "set", "p_air_zero=5kPa")
    on_unit("config", "export", backup := tmp_path / "backup.toml")
    stored = unit.folder / "settings.json"
    stored.write_bytes(stored.read_bytes().replace(b"5000", b"5001"))

    unit = plug_in()
    assert "corrupt" in on_unit("config", "show").err
    for command in (["config", "set", "expansion=9"], ["config", "import", backup], ["config", "export"]):
        assert "--rescue" in on_unit(*command).refusal
    assert "--rescue" in on_unit("calibrate", "zero", "--yes").refusal
    assert unit.status.alarms_active & SETTINGS_CORRUPT

    assert "SETTINGS_CORRUPT is cleared" in on_unit("config", "import", backup, "--rescue").out
    (unit := plug_in()).run(0.1)
    assert (unit.status.alarms_active, unit.settings["p_air_zero"]) == (0, 5000)


def test_each_group_is_listed_once(plug_in, on_unit):
    plug_in()
    headings = [line for line in on_unit("config", "show").out.splitlines() if line.isupper()]
    assert headings == ["OPERATOR", "HARDWARE", "LIMIT", "CALIBRATION"]


def test_two_values_that_clash_are_both_shown(plug_in, on_unit):
    plug_in("gpv-10")
    line = on_unit("config", "set", "tank_volume=20l").refusal
    assert "tank_low_volume would be 100 l; tank_volume would be 20 l" in line


def named(folder, name):
    (folder / "named.toml").write_text(f'name = "{name}"\n[settings]\n', encoding="utf-8")
    return str(folder / "named.toml")


@pytest.mark.parametrize("name", ["Engine 7", "Автоцистерна №4", "消防車 3", "مضخة", "я" * 120])
def test_a_name_in_any_script_survives_to_the_export(plug_in, on_unit, tmp_path, name):
    plug_in(named(tmp_path, name))
    assert tomllib.loads(on_unit("config", "export").out)["name"] == name


def test_names_that_differ_only_beyond_ascii_do_not_share_their_settings(plug_in, on_unit, tmp_path):
    plug_in(named(tmp_path, "Север"))
    on_unit("config", "set", "altitude=850m")
    assert plug_in(named(tmp_path, "Север")).settings["altitude"] == 850
    assert plug_in(named(tmp_path, "Запад")).settings["altitude"] == 0
