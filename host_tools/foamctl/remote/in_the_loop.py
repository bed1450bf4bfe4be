"""Board in the loop: the host runs the plant, and a board runs the controller."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from foamctl.remote.link import Link, LinkError, RefusedError
from foamctl.remote.telemetry import require_standstill
from foamctl.remote.virtual_controls import Simulator
from foamfw.core.signals import TICK_MS, Outputs, Status
from foamfw.link.unit import TELEMETRY_FIELDS
from foamsim.engines.twin import TwinnedEngine, Values
from foamsim.files.errors import InputError
from foamsim.image.protocol import numbers
from foamsim.profile import Profile
from foamsim.scenario.checks import Check
from foamsim.scenario.script import Scenario
from foamsim.simulation import Run, simulate

_PLACES = [TELEMETRY_FIELDS.index(name) for name in Outputs.FIELDS + Status.FIELDS]


class BenchEngine(TwinnedEngine):
    """The board's own settings and outputs play no part."""

    def __init__(self, link: Link, profile: Profile) -> None:
        super().__init__(profile, "the board")
        self._link = link
        self.tick_times_us: list[int] = []
        require_standstill(link, "run a bench test")
        link.ask("bench start")
        for name, value in profile.values.items():
            self._set_there(name, value)
        self._reset_there()

    def _ask(self, command: str) -> list[str]:
        try:
            return self._link.ask(f"bench {command}")
        except RefusedError as refusal:
            if refusal.code == "state":
                cause = "it was put to work, it restarted, or it heard nothing for 3 s"
                raise InputError(f"the unit ended the bench test at tick {self.ticks}: {cause}") from None
            raise InputError(f"{refusal}, in 'bench {command}'; deploy this version to it") from None

    def _tick_there(self, inputs: Values) -> Values:
        reply = self._ask("tick " + " ".join("?" if value is None else str(value) for value in inputs))
        if len(reply) < len(TELEMETRY_FIELDS):
            raise InputError("the board's firmware is older than this foamctl; deploy this version to it")
        self.tick_times_us.append(int(reply[0]))
        return numbers([reply[place] for place in _PLACES])

    def _set_there(self, name: str, value: int) -> None:
        self._ask(f"set {name} {value}")

    def _reset_there(self) -> None:
        self._ask("boot")

    def __exit__(self, *exception: object) -> None:
        if not isinstance(exception[1], LinkError):
            with suppress(LinkError):  # left alone, the board ends the test by itself
                self._link.ask("bench stop")


@dataclass(frozen=True)
class BenchRun:
    run: Run
    checks: list[Check]
    differences: list[str]
    ticks: int
    tick_times: dict[str, int]

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)


def run_on_board(link: Link, scenario: Scenario, on_progress: Callable[[float], None]) -> BenchRun:
    with BenchEngine(link, scenario.profile) as engine:
        run = simulate(scenario, engine, on_progress)
    median_us, p99_us, worst_us = map(round, np.percentile(engine.tick_times_us, (50, 99, 100)).tolist())
    checks = list(run.checks)
    if not Simulator.behind(link):  # a virtual unit's times are those of a busy desktop
        detail = f"The longest tick took {worst_us / 1000:.2f} ms (under {TICK_MS} ms allowed)."
        checks.append(Check("every tick fits its period", worst_us < TICK_MS * 1000, detail))
    times = {"median_tick_us": median_us, "p99_tick_us": p99_us, "worst_tick_us": worst_us}
    return BenchRun(run, checks, engine.differences, engine.ticks, times)
