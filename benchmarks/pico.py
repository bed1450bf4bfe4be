"""Speed and memory on the emulated Pico. Needs FOAMCTL_PICO_UF2, and about ten minutes on two cores."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor

from foamsim.engines.pico import PicoEngine
from foamsim.errors import InputError
from foamsim.files.toml import Table
from foamsim.firmware.board import load_board
from foamsim.firmware.build import build
from foamsim.pico.chip import Pico, image_path
from foamsim.profile import load_profile
from foamsim.scenario import read_scenario
from foamsim.simulation import simulate

Result = tuple[str, str, bool]

# Gas flow, solution flow and the back-pressure limit, at a point where the gas nozzle is not choked.
_MODELS = """
import gc
from math import sqrt
from time import ticks_diff, ticks_us
from foamfw.core.models import gas_flow_ml_s, gas_flux, limit_pa, solution_flow_ml_s

def gas_flow(area, supply, back, celsius):
    ratio = max(back / supply, 0.5283)
    speed = sqrt(6.0 * (1.0 - ratio ** 0.285714))
    q = 1.577441 * speed * (1.0 - speed * speed / 6.0) ** 2.5
    return area * 0.040415 * supply * q / sqrt(celsius + 273.15) / 1.2041

def solution_flow(area, drop):
    return area * sqrt(2.0 * drop / 998.2)

def limit(inlet, rated, k_cr, vacuum):
    return min(rated * inlet, k_cr * (inlet + vacuum) - vacuum)

def floats():
    air = gas_flow(12.57e-6, 801325.0, 701325.0, 20.0)
    return air, solution_flow(201.06e-6, 1e5), limit(9e5, 0.5, 0.848, 98986.0)

def fixed():
    air = gas_flow_ml_s(1257, gas_flux(801325, 701325, 20))
    return air, solution_flow_ml_s(20106, 100000), limit_pa(900000, 500000, 848000, 98986)

def nothing():
    return 0, 0, ticks_us

def timed(function):
    gc.collect()
    start = ticks_us()
    for _ in range(100):
        function()
    return ticks_diff(ticks_us(), start) / 100

for a, b, unit in zip(fixed(), floats(), (1e6, 1e6, 1)):
    assert abs(a / (b * unit) - 1) < 0.005
print(timed(fixed) - timed(nothing), timed(floats) - timed(nothing))
"""

# Each opens at a standstill, where the firmware collects and so measures its heap, and closes at another.
# In between the unit flows through changes and several alarms at once.
_RUNS = {
    "cafs-portable": (
        {"pump": "0 kPa", "hose_length": "20 m"},
        [
            (0, {"pump": "700 kPa"}),
            (2, {"pump": "1000 kPa", "expansion": 12, "fault": "flowmeter-jammed"}),
            (2.5, {"fault": "temperature-open"}),
            (3, {"fault": "concentrate-empty", "clear": "flowmeter-jammed"}),
            (5.5, {"press": "acknowledge", "clear": "concentrate-empty"}),
        ],
    ),
    "gpv-10": (
        {"pump": "0 kPa", "back_pressure": "300 kPa"},
        [
            (0, {"pump": "900 kPa"}),
            (2.5, {"back_pressure": "440 kPa", "over": "2 s", "fault": "throat-blocked"}),
            (4, {"fault": "concentrate-empty"}),
            (5, {"back_pressure": "600 kPa"}),
        ],
    ),
}
_FLOW_FROM_S = 0.5
_STANDSTILL_S = 4.5


def models() -> list[Result]:
    files = dict(build(load_board("pico"), load_profile("cafs-portable")).files)
    del files["main.py"]
    fixed_us, float_us = map(float, Pico(files).execute(_MODELS).split())
    found = f"{fixed_us:.0f} us against {float_us:.0f} us, {float_us / fixed_us:.1f} times"
    return [("models at least 3 times faster than floats", found, float_us >= 3 * fixed_us)]


def loop(unit: str, flow_s: float) -> list[Result]:
    start, events = _RUNS[unit]
    events = [*events, (flow_s, {"pump": "0 kPa"})]
    content = {
        "unit": unit,
        "duration": f"{_FLOW_FROM_S + flow_s + _STANDSTILL_S} s",
        "start": start,
        "event": [{"at": f"{_FLOW_FROM_S + at_s} s", **changes} for at_s, changes in events],
    }
    scenario = read_scenario(Table(content, unit), unit)
    engine = PicoEngine(scenario.profile)
    heap_at_start: list[int] = []

    def note_first_heap(share: float) -> None:
        if share and not heap_at_start:
            heap_at_start.append(engine.stats()["heap_free"])

    run = simulate(scenario, engine, note_first_heap)
    stats = engine.stats()
    before, after = heap_at_start[0], stats["heap_free"]
    deadlines = f"{stats['overruns']} of {stats['ticks']} late, longest {stats['worst_step_us']} us"
    shown = f"{engine.wiring.display.frames} pictures, {stats['dropped_frames']} telemetry frames dropped"
    return [
        (f"{unit}: tick at most 2500 us", f"{stats['worst_tick_us']} us", stats["worst_tick_us"] <= 2500),
        (f"{unit}: no deadline missed", f"{deadlines}; {shown}", stats["overruns"] == 0),
        (
            f"{unit}: 100 kB of heap free, and no less after",
            f"{before} bytes, then {after}",
            after >= before >= 100_000,
        ),
        (f"{unit}: safety rules, and no allocation in flow", f"boot took {engine.boot_s:.2f} s", run.passed),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--soak", type=float, default=7, metavar="S", help="emulated seconds of flow, 7 or more"
    )
    flow_s = max(parser.parse_args().soak, 7)
    try:
        image_path()
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    with ProcessPoolExecutor() as pool:
        jobs = [*(pool.submit(loop, unit, flow_s) for unit in _RUNS), pool.submit(models)]
        results = [result for job in jobs for result in job.result()]
    for target, found, met in results:
        print(f"{'met   ' if met else 'MISSED'} {target}: {found}")
    return 0 if all(met for _, _, met in results) else 1


if __name__ == "__main__":
    sys.exit(main())
