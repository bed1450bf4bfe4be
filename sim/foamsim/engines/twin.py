"""An engine that runs the core somewhere else, in lock step with a CPython twin."""

from abc import abstractmethod
from collections.abc import Sequence
from operator import attrgetter

from foamfw.core.signals import Inputs, Outputs, Status
from foamsim.engines import Engine
from foamsim.engines.cpython import CPythonEngine
from foamsim.profile import Profile
from foamsim.scenario.checks import Check

Values = Sequence[int | None]
_read_inputs = attrgetter(*Inputs.FIELDS)
_read_outputs = attrgetter(*Outputs.FIELDS)
_read_status = attrgetter(*Status.FIELDS)
_FIELDS = Outputs.FIELDS + Status.FIELDS


class TwinnedEngine(Engine):
    """The plant obeys the other core. Every tick on which the twin would have differed is noted."""

    def __init__(self, profile: Profile, place: str) -> None:
        self.outputs, self.status = Outputs(), Status()
        self._twin = CPythonEngine(profile)
        self._place = place
        self.ticks = 0
        self.differences: list[str] = []

    @abstractmethod
    def _tick_there(self, inputs: Values) -> Values:
        """Takes Inputs.FIELDS, and returns Outputs.FIELDS followed by Status.FIELDS."""

    @abstractmethod
    def _set_there(self, name: str, value: int) -> None: ...

    @abstractmethod
    def _reset_there(self) -> None: ...

    def tick(self, inputs: Inputs) -> None:
        self._twin.tick(inputs)
        there = self._tick_there(_read_inputs(inputs))
        here = _read_outputs(self._twin.outputs) + _read_status(self._twin.status)
        if tuple(there) != here:
            unlike = [
                f"{name} {a} not {b}" for name, a, b in zip(_FIELDS, there, here, strict=True) if a != b
            ]
            self.differences.append(f"tick {self.ticks}: {', '.join(unlike)}")
        self.ticks += 1
        vars(self.outputs).update(zip(Outputs.FIELDS, there, strict=False))
        vars(self.status).update(zip(Status.FIELDS, there[len(Outputs.FIELDS) :], strict=True))

    def set(self, name: str, value: int) -> None:
        self._twin.set(name, value)
        self._set_there(name, value)

    def reset(self) -> float:
        self._reset_there()
        self.outputs, self.status = Outputs(), Status()
        return self._twin.reset()

    def checks(self) -> list[Check]:
        detail = f"On all {self.ticks} ticks, {self._place} gave the same results as CPython."
        if self.differences:
            detail = (
                f"On {len(self.differences)} of {self.ticks} ticks, {self._place} differed from CPython "
                f"(none allowed). The first was {self.differences[0]}."
            )
        return [Check(f"{self._place} agrees with CPython", self.ticks > 0 and not self.differences, detail)]
