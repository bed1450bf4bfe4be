"""The manual against the code."""

import re
import runpy
import shlex
import shutil
import subprocess

import pytest

from foamsim.image.protocol import unframe
from support.checkout import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("boards/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def text(page):
    return page.read_text(encoding="utf-8")


def commands(page):
    blocks = re.findall(r"^```sh\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)
    return [
        shlex.split(line, comments=True)
        for block in blocks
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
