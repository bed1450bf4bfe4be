"""How fast the simulator runs, and how soon the command line answers."""

import subprocess
import sys
import time
from statistics import median

from foamsim import load_scenario, simulate


def times_real_time(name: str) -> float:
    scenario = load_scenario(name)
    started = time.perf_counter()
    simulate(scenario)
    return scenario.duration_s / (time.perf_counter() - started)


def help_s() -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "foamctl", "--help"], check=True, capture_output=True)
    return time.perf_counter() - started


def main() -> int:
    results = []
    for name in ("cafs-attack", "subsurface-backpressure", "rough-pump"):
        speed = median(times_real_time(name) for _ in range(3))
        results.append((speed >= 100, f"{name} at least 100 times real time: {speed:.0f} times"))
    seconds = median(help_s() for _ in range(9))
    results.append((seconds < 0.3, f"foamctl --help in under 0.3 s: {seconds:.3f} s"))
    for met, text in results:
        print("met   " if met else "MISSED", text)
    return 0 if all(met for met, _ in results) else 1


if __name__ == "__main__":
    sys.exit(main())
