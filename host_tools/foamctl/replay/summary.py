"""A replay in words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from foamctl.replay.account import coarseness, not_judged, remarks
from foamctl.replay.missing import EMPTY, GAP, MARKED, OUT_OF_RANGE, Missing
from foamctl.replay.run import Replay
from foamfw.core.alarm_table import ALARMS
from foamsim.files.display import METRIC, Display
from foamsim.report.timeline import Moment, timeline
from foamsim.trace import AlarmEvent
from foamsim.trace.meanings import kind_of

_SENSORS = {
    "SENSOR_P_WATER": "p_water_kpa",
    "SENSOR_P_AIR": "p_air_kpa",
    "SENSOR_P_OUT": "p_out_kpa",
    "SENSOR_FLOW": "flow_lps",
}
# What an alarm is judged by. Without it the alarm ends, though the trouble may not have.
_JUDGED_BY = {
    "CAVITATION_LOST": ("p_water_kpa", "p_out_kpa"),
    "CAVITATION_MARGIN_LOW": ("p_water_kpa", "p_out_kpa"),
    "INLET_PRESSURE_LOW": ("p_water_kpa",),
    "WATER_LOST": ("p_water_kpa",),
    "GENERATOR_FLOW_LOW": ("p_water_kpa", "flow_lps"),
    "AIR_IMBALANCE": ("p_water_kpa", "p_air_kpa", "flow_lps"),
}
_ALSO_JUDGED = ("SENSOR_SWAPPED", "SENSOR_MISMATCH", "SIGNAL_ROUGH")
_SUBJECTS = {
    **dict.fromkeys(("NO_CONCENTRATE", "DOSING_LIMIT", "TANK_LOW"), "Dosing"),
    **dict.fromkeys(("COMPRESSOR_LIMIT", "COMPRESSOR_HOT", "SENSOR_TEMPERATURE"), "The compressor"),
    "AIR_HELD": "The interlock",
}
_TEXTS = {alarm.name: alarm.text for alarm in ALARMS}
_RECOVERY_S = 0.4  # a sensor is believed again only after this


def findings(run: Replay, display: Display = METRIC) -> list[str]:
    """What was judged, what could not be, and what was found."""
    return [*remarks(run, display), *_missing_totals(run, display), *_verdict(run)]


def _missing_totals(run: Replay, display: Display) -> Iterator[str]:
    lengths: dict[tuple[str, str | None], list[float]] = {}
    for missing in run.missing:
        lengths.setdefault((missing.cause, missing.column), []).append(missing.to_s - missing.from_s)
    for (cause, column), each in lengths.items():
        text = f"Missing data: {_cause(cause, column)} for {round(sum(each), 2):.10g} s"
        text += f" in {len(each)} stretches." if len(each) > 1 else "."
        if cause == OUT_OF_RANGE and column:
            values = run.recording.trace[column]
            low, high = (display.text(each(values), kind_of(column)) for each in (np.nanmin, np.nanmax))
            text += f" It is plotted as recorded, from {low} to {high}."
        yield text


def _verdict(run: Replay) -> Iterator[str]:
    generator = run.profile.is_subsurface
    if run.held_back_s:
        yield f"Alarms were held back for {run.held_back_s:.1f} s, while the pump came up or the line filled."
    yield from coarseness(run)
    *subjects, last = not_judged(run)
    yield f"Not judged: {', '.join(subjects)} and {last}."
    for alarm, when in _tally(run.recorded_events).items():
        subject = _SUBJECTS.get(alarm, "That")
        is_judged = alarm in _SENSORS or alarm in _JUDGED_BY or alarm in _ALSO_JUDGED
        yield f"The unit itself recorded {alarm} {when}." + f" {subject} was not judged again." * (
            not is_judged
        )
    if run.judged_s:
        yield f"The {'margin' if generator else 'balance'} was judged for {run.judged_s:.1f} s."
    else:
        needs = "the pump up to speed" if generator else "the pump running, flow, the air open"
        yield f"NOTHING WAS JUDGED: the file never has {needs}, foam selected and the pressures known."
    raised = _tally(run.events)
    for alarm, when in raised.items():
        yield f"{alarm} was raised {when}."
    if "WATER_LOST" in raised and "mode" not in run.recording.trace:
        yield "The file has no mode column, so foam was taken to be selected even when the pump stopped."
    if run.judged_s and not raised:
        yield "The replay raised no alarm of its own." if run.recorded_events else "No alarm was raised."


def _tally(events: list[AlarmEvent]) -> dict[str, str]:
    raised: dict[str, list[float]] = {}
    for event in events:
        if event.active:
            raised.setdefault(event.alarm, []).append(event.time_s)
    return {
        alarm: f"{f'{len(times)} times, first' if len(times) > 1 else 'once,'} at {times[0]:.2f} s"
        for alarm, times in raised.items()
    }


def _cause(cause: str, column: str | None) -> str:
    return {
        GAP: "no rows",
        EMPTY: f"{column} is empty",
        MARKED: f"{column} has a mark in place of a reading",
        OUT_OF_RANGE: f"{column} is outside the sensor's range",
    }[cause]


def moments(run: Replay, most: int, display: Display = METRIC) -> list[Moment]:
    """The timeline. Where it would be longer than `most`, missing data gives way to the other alarms."""
    holes = _Holes(run.missing)
    told = [
        Moment(each.from_s, "missing", f"{_cause(each.cause, each.column)} until {each.to_s:.2f} s")
        for each in run.missing[:most]
    ]
    serious = []
    for moment in timeline(run.trace, (), display):
        alarm = moment.text.partition(":")[0]
        if alarm in _SENSORS:
            blind = moment.kind == "alarm" and holes.cover(moment.time_s, _SENSORS[alarm])
            told.append(replace(moment, text=f"{alarm}: no usable data") if blind else moment)
        elif moment.kind == "cleared" and holes.cover(moment.time_s, *_JUDGED_BY.get(alarm, ())):
            serious.append(Moment(moment.time_s, "unknown", f"{alarm}: no data to judge it by"))
        else:
            serious.append(moment)
    serious += [
        Moment(
            each.time_s,
            "recorded",
            f"{each.alarm}: {_TEXTS[each.alarm]}" if each.active else f"{each.alarm} ended",
        )
        for each in run.recorded_events
    ]
    serious.sort(key=lambda moment: moment.time_s)
    told.sort(key=lambda moment: moment.time_s)
    kept = serious[:most] + told[: max(most - len(serious), 0)]
    kept.sort(key=lambda moment: moment.time_s)
    if left_out := len(run.events) + len(run.recorded_events) + len(run.missing) - len(kept):
        kept.append(
            Moment(run.trace["time_s"][-1], "more", f"{left_out} entries are left out; --json has all")
        )
    clock = run.recording.clock
    return [replace(moment, clock=clock(float(moment.time_s))) for moment in kept] if clock else kept


class _Holes:
    def __init__(self, missing: list[Missing]) -> None:
        self._spans = {
            column: np.array([(each.from_s, each.to_s) for each in missing if each.column == column]).T.copy()
            for column in {each.column for each in missing}
        }

    def cover(self, time_s: float, *columns: str) -> bool:
        for column in self._spans.keys() & {None, *columns}:
            starts, ends = self._spans[column]
            latest = np.searchsorted(starts, time_s, side="right") - 1
            if latest >= 0 and time_s <= ends[latest] + _RECOVERY_S:
                return True
        return False
