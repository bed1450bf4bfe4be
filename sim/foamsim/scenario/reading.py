"""Reading a scenario from TOML."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from foamfw.core.alarm_table import ALARMS
from foamsim.files.absolute import at_altitude
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range
from foamsim.files.toml import Table, choice, find_toml, flag, read_toml, text, whole
from foamsim.files.unit_names import convert
from foamsim.plant.world import DEVIATION_KEYS, TIP, WORLD_KEYS, Deviations, Key, World
from foamsim.profile import Profile, load_profile
from foamsim.profile.parameters import PARAMETERS
from foamsim.scenario.built_in import SCENARIOS, fault_scenario
from foamsim.scenario.checks.targets import TARGETS
from foamsim.scenario.events import BUTTONS, OPERATOR_KEYS, Event
from foamsim.scenario.faults import FAULTS
from foamsim.scenario.script import (
    AlarmExpectation,
    Expectation,
    Scenario,
    SignalExpectation,
    TargetExpectation,
)
from foamsim.trace.columns import SIMULATED_COLUMNS

FORMAT = 1
LONGEST_S = 7200
_QUANTITIES = {key: rule.allowed for key, rule in WORLD_KEYS.items() if isinstance(rule.allowed, Range)} | {
    "tip": TIP
}
_TOP_KEYS = (
    "format",
    "description",
    "unit",
    "duration",
    "seed",
    "settings",
    "plant",
    "start",
    "event",
    "expect",
)
_EVENT_KEYS = ("at", "over", "fault", "strength", "clear", "press")
_ALARM_NAMES = [alarm.name for alarm in ALARMS]


def load_scenario(
    name: str | PathLike[str] | Mapping[str, Any], unit: str | PathLike[str] | Profile | None = None
) -> Scenario:
    """A built-in scenario by name, a TOML file, or a dict of what such a file holds.

    `unit` replaces the profile that it names.
    """
    profile = unit if isinstance(unit, Profile) else load_profile(unit) if unit else None
    if isinstance(name, Mapping):
        return read_scenario(Table(name, "scenario"), "scenario", profile=profile)
    name = fspath(name)
    if name.lower() in FAULTS:
        content = fault_scenario(FAULTS[name.lower()], bool(profile and profile.meters_air))
        return read_scenario(Table(content, name), name.lower(), profile=profile)
    path = find_toml(name, SCENARIOS, "scenario", also=FAULTS)
    return read_scenario(read_toml(path), path.stem, path.parent, profile)


def read_scenario(table: Table, name: str, folder: Path = Path(), profile: Profile | None = None) -> Scenario:
    """`folder` is where a profile that the scenario names is looked for."""
    table.check_format(FORMAT)
    if "name" in table and "duration" not in table:
        raise InputError(f"{table.source}: this is a profile, not a scenario; give it with --unit")
    table.allow(_TOP_KEYS)
    settings = table.table("settings")
    if not profile and "unit" not in table and "kind" in settings:  # it describes its own unit
        profile = Profile(name, {})
    profile = (profile or table.require("unit", lambda unit: _profile(unit, folder))).with_settings(settings)
    duration_s = table.require("duration", Range(0.1, LONGEST_S, "s").parse)

    start = table.table("start")
    start.allow([*WORLD_KEYS, *OPERATOR_KEYS], "scenario key")
    begin = _read_changes(start, profile)
    profile = replace(
        profile, values={**profile.values, **{k: begin.pop(k) for k in OPERATOR_KEYS if k in begin}}
    )

    plant = table.table("plant")
    plant.allow(DEVIATION_KEYS, "plant key")
    events = [_read_event(event, profile, duration_s) for event in table.tables("event")]
    return Scenario(
        name=name,
        description=table.get("description", text, ""),
        profile=profile,
        duration_s=duration_s,
        seed=table.get("seed", whole(0, 2**63 - 1), 1),
        start=replace(default_world(profile), **begin),
        deviations=Deviations(**_read_keys(plant, DEVIATION_KEYS, profile)),
        events=tuple(sorted(events, key=lambda event: event.at_s)),
        expectations=tuple(_read_expectation(each, duration_s) for each in table.tables("expect")),
    )


def _profile(unit: object, folder: Path) -> Profile:
    """A file can only name its unit. A program's dict may also hold a path, or the profile itself."""
    if isinstance(unit, Profile):
        return unit
    return load_profile(unit if isinstance(unit, PathLike) else text(unit), folder)


def default_world(profile: Profile) -> World:
    """A generator starts at its rated inlet pressure."""
    return World(pump=profile.settings().rated_inlet_pa) if profile.is_subsurface else World()


