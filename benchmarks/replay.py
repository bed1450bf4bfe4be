"""Replay one hour and ten hours of made-up 10 Hz data: time, peak memory, report size and peaks kept.

Run as `python benchmarks/replay.py` on Linux or macOS. It exits 1 if a target is missed.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from random import Random

import numpy as np

RATE_HZ = 10
NOISE_KPA = 2
PEAKS = 40  # one sample each, alternately up and down, on the back pressure
BACK_KPA = 300
LOSS_EVERY_S = 1800
BACK_PRESSURE_LINE = re.compile(r'<path d="([^"]+)"[^>]*stroke: #444444')


@dataclass(frozen=True)
class Result:
    seconds: float
    memory_mb: float
    report_mb: float
    peaks_kept: int
    losses_found: int
    losses: int


def write_recording(path: Path, hours: int) -> list[tuple[float, float]]:
    """A GPV-10 at 900 kPa that loses cavitation every half hour. Returns the peaks as (time, pressure)."""
    rng, rows = Random(1), hours * 3600 * RATE_HZ
    peaks = {int((n + 0.3) * rows / PEAKS): BACK_KPA + (-1) ** n * (40 + n) for n in range(PEAKS)}
    with path.open("w") as file:
        file.write("time_s,p_water_kpa,p_out_kpa,flow_lps\n")
        for row in range(rows + 1):
            time_s = row / RATE_HZ
            surge_kpa = max(200 - 20 * abs(time_s % LOSS_EVERY_S - 900), 0)
            back_kpa = peaks.get(row, rng.gauss(BACK_KPA + surge_kpa, NOISE_KPA))
            file.write(f"{time_s},{rng.gauss(900, NOISE_KPA):.1f},{back_kpa:.1f},{rng.gauss(10, 0.05):.2f}\n")
    return [(row / RATE_HZ, kpa) for row, kpa in peaks.items()]


def count_peaks(page: str, peaks: list[tuple[float, float]], duration_s: float) -> int:
    """How many of the peaks are corners of the line in the report itself, in place and to 1 kPa."""
    line = BACK_PRESSURE_LINE.findall(page)[0]
    x, y = np.array(re.findall(r"[ML] (\S+) (\S+)", line), dtype=float).T
    drawn_s = (x - x[0]) / (x[-1] - x[0]) * duration_s
    times, heights = np.array(peaks).T
    nearest = np.array([abs(drawn_s - time_s).argmin() for time_s in times])
    drawn_kpa = np.polyval(np.polyfit(y[nearest], heights, 1), y[nearest])
    return int(((abs(drawn_s[nearest] - times) < 0.5 / RATE_HZ) & (abs(drawn_kpa - heights) < 1)).sum())


def measure(folder: Path, hours: int) -> Result:
    recording, report = folder / "recording.csv", folder / "report.html"
    peaks = write_recording(recording, hours)
    command = ["replay", str(recording), "--unit", "gpv-10", "--report", str(report), "--json"]
    started = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "foamctl", *command], stdout=subprocess.PIPE)
    assert process.stdout
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    if status:
        sys.exit("foamctl replay failed")
    events = json.loads(output)["events"]
    return Result(
        seconds=seconds,
        memory_mb=usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6,
        report_mb=report.stat().st_size / 1e6,
        peaks_kept=count_peaks(report.read_text(encoding="utf-8"), peaks, hours * 3600),
        losses_found=sum(event["alarm"] == "CAVITATION_LOST" and event["active"] for event in events),
        losses=hours * 3600 // LOSS_EVERY_S,
    )


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        short, long = measure(Path(folder), 1), measure(Path(folder), 10)
    print("| Recording | Time | Peak memory | Report | One-sample peaks drawn | Losses alarmed |")
    print("|---|---|---|---|---|---|")
    for name, each in (("1 h", short), ("10 h", long)):
        print(
            f"| {name} | {each.seconds:.1f} s | {each.memory_mb:.0f} MB | {each.report_mb:.2f} MB "
            f"| {each.peaks_kept} of {PEAKS} | {each.losses_found} of {each.losses} |"
        )
    ratio = long.seconds / short.seconds
    targets = {
        "one hour in under 30 s": short.seconds < 30,
        f"ten hours in at most 12 times as long ({ratio:.1f})": ratio <= 12,
        "under 300 MB": long.memory_mb < 300,
        "report under 5 MB": long.report_mb < 5,
        "no peak lost": short.peaks_kept == long.peaks_kept == PEAKS,
        "each loss alarmed once": all(each.losses_found == each.losses for each in (short, long)),
    }
    print()
    for target, met in targets.items():
        print(f"{'pass' if met else 'FAIL'}  {target}")
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
