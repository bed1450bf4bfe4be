"""The whole deployed firmware on an emulated Pico, with the plant on its pins."""

from foamfw.core.signals import TICK_MS, Inputs
from foamsim.checks import Check
from foamsim.engines.linked import LinkedEngine
from foamsim.firmware.board import load_board
from foamsim.firmware.build import build
from foamsim.pico.chip import Pico
from foamsim.pico.wiring import Wiring
from foamsim.profile import Profile


class PicoEngine(LinkedEngine):
    """The first tick waits for the board to boot, so that a scenario begins as on any engine."""

    def __init__(self, profile: Profile) -> None:
        super().__init__()
        board = load_board("pico")
        self.pico = Pico(build(board, profile).files)
        self.wiring = Wiring(self.pico, board)
        self.received, self.to_send = self.pico.received, self.pico.to_send
        self.boot_s: float | None = None
        self._stall_s = 0.0
        self._stalls = 0

    @property
    def running(self) -> bool:
        return self.pico.mcu.watchdog.timer.enable

    def _run_board(self, inputs: Inputs) -> None:
        self.wiring.apply(inputs)
        if self.boot_s is None:
            self.pico.run_until(lambda: self.running, 10)
            self.boot_s = self.pico.now_s
        if self._stall_s:
            self.pico.freeze(self._stall_s)
            self._stall_s = 0.0
        self.wiring.run(TICK_MS / 1000)
        self.wiring.read(self.outputs)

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
        return [
            Check("the emulated Pico keeps its deadlines", stats["overruns"] <= self._stalls, detail),
            Check(
                "nothing allocates while flowing", not stats["allocated"], f"{stats['heap_free']} bytes free"
            ),
        ]
