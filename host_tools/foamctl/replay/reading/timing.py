"""Each row's time in seconds, from a number, from a clock, or from the two together."""

from collections.abc import Set
from dataclasses import dataclass

import numpy as np

from foamctl.replay.reading.calendar import calendar
from foamctl.replay.reading.cells import number_and_unit
from foamctl.replay.reading.clock import Clock, ClockColumn
from foamctl.replay.reading.errors import CellError
from foamctl.replay.reading.numbers import NumberColumn
from foamctl.replay.reading.sources import Source
from foamctl.replay.reading.time_columns import CLOCK
from foamsim.files.errors import InputError
from foamsim.files.unit_names import conversion
from foamsim.trace import Column

_LATEST_S = 1e11
_CLOCK_SLACK_S = 5


@dataclass(frozen=True)
class Times:
    seconds: Column
    clock: Clock | None
    sources: dict[str, Source]  # those that were used
    notes: tuple[str, ...] = ()


class Timing:
    def __init__(self, sources: dict[str, Source]) -> None:
        self._sources = {key: sources[key] for key in ("time", "clock", "date") if key in sources}
        time = sources["time"]
        self._counted = None if time.unit == CLOCK else time
        self._stamped = sources.get("clock") if self._counted else time
        self._date = sources.get("date")
        self._is_own = "trace_format" in sources  # a virtual unit's time may run faster than the clock
        self._stamps = ClockColumn()
        self.numbers = NumberColumn(time.unit)

    def add(self, cells: list[str]) -> None:
        """Takes the row's time, or raises InputError and takes nothing."""
        if self._counted:
            cell = cells[self._counted.index]
            if not cell.replace(".", "", 1).isdecimal() and not number_and_unit(cell):
                raise InputError(f"{cell[:40]!r} is not a time")
            self.numbers.add(cell)
        if self._stamped:
            cell = cells[self._stamped.index]
            if self._date and ":" in cell[:3]:
                cell = f"{cells[self._date.index].partition(' 00:')[0]} {cell}".lstrip()
            try:
                self._stamps.add(cell)
            except InputError:
                if self._counted:
                    self.numbers.take_back()
                raise

    def finish(self, marks_in_file: Set[str], separator: str) -> Times:
        if not self._counted:
            return self._by_the_clock(self._sources)
        values, unit = self.numbers.values(marks_in_file, separator), self._counted.unit
        factor, _ = conversion(unit, "s")
        if len(wild := np.flatnonzero(~(abs(values) < _LATEST_S / factor))):
            raise CellError(int(wild[0]), f"{values[wild[0]]:g} {unit} is too large for a time")
        if unit == "d" and values.max() < 1:  # a time of day starts again at midnight
            values += np.cumsum(np.diff(values, prepend=values[0]) < -0.75)
        clock = calendar(float(values.min()), unit, factor)
        seconds = (values - values.min() if clock else values) * factor
        if not self._stamped:
            return Times(seconds, clock, {"time": self._counted})

        others = {key: each for key, each in self._sources.items() if key == "date"} | {"time": self._stamped}
        is_part = factor < 1 or self._stamps.values().max() > 1
        if is_part and not clock and seconds.min() >= 0 and seconds.max() < 1:
            self._stamps.set_fractions(seconds)
            return self._by_the_clock(others | {"fraction": self._counted})
        steps, span_s = np.diff(seconds), self._stamps.values().max()
        is_one_run = (steps >= 0).all() or (steps <= 0).all()
        # A clock may be put right, or go to summer time, while the count runs on.
        apart_s = abs(np.ptp(seconds) - span_s)
        is_apart = min(apart_s, abs(apart_s - 3600)) > _CLOCK_SLACK_S + span_s / 10
        if (is_apart or not is_one_run) and not self._is_own:
            note = f"{self._counted.called} does not keep time with the clock, so the clock was used."
            return self._by_the_clock(others, note)
        return Times(seconds, self._stamps.clock(seconds), self._sources)

    def _by_the_clock(self, sources: dict[str, Source], *notes: str) -> Times:
        seconds = self._stamps.values()
        return Times(seconds, self._stamps.clock(seconds), sources, notes)
