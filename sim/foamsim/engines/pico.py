"""The whole deployed firmware on an emulated Pico, with the plant on its pins.

Outputs are read off the pins. The status is its telemetry, so that is up to a tenth of a second old.
"""

from foamfw.core.signals import TICK_MS, Inputs, Outputs, Status
from foamfw.link.parameters import TELEMETRY_FIELDS
from foamfw.runtime.timing import Timing
from foamsim.checks import Check
from foamsim.engines import Engine
from foamsim.firmware.board import load_board
from foamsim.firmware.build import build
from foamsim.firmware.protocol import frame, numbers, unframe
from foamsim.pico.chip import Pico
from foamsim.pico.wiring import Wiring
from foamsim.profile import Profile

_TICK_S = TICK_MS / 1000
_RETRY_S = 0.2
STATS_FIELDS = (*Timing.FIELDS, "rejected_lines", "dropped_frames")


class PicoEngine(Engine):
    """The first tick powers the board and waits for its loop to start, so a scenario begins as on any engine."""

    def __init__(self, profile: Profile, files: dict[str, bytes] | None = None) -> None:
        board = load_board("pico")
        self.pico = Pico(files or build(board, profile).files)
        self.wiring = Wiring(self.pico, board)
        self.outputs, self.status = Outputs(), Status()
        self.boot_s: float | None = None
        self._replies: dict[int, list[str]] = {}
        self._tag = 0
        self._heard_s = self._asked_s = -1.0
        self._stall_s = 0.0
        self._stalls = 0
        self._inputs = Inputs()

    def tick(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self.wiring.apply(inputs)
        if self.boot_s is None:
            self.pico.run_until(lambda: self.pico.mcu.watchdog.timer.enable, 10)
            self.boot_s = self.pico.now_s
        if self._stall_s:
            self.pico.freeze(self._stall_s)
            self._stall_s = 0.0
        self.wiring.run(_TICK_S)
        self.wiring.read(self.outputs)
        self._listen()

    def _listen(self) -> None:
        *lines, self.pico.received[:] = self.pico.received.split(b"\n")
        now_s = self.pico.now_s
        for words in (text.split() for text in map(unframe, map(bytes, lines)) if text):
            if words[0] == "T":
                values = dict(zip(TELEMETRY_FIELDS, numbers(words[1:]), strict=True))
                vars(self.status).update({name: values[name] for name in Status.FIELDS})
                self._heard_s = now_s
            else:
                self._replies[int(words[0])] = words[1:]
        running = self.pico.mcu.watchdog.timer.enable
        if not running:
            self.status = Status()
        elif now_s - max(self._heard_s, self._asked_s) > _RETRY_S:
            self._asked_s = now_s
            self.send("stream 100")

    def send(self, command: str) -> int:
        self._tag += 1
        self.pico.to_send += frame(f"{self._tag} {command}")
        return self._tag

    def ask(self, command: str) -> list[str]:
        """Send a command, and repeat the last inputs until the reply comes."""
        tag = self.send(command)
        for _ in range(500):
            self.tick(self._inputs)
            if tag in self._replies:
                return self._replies.pop(tag)
        raise TimeoutError(f"the emulated Pico did not answer {command!r}")

    def stats(self) -> dict[str, int]:
        return dict(zip(STATS_FIELDS, map(int, self.ask("stats")[1:]), strict=True))

    def set(self, name: str, value: int) -> None:
        self.send(f"set {name} {value}")

    def reset(self) -> float:
        self.pico.reset(keep_power=True)
        self._stalls = 0
        return 0.0

    def stall(self, seconds: float) -> float:
        self._stall_s = seconds
        self._stalls += 1
        return seconds

    def checks(self) -> list[Check]:
        stats = self.stats()
        detail = (
            f"{stats['overruns']} of {stats['ticks']} ticks late; longest tick {stats['worst_tick_us']} us, "
            f"{stats['worst_step_us']} us with its chores"
        )
        return [Check("the emulated Pico keeps its deadlines", stats["overruns"] <= self._stalls, detail)]
