"""Judging a scenario's [[expect]] entries."""

from dataclasses import replace
from math import inf

import numpy as np

from foamsim.files.display import METRIC, Display
from foamsim.scenario.checks import Check, Mask, between
from foamsim.scenario.checks.targets import TARGETS
from foamsim.scenario.checks.wording import allowed, first_outside, spread
from foamsim.scenario.script import (
    AlarmExpectation,
    Expectation,
    Scenario,
    SignalExpectation,
    TargetExpectation,
)
from foamsim.trace import AlarmEvent, Column, Trace, alarm_events
from foamsim.trace.meanings import describe, kind_of


def check_expectation(
    expected: Expectation, scenario: Scenario, trace: Trace, display: Display = METRIC
) -> Check:
    whole_run = expected.from_s == 0 and expected.to_s == scenario.duration_s
    when = "" if whole_run else f"{_span(expected).capitalize()}: "
    if isinstance(expected, AlarmExpectation):
        return _alarm(expected, trace)
    if isinstance(expected, SignalExpectation):
        return _signal(expected, trace, when, display)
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
    events = alarm_events(trace)
    seen, any_of, span = matching(expected, events), expected.any_of, _span(expected)
    verb, did = ("raised", "came") if expected.active else ("cleared", "cleared")
    subject = " or ".join(any_of) if 0 < len(any_of) < 3 else "an alarm" if any_of else "no alarm"
    but = f" but {' or '.join(expected.ignored)}" * bool(expected.ignored)
    if seen:
        due = f"expected {span}" if any_of else f"none{but} allowed {span}"
        detail = f"{seen[0].alarm} {did} at {seen[0].time_s:g} s ({due})."
    elif not any_of:
        detail = f"No new alarm{but} {did} {span}, as expected."
    elif missed := matching(replace(expected, from_s=0, to_s=inf), events):
        detail = f"{missed[0].alarm} {did} at {missed[0].time_s:g} s, but was expected {span}."
    else:
        detail = f"{' or '.join(any_of)} never {did}, but was expected to {span}."
    return Check(f"{subject}{but} {verb} {span}", bool(seen) == bool(any_of), detail)


def _signal(expected: SignalExpectation, trace: Trace, when: str, display: Display) -> Check:
    rows = between(trace, expected.from_s, expected.to_s)
    values, time_s = trace[expected.signal][rows], trace["time_s"][rows]
    bounds = [f"at least {expected.low:g}"] * (expected.low > -inf)
    bounds += [f"at most {expected.high:g}"] * (expected.high < inf)
    name = f"{expected.signal} {' and '.join(bounds)} {_span(expected)}"
    label, unit, states = describe(expected.signal)
    unknown_s = time_s[np.isnan(values)]
    if len(unknown_s) == len(values):
        return Check(name, False, f"{when}{label} could not be judged, as the run has no value for it then.")
    if len(unknown_s):
        gap = spread(unknown_s[0], unknown_s[-1], 2)
        return Check(name, False, f"{when}{label} could not be judged, as it was unknown at {gap} s.")

    outside = (values < expected.low) | (values > expected.high)
    if states:
        found = _states(states, values, time_s, outside, expected)
    else:
        kind = kind_of(expected.signal)
        low, high, least, most = (
            display.value(each, kind) for each in (values.min(), values.max(), expected.low, expected.high)
        )
        if kind in display.units:
            unit, least, most = f" {display.unit(kind)}", float(f"{least:.4g}"), float(f"{most:.4g}")
        found = spread(low, high, 0 if max(-low, high) >= 100 else 2, least, most) + unit
        found += f" {allowed(least, most, unit)}.{first_outside(time_s[outside])}"
    return Check(name, not outside.any(), f"{when}{label} {found}")


def _states(
    states: tuple[str, ...], values: Column, time_s: Column, outside: Mask, expected: SignalExpectation
) -> str:
    if not outside.any():
        return f"stayed {' or '.join(states[int(each)] for each in np.unique(values))}, as expected."
    wanted = [word for each, word in enumerate(states) if expected.low <= each <= expected.high]
    must = f"it must stay {' or '.join(wanted)}" if wanted else "no state is inside min and max"
    return f"was {states[int(values[outside][0])]} at {time_s[outside][0]:.2f} s ({must})."
