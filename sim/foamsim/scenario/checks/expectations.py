"""Judging a scenario's [[expect]] entries."""

from math import inf

import numpy as np

from foamsim.scenario.checks import Check, between
from foamsim.scenario.checks.targets import TARGETS
from foamsim.scenario.script import (
    AlarmExpectation,
    Expectation,
    Scenario,
    SignalExpectation,
    TargetExpectation,
)
from foamsim.trace import AlarmEvent, Trace, alarm_events


def check_expectation(expected: Expectation, scenario: Scenario, trace: Trace) -> Check:
    if isinstance(expected, AlarmExpectation):
        return _alarm(expected, trace)
    if isinstance(expected, SignalExpectation):
        return _signal(expected, trace)
    assert isinstance(expected, TargetExpectation)
    passed, detail = TARGETS[expected.target](trace, scenario, between(trace, expected.from_s, expected.to_s))
    return Check(f"{expected.target} {_span(expected)}", bool(passed), detail)


def _span(expected: Expectation) -> str:
    return f"from {expected.from_s:g} to {expected.to_s:g} s"


def matching(expected: AlarmExpectation, events: list[AlarmEvent]) -> list[AlarmEvent]:
    return [
        event
        for event in events
        if expected.from_s <= event.time_s <= expected.to_s
        and event.active == expected.active
        and (event.alarm in expected.any_of or not expected.any_of)
        and event.alarm not in expected.ignored
    ]


def _alarm(expected: AlarmExpectation, trace: Trace) -> Check:
    seen, any_of = matching(expected, alarm_events(trace)), expected.any_of
    verb = "raised" if expected.active else "cleared"
    detail = f"{seen[0].alarm} {verb} at {seen[0].time_s:g} s" if seen else f"none {verb}"
    subject = " or ".join(any_of) if 0 < len(any_of) < 3 else "an alarm" if any_of else "no alarm"
    if expected.ignored:
        subject += f" but {' or '.join(expected.ignored)}"
    return Check(f"{subject} {verb} {_span(expected)}", bool(seen) == bool(any_of), detail)


def _signal(expected: SignalExpectation, trace: Trace) -> Check:
    values = trace[expected.signal][between(trace, expected.from_s, expected.to_s)]
    bounds = [f"at least {expected.low:g}"] * (expected.low > -inf)
    bounds += [f"at most {expected.high:g}"] * (expected.high < inf)
    name = f"{expected.signal} {' and '.join(bounds)} {_span(expected)}"
    if not len(values) or np.isnan(values).any():
        return Check(name, False, "unknown for some or all of that time")
    low, high = values.min(), values.max()
    return Check(name, bool(expected.low <= low and high <= expected.high), f"{low:.4g} to {high:.4g}")
