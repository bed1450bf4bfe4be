"""A virtual unit in this process. Its time passes only while it is read, so no test waits or races."""

import sys

import pytest

from foamctl.remote import link
from foamsim.files.errors import InputError
from foamsim.virtual.running import Wire
from foamsim.virtual.setup import set_up
from foamsim.virtual.unit import VirtualUnit


class PluggedUnit(VirtualUnit):
    def __init__(self, scenario, folder):
        super().__init__(scenario, folder)
        self.folder = folder
        self.plugged_in = True
        self.requests = []
        self.on_request = lambda text: None
        self.on_step = lambda: None

    @property
    def settings(self):
        return self.app.controller.settings.values()

    @property
    def status(self):
        return self.app.controller.status

    def step(self):
        super().step()
        self.on_step()

    def run(self, seconds):
        for _ in range(round(100 * seconds)):
            self.step()

    def pass_for_real(self):
        def refuse(words):
            raise InputError("no such command")

        self.console._simulator = refuse


class Cable(Wire):
    def _check(self):
        if not self._unit.plugged_in:
            raise OSError("unplugged")

    def read(self, size=1):
        self._check()
        return super().read(size)

    def write(self, data):
        text = data.decode().partition(" ")[2].rpartition("*")[0]
        self._unit.requests.append(text)
        self._unit.on_request(text)
        self._check()
        super().write(data)


@pytest.fixture
def plug_in(monkeypatch, tmp_path):
    """Power up a unit behind `--port unit`. All the units of one test have the same flash."""

    def power_up(unit="cafs-portable", *start, scenario=None, **hidden):
        errors = [f"{key}={value}" for key, value in hidden.items()]
        virtual = PluggedUnit(set_up(unit, scenario, start, errors), tmp_path / "flash")

        def open_serial(port, timeout_s):
            if port != "unit" or not virtual.plugged_in:
                raise link.LinkError(f"{port}: no such port")
            return Cable(virtual)

        monkeypatch.setattr(link, "open_serial", open_serial)
        return virtual

    return power_up


@pytest.fixture
def on_unit(foamctl):
    return lambda *args: foamctl(*args, "--port", "unit")


@pytest.fixture
def answers(monkeypatch):
    """What is typed at each prompt in turn. A function is done there, and may give the text."""

    class Keyboard:
        def __init__(self, lines):
            self.lines = list(lines)

        def isatty(self):
            return False

        def readline(self):
            if not self.lines:
                return ""
            line = self.lines.pop(0)
            return ((line() or "") if callable(line) else line) + "\n"

    return lambda *lines: monkeypatch.setattr(sys, "stdin", Keyboard(lines))
