"""A recording as the raw inputs that a unit would have read, tick by tick."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from foamctl.replay.reading.scaling import sensor_ranges
from foamctl.replay.recording import Recording
from foamfw.core.alarm_table import ALARMS
from foamfw.core.signals import FOAM, FULL_COUNTS, FULL_COUNTS_UA, SOLUTION
from foamsim.profile import Profile
from foamsim.trace import Column

STEP_MS = 25  # the longest tick. Every row gets one too, so 100 Hz runs at the firmware's own 10 ms.
# This far into a gap no alarm can change any more, so the rest of it is skipped.
SETTLE_MS = max(max(alarm.on_ms, alarm.off_ms) for alarm in ALARMS) + 500
PRESSURES = ("p_water_kpa", "p_air_kpa", "p_out_kpa")
_PULSES_PER_L = 10_000
# Recorded values are calibrated already, and a fine flowmeter adds no steps of its own.
NEUTRAL = {
    "pressure_signal": 0,
    "flowmeter_k": 100 * _PULSES_PER_L,
    **{f"{sensor}_zero": 0 for sensor in ("p_water", "p_air", "p_out")},
    **{f"{sensor}_gain": 1_000_000 for sensor in ("p_water", "p_air", "p_out")},
}
_STANDSTILL_SHARE = 0.2  # of min_flow. Under it, a recorded flow is the logger's noise.
_BATCH_ROWS = 500
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Ticks:
    """A run of ticks. A reading of None is missing."""

    time_ms: list[int]
    readings: list[list[int | None]]  # counts for each of PRESSURES, pulses, the selector, the air
    watched_ms: Integers  # the length of each tick, or 0 where the pump is stopped or foam is not being made
    after_skip: bool
    share_done: float


def between(
    time: Column | Integers, values: Column, gaps: NDArray[np.bool_], at: Column | Integers
) -> Column:
    """Straight lines from row to row, and NaN in a gap and on either side of a missing value."""
    row = np.searchsorted(time, at, side="right") - 1
    step = np.minimum(row, len(gaps) - 1)
    share = (at - time[row]) / np.maximum(time[step + 1] - time[step], 1e-9)
    line = np.where(gaps[step], np.nan, values[row] + share * (values[step + 1] - values[row]))
    return np.where(at == time[row], values[row], line)


class Feed:
    def __init__(self, recording: Recording, profile: Profile) -> None:
        settings = profile.settings()
        self._trace = trace = recording.trace
        self._is_cafs = not profile.is_subsurface
        self._spans_kpa = {
            name: profile.sensor_range_pa(name.removesuffix("_kpa")) / 1000 for name in PRESSURES
        }
        self._running_kpa = settings.running_pressure_pa / 1000
        self._min_flow_lps = settings.min_flow_ml_s / 1000
        self.time_ms: Integers = np.round(trace["time_s"] * 1000).astype(np.int64)
        self.gaps = recording.gaps
        steps_ms = np.diff(self.time_ms)
        self._lengths_ms = np.append(np.where(self.gaps, np.minimum(steps_ms, SETTLE_MS), steps_ms), 1)
        self.ranges = {name: limits for name, limits in sensor_ranges(profile).items() if name in trace}
        # What no sensor of this unit could have read is a fault, as it is on the unit.
        self.usable = {
            name: np.where((low < trace[name]) & (trace[name] < high), trace[name], np.nan)
            for name, (low, high) in self.ranges.items()
        }

    @property
    def ticked_s(self) -> float:
        return float(self._lengths_ms[:-1].sum() / 1000)

    def __iter__(self) -> Iterator[Ticks]:
        time, rows = self.time_ms, len(self.time_ms)
        # A gap is ticked as far as it matters, and then the next row starts a new batch.
        skips = set((np.flatnonzero(np.diff(time) > self._lengths_ms[:-1]) + 1).tolist())
        starts = sorted({*range(0, rows, _BATCH_ROWS), *skips})
        pulses_owed, last_ms = 0.0, time[0]
        for start, end in zip(starts, [*starts[1:], rows], strict=True):
            at, dt_ms = _divide(time[start:end], self._lengths_ms[start:end])
            if not len(at):
                continue
            now = {name: between(time, values, self.gaps, at) for name, values in self.usable.items()}
            flow = now.get("flow_lps", np.full(len(at), np.nan))
            moving = np.where(flow > _STANDSTILL_SHARE * self._min_flow_lps, flow, 0)
            # The meter reports at each tick what has passed since the one before.
            since_ms = np.diff(at, prepend=max(last_ms, at[0] - STEP_MS))
            total = pulses_owed + np.cumsum(moving * since_ms * _PULSES_PER_L / 1000)
            pulses = np.where(np.isnan(flow), np.nan, np.diff(np.floor(total), prepend=0))
            pulses_owed, last_ms = total[-1] % 1, at[-1]

            latest = np.searchsorted(time, at, side="right") - 1
            selector, air_open = self._selector(latest), self._air_open(latest, flow)
            counts = [self._counts(name, now.get(name, np.full(len(at), np.nan))) for name in PRESSURES]
            making = (selector == FOAM) & air_open if self._is_cafs else np.isin(selector, (FOAM, SOLUTION))
            watched = making & (now["p_water_kpa"] >= self._running_kpa)
            readings = [_whole(values) for values in (*counts, pulses, selector, air_open.astype(float))]
            yield Ticks(at.tolist(), readings, dt_ms * watched, start in skips, end / rows)

    def _counts(self, name: str, kpa: Column) -> Column:
        return (4000 + 16_000 * kpa / self._spans_kpa[name]) * FULL_COUNTS / FULL_COUNTS_UA

    def _selector(self, rows: Integers) -> Column:
        """Foam, unless the file says otherwise."""
        if "mode" in self._trace:
            return np.nan_to_num(self._trace["mode"][rows], nan=FOAM)
        return np.full(len(rows), float(FOAM))

    def _air_open(self, rows: Integers, flow_lps: Column) -> NDArray[np.bool_]:
        """A CAFS with its air shut, or no flow, has no balance."""
        is_open = (flow_lps >= self._min_flow_lps) & self._is_cafs
        return is_open & (self._trace["air_open"][rows] != 0) if "air_open" in self._trace else is_open


def _divide(starts_ms: Integers, lengths_ms: Integers) -> tuple[Integers, Integers]:
    """Cut each interval into equal ticks of at most STEP_MS. Gives their times and lengths."""
    counts = -(-lengths_ms // STEP_MS)
    start, length, count = (np.repeat(values, counts) for values in (starts_ms, lengths_ms, counts))
    place = np.arange(len(start)) - np.repeat(np.cumsum(counts) - counts, counts)
    offset = length * place // count
    return start + offset, length * (place + 1) // count - offset


def _whole(values: Column) -> list[int | None]:
    whole = np.round(np.nan_to_num(values)).astype(np.int64).astype(object)
    whole[np.isnan(values)] = None
    return whole.tolist()
