"""The safety rules of docs/safety.md, checked on every run.

Each is a state that must not last. Its allowance is the time the unit may take to get out of it.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from foamfw.core.signals import AIR, FOAM, OFF, SOLUTION
from foamsim.scenario.checks import SAFETY, Check, held_for, net_time
from foamsim.scenario.checks.facts import Facts, Limit
from foamsim.scenario.checks.silence import never_silent, never_withheld, unseen_faults
from foamsim.scenario.checks.throttle import throttle_in_bounds
from foamsim.scenario.checks.wording import exact, figure
from foamsim.scenario.faults import SENSORS
from foamsim.scenario.script import Scenario
from foamsim.trace import Trace

_CONFIRM_S = 2.0
_NOTHING_TIMED = "Nothing in this run came near to breaking it."
_MOST_TOLD = 2  # of the limits that a rule kept
_STOPS_DOSING = ("concentrate-empty", "concentrate-gelled", "dosing-pump-seized")


def _fail_to_water(facts: Facts) -> Iterator[Limit]:
    trace = facts.trace
    throttled = (trace["true_water_opening_pct"] < 99) & ~facts.during("wet-dry-stuck")
    yield Limit(
        "The water was throttled outside foam mode",
        throttled & (facts.selector != FOAM),
        2.5,
        "The wet/dry valve opened within {} of leaving foam mode",
    )
    unwanted = (facts.selector != FOAM) & (facts.selector != SOLUTION)
    yield Limit(
        "There was dosing in a mode without it",
        (trace["dosing_pct"] > 0) & unwanted,
        0.5,
        "Dosing stopped within {} of the selector's turn",
    )
    driven = sum(trace[name] for name in ("air_open", "regulator_pct", "air_valve_pct", "wet_dry_pct")) > 0
    yield Limit(
        "Outputs were driven with the selector off",
        driven & (facts.selector == OFF),
        0.5,
        "The outputs went off within {} of selecting off",
    )
    if facts.scenario.deviations.heartbeat:
        active = facts.air | (trace["dosing_pct"] > 0)
        yield Limit(
            "There was air or dosing in a hang or a reset",
            active & facts.resetting,
            0.5,
            "The air and the dosing stopped within {} of a hang or a reset",
        )
    yield Limit(
        "The water was stopped with pressure behind it", (facts.drop_kpa > 5) & (facts.flow <= 0), 0.0
    )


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
    yield Limit(
        "There was air without solution flow",
        slug,
        0.5 + facts.lag_s + coasting_s + closing_s,
        "The air shut within {} of the solution stopping",
    )
    yield Limit(
        "There was air without concentrate",
        facts.air & ~no_flow & ~facts.dosed,
        1.5,
        "The air shut within {} of the concentrate stopping",
    )
    yield Limit(
        "There was air in a mode without it",
        foam_air & (facts.selector != FOAM),
        1.0,
        "The air shut within {} of leaving foam mode",
    )


def _carry_on(facts: Facts) -> Iterator[Limit]:
    due = facts.flowing & np.isin(facts.selector, (FOAM, SOLUTION))
    # The model that stands in for a jammed meter needs a drop to work with.
    due &= (facts.drop_kpa > 80) | ~(facts.during("flowmeter-jammed") | facts.is_cafs)
    excused = facts.during(*_STOPS_DOSING) | facts.tank_dry | facts.booting | (not facts.settings.has_dosing)
    yield Limit(
        "There was flow without dosing",
        due & ~excused & ~facts.dosed,
        3.0 + facts.lag_s,
        "Dosing began within {} of the flow",
    )


def _bad_readings(facts: Facts) -> Iterator[Limit]:
    settings = facts.settings
    for sensor, name in SENSORS.items():
        column = sensor.replace("-", "_") + "_kpa"
        shown = ~np.isnan(facts.trace[column])
        if sensor != "p-air":
            shown |= ~np.isnan(facts.trace["margin_kpa"])
        shown &= ~facts.unheard
        dead = facts.during(f"{sensor}-open", f"{sensor}-shorted")
        yield Limit(
            f"A number was shown from the dead {name} sensor",
            shown & dead,
            0.5,
            f"The dead {name} sensor showed as unknown within {{}}",
        )
        stale = facts.during(f"{sensor}-frozen") & ~facts.frozen_unseeably(sensor) & ~facts.booting
        stale &= facts.trace[f"true_{column}"] > 0.05 * settings.pressure_range_pa / 1000
        stale &= facts.flow > 2 * facts.min_flow
        yield Limit(
            f"A number was shown from the frozen {name} sensor",
            shown & stale,
            settings.frozen_time_ms / 1000 + 1,
            f"The frozen {name} sensor showed as unknown within {{}}",
        )


def _come_back(facts: Facts) -> Iterator[Limit]:
    trace = facts.trace
    yield from never_withheld(facts)

    # A confirmation is a press of full length in air mode, since the last reset.
    in_air_mode = held_for((facts.selector == AIR) & ~facts.resetting, trace)
    pressed = held_for(facts.after("confirm", 0.05), trace)
    confirmed = np.minimum(in_air_mode, pressed) >= _CONFIRM_S - 0.1
    unconfirmed = held_for(~confirmed, trace) >= in_air_mode
    yield Limit(
        "There was tool air without confirmation",
        facts.air & (facts.selector == AIR) & unconfirmed,
        1.0,
        "The air shut within {} of selecting air mode, to wait for CONFIRM",
    )


def _alarms_stay(facts: Facts) -> Iterator[Limit]:
    active, unacknowledged = (facts.trace[name].astype(np.int64) for name in ("alarms", "unacknowledged"))
    excused = (facts.after("acknowledge", 0.5) | facts.booting | facts.unheard)[1:]
    dropped = (unacknowledged[:-1] & ~unacknowledged[1:]) != 0
    unlatched = (active[1:] & ~active[:-1] & ~unacknowledged[1:]) != 0
    yield Limit(
        "An alarm went without being acknowledged", np.append(False, (dropped | unlatched) & ~excused), 0.0
    )
    sounding = (facts.trace["horn"] > 0) & ~facts.unheard
    yield Limit(
        "The horn sounded with nothing to acknowledge",
        sounding & (unacknowledged == 0),
        0.3,
        "The horn stopped within {} of the last alarm",
    )


_RULES = {
    "fail to water": _fail_to_water,
    "no air without foam solution": _no_air_without_solution,
    "carry on where it is safe": _carry_on,
    "a bad reading is never a number": _bad_readings,
    "come back unaided": _come_back,
    "alarms stay until acknowledged": _alarms_stay,
    "never silent": never_silent,
}


def check_safety(scenario: Scenario, trace: Trace) -> list[Check]:
    facts = Facts(scenario, trace)
    blind = [f"Not judged during {fault}, which the sensors may not see." for fault in unseen_faults(facts)]
    rules = _RULES | (
        {"the throttle stays in bounds": throttle_in_bounds} if scenario.profile.holds_margin else {}
    )
    return [
        _check(rule, limits(facts), blind * (limits is never_silent), facts) for rule, limits in rules.items()
    ]


def _check(rule: str, limits: Iterable[Limit], excuses: list[str], facts: Facts) -> Check:
    """A rule that is kept is told by the alarms that kept it, or else by the limits it came closest to."""
    time_s = facts.trace["time_s"]
    breaches: list[str] = []
    closest: list[tuple[bool, float, str]] = []
    for limit in limits:
        if not limit.holds.any():
            continue
        lasted = (net_time if limit.counts_down else held_for)(limit.holds, facts.trace)
        row = int(lasted.argmax())
        if lasted[row] > limit.allowance_s:
            since_s = time_s[np.flatnonzero(lasted[: row + 1] == 0)[-1]]
            said = f"{limit.broken} for {{}}, starting at {since_s:.2f} s"
            breaches.append(_sentence(said, lasted[row], limit))
            continue
        ended = limit.holds[:-1] & ~limit.holds[1:]
        alarmed = ended & facts.alarmed[1:] & bool(limit.told)
        if took_s := lasted[:-1][alarmed if alarmed.any() else ended].max(initial=0):
            said = _sentence(limit.told if alarmed.any() else limit.kept, took_s, limit)
            closest.append((bool(alarmed.any()), took_s / limit.allowance_s, said))
    kept = [said for *_, said in sorted(closest, reverse=True)[:_MOST_TOLD]]
    return Check(SAFETY + rule, not breaches, " ".join((breaches or kept) + excuses) or _NOTHING_TIMED)


def _sentence(said: str, took_s: float, limit: Limit) -> str:
    took = f"{figure(took_s, 2, limit.allowance_s)} s"
    return f"{said.format(took)} ({exact(round(limit.allowance_s, 3))} s allowed)."
