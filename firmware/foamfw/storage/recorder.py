"""Keeps the ten seconds around each alarm: seven before it and three after."""

import json
import os
from array import array

from foamfw.const import const
from foamfw.core.alarm_table import WORD_BITS, names
from foamfw.core.fixed import clamp
from foamfw.core.signals import Status
from foamfw.storage.events import EventLog
from foamfw.storage.files import replace

FORMAT = 1
PREFIX = "recording."
UNKNOWN = const(-32768)
# A sample is 16-bit words: the low 15 bits of the time in 10 ms, the active alarms in two words of 15 bits,
# and then these fields of the status, each divided by its step.
COLUMNS = (
    ("p_water_pa", 1000),
    ("p_air_pa", 1000),
    ("p_out_pa", 1000),
    ("flow_ml_s", 10),
    ("expansion_x100", 1),
    ("concentrate_ppm", 10),
    ("mode", 1),
    ("hold", 1),
    ("alarms_active_2", 1),
)
_WORDS = const(10)  # in RAM, where the last three share one
_MEASURED = COLUMNS[:-3]
_SAMPLES = const(100)
_SAMPLES_AFTER = const(30)
# Further alarms lengthen a take at the cost of its start. One at the very end gets a take of its own.
_LEAST_BEFORE = const(40)
_LEAST_AFTER = const(10)
_TAKES = const(5)
_FILES = const(24)


class _Take:
    """A ring of samples that runs until it is kept."""

    def __init__(self) -> None:
        self.words = array("h", bytes(2 * _WORDS * _SAMPLES))
        self.samples = 0
        self.alarms = self.alarms_2 = 0  # that set it off
        self.time_ms = 0


class Recorder:
    """With every take full it keeps those, and logs each alarm that it misses."""

    def __init__(self, folder: str, events: EventLog) -> None:
        self._folder = folder
        self._events = events
        self._takes = [_Take() for _ in range(_TAKES)]
        self._active = self._active_2 = 0
        self._to_go = 0  # samples until every alarm so far has had its three seconds
        self._room = 0  # samples until this take must end
        self._latest = self._latest_2 = 0
        self.pending = 0  # the takes before this one are kept, and it is running

    def sample(self, status: Status, now_ms: int) -> None:
        """Call at 10 Hz."""
        raised, raised_2 = status.alarms_active & ~self._active, status.alarms_active_2 & ~self._active_2
        self._active, self._active_2 = status.alarms_active, status.alarms_active_2
        if self.pending == _TAKES:
            self._to_go = 0
            if raised or raised_2:
                self._events.add("lost", "recording", 1)
            return
        take = self._takes[self.pending]
        self._store(take, status, now_ms)
        if raised or raised_2:
            self._latest, self._latest_2 = raised, raised_2
            self._to_go = _SAMPLES_AFTER + 1
        if not self._to_go:
            return
        if not take.alarms and not take.alarms_2:
            take.alarms, take.alarms_2, take.time_ms = self._latest, self._latest_2, now_ms
            self._room = _SAMPLES - min(take.samples - 1, _LEAST_BEFORE)
        self._to_go -= 1
        self._room -= 1
        if not self._to_go or not self._room:
            self.pending += 1
            self._to_go = _SAMPLES_AFTER if self._to_go > _SAMPLES_AFTER - _LEAST_AFTER else 0

    def _store(self, take: _Take, status: Status, now_ms: int) -> None:
        words = take.words
        at = take.samples % _SAMPLES * _WORDS
        take.samples = take.samples + 1 if take.samples < 2 * _SAMPLES - 1 else _SAMPLES
        words[at] = now_ms // 10 & 0x7FFF
        words[at + 1] = status.alarms_active & 0x7FFF
        words[at + 2] = status.alarms_active >> 15
        at += 3
        for name, step in _MEASURED:
            value = getattr(status, name)
            words[at] = UNKNOWN if value is None else clamp((value + (step >> 1)) // step, -32767, 32767)
            at += 1
        words[at] = status.alarms_active_2 << 7 | status.hold << 3 | status.mode

    def flush(self, boot: int) -> None:
        """Write the oldest kept take, as a line of JSON and then the samples, and drop the oldest file."""
        take = self._takes[0]
        endings = [name[len(PREFIX) :] for name in os.listdir(self._folder) if name.startswith(PREFIX)]
        numbers = sorted(int(ending) for ending in endings if ending.isdigit())
        header = {
            "format": FORMAT,
            "boot": boot,
            "time_ms": take.time_ms,
            "alarms": names(take.alarms | take.alarms_2 << WORD_BITS),
            "columns": COLUMNS,
        }
        words = memoryview(take.words)
        with open(self._folder + "/take.new", "wb") as file:
            file.write(json.dumps(header).encode() + b"\n")
            for sample in range(max(take.samples - _SAMPLES, 0), take.samples):
                at = sample % _SAMPLES * _WORDS
                shared = words[at + _WORDS - 1]
                file.write(words[at : at + _WORDS - 1])
                file.write(bytes((shared & 7, 0, shared >> 3 & 15, 0, shared >> 7, 0)))
        path = self._folder + "/" + PREFIX + "%d"
        replace(self._folder + "/take.new", path % (numbers[-1] + 1 if numbers else 1))
        take.samples = take.alarms = take.alarms_2 = 0
        self._takes.append(self._takes.pop(0))
        self.pending -= 1
        for number in numbers[: 1 - _FILES]:
            os.remove(path % number)
