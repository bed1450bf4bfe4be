"""What happened in a trace, in order and in words."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from foamfw.core.alarm_table import ALARMS
from foamfw.core.signals import HELD_PROVING, HOLDS, MARGIN_HOLDS
from foamsim.files.display import METRIC, Display
from foamsim.files.numerals import split_quantity
from foamsim.files.unit_names import is_us
from foamsim.scenario.events import Event
from foamsim.trace import Column, Trace, alarm_events

_ALARMS = {alarm.name: alarm for alarm in ALARMS}
_BRIEFEST_HOLD_S = 0.3


@dataclass(frozen=True)
class Moment:
    time_s: float
    kind: str  # event, plant, unit, alarm or cleared
    text: str
    clock: str = ""  # the time of day, if a recording has it


def timeline(trace: Trace, events: Iterable[Event] = (), display: Display = METRIC) -> list[Moment]:
    moments = [Moment(event.at_s, "event", _said(event, display)) for event in events]
    moments += [*_cavitation(trace), *_air(trace), *_margin_hold(trace), *_alarms(trace, display)]
    return sorted(moments, key=lambda moment: round(moment.time_s, 3))


def _said(event: Event, display: Display) -> str:
    """In the file's own words, but for a quantity that is in the other system of units."""
    said = event.said
    for text, metric, kind in event.quantities:
        if is_us(split_quantity(text)[1]) != is_us(display.unit(kind)):
            said = said.replace(f" {text}", f" {display.text(metric, kind)}", 1)
    return said


def _changes(values: Column) -> list[int]:
    return np.flatnonzero(np.diff(np.nan_to_num(values), prepend=0)).tolist()


def _cavitation(trace: Trace) -> Iterator[Moment]:
    if "true_cavitating" in trace:
        for row in _changes(trace["true_cavitating"]):
            text = "the generator cavitates" if trace["true_cavitating"][row] else "cavitation ends"
            yield Moment(trace["time_s"][row], "plant", text)


def _air(trace: Trace) -> Iterator[Moment]:
    if "air_open" not in trace or "air_held" not in trace:
        return
    time, is_open, held = trace["time_s"], trace["air_open"], trace["air_held"]
    rows = _changes(np.where(is_open == 1, -1, held))
    was_open = False
    for row, following in zip(rows, [*rows[1:], -1], strict=False):
        lasts = time[following] - time[row] > _BRIEFEST_HOLD_S and held[row] not in (0, HELD_PROVING)
        if is_open[row] == 1:
            yield Moment(time[row], "unit", "air opens")
        elif was_open or lasts:
            yield Moment(
                time[row], "unit", f"air held: {HOLDS[int(held[row])]}" if held[row] else "air shuts"
            )
        was_open = is_open[row] == 1


def _margin_hold(trace: Trace) -> Iterator[Moment]:
    for row in _changes(trace["margin_hold"]) if "margin_hold" in trace else ():
        state = MARGIN_HOLDS[int(np.nan_to_num(trace["margin_hold"][row]))]
        yield Moment(trace["time_s"][row], "unit", f"margin hold: {state}")


def _alarms(trace: Trace, display: Display) -> Iterator[Moment]:
    for event in alarm_events(trace):
        if not event.active:
            yield Moment(event.time_s, "cleared", event.alarm)
            continue
        alarm = _ALARMS[event.alarm]
        text = f"{alarm.name}: {alarm.text.removesuffix('?')}. {alarm.remedy}."
        row = min(int(np.searchsorted(trace["time_s"], event.time_s - 1e-6)), len(trace["time_s"]) - 1)
        if alarm.name.startswith("CAVITATION") and (inlet := trace["restore_inlet_kpa"][row]) > 0:
            text += f" The inlet needs {display.whole(1000 * inlet)}."
        yield Moment(event.time_s, "alarm", text)
