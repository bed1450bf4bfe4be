"""The whole deployed firmware on an emulated Pico, with the plant on its pins."""

from dataclasses import replace

from foamfw.core.signals import TICK_MS, Inputs
from foamsim.engines.downtime import WATCHDOG_S
from foamsim.engines.emulator.chip import Pico
from foamsim.engines.emulator.wiring import Wiring
from foamsim.engines.linked import LinkedEngine, after_a_restart
from foamsim.image.build import build
from foamsim.image.pin_map import load_pin_map
from foamsim.image.protocol import timekeeping
from foamsim.profile import Profile
from foamsim.scenario.checks import Check


class PicoEngine(LinkedEngine):
    """The first tick waits for the board to boot, so that a scenario begins as on any engine."""

    def __init__(self, profile: Profile) -> None:
        super().__init__()
        pin_map = replace(load_pin_map("pico-recommended"), name="pico")
        self.pico = Pico(build(pin_map, profile).files)
        self.pico.retain(after_a_restart())
        self.wiring = Wiring(self.pico, pin_map, profile.settings().display, profile.holds_margin)
        self.converter, self.display = self.wiring.converter, self.wiring.display
        self.received, self.to_send = self.pico.received, self.pico.to_send
        self.boot_s: float | None = None
        self._stall_s = 0.0
        self._stalls = 0
        self._running = False

    @property
    def running(self) -> bool:
        """The loop is what first sets the watchdog to a second."""
        left_s = self.pico.watchdog_s
        self._running = left_s is not None and (self._running or left_s <= WATCHDOG_S)
        return self._running

    def _plug(self, plugged_in: bool) -> None:
        if plugged_in != self.pico.usb.plugged_in and self.boot_s is not None:
            self.pico.usb.plug_in() if plugged_in else self.pico.usb.pull()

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
        self._running = False
        return 0.0

    def stall(self, seconds: float) -> float:
        self._stall_s = seconds
        self._stalls += 1
        return seconds

    def hang(self) -> float:
        if self.boot_s is None:
            return super().hang()
        self.pico.hang()
        return 0.0

    def heartbeat(self, ticks: int) -> int:
        return self.wiring.level("heartbeat")

    def checks(self) -> list[Check]:
        self._plug(True)
        stats = self.stats()
        memory = (
            "A tick asked for memory in flow." if stats["allocated"] else "In flow, no tick asked for memory."
        )
        return [
            Check("the emulated Pico keeps its deadlines", *timekeeping(stats, self._stalls)),
            Check(
                "nothing allocates while flowing",
                not stats["allocated"],
                f"{memory} {stats['heap_free']} bytes are free.",
            ),
        ]
