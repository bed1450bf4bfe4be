"""Profiles and scenarios as people type and save them, and what a bad one is told."""

import tomllib

import pytest

from foamsim import load_profile, load_scenario
from foamsim.files.typed_toml import mend
from support.checkout import ROOT

PROFILE = """description = "Prüfstand"
[settings]
kind = "subsurface"
rated_inlet = "1033.5 kPa"
expansion = 8.5  # dry
has_dosing = false
"""
VALUES = {"kind": 1, "rated_inlet": 1_033_500, "expansion": 850, "has_dosing": 0}
SCENARIO = """unit = "gpv-10"
duration = "1 s"
[start]
pump = "900 kPa"
[[event]]
at = "0.5 s"
pump = "800 kPa"
"""

SAME = {
    "bom": PROFILE.encode("utf-8-sig"),
    "utf-16": PROFILE.encode("utf-16"),
    "utf-16 unmarked": PROFILE.encode("utf-16-be"),
    "code page and crlf": PROFILE.replace("\n", "\r\n").encode("cp1252"),
    "smart quotes": PROFILE.replace('= "', "= “").replace('"', "”").encode("cp1252"),
    "decimal commas": PROFILE.replace(".5", ",5").encode(),
    "thousands": PROFILE.replace("1033.5", "1.033,5").encode(),
    "letter case": PROFILE.upper().replace("PRÜFSTAND", "Prüfstand").encode(),
    "no quotes": PROFILE.replace('"', "").encode(),
    "no-break spaces": PROFILE.replace(" ", "\N{NO-BREAK SPACE}").encode(),
}


@pytest.mark.parametrize("form", SAME)
def test_a_profile_reads_the_same(tmp_path, form):
    (tmp_path / "unit.toml").write_bytes(SAME[form])
    profile = load_profile("unit.toml", tmp_path)
    assert (profile.values, profile.description) == (VALUES, "Prüfstand")


def test_a_cyrillic_code_page_keeps_its_words(tmp_path):
    (tmp_path / "unit.toml").write_text(PROFILE.replace("Prüfstand", "Стенд"), encoding="cp1251")
    assert load_profile("unit.toml", tmp_path).description == "Стенд"


@pytest.mark.parametrize("name", ["tank", "new", "Mine"])  # \t and \n are valid escapes, and \M is not
def test_a_scenario_finds_its_profile_by_a_windows_path(tmp_path, name):
    (tmp_path / "rigs").mkdir()
    (tmp_path / "rigs" / f"{name}.toml").write_text(PROFILE, encoding="utf-8")
    (tmp_path / "run.toml").write_text(SCENARIO.replace("gpv-10", rf".\rigs\{name}.toml"))
    assert load_scenario(str(tmp_path / "run.toml")).profile.values == VALUES


def test_tables_in_other_letter_case_are_one_list(tmp_path):
    (tmp_path / "run.toml").write_text(SCENARIO + "[[Event]]\nAt = 0,75 s\nPump = 7 bar\n")
    events = load_scenario(str(tmp_path / "run.toml")).events
    assert [(event.at_s, event.changes["pump"]) for event in events] == [(0.5, 800e3), (0.75, 700e3)]


def test_valid_toml_keeps_its_meaning():
    content = (
        "a = \"the “big” one\" # '''\n"
        'b = """\n[Title]\nx = 1,5\n"""\n'
        "c = '''\ny = True\n'''\n"
        'd = [\n  "e = f",\n  "“g”",\n  1,5\n]\n'
        'h = [{ i = 1 },\n  { i = "“j”" }]\n'
    )
    assert tomllib.loads(mend(content)) == tomllib.loads(content)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("8.5", "25", ["settings.expansion", "4 to 20"]),
        ('"1033.5 kPa"', "900", ["settings.rated_inlet", "needs a unit", "200 to 10000 kPa"]),
        ("1033.5", "1,033", ["settings.rated_inlet", "ambiguous"]),
        ("kPa", "l/s", ["settings.rated_inlet", "200 to 10000 kPa"]),
        ("expansion", "expansoin", ["settings.expansoin", "did you mean 'expansion'"]),
        ("false", "maybe", ["settings.has_dosing", "true or false"]),
        ("kind =", "kind:", ["line 3", 'key = "value"']),
        ('kPa"', "kPa", ["line 4", "straight quotes"]),
        ("has_dosing", "expansion", ["line 6", "twice"]),
        ("description", "format = 2\ndescription", ["format", "newer foamctl"]),
    ],
)
def test_a_bad_profile(foamctl, tmp_path, old, new, told):
    path = tmp_path / "unit.toml"
    path.write_text(PROFILE.replace(old, new), encoding="utf-8")
    line = foamctl("replay", "unread.csv", "--unit", path).refusal
    assert [words for words in [str(path), *told] if words not in line] == []


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('"1 s"', '"3 h"', ["duration", "to 2 h"]),
        ('"0.5 s"', '"2 s"', ["event[1].at", "0 to 1 s"]),
        ('"900 kPa"', '"-9 bar"', ["start.pump", "allowed range, 0 to"]),
        ("[[event]]", "[event]", ["event", "[[event]]"]),
        ("gpv-10", "gvp-10", ["unit", "did you mean 'gpv-10'"]),
        ('duration = "1 s"', "", ["duration", "missing"]),
        ('pump = "800 kPa"', 'tip = "shut"', ["event[1].tip", "only a cafs"]),
    ],
)
def test_a_bad_scenario(foamctl, tmp_path, old, new, told):
    path = tmp_path / "run.toml"
    path.write_text(SCENARIO.replace(old, new))
    line = foamctl("sim", path).refusal
    assert [words for words in [str(path), *told] if words not in line] == []


@pytest.mark.parametrize(
    ("content", "listing"),
    [
        ("[settings]\nzzz = 1", "docs/parameters.md"),
        ("[plant]\nzzz = 1", "docs/plant.md"),
        ("[start]\nzzz = 1", "docs/scenarios.md"),
        ('[[event]]\nat = "0 s"\nfault = "zzz"', "docs/faults.md"),
        ('[[expect]]\nalarm = "zzz"', "docs/alarms.md"),
        ('[[expect]]\nmin = 0\nsignal = "zzz"', "docs/simulator.md"),
    ],
)
def test_a_name_like_no_other_is_told_where_the_long_list_is(foamctl, tmp_path, content, listing):
    path = tmp_path / "run.toml"
    path.write_text(f'unit = "gpv-10"\nduration = "1 s"\n{content}')
    line = foamctl("sim", path).refusal
    assert listing in line and len(line) < len(str(path)) + 200
    assert (ROOT / listing).is_file()
