"""Run mutmut on the interlock, the alarms, the cavitation monitor and the margin hold, in a scratch copy.

Fails on any survivor that is not explained here.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
MODULES = (
    "interlock",
    "alarms",
    "delays",
    "pump",
    "generator/cavitation",
    "generator/start",
    "generator/trend",
    "generator/hold",
    "generator/engine",
    "generator/swing",
    "generator/retreat",
    "second_word",
)
TESTS = ("test_interlock.py", "test_alarms.py", "test_cavitation.py", "test_hold.py", "test_engine.py")

# The mutated line, and why no test can tell it from the original.
_TRUTH = "Only its truth is used."
_OVERWRITTEN = "It is overwritten before it is used, or by more than it changed."
_SAME = "At the boundary both sides give the same."
_JUST_BEGUN = "It can only begin again what has just begun."
_SIGN = "Only its sign is used."
_CAP = "Any cap far beyond the longest pause will do."
EQUIVALENT = {
    "self._button_was_down = 2": _TRUTH,
    "self._too_hot = None": _TRUTH,
    "self.lost = None": _TRUTH,
    "self.dipped = None": _TRUTH,
    "self.filling = None": _TRUTH,
    "self._collapsed = None": _TRUTH,
    "self._closing = None": _TRUTH,
    "self._muted = None": _TRUTH,
    "closing = None": _TRUTH,
    "self._floor_pa = 1": _OVERWRITTEN,
    "self.restart(1)": _OVERWRITTEN,
    "self.restart(1, 0)": _OVERWRITTEN,
    "self.restart(0, 1)": _OVERWRITTEN,
    "self._limit_pa = 1": _OVERWRITTEN,
    "self._flow_low = None": _TRUTH,
    "self._flow_low = 1": _OVERWRITTEN,
    "self._was_filling = None": _JUST_BEGUN,
    "self._was_filling = False": _JUST_BEGUN,
    "self._age_ms = 1": _JUST_BEGUN,
    "elif self.level_ms <= 60_000:": _CAP,
    "elif self.level_ms < 60001:": _CAP,
    "back_pa = max(status.p_out_pa or 1, readings.quick_out_pa)": "One pascal is far under min_inlet.",
    "share = scale(margin_pa, 1000, limit_pa if limit_pa > 1 else 1)": _SAME,
    "return 1000 if share >= 1000 else -1000 if share < -1000 else share": _SAME,
    "return 1000 if share > 1000 else -1000 if share <= -1000 else share": _SAME,
    "return ALARMS[WORD_BITS * word : WORD_BITS * (word + 2)]": "No bit past the thirtieth is ever set.",
    "return None if 2 * abs(left_ms) <= dt_ms else -1 if left_ms >= 0 else 1": "Zero has ended it already.",
    "direction = 0 if self._wait_ms or engine.paused or engine.heading_pa() > ceiling_pa else 2": _SIGN,
    "direction = -2": _SIGN,
    "self._bounced = self.paused = self.starved = None": _TRUTH,
    "self._is_blocked = None": _TRUTH,
    **dict.fromkeys(
        (
            "self.begin(0, None, 0)",
            "self.begin(0, 0, None)",
            "self.begin(0, 1, 0)",
            "self.begin(0, 0, 1)",
            "self._inlet_pa = self._needed_pa = self._trend_pa_s = self._floor_pa = 1",
            "self._is_blocked = True",
            "self.rate_pa_s = None",
            "self.rate_pa_s = 1",
            "self._assumed_pa_s = self._base_pa = self._swing_pa = self._climb_ms = 1",
            "self._mark(1)",
        ),
        _OVERWRITTEN,
    ),
    **dict.fromkeys(
        (
            "flow_ml_s = 1 if status.flow_estimated else status.flow_ml_s or 0",
            "flow_ml_s = 0 if status.flow_estimated else status.flow_ml_s or 1",
            "self._wait_ms, self._trend_pa_s = _LEAP_MS, 1",
            "slope_pa_s = clamp(scale(most_needed.value - before_pa, 1000, dt_ms or 1), 1, inlet_pa >> 4)",
            "if status.p_out_pa is None and self._past_its_range(inputs.p_out_counts or 1):",
            "shown_pa = status.p_water_pa or 1",
        ),
        "One count is as far under its threshold as none.",
    ),
    "slope_pa_s = clamp(scale(most_needed.value - before_pa, 1000, dt_ms or 2), 0, inlet_pa >> 4)": (
        "In no time the filter takes none of it."
    ),
    "waited_ms = 0 if active & bit or waited_ms <= step_ms else waited_ms - step_ms": _SAME,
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
