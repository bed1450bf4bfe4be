"""Speed and memory on the emulated Pico. Needs FOAMCTL_PICO_UF2, and a quarter of an hour on two cores."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from foamsim import load_profile, load_scenario, simulate
from foamsim.engines.emulator.chip import Pico, image_path
from foamsim.engines.pico import PicoEngine
from foamsim.files.errors import InputError
from foamsim.image.build import build
from foamsim.image.pin_map import load_pin_map
from foamsim.image.protocol import STATS_FIELDS
from foamsim.scenario.script import Scenario

Events = list[tuple[float, dict[str, Any]]]
Result = tuple[str, str, bool]

# Gas flow, solution flow and the back-pressure limit, at a point where the gas nozzle is not choked.
_MODELS = """
import gc
from math import sqrt
from time import ticks_diff, ticks_us
from foamfw.core.cafs.kernels import gas_flux
from foamfw.core.cafs.models import gas_flow_ml_s, solution_flow_ml_s
from foamfw.core.generator.models import limit_pa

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

# Each flows through changes and several alarms at once.
_RUNS: dict[str, tuple[dict[str, Any], Events]] = {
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
# A rough signal, and a valve that needs a logarithm and a shake, make the longest ticks.
_ROUGH = {"p_water_ripple": "5 %", "p_air_ripple": "5 %", "p_out_ripple": "5 %", "dosing_strokes": "2 Hz"}
_DEAREST_VALVE = {"air_valve_rangeability": 50, "air_valve_stiction": "5 %"}
# An ESP32 has about half the Pico's free heap, so these may not grow.
_MOST_HEAP = {"cafs-portable": 131_488, "gpv-10": 128_688}
# With everything fitted, on the same runs. A control room reads every register five times a second.
_OPTIONS = {
    "cafs-portable": {"has_air_meter": True, "air_meter_range": "30 l/s"},
    "gpv-10": {"has_throttle": True, "max_inlet": "1400 kPa"},
}
_HOLDING: Events = [
    (0, {"pump": "900 kPa"}),
    (0.2, {"press": "preset", "over": "2.2 s"}),
    (2, {"back_pressure": "440 kPa", "over": "3 s", "fault": "pump-starved"}),
    (4, {"fault": "concentrate-empty"}),
    (6.5, {"back_pressure": "600 kPa"}),
]
_READ_ALL = bytes.fromhex("01 03 0000 0034 441d")
_ANSWER_BYTES = 109
_LEAST_FREE = 90_000
_FLOW_S = 7
_JOB_S = 6  # a second of foam, an alarm, and a standstill long enough to write and collect


def models() -> list[Result]:
    files = dict(build(load_pin_map("pico"), load_profile("cafs-portable")).files)
    del files["main.py"]
    fixed_us, float_us = map(float, Pico(files).execute(_MODELS).split())
    found = f"{fixed_us:.0f} us against {float_us:.0f} us, {float_us / fixed_us:.1f} times"
    return [("models at least 3 times faster than floats", found, float_us >= 3 * fixed_us)]


def _bare_heap() -> int:
    """What is free at the prompt of a board with no firmware."""
    return int(Pico().execute("import gc; gc.collect(); print(gc.mem_free())"))


def _run(
    unit: str, seconds: float, start: dict[str, Any], events: Events, **settings: Any
) -> tuple[PicoEngine, Scenario]:
    listed = [{"at": f"{at_s} s", **changes} for at_s, changes in events]
    content = {"unit": unit, "duration": f"{seconds} s", "start": start, "event": listed}
    content |= {"plant": _ROUGH, "settings": settings | (_DEAREST_VALVE if unit == "cafs-portable" else {})}
    scenario = load_scenario(content)
    return PicoEngine(scenario.profile), scenario


def loop(unit: str) -> list[Result]:
    engine, scenario = _run(unit, _FLOW_S, *_RUNS[unit])
    run = simulate(scenario, engine)
    stats = engine.stats()
    deadlines = f"{stats['overruns']} of {stats['ticks']} late, longest {stats['worst_step_us']} us"
    shown = f"{engine.wiring.display.frames} pictures, {stats['dropped_frames']} telemetry frames dropped"
    used = _bare_heap() - stats["heap_free"]
    heap = f"{used} bytes, leaving {stats['heap_free']}"
    return [
        (f"{unit}: tick at most 2000 us", f"{stats['worst_tick_us']} us", stats["worst_tick_us"] <= 2000),
        (f"{unit}: no deadline missed", f"{deadlines}; {shown}", stats["overruns"] == 0),
        (f"{unit}: at most {_MOST_HEAP[unit]} bytes of heap in use", heap, used <= _MOST_HEAP[unit]),
        (f"{unit}: safety rules, and no allocation in flow", f"boot took {engine.boot_s:.2f} s", run.passed),
    ]


def fitted(unit: str) -> list[Result]:
    start, events = _RUNS[unit]
    options = _OPTIONS[unit] | {"has_modbus": True}
    engine, scenario = _run(
        unit, _FLOW_S + 1, start, _HOLDING if "has_throttle" in options else events, **options
    )
    asked = 0

    def poll(share: float) -> None:
        """It is called every 0.2 s."""
        nonlocal asked
        if 0 < share < 0.97:
            engine.wiring.bus_in += _READ_ALL
            asked += 1

    run = simulate(scenario, engine, poll)
    stats, answered = engine.stats(), len(engine.wiring.bus_out) // _ANSWER_BYTES
    deadlines = f"{stats['overruns']} of {stats['ticks']} late, longest {stats['worst_step_us']} us"
    alarms = ", ".join(sorted({event.alarm for event in run.events}))
    unit += " with every option"
    return [
        (f"{unit}: tick at most 2500 us", f"{stats['worst_tick_us']} us", stats["worst_tick_us"] <= 2500),
        (f"{unit}: no deadline missed", deadlines, stats["overruns"] == 0),
        (f"{unit}: {_LEAST_FREE} bytes free", str(stats["heap_free"]), stats["heap_free"] >= _LEAST_FREE),
        (f"{unit}: every request answered", f"{answered} of {asked}", answered == asked),
        (f"{unit}: safety rules, and no allocation in flow", alarms, run.passed),
    ]


def soak(jobs: int) -> list[Result]:
    """The free heap after each job. The first also pays for what is made once, at the first flash write."""
    job: Events = [
        (0, {"pump": "700 kPa", "clear": "p-air-open"}),
        (1, {"fault": "p-air-open", "pump": "0 kPa"}),
    ]
    events = [(number * _JOB_S + at_s, changes) for number in range(jobs) for at_s, changes in job]
    engine, scenario = _run("cafs-portable", jobs * _JOB_S, {"hose_length": "20 m"}, events)
    asked: list[str] = []

    def ask_after_each_job(share: float) -> None:
        if share * jobs > len(asked) + 0.95:
            asked.append(engine.send("stats"))

    simulate(scenario, engine, ask_after_each_job)
    free = [int((engine.reply(tag) or [])[1 + STATS_FIELDS.index("heap_free")]) for tag in asked]
    held = free[-1] >= free[0] >= _bare_heap() - _MOST_HEAP["cafs-portable"]
    return [(f"the heap does not shrink over {jobs} jobs", f"{free} bytes", held)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--soak", type=int, default=5, metavar="JOBS", help="how many jobs, 2 or more")
    soak_jobs = max(parser.parse_args().soak, 2)
    try:
        image_path()
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    with ProcessPoolExecutor() as pool:
        jobs = [
            pool.submit(soak, soak_jobs),
            *(pool.submit(job, unit) for job in (loop, fitted) for unit in _RUNS),
            pool.submit(models),
        ]
        results = [result for job in jobs for result in job.result()]
    for target, found, met in results:
        print(f"{'met   ' if met else 'MISSED'} {target}: {found}")
    return 0 if all(met for _, _, met in results) else 1


if __name__ == "__main__":
    sys.exit(main())
