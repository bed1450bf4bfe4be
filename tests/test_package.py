"""The wheel, used from outside the checkout."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from support.checkout import ROOT

# The installed copy comes first, and the extras are as good as absent.
LAUNCH = """
import sys
sys.path.insert(0, sys.argv.pop(1))
sys.modules.update(dict.fromkeys(["rp2040py", "littlefs", "pytest", "hypothesis"]))
import foamctl.cli, foamfw, foamsim
assert all(module.__file__.startswith(sys.path[0]) for module in (foamctl, foamfw, foamsim))
sys.exit(foamctl.cli.main())
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Built by way of the source archive, as an index would."""
    folder = tmp_path_factory.mktemp("package")
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT],
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def test_it_simulates_calculates_and_builds(installed, tmp_path):
    def run(*arguments):
        done = subprocess.run(
            [sys.executable, "-c", LAUNCH, installed, *arguments, "--json"],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    assert run("sim", "cafs-attack", "--report", "report.html")["passed"]
    assert run("calc", "margin", "--unit", "gpv-10", "--inlet", "900kPa", "--outlet", "400kPa")[
        "limit_kpa"
    ] == pytest.approx(450)
    run("build", "--board", "esp32", "--unit", "gpv-10", "--out", "out")
    assert {"boot.py", "main.py", "package.json", "lib"} == set(os.listdir(tmp_path / "out"))
    sources = [
        *ROOT.glob("host_tools/foamctl/**/*.*"),
        *ROOT.glob("sim/foamsim/**/*.*"),
        *ROOT.glob("firmware/foamfw/**/*.*"),
    ]
    shipped = [Path(*path.relative_to(ROOT).parts[1:]) for path in sources if "__pycache__" not in path.parts]
    assert [path for path in shipped if not (installed / path).exists()] == []


def modules_loaded_by(code):
    command = [sys.executable, "-c", f"import sys; {code}; print(*sys.modules)"]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


def test_help_imports_nothing_heavy():
    loaded = modules_loaded_by("import foamctl.cli; foamctl.cli.main(['--help'])")
    assert not {"numpy", "scipy", "pint", "rich", "textual", "matplotlib"} & loaded


def test_loading_a_profile_does_not_wait_for_the_solvers():
    loaded = modules_loaded_by("import foamsim; foamsim.load_profile('cafs-engine')")
    assert "foamsim.profile" in loaded
    assert not {"scipy.integrate", "scipy.optimize"} & loaded
