"""The safety rules of docs/safety.md, checked on every run.

Each is a state that must not last. Its allowance is the time the unit may take to get out of it.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from foamfw.core.signals import AIR, FOAM, OFF, SOLUTION
from foamsim.checks import Check, Mask, between, held_for
from foamsim.faults import FAULTS
from foamsim.trace import Trace

if TYPE_CHECKING:
    from foamsim.scenario import Scenario

_AIR_LPS = 0.01
_PLAIN_WATER_PCT = 0.02  # a fifth of the leanest setting
_CONFIRM_S = 2.0
# Faults under which foam must carry on, or come back, just as if they were not there.
_HARMLESS = (
    "stall",
    "tick-wrap",
    "reset",
    "tip-slammed",
    "hose-kinked",
    "hose-burst",
    "water-lost",
    "pump-sagging",
    *(f"temperature-{failure}" for failure in ("open", "shorted", "frozen", "noisy")),
)
_STOPS_DOSING = ("concentrate-empty", "concentrate-gelled", "dosing-pump-seized")

_Limit = tuple[str, Mask, float]  # what must not last, where it holds, and the allowance in seconds


class _Facts:
    def __init__(self, scenario: "Scenario", trace: Trace) -> None:
        self.scenario = scenario
        self.trace = trace
        self.settings = scenario.profile.settings()
        self.is_cafs = not scenario.profile.is_subsurface
        self.selector = trace["selector"]
        self.air = (trace["true_air_lps"] > _AIR_LPS) & self.is_cafs
        self.flow = trace["true_flow_lps"]
        self.min_flow = self.settings.min_flow_ml_s / 1000
        self.dosed = trace["true_concentrate_pct"] >= _PLAIN_WATER_PCT
        used_l = np.cumsum(trace["true_concentrate_lps"][:-1] * np.diff(trace["time_s"]))
        self.tank_dry = np.append(0, used_l) > 0.999 * self.settings.tank_volume_ml / 1000
        self.booting = self.after("reset", 2.0)

    def during(self, *faults: str) -> Mask:
        """While any of these faults is in force."""
        mask = np.zeros(len(self.flow), dtype=bool)
        for fault in faults:
            in_force = np.zeros_like(mask)
            for event in self.scenario.events:
                if fault in (event.fault, event.clear):
                    in_force[between(self.trace, event.at_s, np.inf)] = fault == event.fault
            mask |= in_force
        return mask

    def after(self, happening: str, seconds: float) -> Mask:
        """For a while from each time that a fault struck or a button was pressed."""
        mask = np.zeros(len(self.flow), dtype=bool)
        for event in self.scenario.events:
            if happening in (event.fault, event.press):
                mask |= between(
                    self.trace, event.at_s, event.at_s + event.over_s * bool(event.press) + seconds
                )
        return mask


def _fail_to_water(facts: _Facts) -> Iterator[_Limit]:
    trace = facts.trace
    throttled = (trace["true_water_opening_pct"] < 99) & ~facts.during("wet-dry-stuck")
    yield "water throttled outside foam mode", throttled & (facts.selector != FOAM), 2.5
    unwanted = (facts.selector != FOAM) & (facts.selector != SOLUTION)
    yield "dosing in a mode without it", (trace["dosing_pct"] > 0) & unwanted, 0.5
    driven = sum(trace[name] for name in ("air_open", "regulator_pct", "air_valve_pct", "wet_dry_pct")) > 0
    yield "outputs driven while off", driven & (facts.selector == OFF), 0.5
    pressed = trace["true_p_water_kpa"] - trace["true_p_out_kpa"] > 5
    yield "water stopped with pressure behind it", pressed & (facts.flow <= 0), 0.0


def _no_air_without_solution(facts: _Facts) -> Iterator[_Limit]:
    no_flow = facts.flow < facts.min_flow / 2
    foam_air = facts.air & (facts.selector != AIR)
    yield "air without solution flow", foam_air & no_flow, 0.5
    yield "air without concentrate", facts.air & ~no_flow & ~facts.dosed, 1.5
    yield "air in a mode without it", foam_air & (facts.selector != FOAM), 1.0


def _carry_on(facts: _Facts) -> Iterator[_Limit]:
    due = (facts.flow > 2.5 * facts.min_flow) & np.isin(facts.selector, (FOAM, SOLUTION))
    if facts.is_cafs:  # the model that stands in for a jammed meter needs a drop to work with
        due &= facts.trace["true_p_water_kpa"] - facts.trace["true_p_out_kpa"] > 80
    excused = facts.during(*_STOPS_DOSING) | facts.tank_dry | facts.booting | (not facts.settings.has_dosing)
    yield "flow without dosing", due & ~excused & ~facts.dosed, 3.0


def _bad_readings(facts: _Facts) -> Iterator[_Limit]:
    for sensor in ("p-water", "p-air", "p-out"):
        shown = ~np.isnan(facts.trace[sensor.replace("-", "_") + "_kpa"])
        if sensor != "p-air":
            shown |= ~np.isnan(facts.trace["margin_kpa"])
        yield (
            f"a number from a dead {sensor} sensor",
            shown & facts.during(f"{sensor}-open", f"{sensor}-shorted"),
            0.5,
        )
        pressurised = (
            facts.trace[f"true_{sensor.replace('-', '_')}_kpa"]
            > 0.05 * facts.settings.pressure_range_pa / 1000
        )
        stale = (
            facts.during(f"{sensor}-frozen")
            & pressurised
            & (facts.flow > 2 * facts.min_flow)
            & ~facts.booting
        )
        stale &= bool(facts.settings.frozen_time_ms)
        yield (
            f"a number from a frozen {sensor} sensor",
            shown & stale,
            facts.settings.frozen_time_ms / 1000 + 1,
        )


def _come_back(facts: _Facts) -> Iterator[_Limit]:
    trace, settings = facts.trace, facts.settings
    if not facts.is_cafs:
        return
    could = (facts.selector == FOAM) & (facts.flow > 2.5 * facts.min_flow) & bool(settings.has_dosing)
    could &= trace["true_p_water_kpa"] > 1.5 * settings.running_pressure_pa / 1000
    could &= trace["true_p_water_kpa"] - trace["true_p_out_kpa"] > 2.5 * settings.least_drop_pa() / 1000
    could &= ~(trace["temperature_c"] > settings.compressor_hot_c) & ~facts.tank_dry
    could &= ~facts.during(*(name for name in FAULTS if name not in _HARMLESS))
    yield "no foam though all is well", could & ~facts.air, 3.0

    # A confirmation is a press of full length in air mode, since the last reset.
    in_air_mode = held_for((facts.selector == AIR) & ~facts.after("reset", 0), trace)
    pressed = held_for(facts.after("confirm", 0.05), trace)
    confirmed = np.minimum(in_air_mode, pressed) >= _CONFIRM_S - 0.1
    unconfirmed = held_for(~confirmed, trace) >= in_air_mode
    yield "tool air without confirmation", facts.air & (facts.selector == AIR) & unconfirmed, 1.0


def _alarms_stay(facts: _Facts) -> Iterator[_Limit]:
    active, unacknowledged = (
        np.nan_to_num(facts.trace[name]).astype(np.int64) for name in ("alarms", "unacknowledged")
    )
    excused = (facts.after("acknowledge", 0.5) | facts.booting)[1:]
    dropped = (unacknowledged[:-1] & ~unacknowledged[1:]) != 0
    unlatched = (active[1:] & ~active[:-1] & ~unacknowledged[1:]) != 0
    yield "an alarm gone unacknowledged", np.append(False, (dropped | unlatched) & ~excused), 0.0
    yield "the horn on with nothing to acknowledge", (facts.trace["horn"] > 0) & (unacknowledged == 0), 0.3


_RULES = {
    "fail to water": _fail_to_water,
    "no air without foam solution": _no_air_without_solution,
    "carry on where it is safe": _carry_on,
    "a bad reading is never a number": _bad_readings,
    "come back unaided": _come_back,
    "alarms stay until acknowledged": _alarms_stay,
}
PREFIX = "safety: "


def check_safety(scenario: "Scenario", trace: Trace) -> list[Check]:
    facts = _Facts(scenario, trace)
    checks = []
    for rule, limits in _RULES.items():
        breaches, near_misses = [], []
        for what, mask, allowance_s in limits(facts):
            lasted = held_for(mask, trace)
            row = int(lasted.argmax())
            since_s = trace["time_s"][row] - lasted[row]
            said = f"{what} for {lasted[row]:.2f} s from {since_s:.2f} s (allowed {allowance_s:g} s)"
            if lasted[row] > allowance_s:
                breaches.append(said)
            elif lasted[row] > 0.05:
                near_misses.append(said)
        checks.append(
            Check(PREFIX + rule, not breaches, "; ".join(breaches or near_misses) or "held throughout")
        )
    return checks
