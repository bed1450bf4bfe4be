"""The replay itself: the control core in monitor-only mode, fed a recording."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, nan

import numpy as np

from foamctl.replay.feed import NEUTRAL, Feed, Ticks, between
from foamctl.replay.missing import Missing, check_usable, find_missing
from foamctl.replay.noise import SLOW_S, trend_times
from foamctl.replay.recording import RECORDED_ALARMS, Recording
from foamfw.core.alarm_table import SENSOR_FLOW
from foamfw.core.controller import Controller
from foamfw.core.generator.venturi import Venturi
from foamfw.core.params import SUBSURFACE
from foamfw.core.settings import Settings
from foamfw.core.signals import TIME_MASK, Inputs
from foamsim.files.errors import InputError
from foamsim.profile import Profile
from foamsim.trace import AlarmEvent, Column, Trace, alarm_events

LONGEST_H = 48


@dataclass(frozen=True)
class Replay:
    recording: Recording
    profile: Profile
    trace: Trace  # every recorded row as it was, and one more for each gap and each change of alarms
    events: list[AlarmEvent]
    missing: list[Missing]
    judged_s: float  # how long the margin or the balance was watched, with no alarm held back
    held_back_s: float  # how long alarms were held back for a start

    @property
    def recorded_events(self) -> list[AlarmEvent]:
        """The alarms that a unit's own recording holds."""
        recorded = self.recording.trace
        if RECORDED_ALARMS not in recorded:
            return []
        return alarm_events({"time_s": recorded["time_s"], "alarms": recorded[RECORDED_ALARMS]})

    @property
    def duration_s(self) -> float:
        return round(float(self.trace["time_s"][-1] - self.trace["time_s"][0]), 3)


def replay(
    recording: Recording, profile: Profile, on_progress: Callable[[float], None] | None = None
) -> Replay:
    feed = Feed(recording, profile)
    if feed.ticked_s > LONGEST_H * 3600:
        raise InputError(f"{recording.path}: longer than the limit of {LONGEST_H} hours, not counting gaps")
    check_usable(recording, feed)
    settings = Settings({**profile.values, **NEUTRAL})
    monitor = _Monitor(settings, profile.is_subsurface, recording, _trend_times_ms(recording, settings, feed))
    for ticks in feed:
        monitor.run(ticks)
        if on_progress:
            on_progress(ticks.share_done)

    trace = _merge(recording.trace, feed, monitor.changes)
    if profile.is_subsurface:
        trace["limit_kpa"] = _limit_kpa(trace["p_water_kpa"], settings, feed)
        trace["margin_kpa"] = trace["limit_kpa"] - trace["p_out_kpa"]
    missing = find_missing(recording, feed)
    times_s = (monitor.judged_ms / 1000, monitor.held_back_ms / 1000)
    return Replay(recording, profile, trace, alarm_events(trace), missing, *times_s)


def _trend_times_ms(recording: Recording, settings: Settings, feed: Feed) -> list[float]:
    if settings.kind != SUBSURFACE or recording.averaged or recording.step_s <= SLOW_S:
        return []
    back = feed.usable["p_out_kpa"]
    excess = back - _limit_kpa(feed.usable["p_water_kpa"], settings, feed)
    return (1000 * trend_times(recording.trace["time_s"], recording.step_s, back, excess)).tolist()


class _Monitor:
    def __init__(
        self, settings: Settings, is_generator: bool, recording: Recording, trend_times_ms: list[float]
    ) -> None:
        self._settings = settings
        self._is_generator = is_generator
        self._averaged = recording.averaged
        self._judged = -1 if "flow_lps" in recording.trace else ~SENSOR_FLOW  # no column is no dead sensor
        self._loss_warning_ms = settings.loss_warning_ms
        self._trend_times_ms = [inf, *trend_times_ms[::-1]]
        self._controller = Controller(settings, True, self._averaged)
        self.changes: list[tuple[int, int, float]] = []  # time in ms, alarms, restoring inlet pressure in kPa
        self.judged_ms = 0
        self.held_back_ms = 0

    def run(self, ticks: Ticks) -> None:
        alarms = self._controller.status.alarms_active
        if ticks.after_skip:  # nothing is known of the pump after a long gap: it may be starting again
            self._controller = Controller(self._settings, True, self._averaged)
            self._controller.status.alarms_active = alarms
        tick, status, inputs = self._controller.tick, self._controller.status, Inputs()
        outputs, trend_times_ms = self._controller.outputs, self._trend_times_ms
        sighted, starting = [], []
        for time_ms, water, air, out, pulses, selector, air_open in zip(
            ticks.time_ms, *ticks.readings, strict=True
        ):
            if time_ms >= trend_times_ms[-1]:
                self._switch_forecast(time_ms)
            outputs.air_open = air_open or 0
            inputs.time_ms = time_ms & TIME_MASK
            inputs.p_water_counts, inputs.p_air_counts, inputs.p_out_counts = water, air, out
            inputs.flow_pulses, inputs.selector = pulses, selector
            tick(inputs)
            other_pa = status.p_out_pa if self._is_generator else status.p_air_pa
            sighted.append(status.p_water_pa is not None and other_pa is not None)
            starting.append(status.starting)
            if status.alarms_active != alarms:
                alarms = status.alarms_active
                self.changes.append((time_ms, alarms & self._judged, (status.restore_inlet_pa or nan) / 1000))
        watched_ms = ticks.watched_ms * sighted
        held_back_ms = int(watched_ms @ starting)
        self.held_back_ms += held_back_ms
        self.judged_ms += int(watched_ms.sum()) - held_back_ms

    def _switch_forecast(self, time_ms: int) -> None:
        while time_ms >= self._trend_times_ms[-1]:
            self._trend_times_ms.pop()
            self._settings.put("loss_warning", self._loss_warning_ms - self._settings.loss_warning_ms)
        self._controller.configure()


def _merge(recorded: Trace, feed: Feed, changes: list[tuple[int, int, float]]) -> Trace:
    time_ms = feed.time_ms
    changed_ms, alarms, restore_kpa = np.array([(time_ms[0], 0, nan), *changes]).T
    added_ms = np.setdiff1d(np.append(changed_ms, time_ms[:-1][feed.gaps] + 1).astype(np.int64), time_ms)
    places = np.searchsorted(time_ms, added_ms)
    merged_ms = np.insert(time_ms, places, added_ms)
    trace = {"time_s": merged_ms / 1000}
    for name, values in recorded.items():
        if name == RECORDED_ALARMS:
            trace[name] = np.insert(values, places, values[places - 1])
        elif name in ("mode", "air_open"):
            added = np.where(feed.gaps[places - 1], nan, values[places - 1])
            trace[name] = np.insert(values, places, added)
        elif name != "time_s":
            trace[name] = np.insert(values, places, between(time_ms, values, feed.gaps, added_ms))
    latest = np.searchsorted(changed_ms, merged_ms, side="right") - 1
    return trace | {"alarms": alarms[latest], "restore_inlet_kpa": restore_kpa[latest]}


def _limit_kpa(inlet_kpa: Column, settings: Settings, feed: Feed) -> Column:
    """The firmware's limit for each row as recorded. Its own margin is filtered, which blunts a peak."""
    venturi = Venturi()
    venturi.configure(settings)
    grid_kpa = np.linspace(*feed.ranges["p_water_kpa"], 1000)
    limits_pa = [venturi.limit_pa(round(kpa * 1000)) for kpa in grid_kpa.tolist()]
    return np.interp(inlet_kpa, grid_kpa, limits_pa, left=nan, right=nan) / 1000
