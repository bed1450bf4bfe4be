"""Run mutmut on the interlock and the alarms, in a scratch copy. Fails on any survivor not explained here."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
MODULES = ("interlock", "alarms", "delays")
TESTS = ("test_interlock.py", "test_alarms.py")

# The mutated line, and why no test can tell it from the original.
_OVERWRITTEN = "The first tick overwrites it, as nothing is proven yet."
EQUIVALENT = {
    'self._waited_ms = array("I", _ON_MS)': "A wait is never negative.",
    "self._button_was_down = 2": "Only its truth is used.",
    "self._too_hot = None": "Only its truth is used.",
    "self._dry_ms = None": _OVERWRITTEN,
    "self._dry_ms = 1": _OVERWRITTEN,
    "assert status.p_water_pa is not None or status.p_out_pa is not None": "It is for the type checker.",
    "concentrate_flows = (status.concentrate_ppm or 1) >= LEAST_CONCENTRATE_PPM": "1 is too little, like 0.",
}


def _mutmut(folder: str, *arguments: str) -> str:
    command = [str(Path(sys.executable).with_name("mutmut")), *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "firmware/foamfw", Path(folder, "foamfw"))
        Path(folder, "tests").mkdir()
        for name in TESTS:
            shutil.copy(ROOT / "tests/firmware/core" / name, Path(folder, "tests"))
        only = [f"foamfw/core/{name}.py" for name in MODULES]
        Path(folder, "pyproject.toml").write_text(
            f'[tool.mutmut]\nsource_paths = ["foamfw"]\nonly_mutate = {only}\n'
        )
        _mutmut(folder, "run")
        results = dict(re.findall(r"(\S+): (.+)", _mutmut(folder, "results", "--all", "true")))
        alive = [name for name, result in results.items() if result not in ("killed", "timeout")]
        changes = [
            " ".join(re.findall(r"^\+\s+([^#\n]*[^#\s])", _mutmut(folder, "show", name), re.MULTILINE))
            for name in alive
        ]

    for name, change in zip(alive, changes, strict=True):
        print(f"{change}\n    {EQUIVALENT.get(change, f'UNEXPLAINED ({name})')}")
    unexplained = sum(change not in EQUIVALENT for change in changes)
    killed, equivalent = len(results) - len(alive), len(alive) - unexplained
    print(f"{len(results)} mutants: {killed} killed, {equivalent} equivalent, {unexplained} unexplained")
    return 1 if unexplained or not results else 0


if __name__ == "__main__":
    sys.exit(main())
