"""An engine that is a whole board: its outputs are read off its pins, and its status is its telemetry."""

from abc import abstractmethod

from foamfw.core.signals import Inputs, Outputs, Status
from foamfw.link.unit import TELEMETRY_FIELDS
from foamfw.runtime.retained import RESTART, Retained
from foamsim.engines import Engine
from foamsim.engines.emulator.devices import Ads1115, Device
from foamsim.image.protocol import STATS_FIELDS, frame, numbers, unframe
from foamsim.plant.world import Faults

_RETRY_TICKS = 25
_PATIENCE_TICKS = 500
_SLOW_CLONE_S = 0.008


def after_a_restart() -> list[int]:
    """Retained words for a board's first boot. Scenarios begin in flow, which after none is a brown-out."""
    return Retained([0] * 4).words(RESTART)


class LinkedEngine(Engine):
    """The status is up to a tenth of a second old."""

    converter: Ads1115
    display: Device

    def __init__(self) -> None:
        self.outputs, self.status = Outputs(), Status()
        self.received = bytearray()
        self.to_send = bytearray()
        self.streams = True
        self._replies: dict[str, list[str]] = {}
        self._tag = 0
        self._silent_ticks = _RETRY_TICKS
        self._inputs = Inputs()

    @property
    @abstractmethod
    def running(self) -> bool:
        """Whether the firmware's loop has started."""

    @abstractmethod
    def _run_board(self, inputs: Inputs) -> None:
        """For one tick: put the inputs on the pins, move the link's bytes, and set `outputs`."""

    @abstractmethod
    def _plug(self, plugged_in: bool) -> None:
        """Pull the host's cable, or put it back. Do nothing if it is so already."""

    def glitch(self, transfers: int) -> None:
        self.converter.glitches = self.display.glitches = transfers

    def suffer(self, faults: Faults) -> None:
        slow = faults.get("converter-slow")
        self.converter.conversion_s = max(
            _SLOW_CLONE_S * abs(slow.strength) if slow else 0, Ads1115.GENUINE_S
        )
        self._plug("usb-pulled" not in faults)

    def tick(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._run_board(inputs)
        *lines, self.received[:] = self.received.split(b"\n")
        for tag, *words in (text.split() for text in map(unframe, map(bytes, lines)) if text):
            if tag == "T":
                values = dict(zip(TELEMETRY_FIELDS, numbers(words), strict=True))
                vars(self.status).update({name: values[name] for name in Status.FIELDS})
                self._silent_ticks = 0
            else:
                self._replies[tag] = words
        self._silent_ticks += 1
        if not self.running:
            self.status = Status()
        elif self.streams and self._silent_ticks > _RETRY_TICKS:
            self._silent_ticks = 0
            self.send("stream 100")

    def send(self, command: str) -> str:
        """Returns the tag that its reply will carry."""
        self._tag += 1
        self.to_send += frame(f"{self._tag} {command}")
        return str(self._tag)

    def reply(self, tag: str) -> list[str] | None:
        return self._replies.pop(tag, None)

    def ask(self, command: str) -> list[str]:
        """Send a command, and repeat the last inputs until the reply comes."""
        tag = self.send(command)
        for _ in range(_PATIENCE_TICKS):
            self.tick(self._inputs)
            if reply := self.reply(tag):
                return reply
        raise TimeoutError(f"the board did not answer {command!r}")

    def stats(self) -> dict[str, int]:
        return dict(zip(STATS_FIELDS, map(int, self.ask("stats")[1:]), strict=True))

    def set(self, name: str, value: int) -> None:
        self.send(f"set {name} {value}")
