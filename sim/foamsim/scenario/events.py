"""A scenario's events, and the director that plays them onto the plant as time passes."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from foamsim.plant.assembly import Plant
from foamsim.plant.parts import STEP_S
from foamsim.plant.world import ActiveFault
from foamsim.scenario.faults import FAULTS

OPERATOR_KEYS = ("expansion", "concentrate")  # parameters that the operator changes in mid-run
BUTTONS: tuple[str, ...] = ("acknowledge", "confirm", "preset")
_TAP_S = 0.2
_KNOB_STEPS = 10  # a ramped parameter is sent this seldom, as a hand on a knob would


@dataclass(frozen=True)
class Event:
    at_s: float
    over_s: float = 0.0
    changes: Mapping[str, Any] = field(default_factory=dict)  # World fields and OPERATOR_KEYS
    fault: str = ""
    strength: float = 1.0
    clear: str = ""
    press: str = ""
    said: str = ""  # as the file put it
    quantities: tuple[tuple[str, float, str], ...] = ()  # each one's text in `said`, metric value and kind


def step_at(time_s: float) -> int:
    return round(time_s / STEP_S)


@dataclass(frozen=True)
class _Ramp:
    first: int
    last: int
    begin: float
    end: float


class Director:
    def __init__(
        self,
        events: Iterable[Event],
        plant: Plant,
        parameters: dict[str, int],
        set_parameter: Callable[[str, int], None],
    ) -> None:
        self._events = deque(events)
        self._plant = plant
        self.parameters = parameters
        self._set_parameter = set_parameter
        self._ramps: dict[str, _Ramp] = {}
        self._released_at = dict.fromkeys(BUTTONS, 0)

    def pressed(self, button: str, step: int) -> int:
        return int(step < self._released_at[button])

    def advance(self, step: int) -> list[Event]:
        """Bring the plant up to `step`. Returns the events whose momentary faults strike now."""
        struck = []
        while self._events and step_at(self._events[0].at_s) <= step:
            event = self._events.popleft()
            self._begin(event, step)
            if event.fault and FAULTS[event.fault].momentary:
                struck.append(event)
        for key, ramp in list(self._ramps.items()):
            if step >= ramp.last:
                self._put(key, ramp.end)
                del self._ramps[key]
            elif key not in OPERATOR_KEYS or step % _KNOB_STEPS == 0:
                self._put(
                    key, ramp.begin + (ramp.end - ramp.begin) * (step - ramp.first) / (ramp.last - ramp.first)
                )
        return struck

    def _begin(self, event: Event, step: int) -> None:
        world = self._plant.world
        self._plant.faults.pop(event.clear, None)
        if event.fault and not FAULTS[event.fault].momentary:
            self._plant.faults[event.fault] = ActiveFault(event.strength)
        if event.press:
            self._released_at[event.press] = step + step_at(event.over_s or _TAP_S)
        for key, value in event.changes.items():
            if key == "mode":
                world.mode = value
            else:
                now = self.parameters[key] if key in OPERATOR_KEYS else getattr(world, key)
                self._ramps[key] = _Ramp(step, step + step_at(event.over_s), now, value)

    def _put(self, key: str, value: float) -> None:
        if key in OPERATOR_KEYS:
            self.parameters[key] = round(value)
            self._set_parameter(key, round(value))
        else:
            setattr(self._plant.world, key, value)
