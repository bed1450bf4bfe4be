"""The control targets that a scenario can ask to be held to."""

from math import ceil

import numpy as np

from foamsim.scenario.checks import Mask, between, held_for, mean_over
from foamsim.scenario.checks.facts import rows_in
from foamsim.scenario.script import Scenario
from foamsim.trace import Column, Trace, alarm_events

AIR_BAND_PCT = (0.0, 5.0)
EXPANSION_BAND_PCT = (-10.0, 10.0)
WARNING_LEAD_S = 2.0
LOSS_ALARM_S = 0.5
RIPPLED_LOSS_ALARM_S = 1.0
_SETTLING_LAGS = 4  # after which a damped transmitter is within 2 % of a change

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


def _within(values: Column, band: tuple[float, float], what: str) -> Verdict:
    if not len(values):
        return False, "never in steady flow, so nothing was judged"
    low, high = values.min(), values.max()
    return bool(
        band[0] <= low and high <= band[1]
    ), f"{low:+.1f} to {high:+.1f} % {what} (allowed {band[0]:g} to {band[1]:g})"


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
    ratio = _ratio(trace, scenario, "true_p_air_kpa", "true_p_water_kpa", rows)
    return _within(100 * (ratio - 1), AIR_BAND_PCT, "above water")


def _expansion(trace: Trace, scenario: Scenario, window: Mask) -> Verdict:
    rows = window & _settled(trace, scenario, trace["air_open"] == 1, 3.0)
    rows &= trace["true_p_air_kpa"] - trace["true_p_out_kpa"] >= 100
    expansion = 1 + _ratio(trace, scenario, "true_air_lps", "true_flow_lps", rows)
    return _within(100 * (expansion / trace["set_expansion"][rows] - 1), EXPANSION_BAND_PCT, "of the setting")


def _dosing(trace: Trace, scenario: Scenario, window: Mask) -> Verdict:
    delivering = mean_over(trace["true_concentrate_lps"], rows_in(_cycle_s(scenario))) > 0
    running = (trace["dosing_pct"] > 0) & delivering
    running &= np.append(True, np.diff(trace["air_open"]) == 0)  # air coming or going changes the flow
    rows = window & _settled(trace, scenario, running, 5.0)
    setting = trace["set_concentrate_pct"][rows]
    share_pct = 100 * _ratio(trace, scenario, "true_concentrate_lps", "true_flow_lps", rows)
    place = 100 * (share_pct - setting) / (dosing_top_pct(setting) - setting)
    return _within(place, (0.0, 100.0), "of the way up its band")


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


def _early_warning(trace: Trace, scenario: Scenario, window: Mask) -> Verdict:
    delays = _delays(trace, window, "CAVITATION_MARGIN_LOW")
    if not delays:
        return False, "cavitation was never lost, so nothing was judged"
    lead_s, least_s = -max(delays), WARNING_LEAD_S - scenario.deviations.sensor_lag_s
    return lead_s >= least_s, f"warned {lead_s:.2f} s before the loss (at least {least_s:g} s)"


def _loss_alarm(trace: Trace, scenario: Scenario, window: Mask) -> Verdict:
    delays = _delays(trace, window, "CAVITATION_LOST")
    if not delays:
        return False, "cavitation was never lost, so nothing was judged"
    plant = scenario.deviations
    most_s = (RIPPLED_LOSS_ALARM_S if plant.ripples else LOSS_ALARM_S) + plant.sensor_lag_s
    return max(delays) <= most_s, f"alarmed {max(delays):+.2f} s from the loss (at most {most_s:g} s)"


TARGETS = {
    "balance": _balance,
    "expansion": _expansion,
    "dosing": _dosing,
    "early-warning": _early_warning,
    "loss-alarm": _loss_alarm,
}
