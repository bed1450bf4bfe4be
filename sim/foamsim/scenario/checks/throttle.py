"""The margin hold's rule: the throttle stays inside its bounds, and says so when it meets one."""

from collections.abc import Iterator

import numpy as np

from foamfw.core.signals import FOAM, GIVING_BACK
from foamsim.plant.parts import STEP_S
from foamsim.scenario.checks import Mask, between, held_for, mean_over
from foamsim.scenario.checks.facts import Facts, Limit, rows_in
from foamsim.trace import Column

_ENGAGE_S = 1.9
_SETTLING_S = 20.0  # after the operator or a fault has moved the pump, the hold has this long to mend it
_NOTICEABLE_S = 0.5  # of raising: less may be lost in the noise
_GIVE_BACK_S = 12.0
_NEW_HIGH = 1.002
_PUMP_FAULTS = ("water-lost", "pump-sagging", "pump-starved", "throttle-at-stop")
_MISLEADING = tuple(f"p-{side}-{how}" for side in ("water", "out") for how in ("frozen", "drifting", "noisy"))


def throttle_in_bounds(facts: Facts) -> Iterator[Limit]:
    trace, settings, plant = facts.trace, facts.settings, facts.scenario.deviations
    raising, lowering = trace["throttle_raise"] > 0, trace["throttle_lower"] > 0
    allowed, began = _engagements(facts)
    allowed &= ~facts.during(*(f"p-{side}-{how}" for side in ("water", "out") for how in ("open", "shorted")))
    yield Limit(
        "The throttle moved without the hold engaged",
        (raising | lowering) & ~allowed,
        1.0 + 2.5 * facts.after("hang", 3.5).any() * (not plant.heartbeat),
        "The throttle stopped within {} of the hold having to let go",
    )
    yield Limit("Raise and lower were on together", raising & lowering, 0.0)

    inlet_kpa, added_kpa = facts.water_kpa, trace["true_throttle_kpa"] - trace["true_throttle_kpa"][began]
    sighted = ~facts.during(*_MISLEADING, and_after_s=_SETTLING_S)
    own_doing = sighted & ~_moved_by_others(facts)
    over = inlet_kpa > settings.max_inlet_pa / 1000
    yield Limit("The hold took the inlet past max_inlet", over & (added_kpa > 0) & own_doing, 0.0)
    yield Limit(
        "Raise was on past max_inlet",
        over & raising & sighted,
        0.5 + facts.lag_s,
        "Raise went off within {} of the inlet passing max_inlet",
    )
    floor_kpa = inlet_kpa[began] * (0.99 - 2 * plant.hunting)
    under = (added_kpa < -1e-6) & (inlet_kpa < floor_kpa) & own_doing
    yield Limit("The hold lowered under the pressure at which it was engaged", under, 0.0)

    generator = facts.scenario.profile.generator()
    choked_lps = 1000 * np.vectorize(generator.choked_flow)(1000 * inlet_kpa + generator.atmosphere_pa)
    blocked = facts.during("tank-valve-closed", "throat-blocked") & (facts.flow < 0.7 * choked_lps)
    yield Limit(
        "The hold chased a shut valve or a blocked throat",
        _while_raising(blocked, raising),
        1.0 + 2 * plant.flowmeter_inertia,
        "Raise went off within {} of the flow being blocked",
    )
    yield from _fruitless(facts, raising, allowed & sighted)

    share = trace["true_margin_kpa"] / np.maximum(trace["true_limit_kpa"], 1e-9)
    short = mean_over(share, rows_in(1)) < settings.margin_target_permille / 1000 - 0.05 - plant.hunting
    yield Limit(
        "The margin stayed short of its target with no alarm",
        short
        & (np.nan_to_num(trace["margin_hold"]) > 0)
        & sighted
        & ~facts.alarmed
        & (plant.limit_gain >= 1),
        _SETTLING_S,
        "A short margin was mended within {}",
        "The alarm came within {} of the margin falling short",
    )


def _engagements(facts: Facts) -> tuple[Mask, np.ndarray]:
    """While the operator has given the hold the throttle, and for each row the row at which they last did."""
    trace = facts.trace
    pressed_s = held_for(facts.after("preset", 0), trace)
    ends = (facts.selector != FOAM) | facts.resetting | ((pressed_s > 0.1) & (pressed_s < _ENGAGE_S))
    starts = (pressed_s >= _ENGAGE_S) & (pressed_s < _ENGAGE_S + 0.3) & ~ends
    rows = np.arange(len(starts))
    began = np.maximum.accumulate(np.where(starts & ~np.roll(starts, 1), rows, 0))
    return held_for(~starts, trace) < held_for(~ends, trace), began


def _moved_by_others(facts: Facts) -> Mask:
    moved = facts.during(*_PUMP_FAULTS, and_after_s=_SETTLING_S)
    for event in facts.scenario.events:
        if "pump" in event.changes:
            moved |= between(facts.trace, event.at_s, event.at_s + event.over_s + _SETTLING_S)
    return moved


def _while_raising(mask: Mask, raising: Mask) -> Mask:
    """Each stretch of the mask, as far as its last raise."""
    stretch = np.cumsum(~mask)
    last = np.zeros(stretch[-1] + 1, dtype=int)
    np.maximum.at(last, stretch[mask & raising], np.flatnonzero(mask & raising))
    return mask & (np.arange(len(mask)) < last[stretch])


def _fruitless(facts: Facts, raising: Mask, judged: Mask) -> Iterator[Limit]:
    """Raising that has brought no new high in the true pressure, under a fault that allows none."""
    plant = facts.scenario.deviations
    swing_s = 1 / plant.hunting_rate if plant.hunting else 0.0  # until a crest shows what the pump has done
    futile = facts.during("pump-starved", "throttle-at-stop") & judged
    wasted_s = _wasted_s(facts.water_kpa, raising, facts.trace["throttle_lower"] > 0, futile)
    noticeable = wasted_s > _NOTICEABLE_S
    yield Limit(
        "The hold went on raising a pump that did not answer",
        _while_raising(noticeable, raising & (facts.trace["margin_hold"] != GIVING_BACK)),
        3.0 - _NOTICEABLE_S + 3 * facts.lag_s + swing_s,
        "Raising stopped within {} of being seen to do no good",
    )
    yield Limit(
        "The hold kept speed that had done no good",
        noticeable & facts.during("pump-starved"),
        _GIVE_BACK_S + 3 * facts.lag_s + 10 * (bool(plant.hunting) or plant.ripples),
        "Speed that did no good was given back within {}",
    )


def _wasted_s(inlet_kpa: Column, raising: Mask, lowering: Mask, futile: Mask) -> Column:
    wasted = np.zeros(len(futile))
    high_kpa = total_s = 0.0
    for row in np.flatnonzero(futile).tolist():
        if not futile[row - 1] or inlet_kpa[row] > _NEW_HIGH * high_kpa:
            high_kpa, total_s = inlet_kpa[row], 0.0
        wasted[row] = total_s = max(total_s + STEP_S * (int(raising[row]) - int(lowering[row])), 0)
    return wasted
