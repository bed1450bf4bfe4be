"""The margin hold's and the air meter's worst cases over a sweep of simulated runs, on true values."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import Any

import numpy as np

from foamfw.core.signals import GIVING_BACK
from foamsim import load_scenario, simulate
from foamsim.simulation import Run

Figures = dict[str, list[float]]
Events = list[tuple[float, dict[str, Any]]]

_RIPPLE = {"p_water_ripple": "10 %", "p_out_ripple": "10 %"}
_PLANTS = {
    "smooth": [{}],
    "damped": [{"damping": "1 s"}],
    "rough": [{"hunting": "5 %", "hunting_rate": f"{hz} Hz", **_RIPPLE} for hz in (0.2, 0.3, 0.5, 1)],
}
_ENGAGE = (4, {"press": "preset", "over": "2.2 s"})
_CLIMB = (8, {"back_pressure": "500 kPa", "over": "20 s"})


def _run(unit: str, seconds: float, start: dict[str, Any], events: Events, **tables: dict[str, Any]) -> Run:
    listed = [{"at": f"{at_s} s", **changes} for at_s, changes in events]
    return simulate(
        load_scenario({"unit": unit, "duration": f"{seconds} s", "start": start, "event": listed, **tables})
    )


def _alarms(run: Run) -> int:
    return sum(event.active and event.alarm != "SIGNAL_ROUGH" for event in run.events)


def hold(case: tuple[tuple[str, dict[str, Any]], float, float]) -> Figures:
    (name, plant), lag_s, gain = case
    plant = plant | {"engine_lag": f"{lag_s} s", "throttle_gain": gain}

    def fire(seconds: float, max_inlet_kpa: int, *events: tuple[float, dict[str, Any]]) -> Run:
        settings = {"has_throttle": True, "max_inlet": f"{max_inlet_kpa} kPa", "pressure_range": "2000 kPa"}
        start = {"pump": "900 kPa", "back_pressure": "300 kPa"}
        return _run("gpv-10", seconds, start, [_ENGAGE, *events], plant=plant, settings=settings)

    climb, capped = fire(100, 1700, _CLIMB), fire(60, 1200, _CLIMB)
    starved = fire(45, 1700, _CLIMB, (20, {"fault": "pump-starved"}))
    share = 100 * climb.trace["true_margin_kpa"] / climb.trace["true_limit_kpa"]
    drive = (climb.trace["throttle_raise"] - climb.trace["throttle_lower"])[800:]
    trying = (starved.trace["throttle_raise"] > 0) & (starved.trace["margin_hold"] != GIVING_BACK)
    late = np.flatnonzero(trying[2000:]) / 100
    told_s = [event.time_s - 20 for event in starved.events if event.alarm == "THROTTLE_NO_EFFECT"]
    found = {
        "alarms in the climb": _alarms(climb),
        "least margin in the climb, %": share[800:].min(),
        "mean margin at rest, %": share[8000:].mean(),
        "reversals of the throttle": np.count_nonzero(np.diff(drive[drive != 0])),
        "highest inlet, % of max_inlet": capped.trace["true_p_water_kpa"].max() / 12,
        "last raise after the pump starves, s": late.max(initial=0),
        "alarm after the pump starves, s": min(told_s, default=np.inf),
        "broken safety rules": sum(len(run.failures) for run in (climb, capped, starved)),
    }
    return {f"hold, {name}: {figure}": [value] for figure, value in found.items()}


def meter(case: tuple[float, int, int, float]) -> Figures:
    gain, expansion, pump_kpa, lag_s = case
    start = {"pump": f"{pump_kpa} kPa", "hose_length": "40 m", "expansion": expansion}
    plant = {"air_valve_gain": gain, "air_meter_lag": f"{lag_s} s"}
    run = _run(
        "cafs-portable",
        20,
        start,
        [],
        plant=plant,
        settings={"has_air_meter": True, "air_meter_range": "30 l/s"},
    )
    error = 100 * (run.trace["true_expansion"] / expansion - 1)
    mean = error[: len(error) // 100 * 100].reshape(-1, 100).mean(axis=1)
    return {
        "meter: each second's mean within 5 % from, s": [np.flatnonzero(~(abs(mean) <= 5))[-1] + 1],
        "meter: each second's mean from 10 s, %": [mean[10:].min(), mean[10:].max()],
        "meter: expansion off its setting from 10 s, %": [error[1000:].min(), error[1000:].max()],
        "meter: alarms": [_alarms(run)],
    }


def main() -> int:
    plants = [(name, plant) for name, group in _PLANTS.items() for plant in group]
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(hold, product(plants, (0.5, 3), (0.5, 1, 2))))
        results += pool.map(meter, product((0.7, 1, 1.3), (4, 8, 20), (500, 1000), (0.1, 1)))
    for name in {name: None for figures in results for name in figures}:
        found = [value for figures in results for value in figures.get(name, ())]
        print(f"{name}: {min(found):.1f} to {max(found):.1f}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
