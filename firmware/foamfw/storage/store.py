"""The data folder, and when it is written."""

import os

from foamfw.core.signals import Status
from foamfw.storage.events import EventLog
from foamfw.storage.files import read_checked, size, write_checked
from foamfw.storage.recorder import Recorder
from foamfw.storage.settings_file import SettingsFile

STATE_FORMAT = 1


class Store:
    def __init__(self, folder: str, unit: str, profile: "dict[str, int]", name: str = "") -> None:
        self.folder = folder
        self.settings_file = SettingsFile(folder, unit, profile, name)
        self.events = EventLog(folder)
        self.recorder = Recorder(folder, self.events)
        self.failing = False
        self.allow_pause = lambda: None  # for whoever keeps the watchdog to replace
        try:
            state = read_checked(folder + "/state.json", STATE_FORMAT) or {}
        except ValueError:
            state = {}
            self.events.add("lost", "state", 1)
        self.boot: int = state.get("boot", 0) + 1
        self.tank_ml: int | None = state.get("tank_ml")
        self._boot_saved = False

    def behind(self, status: Status) -> bool:
        """Whether RAM holds anything that flash does not."""
        return bool(self.events.pending or self.recorder.pending) or status.tank_ml != self.tank_ml

    def catch_up(self, status: Status) -> None:
        """Write one file. This can stop the processor for tenths of a second."""
        try:
            self.prepare()
            if not self._boot_saved or status.tank_ml != self.tank_ml:
                state = {"format": STATE_FORMAT, "boot": self.boot, "tank_ml": status.tank_ml}
                write_checked(self.folder + "/state.json", state)
                self._boot_saved, self.tank_ml = True, status.tank_ml
            elif self.events.pending:
                self.events.flush(self.boot)
            elif self.recorder.pending:
                self.recorder.flush(self.boot)
            self.failing = False
        except (OSError, ValueError):
            self.failing = True

    def prepare(self) -> None:
        """Call before any write."""
        self.allow_pause()
        if size(self.folder) is None:
            os.mkdir(self.folder)
