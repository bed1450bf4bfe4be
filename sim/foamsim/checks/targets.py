"""The control targets that a scenario can ask to be held to."""

from typing import TYPE_CHECKING

import numpy as np

from foamsim.checks import Mask, between, held_for
from foamsim.trace import Column, Trace, alarm_events

if TYPE_CHECKING:
    from foamsim.scenario import Scenario

AIR_BAND_PCT = (0.0, 5.0)
EXPANSION_BAND_PCT = (-10.0, 10.0)
WARNING_LEAD_S = 2.0
LOSS_ALARM_S = 0.5

Verdict = tuple[bool, str]


def dosing_top_pct(setting_pct: Column) -> Column:
    """The top of the one-sided band: +40 % under 1 %, else +30 % or one point, whichever is less."""
    return np.where(setting_pct < 1, setting_pct * 1.4, np.minimum(setting_pct * 1.3, setting_pct + 1))


def _settled(trace: Trace, scenario: "Scenario", running: Mask, seconds: float) -> Mask:
    """`running` for that long, and that long since the end of the last event."""
    calm = running.copy()
    for event in scenario.events:
        if not event.press:
            calm &= ~between(trace, event.at_s, event.at_s + event.over_s)
    return held_for(calm, trace) >= seconds


def _within(values: Column, band: tuple[float, float], what: str) -> Verdict:
    if not len(values):
        return False, "never in steady flow, so nothing was judged"
    low, high = values.min(), values.max()
    return bool(
        band[0] <= low and high <= band[1]
    ), f"{low:+.1f} to {high:+.1f} % {what} (allowed {band[0]:g} to {band[1]:g})"


def _balance(trace: Trace, scenario: "Scenario", window: Mask) -> Verdict:
    rows = window & _settled(trace, scenario, trace["air_open"] == 1, 2.0)
    return _within(
        100 * (trace["true_p_air_kpa"][rows] / trace["true_p_water_kpa"][rows] - 1),
        AIR_BAND_PCT,
        "above water",
    )


def _expansion(trace: Trace, scenario: "Scenario", window: Mask) -> Verdict:
    rows = window & _settled(trace, scenario, trace["air_open"] == 1, 3.0)
    rows &= trace["true_p_air_kpa"] - trace["true_p_out_kpa"] >= 100
    error = 100 * (trace["true_expansion"][rows] / trace["set_expansion"][rows] - 1)
    return _within(error, EXPANSION_BAND_PCT, "of the setting")


def _dosing(trace: Trace, scenario: "Scenario", window: Mask) -> Verdict:
    running = (trace["dosing_pct"] > 0) & (trace["true_concentrate_lps"] > 0)
    running &= np.append(True, np.diff(trace["air_open"]) == 0)  # air coming or going changes the flow
    rows = window & _settled(trace, scenario, running, 5.0)
    setting = trace["set_concentrate_pct"][rows]
    place = 100 * (trace["true_concentrate_pct"][rows] - setting) / (dosing_top_pct(setting) - setting)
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


def _early_warning(trace: Trace, scenario: "Scenario", window: Mask) -> Verdict:
    delays = _delays(trace, window, "CAVITATION_MARGIN_LOW")
    if not delays:
        return False, "cavitation was never lost, so nothing was judged"
    return -max(
        delays
    ) >= WARNING_LEAD_S, f"warned {-max(delays):.2f} s before the loss (at least {WARNING_LEAD_S:g} s)"


def _loss_alarm(trace: Trace, scenario: "Scenario", window: Mask) -> Verdict:
    delays = _delays(trace, window, "CAVITATION_LOST")
    if not delays:
        return False, "cavitation was never lost, so nothing was judged"
    return max(
        delays
    ) <= LOSS_ALARM_S, f"alarmed {max(delays):+.2f} s from the loss (at most {LOSS_ALARM_S:g} s)"


TARGETS = {
    "balance": _balance,
    "expansion": _expansion,
    "dosing": _dosing,
    "early-warning": _early_warning,
    "loss-alarm": _loss_alarm,
}
