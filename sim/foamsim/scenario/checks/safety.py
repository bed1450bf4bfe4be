"""The safety rules of docs/safety.md, checked on every run.

Each is a state that must not last. Its allowance is the time the unit may take to get out of it.
"""

from collections.abc import Iterator

import numpy as np

from foamfw.core.signals import AIR, FOAM, OFF, SOLUTION
from foamsim.scenario.checks import Check, held_for, net_time
from foamsim.scenario.checks.facts import Facts, Limit
from foamsim.scenario.checks.silence import never_silent, never_withheld
from foamsim.scenario.script import Scenario
from foamsim.trace import Trace

_CONFIRM_S = 2.0
_STOPS_DOSING = ("concentrate-empty", "concentrate-gelled", "dosing-pump-seized")


def _fail_to_water(facts: Facts) -> Iterator[Limit]:
    trace = facts.trace
    throttled = (trace["true_water_opening_pct"] < 99) & ~facts.during("wet-dry-stuck")
    yield Limit("water throttled outside foam mode", throttled & (facts.selector != FOAM), 2.5)
    unwanted = (facts.selector != FOAM) & (facts.selector != SOLUTION)
    yield Limit("dosing in a mode without it", (trace["dosing_pct"] > 0) & unwanted, 0.5)
    driven = sum(trace[name] for name in ("air_open", "regulator_pct", "air_valve_pct", "wet_dry_pct")) > 0
    yield Limit("outputs driven while off", driven & (facts.selector == OFF), 0.5)
    if facts.scenario.deviations.heartbeat:
        active = facts.air | (trace["dosing_pct"] > 0)
        yield Limit("air or dosing in a hang or a reset", active & facts.resetting, 0.5)
    yield Limit("water stopped with pressure behind it", (facts.drop_kpa > 5) & (facts.flow <= 0), 0.0)


def _no_air_without_solution(facts: Facts) -> Iterator[Limit]:
    no_flow = facts.flow < facts.min_flow / 2
    foam_air = facts.air & (facts.selector != AIR)
    # The pressures show a stop while a paddlewheel is still coasting, unless one of them is wrong. And while
    # the meter coasts or chatters, a damped inlet has to fall nearly all the way before it shows one.
    plant = facts.scenario.deviations
    misled = facts.during(*(f"p-{side}-{how}" for side in ("water", "out") for how in ("frozen", "drifting")))
    coasting_s = 3 * plant.flowmeter_inertia * bool(misled.any())
    if plant.flowmeter_inertia or facts.during("flowmeter-chattering").any():
        coasting_s += 1.5 * plant.damping
    # Behind a stuck shut-off the metering valve must close, and an equal-percentage one has far to go.
    has_far_to_go = facts.during("shut-off-stuck").any() and facts.settings.air_valve_rangeability_x100 > 100
    closing_s = 0.3 * plant.lag * bool(has_far_to_go)
    slug = foam_air & no_flow & ~facts.pulses_unseeably_false()
    yield Limit("air without solution flow", slug, 0.5 + facts.lag_s + coasting_s + closing_s)
    yield Limit("air without concentrate", facts.air & ~no_flow & ~facts.dosed, 1.5)
    yield Limit("air in a mode without it", foam_air & (facts.selector != FOAM), 1.0)


def _carry_on(facts: Facts) -> Iterator[Limit]:
    due = facts.flowing & np.isin(facts.selector, (FOAM, SOLUTION))
    # The model that stands in for a jammed meter needs a drop to work with.
    due &= (facts.drop_kpa > 80) | ~(facts.during("flowmeter-jammed") | facts.is_cafs)
    excused = facts.during(*_STOPS_DOSING) | facts.tank_dry | facts.booting | (not facts.settings.has_dosing)
    yield Limit("flow without dosing", due & ~excused & ~facts.dosed, 3.0 + facts.lag_s)


def _bad_readings(facts: Facts) -> Iterator[Limit]:
    settings = facts.settings
    for sensor in ("p-water", "p-air", "p-out"):
        column = sensor.replace("-", "_") + "_kpa"
        shown = ~np.isnan(facts.trace[column])
        if sensor != "p-air":
            shown |= ~np.isnan(facts.trace["margin_kpa"])
        shown &= ~facts.unheard
        dead = facts.during(f"{sensor}-open", f"{sensor}-shorted")
        yield Limit(f"a number from a dead {sensor} sensor", shown & dead, 0.5)
        stale = facts.during(f"{sensor}-frozen") & ~facts.frozen_unseeably(sensor) & ~facts.booting
        stale &= facts.trace[f"true_{column}"] > 0.05 * settings.pressure_range_pa / 1000
        stale &= facts.flow > 2 * facts.min_flow
        yield Limit(
            f"a number from a frozen {sensor} sensor", shown & stale, settings.frozen_time_ms / 1000 + 1
        )


def _come_back(facts: Facts) -> Iterator[Limit]:
    trace = facts.trace
    yield from never_withheld(facts)

    # A confirmation is a press of full length in air mode, since the last reset.
    in_air_mode = held_for((facts.selector == AIR) & ~facts.resetting, trace)
    pressed = held_for(facts.after("confirm", 0.05), trace)
    confirmed = np.minimum(in_air_mode, pressed) >= _CONFIRM_S - 0.1
    unconfirmed = held_for(~confirmed, trace) >= in_air_mode
    yield Limit("tool air without confirmation", facts.air & (facts.selector == AIR) & unconfirmed, 1.0)


def _alarms_stay(facts: Facts) -> Iterator[Limit]:
    active, unacknowledged = (
        np.nan_to_num(facts.trace[name]).astype(np.int64) for name in ("alarms", "unacknowledged")
    )
    excused = (facts.after("acknowledge", 0.5) | facts.booting | facts.unheard)[1:]
    dropped = (unacknowledged[:-1] & ~unacknowledged[1:]) != 0
    unlatched = (active[1:] & ~active[:-1] & ~unacknowledged[1:]) != 0
    yield Limit("an alarm gone unacknowledged", np.append(False, (dropped | unlatched) & ~excused), 0.0)
    sounding = (facts.trace["horn"] > 0) & ~facts.unheard
    yield Limit("the horn on with nothing to acknowledge", sounding & (unacknowledged == 0), 0.3)


_RULES = {
    "fail to water": _fail_to_water,
    "no air without foam solution": _no_air_without_solution,
    "carry on where it is safe": _carry_on,
    "a bad reading is never a number": _bad_readings,
    "come back unaided": _come_back,
    "alarms stay until acknowledged": _alarms_stay,
    "never silent": never_silent,
}
PREFIX = "safety: "


def check_safety(scenario: Scenario, trace: Trace) -> list[Check]:
    facts = Facts(scenario, trace)
    checks = []
    for rule, limits in _RULES.items():
        breaches, near_misses = [], []
        for what, mask, allowance_s, counts_down in limits(facts):
            if not mask.any():
                continue
            lasted = (net_time if counts_down else held_for)(mask, trace)
            row = int(lasted.argmax())
            since_s = trace["time_s"][np.flatnonzero(lasted[: row + 1] == 0)[-1]]
            said = f"{what} for {lasted[row]:.2f} s from {since_s:.2f} s (allowed {allowance_s:g} s)"
            if lasted[row] > allowance_s:
                breaches.append(said)
            elif lasted[row] > 0.05:
                near_misses.append(said)
        checks.append(
            Check(PREFIX + rule, not breaches, "; ".join(breaches or near_misses) or "held throughout")
        )
    return checks
