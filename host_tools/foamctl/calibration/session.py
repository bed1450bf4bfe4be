"""The unit and the person at it. On a virtual unit, the simulator does that person's work."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count, takewhile
from statistics import fmean
from threading import Event, Thread

from foamctl.calibration.fit import ImplausibleError
from foamctl.printing import read_answer, tell
from foamctl.remote.link import Frame, Link, LinkError
from foamctl.remote.settings import CORRUPT, UnitSettings
from foamctl.remote.telemetry import await_standstill, follow, is_still
from foamctl.remote.virtual_controls import Simulator
from foamctl.showing import shown
from foamfw.core.params import SUBSURFACE
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range
from foamsim.scenario.faults import SENSORS

AVERAGE_S = 2.0
_ATTEMPTS = 6
IN_WORDS = {sensor.replace("-", "_"): f"the {name} sensor" for sensor, name in SENSORS.items()}
Action = Callable[[Simulator], object]


def confirm(question: str) -> bool:
    return (read_answer(f"{question} [y/N]") or "").lower() in ("y", "yes")


class Session:
    """Unless it `asks`, it takes the usual answer to everything."""

    def __init__(self, link: Link, asks: bool) -> None:
        self.link = link
        self.asks = asks
        self.settings = UnitSettings(link)
        if self.settings.corrupt:
            raise InputError(CORRUPT)
        self.values = self.settings.values
        self.is_subsurface = self.values["kind"] == SUBSURFACE
        self.simulator = Simulator.behind(link)

    @property
    def can_guide(self) -> bool:
        """Whether anybody is there to follow instructions."""
        return self.asks or self.simulator is not None

    def require_guide(self, flags: str) -> None:
        if not self.can_guide:
            raise InputError(f"--yes asks no questions, so give {flags}")

    def _ask(self, question: str) -> str:
        answer = read_answer(question) if self.asks else ""
        if answer is None:
            raise InputError("the input ended before an answer; in a script, give --yes and the measurements")
        return answer

    def instruct(self, instruction: str, action: Action | None = None) -> None:
        """Wait until it has been done."""
        tell(instruction)
        self._ask(
            "Press Enter when ready." if not self.simulator else "Press Enter, and the simulator does it."
        )
        if self.simulator and action:
            action(self.simulator)

    def measure(self, question: str, allowed: Range, reading: Callable[[Simulator], float]) -> float:
        """Ask for a quantity. The simulator's `reading`, in `allowed.unit`, is offered as the answer."""
        offered = metric = ""
        if self.simulator:
            value, kind = reading(self.simulator), allowed.unit
            offered, metric = f"{shown().value(value, kind):.5g} {shown().unit(kind)}", f"{value:.5g} {kind}"
        if not self.asks:
            tell(f"{question} {offered}")
        while True:
            answer = self._ask(f"{question} [{offered}]" if offered else question) or offered
            try:
                return allowed.parse(metric if answer == offered else answer)  # the same in any display
            except InputError as error:
                if not self.asks:
                    raise ImplausibleError(f"the simulated measurement is of no use: {error}") from None
                tell(str(error))

    def rounds(self, what: str, least: int, usual: int) -> Iterator[int]:
        """Count from 0 for as long as the person wants to go on."""
        for done in count():
            if done >= least:
                more = done < usual
                answer = self._ask(f"Another {what}? [{'Y/n' if more else 'y/N'}]").lower()
                if not (answer.startswith("y") if answer else more):
                    return
            yield done

    def mark(self, sign: Callable[[Simulator], bool]) -> Callable[[], bool]:
        """A test for whether Enter has been pressed since now, or the simulator shows the `sign`."""
        if simulator := self.simulator:
            return lambda: sign(simulator)
        ended, lines = Event(), []
        Thread(target=lambda: (lines.append(sys.stdin.readline()), ended.set()), daemon=True).start()

        def pressed() -> bool:
            if ended.is_set() and not lines[0]:
                raise InputError("the input ended before the mark")
            return ended.is_set()

        return pressed

    def watch(self, seconds: float) -> list[Frame]:
        return [frame for _, frame in takewhile(lambda timed: timed[0] <= seconds, follow(self.link))]

    def steady(self, drifts: dict[str, float]) -> dict[str, float]:
        """The mean of each field, once none moves by more than its drift from one second to the next."""
        troubles = []
        for _ in range(_ATTEMPTS):
            frames = self.watch(AVERAGE_S)
            series = {field: [frame[field] for frame in frames] for field in drifts}
            troubles = [
                trouble for field in drifts if (trouble := _trouble(field, series[field], drifts[field]))
            ]
            if not troubles:
                return {field: fmean(value or 0 for value in values) for field, values in series.items()}
        raise ImplausibleError(troubles[0])

    def stop_flow(self) -> None:
        """The unit saves only at a standstill."""
        if not is_still(self.link):
            tell("To save, stop the flow and let off any test pressure. Waiting; Ctrl-C gives up.")
            if self.simulator:
                self.simulator.event(pump="0")
            await_standstill(self.link)

    @contextmanager
    def tidying(self) -> Iterator[None]:
        """Leave a virtual unit's controls as they were found."""
        if not (simulator := self.simulator):
            yield
            return
        found = simulator.controls()
        try:
            yield
        finally:
            with suppress(LinkError):
                simulator.manifold(None)
                simulator.event(mode=found.mode, pump=f"{found.pump_pa}Pa")
                if self.is_subsurface:
                    simulator.event(back_pressure=f"{found.back_pressure_pa}Pa")


def _trouble(field: str, values: Sequence[int | None], drift: float) -> str | None:
    name = IN_WORDS.get(field.removesuffix("_pa"), "the air flow" if field == "air_ml_s" else "the expansion")
    known = [value for value in values if value is not None]
    if len(known) < max(len(values), 2):
        return f"the unit shows {name} as unknown; see its alarms with foamctl monitor"
    half = len(known) // 2
    if abs(fmean(known[:half]) - fmean(known[half:])) > drift:
        return f"{name} did not hold steady for {AVERAGE_S:g} s in {_ATTEMPTS} tries"
    return None
