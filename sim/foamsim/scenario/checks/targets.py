"""The control targets that a scenario can ask to be held to."""

from collections.abc import Callable
from math import ceil

import numpy as np

from foamsim.scenario.checks import Mask, between, held_for, mean_over
from foamsim.scenario.checks.facts import rows_in
from foamsim.scenario.checks.wording import allowed, exact, figure, first_outside, spread
from foamsim.scenario.script import Scenario
from foamsim.trace import Column, Trace, alarm_events

AIR_BAND_PCT = (0.0, 5.0)
EXPANSION_BAND_PCT = (-10.0, 10.0)
METERED_BAND_PCT = (-5.0, 5.0)  # with an air meter
WARNING_LEAD_S = 2.0
LOSS_ALARM_S = 0.5
RIPPLED_LOSS_ALARM_S = 1.0
_SETTLING_LAGS = 4  # after which a damped transmitter is within 2 % of a change

_UNSTEADY = "{} could not be judged, as the flow was never steady for long enough."
_NEVER_LOST = "The {} could not be judged, as cavitation never ended."

Verdict = tuple[bool, str]


def dosing_top_pct(setting_pct: Column) -> Column:
    """The top of the one-sided band: +40 % under 1 %, else +30 % or one point, whichever is less."""
    return np.where(setting_pct < 1, setting_pct * 1.4, np.minimum(setting_pct * 1.3, setting_pct + 1))


def _settled(trace: Trace, scenario: Scenario, running: Mask, seconds: float) -> Mask:
    """`running` for that long, and that long since the end of the last event. Means and lag add to it."""
    calm, lag_s = running.copy(), scenario.deviations.sensor_lag_s
    for event in scenario.events:
        if not event.press:
            calm &= ~between(trace, event.at_s, event.at_s + event.over_s)
    return held_for(calm, trace) >= seconds + 2 * _cycle_s(scenario) + _SETTLING_LAGS * lag_s


def _within(found: str, values: Column, time_s: Column, band: tuple[float, float], limits: str) -> Verdict:
    outside = time_s[(values < band[0]) | (values > band[1]) | np.isnan(values)]
    return not len(outside), f"{found} {limits}.{first_outside(outside)}"


def _by_setting(settings: Column, what: str, judge: Callable[[Mask, float], Verdict]) -> Verdict:
    """Each setting has its own band. If any is missed, only those are told."""
    if not len(settings):
        return False, _UNSTEADY.format(what)
    verdicts = [judge(settings == each, each) for each in dict.fromkeys(settings.tolist())]
    missed = [said for passed, said in verdicts if not passed]
    return not missed, " ".join(missed or [said for _, said in verdicts])


def _cycle_s(scenario: Scenario) -> float:
    """How long the plant takes to go through its hunting, its strokes or its valve's shaking; else 0."""
    plant = scenario.deviations
    rates_hz = [plant.hunting_rate] * bool(plant.hunting) + [plant.dosing_strokes] * bool(
        plant.dosing_strokes
    )
    rates_hz += [1.0] * bool(scenario.profile.settings().air_valve_stiction_permille)
    return max((ceil(rate_hz) / rate_hz for rate_hz in rates_hz), default=0.0)


def _ratio(trace: Trace, scenario: Scenario, top: str, bottom: str, rows: Mask) -> Column:
    """On a rough plant it is the ratio of their means over a cycle, as no unit can hold it within one."""
    cycle = rows_in(_cycle_s(scenario))
    # A triangle two cycles long also takes out the rhythms whose period is another.
    upper, lower = (mean_over(mean_over(trace[name], cycle), cycle) for name in (top, bottom))
    return upper[rows] / lower[rows]


def _balance(trace: Trace, scenario: Scenario, window: Mask) -> Verdict:
    rows = window & _settled(trace, scenario, trace["air_open"] == 1, 2.0)
    if not rows.any():
        return False, _UNSTEADY.format("The air pressure")
    ratio = _ratio(trace, scenario, "true_p_air_kpa", "true_p_water_kpa", rows)
    above = 100 * (ratio - 1)
    low, high = above.min(), above.max()
    if low >= 0:
        found = f"{spread(low, high, 1, *AIR_BAND_PCT)} % above"
    elif high <= 0:
        found = f"{spread(-high, -low, 1, 0)} % below"
    else:
        found = f"{figure(-low, 1, 0)} % below to {figure(high, 1, *AIR_BAND_PCT)} % above"
    limits = allowed(*AIR_BAND_PCT, " % above")
    return _within(f"Air pressure {found} the water's", above, trace["time_s"][rows], AIR_BAND_PCT, limits)


