"""TOML that is nested past the limit is refused before it can take the memory."""

import subprocess
import sys

import pytest

from foamsim.files.toml import parse_toml

resource = pytest.importorskip("resource")
CAP_BYTES = 300_000_000
READ = "import sys; from foamsim.files.toml import parse_toml; parse_toml(sys.stdin.read(), 'deep.toml')"
KEY = ".".join("a" * 40_000)


@pytest.mark.parametrize(
    "text",
    [f"{KEY} = 1", f"[{KEY}]", f"a = {{{KEY} = 1}}", KEY.replace("a", '"a" ') + "= 1", "a = " + "[" * 80_000],
    ids=["key", "table", "inline", "quoted", "array"],
)
def test_deep_nesting_is_refused_under_a_memory_cap(text):
    result = subprocess.run(
        [sys.executable, "-c", READ],
        input=f"# deep\n{text}",
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES)),
    )
    assert result.stderr.endswith("deep.toml: line 2: nested too deeply; the limit is 16 levels\n")


def test_dots_in_text_and_comments_are_not_nesting():
    assert parse_toml(f'# {KEY}\nname = "{KEY}"', "unit.toml").get("name", str, "") == KEY
