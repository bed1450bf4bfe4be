"""The simulator. docs/python.md describes the names below, which are public. Its modules are private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from foamsim.files.errors import InputError
    from foamsim.profile import Profile, load_profile
    from foamsim.scenario.checks import Check
    from foamsim.scenario.reading import load_scenario
    from foamsim.scenario.script import Scenario
    from foamsim.simulation import Run, simulate
    from foamsim.trace import AlarmEvent

__all__ = [
    "AlarmEvent",
    "Check",
    "InputError",
    "Profile",
    "Run",
    "Scenario",
    "load_profile",
    "load_scenario",
    "simulate",
]
# Each is imported when it is first used, so that `foamctl --help` does not wait for numpy and scipy.
_HOMES = {
    "AlarmEvent": "trace",
    "Check": "scenario.checks",
    "InputError": "files.errors",
    "Profile": "profile",
    "Run": "simulation",
    "Scenario": "scenario.script",
    "load_profile": "profile",
    "load_scenario": "scenario.reading",
    "simulate": "simulation",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
