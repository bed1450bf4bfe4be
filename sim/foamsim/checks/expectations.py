"""A scenario's [[expect]] entries."""

from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from foamfw.core.alarm_table import ALARMS
from foamsim.checks import Check, between
from foamsim.checks.targets import TARGETS
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range
from foamsim.files.toml import Table, choice, flag
from foamsim.trace import AlarmEvent, Trace, alarm_events
from foamsim.trace.columns import SIMULATED_COLUMNS

if TYPE_CHECKING:
    from foamsim.scenario import Scenario

_ALARM_NAMES = [alarm.name for alarm in ALARMS]
_NUMBER = Range(-1e9, 1e9)


@dataclass(frozen=True)
class _Window:
    from_s: float
    to_s: float

    @property
    def span(self) -> str:
        return f"from {self.from_s:g} to {self.to_s:g} s"


@dataclass(frozen=True)
class _Target(_Window):
    target: str

    def check(self, trace: Trace, scenario: "Scenario") -> Check:
        passed, detail = TARGETS[self.target](trace, scenario, between(trace, self.from_s, self.to_s))
        return Check(f"{self.target} {self.span}", bool(passed), detail)


@dataclass(frozen=True)
class AlarmExpectation(_Window):
    any_of: tuple[str, ...]  # empty for no alarm at all
    active: bool
    ignored: tuple[str, ...] = ()

    def seen(self, events: list[AlarmEvent]) -> list[AlarmEvent]:
        return [
            event
            for event in events
            if self.from_s <= event.time_s <= self.to_s
            and event.active == self.active
            and event.alarm in (self.any_of or _ALARM_NAMES)
            and event.alarm not in self.ignored
        ]

    def check(self, trace: Trace, scenario: "Scenario") -> Check:
        seen = self.seen(alarm_events(trace))
        verb = "raised" if self.active else "cleared"
        detail = f"{seen[0].alarm} {verb} at {seen[0].time_s:g} s" if seen else f"none {verb}"
        subject = (
            " or ".join(self.any_of)
            if 0 < len(self.any_of) < 3
            else "an alarm"
            if self.any_of
            else "no alarm"
        )
        if self.ignored:
            subject += f" but {' or '.join(self.ignored)}"
        return Check(f"{subject} {verb} {self.span}", bool(seen) == bool(self.any_of), detail)


@dataclass(frozen=True)
class _Signal(_Window):
    signal: str
    low: float
    high: float

    def check(self, trace: Trace, scenario: "Scenario") -> Check:
        values = trace[self.signal][between(trace, self.from_s, self.to_s)]
        bounds = [f"at least {self.low:g}"] * (self.low > -inf) + [f"at most {self.high:g}"] * (
            self.high < inf
        )
        name = f"{self.signal} {' and '.join(bounds)} {self.span}"
        if not len(values) or np.isnan(values).any():
            return Check(name, False, "unknown for some or all of that time")
        low, high = values.min(), values.max()
        return Check(name, bool(self.low <= low and high <= self.high), f"{low:.4g} to {high:.4g}")


Expectation = _Target | AlarmExpectation | _Signal


def _alarm_names(given: object) -> tuple[str, ...]:
    if given == []:
        raise InputError('name an alarm, or "none"')
    if isinstance(given, list):
        return tuple(map(choice("alarm", _ALARM_NAMES), given))
    name = choice("alarm", [*_ALARM_NAMES, "none"])(given)
    return () if name == "none" else (name,)


def read_expectation(table: Table, duration_s: float) -> Expectation:
    table.allow(("from", "to", "target", "alarm", "active", "except", "signal", "min", "max"))
    from_s = table.get("from", Range(0, duration_s, "s").parse, 0.0)
    to_s = table.get("to", Range(from_s, duration_s, "s").parse, duration_s)
    if "target" in table:
        table.allow(("from", "to", "target"))
        return _Target(from_s, to_s, table.require("target", choice("target", TARGETS)))
    if "alarm" in table:
        names = table.require("alarm", _alarm_names)
        table.allow(("from", "to", "alarm", "active") + ("except",) * (not names))
        ignored = table.get("except", _alarm_names, ())
        return AlarmExpectation(from_s, to_s, names, table.get("active", flag, True), ignored)
    if "signal" not in table:
        raise table.error("target", "missing; an expectation needs a target, an alarm or a signal")
    table.allow(("from", "to", "signal", "min", "max"))
    if "min" not in table and "max" not in table:
        raise table.error("min", "missing; a signal needs a min, a max or both")
    signal = table.require("signal", choice("signal", SIMULATED_COLUMNS))
    return _Signal(
        from_s, to_s, signal, table.get("min", _NUMBER.parse, -inf), table.get("max", _NUMBER.parse, inf)
    )