def _read_keys(table: Table, keys: Mapping[str, Key], profile: Profile) -> dict[str, Any]:
    for key, rule in keys.items():
        if key in table and rule.only not in ("", profile.kind):
            raise table.error(key, f"only a {rule.only} unit has this, and {profile.name} is not one")
    return {key: table.require(key, rule.parse) for key, rule in keys.items() if key in table}


def _read_changes(table: Table, profile: Profile) -> dict[str, Any]:
    changes = {key: table.require(key, PARAMETERS[key].parse) for key in OPERATOR_KEYS if key in table}
    with at_altitude(lambda: profile.altitude_m):
        return changes | _read_keys(table, WORLD_KEYS, profile)


def _read_event(table: Table, profile: Profile, duration_s: float) -> Event:
    table.allow([*_EVENT_KEYS, *WORLD_KEYS, *OPERATOR_KEYS], "scenario key")

    def fault_name(given: object) -> str:
        name = choice("fault", FAULTS)(given)
        if profile.kind not in FAULTS[name].kinds:
            raise InputError(f"{name} cannot happen on a {profile.kind} unit")
        if (needs := FAULTS[name].needs) and not profile.settings().get(needs):
            raise InputError(f"{name} cannot happen unless {needs} is on")
        return name

    said = [f"{key} {table.require(key, str)}" for key in table if key not in ("at", "over")]
    if not said:
        raise table.error("at", "nothing happens then; add a key of [start], a fault, clear or press")
    changes = _read_changes(table, profile)
    return Event(
        at_s=table.require("at", Range(0, duration_s, "s").parse),
        over_s=table.get("over", Range(0, LONGEST_S, "s").parse, 0.0),
        changes=changes,
        fault=table.get("fault", fault_name, ""),
        strength=table.get("strength", Range(-5, 5).parse, 1.0),
        clear=table.get("clear", fault_name, ""),
        press=table.get("press", choice("button", BUTTONS), ""),
        said=", ".join(said) + (f" over {table.require('over', str)}" if "over" in table else ""),
        quantities=tuple(
            (
                table.require(key, str),
                convert(changes[key], allowed.into or allowed.unit, allowed.unit),
                allowed.unit,
            )
            for key, allowed in _QUANTITIES.items()
            if changes.get(key) is not None and table.require(key, str).strip().lower() != "shut"
        ),
    )


def _alarm_names(given: object) -> tuple[str, ...]:
    if isinstance(given, list | tuple):
        if not given:
            raise InputError('name an alarm, or "none"')
        return tuple(map(_alarm_name, given))
    return () if str(given).strip().lower() == "none" else (_alarm_name(given),)


def _alarm_name(given: object) -> str:
    """The display's words are not taken for a name, since they may change."""
    for alarm in ALARMS:
        if alarm.text.lower() == str(given).strip().lower():
            raise InputError(f"{given!r} is what the display says; the alarm's name is {alarm.name}")
    return choice("alarm", _ALARM_NAMES)(given)


def _read_expectation(table: Table, duration_s: float) -> Expectation:
    table.allow(("from", "to", "target", "alarm", "active", "except", "signal", "min", "max"))
    from_s = table.get("from", Range(0, duration_s, "s").parse, 0.0)
    to_s = table.get("to", Range(from_s, duration_s, "s").parse, duration_s)
    if "target" in table:
        table.allow(("from", "to", "target"))
        return TargetExpectation(from_s, to_s, table.require("target", choice("target", TARGETS)))
    if "alarm" in table:
        names = table.require("alarm", _alarm_names)
        table.allow(("from", "to", "alarm", "active") + ("except",) * (not names))
        ignored = table.get("except", _alarm_names, ())
        return AlarmExpectation(from_s, to_s, names, table.get("active", flag, True), ignored)
    if "signal" not in table:
        raise table.error("target", "missing; an expectation needs a target, an alarm or a signal")
    table.allow(("from", "to", "signal", "min", "max"))
    if "min" not in table and "max" not in table:
        raise table.error("min", "missing; a signal needs a min, a max or both")
    signal = table.require("signal", choice("signal", SIMULATED_COLUMNS))

    def bound(given: object) -> float:
        try:
            return Range(-1e9, 1e9).parse(given)
        except InputError:
            raise InputError(f"{given!r} must be a plain number, in the unit of {signal}") from None

    return SignalExpectation(
        from_s, to_s, signal, table.get("min", bound, -inf), table.get("max", bound, inf)
    )
