"""The keys that work a simulated unit."""

from collections.abc import Callable

from rich.text import Text

from foamctl.monitor.readings import Units, is_generator
from foamctl.monitor.watch import View, Watch
from foamctl.remote.link import Link
from foamctl.remote.virtual_controls import Controls, Simulator
from foamsim.plant.world import World
from foamsim.scenario.faults import FAULTS

# Shares of the sensors' range: 50 and 20 kPa of 1600.
_PUMP_STEP = 1 / 32
_BACK_PRESSURE_STEP = 1 / 80
_EXPANSIONS = (5, 8, 15)
_CONFIRM = "2.5s"


class Trainer:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._open_tip_m = World().tip

    def _play(self, keys: Callable[[Controls], dict[str, str]]) -> None:
        """The keys of an event are worked out from the controls as they are when its turn comes."""

        def job(link: Link) -> None:
            simulator = Simulator(link)
            simulator.event(**keys(simulator.controls()))

        self._watch.request(job)

    def _moved(self, pressure_pa: float, share: float) -> str:
        range_pa = self._watch.view().settings["pressure_range"]
        return f"{min(max(pressure_pa + share * range_pa, 0), range_pa):.0f}Pa"

    def move_pump(self, steps: int) -> None:
        self._play(lambda now: {"pump": self._moved(now.pump_pa, steps * _PUMP_STEP)})

    def move_back_pressure(self, steps: int) -> None:
        if is_generator(self._watch.view()):
            share = steps * _BACK_PRESSURE_STEP
            self._play(lambda now: {"back_pressure": self._moved(now.back_pressure_pa, share)})

    def toggle_tip(self) -> None:
        """On a generator, the tank's valve."""

        def tip(now: Controls) -> dict[str, str]:
            self._open_tip_m = now.tip_m or self._open_tip_m
            return {"tip": "shut" if now.tip_m else f"{self._open_tip_m}m"}

        def valve(now: Controls) -> dict[str, str]:
            return {"clear" if "tank-valve-closed" in now.faults else "fault": "tank-valve-closed"}

        self._play(valve if is_generator(self._watch.view()) else tip)

    def next_expansion(self) -> None:
        view = self._watch.view()
        drier = [each for each in _EXPANSIONS if 100 * each > view.settings["expansion"]]
        if not is_generator(view):
            self._play(lambda _: {"expansion": str((drier or _EXPANSIONS)[0])})

    def hold_confirm(self) -> None:
        self._play(lambda _: {"press": "confirm", "over": _CONFIRM})

    def press_preset(self) -> None:
        """For long enough to engage the margin hold. If it is engaged, the same press lets it go."""
        if self._watch.view().frame.get("margin_hold") is not None:
            self._play(lambda _: {"press": "preset", "over": _CONFIRM})

    def select(self, mode: str) -> None:
        self._play(lambda _: {"mode": mode})

    def faults(self) -> list[str]:
        view = self._watch.view()
        kind = "subsurface" if is_generator(view) else "cafs"
        felt = (name for name, fault in FAULTS.items() if kind in fault.kinds and not fault.at_pins)
        return sorted(
            name for name in felt if name != "tick-wrap" and view.settings.get(FAULTS[name].needs, 1)
        )

    def inject(self, fault: str) -> None:
        self._play(lambda _: {"fault": fault})

    def mend(self) -> None:
        """Clear every fault, and fill the concentrate tank."""

        def job(link: Link) -> None:
            simulator = Simulator(link)
            for fault in simulator.controls().faults:
                simulator.event(clear=fault)
            simulator.refill()

        self._watch.request(job)

    @staticmethod
    def legend(view: View, units: Units) -> Text:
        if not (now := view.controls):
            return Text()
        first = [f"↑↓ pump {units.pressure.show(now.pump_pa)}"]
        if is_generator(view):
            first += [f"←→ extra back pressure {units.pressure.show(now.back_pressure_pa)}", "T tank valve"]
        else:
            first += [f"T tip {'open' if now.tip_m else 'SHUT'}", "E expansion", "K confirm air"]
        second = ["M mode", "F fault", f"C clear: {', '.join(now.faults)}" if now.faults else "C refill"]
        second[2:2] = ["H margin hold"] * (view.frame.get("margin_hold") is not None)
        return Text.assemble(("SIMULATED ", "bold"), "   ".join(first), "\n", " " * 10, "   ".join(second))
