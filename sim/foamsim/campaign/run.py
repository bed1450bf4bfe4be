"""Running cases on every core, and summing up."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import tomli_w

from foamsim.campaign.cases import Case, draw_case
from foamsim.files.text import replacing
from foamsim.image.protocol import link_word
from foamsim.profile import Profile
from foamsim.profile.parameters import PARAMETERS
from foamsim.scenario.checks import net_time
from foamsim.scenario.checks.expectations import matching
from foamsim.scenario.checks.facts import Facts
from foamsim.scenario.events import step_at
from foamsim.scenario.faults import FAULTS
from foamsim.scenario.reading import load_scenario
from foamsim.scenario.script import AlarmExpectation
from foamsim.simulation import Run, simulate
from foamsim.trace import AlarmEvent

NO_FAULT = "none"
_EARNED_S = 2.0


@dataclass(frozen=True)
class Outcome:
    number: int
    fault: str
    breaches: tuple[str, ...]
    detection_s: float | None
    false_alarms: tuple[str, ...]  # raised with no fault, or before it

    @property
    def failed(self) -> bool:
        return bool(self.breaches or self.false_alarms)


def _earned(event: AlarmEvent, run: Run) -> bool:
    """Whether the plant itself had really done what the alarm says, with no fault injected.

    A pump that comes up slowly on damped transmitters holds the air while solution flows, and an air valve
    that is both too large and sticking takes more than the compressor gives.
    """
    facts, trace = Facts(run.scenario, run.trace), run.trace
    if facts.is_cafs and event.alarm in ("WATER_LOST", "AIR_HELD"):
        trouble = facts.foam_selected & (facts.flow > 1.5 * facts.min_flow) & ~facts.air
    elif event.alarm in ("AIR_IMBALANCE", "COMPRESSOR_LIMIT"):
        overdrawn = net_time(trace["true_air_lps"] > facts.compressor_lps, trace) > 0.5  # or still recovering
        trouble = overdrawn & (trace["true_p_air_kpa"] < facts.water_kpa)
    else:
        return False
    return net_time(trouble, trace)[step_at(event.time_s)] > _EARNED_S


def run_case(profile: Profile, seed: int, number: int) -> Outcome:
    scenario = load_scenario(draw_case(profile, seed, number), profile)
    run = simulate(replace(scenario, expectations=()))
    quiet_times = [each for each in scenario.expectations if isinstance(each, AlarmExpectation)]
    onset = next((event for event in scenario.events if event.fault), None)
    onset_s = onset.at_s if onset else scenario.duration_s + 1
    raised = [event for event in run.events if event.active]
    signs = FAULTS[onset.fault].seen_as if onset else ()
    seen_s = [event.time_s - onset_s for event in raised if event.alarm in signs and event.time_s >= onset_s]
    return Outcome(
        number=number,
        fault=onset.fault if onset else NO_FAULT,
        breaches=tuple(f"{check.name}: {check.detail}" for check in run.failures),
        detection_s=round(seen_s[0], 2) if seen_s else None,
        false_alarms=tuple(
            f"False alarm: {event.alarm} came at {event.time_s:g} s."
            for each in quiet_times
            for event in matching(each, raised)
            if not _earned(event, run)
        ),
    )


def run_campaign(
    profile: Profile, runs: int, seed: int, on_progress: Callable[[float], None]
) -> list[Outcome]:
    outcomes = []
    with ProcessPoolExecutor(min(os.cpu_count() or 1, runs, 61)) as pool:  # Windows allows 61
        try:
            for outcome in pool.map(partial(run_case, profile, seed), range(1, runs + 1)):
                outcomes.append(outcome)
                on_progress(len(outcomes) / runs)
        finally:
            pool.shutdown(cancel_futures=True)
    return outcomes


def by_fault(outcomes: Iterable[Outcome]) -> dict[str, dict[str, Any]]:
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[outcome.fault].append(outcome)
    summary = {}
    for fault in filter(groups.__contains__, (NO_FAULT, *FAULTS)):
        times = [outcome.detection_s for outcome in groups[fault] if outcome.detection_s is not None]
        summary[fault] = {
            "runs": len(groups[fault]),
            "violations": sum(bool(outcome.breaches) for outcome in groups[fault]),
            "false_alarms": sum(len(outcome.false_alarms) for outcome in groups[fault]),
            "detected": len(times),
            "detection_median_s": round(median(times), 2) if times else None,
            "detection_max_s": max(times, default=None),
        }
    return summary


def save_case(profile: Profile, seed: int, number: int, folder: Path) -> Path:
    """A scenario that needs no other file: it carries every parameter of the profile."""
    case: Case = draw_case(profile, seed, number)
    values = profile.settings().values()
    case["settings"] = {name: PARAMETERS[name].show(value) for name, value in values.items()} | case[
        "settings"
    ]
    case["unit"] = "gpv-10" if profile.is_subsurface else "cafs-portable"
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{link_word(profile.name)}-seed{seed}-case{number}.toml"
    with replacing(path) as file:
        file.write(tomli_w.dumps(case))
    return path
