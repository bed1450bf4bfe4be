"""What a unit keeps in flash, from its bytes. Nothing here depends on how this firmware writes them."""

import json
import re
import struct
from dataclasses import dataclass

from foamctl.remote.link import Frame
from foamctl.remote.telemetry import as_trace
from foamfw.core.signals import HOLDS, MODES
from foamsim.files.errors import InputError, too_new
from foamsim.trace import Trace
from foamsim.trace.columns import STATUS_COLUMNS

EVENTS_FORMAT = 1
RECORDING_FORMAT = 1
_EVENTS_HEADER = re.compile(r"foamctl events (\d{1,9})")
_EVENT = re.compile(r"(\d{1,10}),(\d{1,10}),(\w[\w-]*),(\w[\w ./-]*|),(-?\d{1,10}|)", re.ASCII)
_UNKNOWN = -32768
_TURN = 1 << 15  # a sample's time and each half of its alarms are 15 bits
_SAMPLE_TIME_MS = 10


@dataclass(frozen=True)
class LoggedEvent:
    boot: int
    time_s: float  # since that boot
    kind: str
    detail: str
    value: int | None


@dataclass(frozen=True)
class Recording:
    boot: int
    time_s: float  # of the alarms that set it off
    alarms: tuple[str, ...]
    trace: Trace


def _check_format(version: int, newest: int) -> None:
    if version > newest:
        raise InputError(f"format {too_new(version, newest)}")


def read_events(data: bytes) -> list[LoggedEvent]:
    """A damaged line becomes an event of the kind "lost"."""
    if not data:
        return []
    first, *lines = data.decode("ascii", "replace").splitlines()
    if not (header := _EVENTS_HEADER.fullmatch(first)):
        raise InputError("not an event log, or damaged")
    _check_format(int(header[1]), EVENTS_FORMAT)
    events: list[LoggedEvent] = []
    for line in lines:
        if match := _EVENT.fullmatch(line):
            boot, time_ms, kind, detail, value = match.groups()
            events.append(
                LoggedEvent(int(boot), int(time_ms) / 1000, kind, detail, int(value) if value else None)
            )
        else:
            boot, time_s = (events[-1].boot, events[-1].time_s) if events else (0, 0.0)
            events.append(LoggedEvent(boot, time_s, "lost", "damaged line", 1))
    return events


def read_recording(data: bytes) -> Recording:
    """Its times are seconds since the boot, as the events' are."""
    first, _, body = data.partition(b"\n")
    try:
        header = json.loads(first)
        _check_format(header["format"], RECORDING_FORMAT)
        time_ms, steps = header["time_ms"], dict(header["columns"])
        rows = [_sample(words, time_ms, steps) for words in struct.iter_unpack(f"<{3 + len(steps)}h", body)]
        trace, fields = as_trace(rows), rows[0][1]
        kept = ["time_s", *(name for name, (field, _) in STATUS_COLUMNS.items() if field in fields)]
        alarms = tuple(map(str, header["alarms"]))
        return Recording(int(header["boot"]), time_ms / 1000, alarms, {name: trace[name] for name in kept})
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, struct.error):
        raise InputError("not a recording, or damaged") from None


def _sample(words: tuple[int, ...], near_ms: int, steps: dict[str, int]) -> tuple[float, Frame]:
    time, low, high, *values = words
    near = near_ms // _SAMPLE_TIME_MS
    time = near + (time - near + _TURN // 2) % _TURN - _TURN // 2
    frame: Frame = {
        field: None if value == _UNKNOWN else value * step
        for (field, step), value in zip(steps.items(), values, strict=True)
    }
    if not (0 <= (frame.get("mode") or 0) < len(MODES) and 0 <= (frame.get("hold") or 0) < len(HOLDS)):
        raise ValueError("no such mode or hold")
    return time * _SAMPLE_TIME_MS / 1000, frame | {"alarms_active": low + high * _TURN}
