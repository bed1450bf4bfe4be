"""Stays in touch with one unit, through pulled cables and resets."""

import time
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue

from foamctl.monitor.recorder import Recorder
from foamctl.remote.link import Frame, Link, LinkError
from foamctl.remote.settings import read_values
from foamctl.remote.telemetry import seconds_between
from foamctl.remote.virtual_controls import Controls, Simulator
from foamsim.files.errors import InputError

PERIOD_MS = 100
STALE_S = 1.0
TREND_S = 60
_RETRY_S = 0.3
_SETTINGS_EVERY_S = 2.0
_FIXED = ("kind", "display_units", "has_dosing", "pressure_range", "margin_warning", "running_pressure")
_OPTIONS = ("has_throttle", "has_air_meter")
_CHANGING = ("expansion", "concentrate")  # the unit's own buttons can change these

Job = Callable[[Link], object]


@dataclass(frozen=True)
class View:
    """All that a display needs at one moment."""

    unit: str
    settings: Mapping[str, int]
    time_s: float
    frame: Frame  # empty unless it is fresh
    silent_s: float
    trouble: str
    history: tuple[tuple[float, Frame], ...]
    controls: Controls | None  # None on a real unit


class Watch:
    """One thread calls `poll` over and over. Any other may call `view` and `request`.

    Its time starts at 0 and follows the unit's clock, or the host's while the unit is not heard.
    """

    def __init__(self, connect: Callable[[], Link], clock: Callable[[], float] = time.monotonic) -> None:
        self._connect = connect
        self._clock = clock
        self._jobs: SimpleQueue[Job] = SimpleQueue()
        self._history: deque[tuple[float, Frame]] = deque(maxlen=TREND_S * 1000 // PERIOD_MS + 1)
        self._latest: Frame = {}
        self._time_s = self._refreshed_s = 0.0
        self._unit = self._trouble = ""
        self._settings: dict[str, int] = {}
        self._controls: Controls | None = None
        self._simulator: Simulator | None = None
        self.recorder: Recorder | None = None
        self._link: Link | None = connect()
        try:
            self._greet(self._link)
        except InputError:
            self._link.close()
            raise
        self._heard_s = self._greeted_s

    def _greet(self, link: Link) -> None:
        unit = link.identify().unit
        if self._unit not in ("", unit):
            raise LinkError(f"{link.port}: this is {unit}, not {self._unit}")
        self._unit = unit
        self._settings = read_values(link, _FIXED + _CHANGING)
        self._simulator = Simulator.behind(link)
        self._controls = self._simulator.controls() if self._simulator else None
        if self._simulator:  # a real unit's firmware may be older than these
            self._settings |= read_values(link, _OPTIONS)
        link.stream(PERIOD_MS)
        self._greeted_s = self._clock()

    def request(self, job: Job) -> None:
        """With the unit out of touch it is dropped: an old key press must not acknowledge a new alarm."""
        if self.view().frame:
            self._jobs.put(job)

    def view(self) -> View:
        silent_s = self._clock() - self._heard_s
        frame = self._latest if silent_s < STALE_S else {}
        time_s = self._time_s + (0 if frame else silent_s)
        history = tuple(self._history)
        return View(
            self._unit, self._settings, time_s, frame, silent_s, self._trouble, history, self._controls
        )

    def poll(self) -> None:
        """Returns within a moment, or within the link's timeout."""
        try:
            if self._link is None:
                self._link = self._connect()
                self._greet(self._link)
            self._listen(self._link)
        except InputError as error:
            self._lose(str(error))
            if self._link:
                self._link.close()
                self._link = None
            time.sleep(_RETRY_S)

    def _listen(self, link: Link) -> None:
        for frame in link.frames():
            self._take(frame)
        if self._clock() - max(self._heard_s, self._greeted_s) >= STALE_S:
            self._lose("the unit has stopped sending")
            self._greet(link)  # a reset ends the stream, and need not close the port
        elif not self._jobs.empty():
            self._jobs.get()(link)
            self._refreshed_s = -_SETTINGS_EVERY_S
        elif self._time_s - self._refreshed_s >= _SETTINGS_EVERY_S:
            self._refreshed_s = self._time_s
            self._settings = self._settings | read_values(link, _CHANGING)
            self._controls = self._simulator.controls() if self._simulator else None

    def _take(self, frame: Frame) -> None:
        now_s = self._clock()
        if self._latest and seconds_between(self._latest, frame) > TREND_S:  # its clock went back
            self._lose("the unit restarted")
        if self._latest:
            self._time_s += seconds_between(self._latest, frame)
        elif self._history:
            self._time_s += max(now_s - self._heard_s, 2 * PERIOD_MS / 1000)
        self._latest, self._heard_s, self._trouble = frame, now_s, ""
        self._note(self._time_s, frame)

    def _lose(self, trouble: str) -> None:
        self._trouble = trouble
        while not self._jobs.empty():
            self._jobs.get()
        if self._latest:
            self._latest = {}
            self._note(self._time_s + PERIOD_MS / 1000, {})

    def _note(self, time_s: float, frame: Frame) -> None:
        self._history.append((time_s, frame))
        if self.recorder:
            self.recorder.add(time_s, frame)

    def close(self) -> None:
        if self._link:
            with suppress(InputError):
                self._link.stream(0)
            self._link.close()
        if self.recorder:
            self.recorder.close()
