"""A scenario: a unit, where it starts, what happens to it and what is expected of it."""

from dataclasses import dataclass, field

from foamsim.plant.world import Deviations, World
from foamsim.profile import Profile
from foamsim.scenario.events import Event


@dataclass(frozen=True)
class Expectation:
    from_s: float
    to_s: float


@dataclass(frozen=True)
class TargetExpectation(Expectation):
    target: str


@dataclass(frozen=True)
class AlarmExpectation(Expectation):
    any_of: tuple[str, ...]  # empty for no alarm at all
    active: bool
    ignored: tuple[str, ...] = ()


@dataclass(frozen=True)
class SignalExpectation(Expectation):
    signal: str
    low: float
    high: float


@dataclass(frozen=True)
class Scenario:
    name: str
    description: str
    profile: Profile = field(repr=False)
    duration_s: float
    seed: int
    start: World = field(repr=False)
    deviations: Deviations = field(repr=False)
    events: tuple[Event, ...] = field(repr=False)
    expectations: tuple[Expectation, ...] = field(repr=False)
