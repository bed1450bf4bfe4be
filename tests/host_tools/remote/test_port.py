"""The order of DTR and RTS, against a development board's auto-reset circuit."""

from types import SimpleNamespace

import pytest
import serial

from foamctl.remote import port
from foamctl.remote.link import Link, LinkError


class Bridge:
    """A USB serial bridge behind pyserial. The ESP32 is in reset whenever RTS is set and DTR is not."""

    def __init__(self, system):
        vars(self).update(system=system, wanted={"dtr": True, "rts": True}, lines={}, resets=0, is_open=False)

    def _move(self, *steps):
        for step in steps:
            self.lines.update(step)
            vars(self)["resets"] += bool(self.lines.get("rts") and not self.lines.get("dtr"))

    def __setattr__(self, name, value):
        if name in self.wanted:
            self.wanted[name] = value
            self._move(*[{name: value}] * self.is_open)

    def open(self):
        vars(self)["is_open"] = True
        dtr, rts = ({name: level} for name, level in self.wanted.items())
        self._move(*([rts, dtr] if self.system == "nt" else [{"dtr": True, "rts": True}, dtr, rts]))

    def close(self):
        vars(self)["is_open"] = False
        self._move(
            *([{"dtr": False}, {"rts": False}] if self.system == "nt" else [{"dtr": False, "rts": False}])
        )

    def read(self, size):
        return b""

    def write(self, data):
        if self.system == "unplugged":
            raise OSError("gone")


@pytest.fixture
def bridge(request, monkeypatch):
    bridge = Bridge(request.param)
    monkeypatch.setattr(serial, "Serial", lambda *args, **options: bridge)
    monkeypatch.setattr(port, "os", SimpleNamespace(name=request.param))
    monkeypatch.setattr(port.list_ports, "comports", lambda: [SimpleNamespace(device="COM7", vid=0x10C4)])
    return bridge


def test_left_to_itself_windows_resets_the_board_both_ways():
    bridge = Bridge("nt")
    bridge.open()
    bridge.close()
    assert bridge.resets == 2


@pytest.mark.parametrize("bridge", ["nt", "posix"], indirect=True)
def test_opening_and_closing_a_link_resets_nothing(bridge):
    with pytest.raises(KeyboardInterrupt), Link("com7"):
        assert bridge.lines == {"dtr": True, "rts": True}  # a Pico sends nothing without DTR
        raise KeyboardInterrupt
    assert (bridge.resets, bridge.is_open) == (0, False)


@pytest.mark.parametrize("bridge", ["unplugged"], indirect=True)
def test_a_link_that_fails_at_once_still_closes_its_port(bridge):
    with pytest.raises(LinkError):
        Link("com7")
    assert not bridge.is_open