def _expansion(trace: Trace, scenario: Scenario, window: Mask) -> Verdict:
    band_pct, settling_s = (
        (METERED_BAND_PCT, 10.0) if scenario.profile.meters_air else (EXPANSION_BAND_PCT, 3.0)
    )
    rows = window & _settled(trace, scenario, trace["air_open"] == 1, settling_s)
    rows &= trace["true_p_air_kpa"] - trace["true_p_out_kpa"] >= 100
    expansion = 1 + _ratio(trace, scenario, "true_air_lps", "true_flow_lps", rows)

    def judge(part: Mask, setting: float) -> Verdict:
        low, high = (setting * (1 + edge / 100) for edge in band_pct)
        values = expansion[part]
        found = f"Expansion {spread(values.min(), values.max(), 1, low, high)}, set to {setting:g}"
        return _within(found, values, trace["time_s"][rows][part], (low, high), allowed(low, high))

    return _by_setting(trace["set_expansion"][rows], "The expansion", judge)


def _dosing(trace: Trace, scenario: Scenario, window: Mask) -> Verdict:
    delivering = mean_over(trace["true_concentrate_lps"], rows_in(_cycle_s(scenario))) > 0
    running = (trace["dosing_pct"] > 0) & delivering
    running &= np.append(True, np.diff(trace["air_open"]) == 0)  # air coming or going changes the flow
    rows = window & _settled(trace, scenario, running, 5.0)
    share_pct = 100 * _ratio(trace, scenario, "true_concentrate_lps", "true_flow_lps", rows)

    def judge(part: Mask, setting: float) -> Verdict:
        band = (setting, float(dosing_top_pct(np.array(setting))))
        values = share_pct[part]
        found = f"Concentrate {spread(values.min(), values.max(), 2, *band)} %"
        return _within(found, values, trace["time_s"][rows][part], band, allowed(*band, " %"))

    return _by_setting(trace["set_concentrate_pct"][rows], "The concentrate", judge)


def _delays(trace: Trace, window: Mask, alarm: str) -> list[float]:
    """For each loss of cavitation, when the alarm came relative to it; infinite if it never did."""
    losses = trace["time_s"][1:][(np.diff(trace["true_cavitating"]) < 0) & window[1:]]
    events = [event for event in alarm_events(trace) if event.alarm == alarm]
    delays = []
    for loss in losses:
        before = [event for event in events if event.time_s <= loss]
        raised = before[-1:] if before and before[-1].active else events[len(before) :][:1]
        delays.append(raised[0].time_s - loss if raised else np.inf)
    return delays


def _came(delay_s: float, limit_s: float) -> str:
    if delay_s == np.inf:
        return "never came for a loss of cavitation"
    side = "after" if delay_s > 0 else "before"
    return f"came {figure(abs(delay_s), 2, abs(limit_s))} s {side} cavitation ended"


def _early_warning(trace: Trace, scenario: Scenario, window: Mask) -> Verdict:
    delays = _delays(trace, window, "CAVITATION_MARGIN_LOW")
    if not delays:
        return False, _NEVER_LOST.format("warning")
    lead_s, least_s = -max(delays), WARNING_LEAD_S - scenario.deviations.sensor_lag_s
    needed = f"(at least {exact(round(least_s, 3))} s before is needed)"
    return lead_s >= least_s, f"The warning {_came(-lead_s, -least_s)} {needed}."


def _loss_alarm(trace: Trace, scenario: Scenario, window: Mask) -> Verdict:
    delays = _delays(trace, window, "CAVITATION_LOST")
    if not delays:
        return False, _NEVER_LOST.format("alarm")
    plant = scenario.deviations
    most_s = (RIPPLED_LOSS_ALARM_S if plant.ripples else LOSS_ALARM_S) + plant.sensor_lag_s
    said = f"The alarm {_came(max(delays), most_s)} (up to {exact(round(most_s, 3))} s after is allowed)."
    return max(delays) <= most_s, said


TARGETS = {
    "balance": _balance,
    "expansion": _expansion,
    "dosing": _dosing,
    "early-warning": _early_warning,
    "loss-alarm": _loss_alarm,
}
