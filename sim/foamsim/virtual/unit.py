"""The application and the plant, a tick at a time, through resets and a scenario's events."""

from pathlib import Path
from typing import Any, cast

from foamfw.core.signals import TICK_MS, Inputs, Outputs
from foamfw.runtime.app import App
from foamfw.runtime.retained import RUNNING, Retained
from foamfw.storage.store import Store
from foamsim.engines.downtime import BOOT_S, Downtime, Processor
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range
from foamsim.image.protocol import unit_names
from foamsim.plant.heartbeat import Heartbeat
from foamsim.plant.parts import STEP_S
from foamsim.scenario.events import OPERATOR_KEYS, Director, Event
from foamsim.scenario.script import Scenario
from foamsim.virtual.console import Console
from foamsim.virtual.hardware import Hardware, Uart
from foamsim.virtual.rig import Rig
from foamsim.virtual.setup import read_event

BOARD = "virtual"
_MANIFOLD = Range(0, 10_000, "kPa", into="Pa")


class _LiveDirector(Director):
    def add(self, event: Event) -> None:
        """Play an event that is due now, ahead of those still to come."""
        self._events.insert(sum(each.at_s <= event.at_s for each in self._events), event)


class VirtualUnit(Processor):
    """`folder` is its flash. It runs on after the scenario's last event."""

    def __init__(self, scenario: Scenario, folder: Path) -> None:
        self._profile = profile = scenario.profile
        self._folder = folder
        self._step = 0
        self._downtime = Downtime(self)
        self.plant = Rig(scenario)
        self.console = Console(self._simulator_verb)
        knobs = {key: profile.settings().get(key) for key in OPERATOR_KEYS}
        self._director = _LiveDirector(scenario.events, self.plant, knobs, self._turn_knob)
        self.hardware = Hardware(
            self.plant,
            self.console,
            lambda button: self._director.pressed(button, self._step),
            scenario.deviations.heartbeat,
        )
        self.bus = Uart()
        self._circuit = Heartbeat() if scenario.deviations.heartbeat else None
        self._booting = False
        self.plant.step(self.hardware.pins)  # until then it has nothing to sense
        self.app = self._boot()
        self.app.from_cold = False  # a scenario may begin in flow, and that is no brown-out

    @property
    def time_s(self) -> float:
        return self._step * STEP_S

    def _direct(self) -> None:
        for event in self._director.advance(self._step):
            self._downtime.strike(event, self._step)

    def step(self) -> None:
        self._direct()
        runs = self._downtime.runs(self._step)
        pins = self.hardware.pins
        self.plant.step(self._circuit.supplied(pins) if self._circuit else pins)
        if runs:
            if self._booting:
                self._booting = False
                self.app = self._boot()
            if not self.app.step(self.hardware.ticks_us()):
                self.app.remember(self.app.standstill.leaving)
                stop = self._downtime.hang if self.app.standstill.leaving == RUNNING else self._downtime.reset
                stop(self._step)
        if self._circuit:
            self._circuit.step(self.hardware.heartbeat)
        self._step += 1
        self.hardware.time_ms += TICK_MS

    def reset(self) -> float:
        self.hardware.pins = Outputs()
        self.console.reset()
        self._booting = True
        return BOOT_S

    def _boot(self) -> App:
        manifest = {"build": "source", "board": BOARD, **unit_names(self._profile.name)}
        store = Store(
            str(self._folder), manifest["unit"], dict(self._profile.values), manifest.get("name", "")
        )
        self.plant.sense(Inputs())  # the pulse counters start from nothing
        self.hardware.time_ms = 0
        memory = Retained(self.hardware.retained)
        settings = store.settings_file.load()
        self.bus.received.clear()
        self.hardware.uart = self.bus if settings.has_modbus else None
        return App(cast(Any, self.hardware), settings, store, memory, manifest)

    def _turn_knob(self, name: str, value: int) -> None:
        self.app.controller.settings.update({name: value})
        self.app.controller.configure()

    def _simulator_verb(self, words: list[str]) -> str:
        match words:
            case []:
                return _pairs(vars(self.plant.world) | {"faults": ",".join(self.plant.faults)})
            case ["event", *pairs]:
                self._director.add(read_event(pairs, self._profile, self.time_s))
                self._direct()
            case ["measure"]:
                return _pairs(self.plant.measure())
            case ["manifold", pressure]:
                self.plant.manifold_pa = None if pressure == "off" else _MANIFOLD.parse(pressure)
            case ["refill"]:
                self.plant.refill()
            case _:
                raise InputError("sim takes event KEY=VALUE..., measure, manifold PRESSURE|off or refill")
        return ""


def _pairs(values: dict[str, Any]) -> str:
    return " ".join(f"{key}={value}" for key, value in values.items())
