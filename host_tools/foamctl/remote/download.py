"""A unit's log, fetched over the link and written out as CSV."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from foamctl.remote.link import Link, RefusedError
from foamctl.remote.stored import LoggedEvent, Recording, read_events, read_recording
from foamctl.remote.telemetry import follow, require_standstill
from foamsim.files.display import METRIC, Display
from foamsim.files.errors import InputError
from foamsim.files.text import replacing
from foamsim.profile.parameters import PARAMETERS
from foamsim.trace import csv_rows

LOG_FORMAT = 1
_EVENT_FILES = ("events.old", "events.log")
_RECORDING = re.compile(r"recording\.(\d+)", re.ASCII)
_AS_THEY_ARE = ("crash.txt", "settings.json.bad")
_LONGEST_WRITE_S = 30
_ATTEMPTS = 3


def _sizes(link: Link) -> dict[str, int]:
    """The files worth having, once the unit has written all that it holds in RAM."""
    clock = follow(link)
    while True:
        try:
            listing = {name: int(size) for name, size in link.table("file")}
        except RefusedError as refusal:
            if refusal.code != "busy" or next(clock)[0] > _LONGEST_WRITE_S:
                raise
        else:
            wanted = _EVENT_FILES + _AS_THEY_ARE
            return {name: n for name, n in listing.items() if name in wanted or _RECORDING.fullmatch(name)}


def download(link: Link, on_progress: Callable[[float], None]) -> dict[str, bytes]:
    """If the unit turns its files over meanwhile, it starts again."""
    require_standstill(link, "download the log")
    sizes = _sizes(link)
    for _ in range(_ATTEMPTS):
        files = dict.fromkeys(sizes, b"")
        for name, size in sizes.items():
            while len(files[name]) < size and (chunk := link.ask(f"read {name} {len(files[name])}")):
                files[name] += bytes.fromhex(chunk[0])
                on_progress(sum(map(len, files.values())) / sum(sizes.values()))
        before, sizes = sizes, _sizes(link)
        if all(sizes.get(name, -1) >= size for name, size in before.items()):
            return {name: data[: before[name]] for name, data in files.items()}
    raise InputError(f"{link.port}: the log keeps changing; try again once the unit's alarms have settled")


@dataclass
class Log:
    events: list[LoggedEvent] = field(default_factory=list)
    recordings: dict[str, Recording] = field(default_factory=dict)  # by the name of their CSV
    raw: dict[str, bytes] = field(default_factory=dict)  # kept as they came
    problems: list[str] = field(default_factory=list)


def decode(files: Mapping[str, bytes]) -> Log:
    """A file that cannot be read is kept as it came, and costs none of the others."""
    log = Log(raw={name: files[name] for name in _AS_THEY_ARE if name in files})
    numbers = {name: int(match[1]) for name in files if (match := _RECORDING.fullmatch(name))}
    for name in [*filter(files.__contains__, _EVENT_FILES), *sorted(numbers, key=numbers.__getitem__)]:
        try:
            if name in numbers:
                log.recordings[f"recording-{numbers[name]}.csv"] = read_recording(files[name])
            else:
                log.events += read_events(files[name])
        except InputError as error:
            log.raw[name] = files[name]
            log.problems.append(f"{name}: {error}")
    return log


def event_value(event: LoggedEvent, display: Display = METRIC) -> str:
    """A setting comes with its unit."""
    row = PARAMETERS.get(event.detail) if event.kind == "set" else None
    if event.value is None:
        return ""
    return row.say(event.value, display) if row and row.low <= event.value <= row.high else str(event.value)


def _csv(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def require_room(folder: Path, names: Iterable[str] = ("events.csv",)) -> None:
    for name in names:
        if (folder / name).exists():
            raise InputError(f"{folder / name} exists; choose another folder, or give --force")


def write(log: Log, folder: Path, overwrite: bool) -> None:
    events = [(e.boot, f"{e.time_s:.3f}", e.kind, e.detail, event_value(e), LOG_FORMAT) for e in log.events]
    texts = {"events.csv": _csv([("boot", "time_s", "event", "detail", "value", "log_format"), *events])}
    texts |= {name: _csv(csv_rows(recording.trace)) for name, recording in log.recordings.items()}
    if not overwrite:
        require_room(folder, [*texts, *log.raw])
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        with replacing(folder / name) as file:
            file.write(text)
    for name, data in log.raw.items():
        (folder / name).write_bytes(data)
