"""The closed loop: a scenario's plant against an engine that runs the firmware."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import numpy as np

from foamfw.core.signals import MODES, TICK_MS, TIME_MASK, Inputs
from foamsim.engines import Engine
from foamsim.engines.downtime import Downtime
from foamsim.engines.starting import start_engine
from foamsim.files.display import Display
from foamsim.plant.assembly import Plant
from foamsim.plant.heartbeat import Heartbeat
from foamsim.plant.parts import STEP_S
from foamsim.scenario.checks import Check
from foamsim.scenario.checks.expectations import check_expectation
from foamsim.scenario.checks.safety import check_safety
from foamsim.scenario.events import OPERATOR_KEYS, Director, step_at
from foamsim.scenario.script import Scenario, SignalExpectation
from foamsim.trace import AlarmEvent, Column, Trace, TraceBuilder, alarm_events, with_options_last
from foamsim.trace.columns import (
    CIRCUIT_COLUMNS,
    OPERATOR_COLUMNS,
    SOURCES,
    read_outputs,
    read_status,
    read_truth,
)

_CODED = ("mode", "selector", "air_held", "alarms", "unacknowledged")  # these index tables, or hold bits


@dataclass(frozen=True, eq=False)
class Run:
    """What came of a scenario."""

    scenario: Scenario
    trace: Trace  # an array for each column, with a row for each tick
    events: list[AlarmEvent]
    checks: list[Check]

    @property
    def failures(self) -> list[Check]:
        return [check for check in self.checks if not check.passed]

    @property
    def passed(self) -> bool:
        return not self.failures

    def __repr__(self) -> str:
        """Short, since a failed assertion prints it."""
        return f"<Run of {self.scenario.name}: {len(self.failures)} of {len(self.checks)} checks failed>"


def simulate(
    scenario: Scenario, engine: str | Engine = "cpython", on_progress: Callable[[float], None] | None = None
) -> Run:
    """Run a scenario to its end, and check the safety rules and its own expectations.

    `engine` is "cpython", "micropython" or "pico". `on_progress` is called with the share that is done.
    """
    if not isinstance(scenario, Scenario):
        raise TypeError(f"simulate() takes what load_scenario() returns, not a {type(scenario).__name__}")
    if not isinstance(engine, Engine):
        with start_engine(engine, scenario.profile) as started:
            return simulate(scenario, started, on_progress)
    trace = _record(scenario, engine, on_progress)
    checks = check_safety(scenario, trace)
    checks += [check_expectation(each, scenario, trace) for each in scenario.expectations]
    return Run(scenario, trace, alarm_events(trace), checks + engine.checks())


def without_the_hold(run: Run) -> Run | None:
    """The same fire with nobody pressing PRESET, if this run had the margin hold engaged."""
    if not np.nan_to_num(run.trace["margin_hold"]).any():
        return None
    events = tuple(
        replace(event, press="") if event.press == "preset" else event for event in run.scenario.events
    )
    return simulate(replace(run.scenario, events=events, expectations=()))


def reworded(checks: list[Check], run: Run, display: Display) -> list[Check]:
    """A run's checks, in other units. Only those of a signal have any."""
    signals = [each for each in run.scenario.expectations if isinstance(each, SignalExpectation)]
    judge = partial(check_expectation, scenario=run.scenario, trace=run.trace)
    others = {judge(each): judge(each, display=display) for each in signals}
    return [others.get(check, check) for check in checks]


def _record(scenario: Scenario, engine: Engine, on_progress: Callable[[float], None] | None) -> Trace:
    plant = Plant(scenario.profile, scenario.deviations, replace(scenario.start), scenario.seed)
    settings = scenario.profile.settings()
    director = Director(scenario.events, plant, {key: settings.get(key) for key in OPERATOR_KEYS}, engine.set)
    rows = TraceBuilder(
        {
            "time_s": STEP_S,
            **{name: k for columns in SOURCES for name, (_, k) in columns.items()},
            **OPERATOR_COLUMNS,
            **CIRCUIT_COLUMNS,
        }
    )

    # The clock wraps when the tick-wrap fault says, or else early in the run.
    wrap_s = next((event.at_s for event in scenario.events if event.fault == "tick-wrap"), 5.0)
    inputs = Inputs()
    downtime = Downtime(engine)
    circuit = Heartbeat() if scenario.deviations.heartbeat else None
    ticks, healthy = 0, None
    steps = step_at(scenario.duration_s) + 1
    for step in range(steps):
        for event in director.advance(step):
            downtime.strike(event, step)
        runs = downtime.runs(step)
        engine.suffer(plant.faults)
        plant.step(circuit.supplied(engine.outputs) if circuit else engine.outputs)
        if runs:
            plant.sense(inputs)
            inputs.time_ms = (step - step_at(wrap_s)) * TICK_MS & TIME_MASK
            inputs.acknowledge = director.pressed("acknowledge", step)
            inputs.confirm = director.pressed("confirm", step)
            inputs.preset = director.pressed("preset", step)
            engine.tick(inputs)
            ticks += 1
        outputs = engine.outputs
        if circuit:
            circuit.step(engine.heartbeat(ticks))
            outputs, healthy = circuit.supplied(outputs), int(circuit.healthy)
        operator = (MODES.index(plant.world.mode), *director.parameters.values())
        rows.add(
            (
                step,
                *read_status(engine.status),
                *read_outputs(outputs),
                *read_truth(plant.truth),
                *operator,
                healthy,
            )
        )
        if on_progress and step % 20 == 0:
            on_progress(step / steps)
    trace = rows.finish()
    trace["time_s"] = np.round(trace["time_s"], 3)  # so that 0.35 is the 0.35 that a user types
    for name in _CODED:
        trace[name] = cast(Column, trace[name].astype(np.int64))
    return with_options_last(_with_true_ratios(trace))


def _with_true_ratios(trace: Trace) -> Trace:
    flow = np.where(trace["true_flow_lps"] > 0.01, trace["true_flow_lps"], np.nan)
    trace["true_expansion"] = 1 + trace["true_air_lps"] / flow
    trace["true_concentrate_pct"] = 100 * trace["true_concentrate_lps"] / flow
    trace["true_margin_kpa"] = trace["true_limit_kpa"] - trace["true_p_out_kpa"]
    return trace
