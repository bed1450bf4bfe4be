"""A scenario's keys typed as KEY=VALUE, on the command line or on the link."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from foamsim.files.errors import InputError
from foamsim.files.toml import Table
from foamsim.profile import Profile, load_profile
from foamsim.scenario.events import OPERATOR_KEYS, Event
from foamsim.scenario.reading import load_scenario, read_scenario
from foamsim.scenario.script import Scenario


def _table(pairs: Sequence[str], source: str) -> dict[str, str]:
    table = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"{source}: write KEY=VALUE, not {pair!r}")
        table[key.strip().lower()] = value.strip()
    return table


def _read(profile: Profile, source: str, **tables: Any) -> Scenario:
    return read_scenario(Table({"duration": "1 s", **tables}, source), profile.name, profile=profile)


def at_rest(unit: str) -> Scenario:
    """Foam selected and the pump stopped."""
    return _read(load_profile(unit), unit, start={"pump": 0})


def at_work(unit: str) -> Scenario:
    """Making foam: a generator at its rated inlet pressure, against half the back pressure it can bear."""
    profile = load_profile(unit)
    scenario = _read(profile, unit)
    if profile.is_subsurface:
        generator = profile.generator()
        limit_pa = generator.limit_pa(generator.rated_inlet_pa) - generator.atmosphere_pa
        scenario.start.back_pressure = round(limit_pa / 2, -4)
    return scenario


def set_up(unit: str | None, name: str | None, start: Sequence[str], plant: Sequence[str]) -> Scenario:
    """The named scenario, or else the unit at rest, with more keys for its [start] and [plant]."""
    if not (name or unit):
        raise InputError("give --unit, or a --scenario that names one")
    base = load_scenario(name, unit) if name else at_rest(unit or "")
    begin, errors = _table(start, "--start"), _table(plant, "--plant")
    given = _read(base.profile, "options", start=begin, plant=errors)
    world = {key: getattr(given.start, key) for key in begin if key not in OPERATOR_KEYS}
    return replace(
        base,
        profile=given.profile,
        start=replace(base.start, **world),
        deviations=replace(base.deviations, **{key: getattr(given.deviations, key) for key in errors}),
    )


def read_event(pairs: Sequence[str], profile: Profile, at_s: float) -> Event:
    (event,) = _read(profile, "sim", event=[_table(pairs, "sim") | {"at": 0}]).events
    return replace(event, at_s=at_s)
