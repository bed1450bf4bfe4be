"""The manual against the code."""

import re
import runpy
import shlex
import shutil
import subprocess
from math import ceil

import pytest

from foamfw.core.alarm_table import ALARMS
from foamsim import load_profile, load_scenario, simulate
from foamsim.image.protocol import unframe
from foamsim.profile.parameters import PARAMETERS
from support.checkout import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("boards/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


def commands(page):
    return [
        shlex.split(line, comments=True)
        for block in blocks(page, "sh")
        for line in block.replace("\\\n", "").splitlines()
        if line
    ]


def test_the_generated_tables_are_current():
    refreshed = runpy.run_path(str(ROOT / "tools/make_docs.py"))["refreshed"]
    assert [page.name for page in PAGES if refreshed(text(page)) != text(page)] == [], "run make generate"
    tables = runpy.run_path(str(ROOT / "tools/make_tables.py"))
    assert tables["source"]() == text(tables["TARGET"]), "run make generate"


def test_every_link_leads_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", text(path), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
                    f"{page.name}: {anchor}"
                )


def test_every_page_is_in_the_readme():
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in text(PAGES[0])] == []


def test_every_file_that_the_manual_or_the_source_names_exists():
    sources = [path for folder in ("firmware", "sim", "host_tools") for path in (ROOT / folder).rglob("*.py")]
    named = {
        name
        for path in [*PAGES, *sources]
        for name in re.findall(
            r"\b(?:docs|sim|tests|firmware|tools|benchmarks)/[\w/-]+\.(?:md|py)", text(path)
        )
    }
    assert [
        name for name in named if not (ROOT / name).exists() and not (ROOT / "tests" / name).exists()
    ] == []


def test_the_operators_card_has_every_alarm_and_no_parameter():
    card = text(ROOT / "docs/operator.md")
    assert [alarm.name for alarm in ALARMS if alarm.text not in card] == []
    assert "_" not in card and not set(re.findall("`(.*?)`", card)) & set(PARAMETERS)


def test_the_operators_card_fits_two_pages():
    """At 11 points with margins of 20 mm, two pages of US Letter hold 96 lines of 100 characters."""
    lines = 7.0  # its picture
    for block in text(ROOT / "docs/operator.md").split("\n\n"):
        if block.startswith("|"):
            rows = [row.split("|")[1:-1] for row in block.splitlines() if "---" not in row]
            lines += sum(0.3 + ceil(max(map(len, row)) / (75 if len(row[0]) < 20 else 50)) for row in rows)
        else:
            lines += sum(ceil(len(item) / 100) for item in block.split("\n- ")) + block.startswith("#")
        lines += 0.7
    assert lines <= 96


def test_the_glossarys_ratios():
    rows = re.findall(r"\| (\d+) \| ([\d.]+) : ([\d.]+) \|", text(ROOT / "docs/glossary.md"))
    assert len(rows) == 5
    for expansion, gpm, cfm in rows:
        assert 1 + float(cfm) * 12**3 / (float(gpm) * 231) == pytest.approx(float(expansion), rel=0.03)


@pytest.mark.parametrize(
    "code", blocks(ROOT / "docs/python.md", "python"), ids=lambda code: code.split("def test_")[1][:30]
)
def test_the_python_examples_run(code, tmp_path):
    (tmp_path / "example.py").write_text(code, encoding="utf-8")
    defined = runpy.run_path(str(tmp_path / "example.py"))
    (test,) = (each for name, each in defined.items() if name.startswith("test_"))
    test()


def test_the_sample_files_load(tmp_path):
    for page in ("scenarios", "parameters"):
        (sample,) = blocks(ROOT / f"docs/{page}.md", "toml")
        (tmp_path / f"{page}.toml").write_text(sample, encoding="utf-8")
    assert load_profile(tmp_path / "parameters.toml").kind == "subsurface"
    assert simulate(load_scenario(tmp_path / "scenarios.toml")).passed


def test_the_sample_frames_have_the_right_checksums():
    samples = re.findall(r"^\d .*\*[0-9A-F]{4}", text(ROOT / "docs/link.md"), re.MULTILINE)
    assert len(samples) == 3 and all(unframe(sample.encode()) for sample in samples)


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_the_commands_run(page, foamctl, tmp_path, monkeypatch):
    """Those for a real board must get as far as its port. tests/host_tools runs them on simulated ones."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copy(ROOT / "tests/fixtures/format-1/profile.toml", tmp_path / "engine-7.toml")
    monkeypatch.chdir(tmp_path)
    for program, *arguments in commands(page):
        if program == "make":
            assert (
                subprocess.run(["make", "-n", *arguments], cwd=ROOT, capture_output=True).returncode == 0
            ), arguments
        elif "--port" in arguments:
            arguments[arguments.index("--port") + 1] = str(tmp_path / "no-board")
            assert re.search("no such port|toml exists", foamctl(*arguments).refusal), arguments
        else:
            assert program == "foamctl"
            done = foamctl(*arguments)
            assert done.code == 0, (arguments, done)
