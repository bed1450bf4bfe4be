"""Judging a scenario's [[expect]] entries."""

from math import inf

import numpy as np

from foamsim.scenario.checks import Check, between
from foamsim.scenario.checks.targets import TARGETS
from foamsim.scenario.checks.wording import allowed, spread
from foamsim.scenario.script import (
    AlarmExpectation,
    Expectation,
    Scenario,
    SignalExpectation,
    TargetExpectation,
)
from foamsim.trace import AlarmEvent, Trace, alarm_events
from foamsim.trace.meanings import describe


def check_expectation(expected: Expectation, scenario: Scenario, trace: Trace) -> Check:
    whole_run = expected.from_s == 0 and expected.to_s == scenario.duration_s
    when = "" if whole_run else f"{_span(expected).capitalize()}: "
    if isinstance(expected, AlarmExpectation):
        return _alarm(expected, trace)
    if isinstance(expected, SignalExpectation):
        return _signal(expected, trace, when)
    assert isinstance(expected, TargetExpectation)
    passed, detail = TARGETS[expected.target](trace, scenario, between(trace, expected.from_s, expected.to_s))
    return Check(f"{expected.target} {_span(expected)}", bool(passed), when + detail)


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
    seen, any_of, span = matching(expected, alarm_events(trace)), expected.any_of, _span(expected)
    verb, did = ("raised", "came") if expected.active else ("cleared", "cleared")
    subject = " or ".join(any_of) if 0 < len(any_of) < 3 else "an alarm" if any_of else "no alarm"
    but = f" but {' or '.join(expected.ignored)}" * bool(expected.ignored)
    if seen:
        due = f"expected {span}" if any_of else f"none{but} allowed {span}"
        detail = f"{seen[0].alarm} {did} at {seen[0].time_s:g} s ({due})."
    elif any_of:
        detail = f"{' or '.join(any_of)} never {did} {span}, when it was expected to."
    else:
        detail = f"No alarm{but} {did} {span}, as expected."
    return Check(f"{subject}{but} {verb} {span}", bool(seen) == bool(any_of), detail)


def _signal(expected: SignalExpectation, trace: Trace, when: str) -> Check:
    values = trace[expected.signal][between(trace, expected.from_s, expected.to_s)]
    bounds = [f"at least {expected.low:g}"] * (expected.low > -inf)
    bounds += [f"at most {expected.high:g}"] * (expected.high < inf)
    name = f"{expected.signal} {' and '.join(bounds)} {_span(expected)}"
    label, unit, states = describe(expected.signal)
    if not len(values) or np.isnan(values).any():
        return Check(name, False, f"{when}{label} could not be judged, as it was not always known.")
    low, high = values.min(), values.max()
    if states:
        seen = " and ".join(states[int(each)] for each in np.unique(values))
        wanted = [word for each, word in enumerate(states) if expected.low <= each <= expected.high]
        found = f"{seen} (must be {' or '.join(wanted) or 'a value that it cannot take'})"
    else:
        decimals = 0 if max(abs(low), abs(high)) >= 100 else 2
        found = spread(low, high, decimals, expected.low, expected.high) + unit
        found += " " + allowed(expected.low, expected.high, unit)
    return Check(name, bool(expected.low <= low and high <= expected.high), f"{when}{label} {found}.")
