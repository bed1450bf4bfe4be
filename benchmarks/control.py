"""The control targets' worst cases over a sweep of simulated runs, on the plant's true values."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import Any

import numpy as np

from foamsim import load_scenario, simulate
from foamsim.scenario.checks import between, held_for
from foamsim.scenario.checks.targets import dosing_top_pct
from foamsim.trace import Trace, alarm_events

Figures = dict[str, list[float]]

# Each figure, and the range that it must keep to.
TARGETS = {
    "air above water in steady flow, %": (0, 5),
    "air back in its band after a 300 kPa change, s": (0, 2),
    "expansion off its setting in steady flow, %": (-10, 10),
    "dosing back in its band after a flow change, s": (0, 5),
    "air shut after losing solution flow, s": (0, 0.5),
    "air shut after losing concentrate, s": (0, 1.5),
    "warning before a loss at 20 kPa/s, s": (2, np.inf),
    "alarm after a sudden loss, s": (-np.inf, 0.5),
    "alarm after a sudden loss under ripple, s": (-np.inf, 1),
    "WATER_LOST after the pump dies, s": (0, 2),
}


def _run(
    unit: str, seconds: float, start: dict[str, Any], events: dict[float, dict[str, Any]], **plant: str
) -> Trace:
    listed = [{"at": f"{at_s} s", **changes} for at_s, changes in events.items()]
    content = {"unit": unit, "duration": f"{seconds} s", "start": start, "event": listed, "plant": plant}
    scenario = load_scenario(content)
    return simulate(scenario).trace


def _last_s(trace: Trace, mask: Any, from_s: float, to_s: float) -> float:
    """How long after `from_s` the mask was last true."""
    return float(np.max(trace["time_s"][mask & between(trace, from_s, to_s - 0.01)], initial=from_s) - from_s)


def cafs(case: tuple[int, int, int, float]) -> Figures:
    low_kpa, tip_mm, expansion, share = case
    start = {"pump": f"{low_kpa} kPa", "tip": f"{tip_mm} mm", "hose_length": "40 m"}
    start |= {"expansion": expansion, "concentrate": f"{share} %"}
    events: dict[float, dict[str, Any]] = {
        10: {"pump": f"{low_kpa + 300} kPa"},
        20: {"pump": f"{low_kpa} kPa"},
        40: {"fault": "concentrate-empty"},
        43: {"clear": "concentrate-empty"},
        48: {"fault": "water-lost"},
    }
    trace = _run("cafs-portable", 51, start, events)
    with np.errstate(divide="ignore", invalid="ignore"):
        above = 100 * (trace["true_p_air_kpa"] / trace["true_p_water_kpa"] - 1)
    steady = between(trace, 5, 9.99) | between(trace, 15, 19.99) | between(trace, 30, 39.99)
    metering = steady & (trace["true_p_air_kpa"] - trace["true_p_out_kpa"] >= 100)
    dose, air = trace["true_concentrate_pct"], trace["true_air_lps"] > 0.01
    off_band = (dose < share) | (dose > dosing_top_pct(trace["set_concentrate_pct"]))
    # A hose that is left above the pump's pressure stops the flow, so count from when that is back.
    flow_back_s = 20 + _last_s(trace, trace["air_open"] == 0, 20, 40)
    values = (
        [above[steady].min(), above[steady].max()],
        [_last_s(trace, (above < 0) | (above > 5), at_s, at_s + 10) for at_s in (10, 20)],
        (100 * (trace["true_expansion"][metering] / expansion - 1)).tolist(),
        [_last_s(trace, off_band, 10, 20), _last_s(trace, off_band, flow_back_s, 40)],
        [held_for(air & (trace["true_flow_lps"] < 0.1), trace).max()],
        [_last_s(trace, air, 40, 43)],
    )
    return dict(zip(TARGETS, values, strict=False))


def generator(case: tuple[str, int, int]) -> Figures:
    unit, start_kpa, jump_kpa = case

    def delay_s(alarm: str, change: dict[str, Any], **plant: str) -> float:
        trace = _run(unit, 22, {"back_pressure": f"{start_kpa} kPa"}, {3: change}, **plant)
        lost_s = trace["time_s"][np.argmax(np.diff(trace["true_cavitating"]) < 0) + 1]
        return next(event.time_s for event in alarm_events(trace) if event.alarm == alarm) - lost_s

    ramp = {"back_pressure": f"{start_kpa + 360} kPa", "over": "18 s"}
    sudden = ({"back_pressure": f"{jump_kpa} kPa"}, {"pump": f"{1.6 * start_kpa} kPa"})
    ripples = [
        {
            f"p_{side}_ripple{key}": value
            for side in ("water", "out")
            for key, value in (("", "10 %"), ("_rate", hz))
        }
        for hz in ("3 Hz", "4.4 Hz", "47 Hz")
    ]
    died = alarm_events(_run(unit, 6, {"back_pressure": f"{start_kpa} kPa"}, {3: {"fault": "water-lost"}}))
    values = (
        [-delay_s("CAVITATION_MARGIN_LOW", ramp)],
        [delay_s("CAVITATION_LOST", each) for each in sudden],
        [delay_s("CAVITATION_LOST", each, **ripple) for each in sudden for ripple in ripples],
        [next(event.time_s for event in died if event.alarm == "WATER_LOST") - 3],
    )
    return dict(zip(list(TARGETS)[-4:], values, strict=True))


def main() -> int:
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(cafs, product((276, 500, 733), (13, 24, 38), (4, 8, 20), (0.1, 1.0))))
        results += pool.map(generator, product(("gpv-10", "gpv-30"), (150, 250, 355), (470, 850)))
    missed = False
    for name, (low, high) in TARGETS.items():
        found = [value for figures in results for value in figures.get(name, ())]
        met = low <= min(found) and max(found) <= high
        missed |= not met
        print(f"{'met   ' if met else 'MISSED'} {name}: {min(found):.2f} to {max(found):.2f}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
