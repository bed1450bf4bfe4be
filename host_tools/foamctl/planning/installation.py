"""The TOML description of a sub-surface installation."""

from dataclasses import dataclass
from pathlib import Path

from foamctl.planning.hose import parse_friction_factor
from foamctl.planning.site import Site
from foamctl.showing import choice, follow_unit
from foamfw.core.settings import Settings
from foamsim.files.absolute import at_altitude
from foamsim.files.data_sheet import Expansion
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range
from foamsim.files.toml import Parser, Table, flag, read_toml, text, whole
from foamsim.profile import Profile, load_profile
from foamsim.reference.fittings import FITTINGS, fittings_k
from foamsim.reference.friction import Hose, reynolds_number
from foamsim.reference.line import Line, Stream

FORMAT = 1
MOST_GENERATORS = 100
STANDARD_GENERATORS = ("gpv-10", "gpv-20", "gpv-30")
STEEL_ROUGHNESS_M = 0.046e-3
BUBBLE_SPEED_M_S = 0.2
"""A single large bubble in a light liquid. A plume of foam drags the fuel along, and rises faster."""
ENTRY_SPEED_M_S = 3.0
"""Faster foam picks up fuel. The figure is recalled from NFPA 11, and has not been checked against it."""

_FRICTION_KEYS = ("friction_factor", "friction-factor", "psi")


@dataclass(frozen=True)
class Pipe:
    name: str
    hose: Hose
    rise: float
    fittings: dict[str, int]
    extra_k: float
    per_generator: bool  # each generator has its own; otherwise it carries the flow of all

    def carrying(self, one_generator: Stream, count: int) -> tuple[Line, Stream]:
        flow = one_generator.flow * (1 if self.per_generator else count)
        stream = Stream(flow, one_generator.air_ratio, one_generator.liquid)
        reynolds = reynolds_number(self.hose, flow, stream.air_ratio, stream.liquid)
        return Line(
            self.hose, self.rise, self.extra_k + fittings_k(self.fittings, self.hose.diameter, reynolds)
        ), stream


@dataclass(frozen=True)
class Installation:
    source: str
    site: Site
    tank_diameter: float
    fuel_level: float  # above the foam inlet
    fuel_density: float
    check_valve_pa: float
    rise_speed: float | None
    max_entry_speed: float
    application_rate: float  # of solution, m3/s on each m2 of fuel
    duration_s: float
    concentrate: float
    expansion: float
    candidates: list[Profile]
    generator_file: Path | None  # that the generator's profile may have come from
    count: int | None
    inlet_pa: float | None  # None for each generator's rated pressure
    supply: list[Pipe]  # from the pump to the generators
    foam_line: list[Pipe]  # from the generators to the tank


def read_installation(path: Path) -> Installation:
    table = read_toml(path)
    table.check_format(FORMAT)
    table.allow(("format", "site", "tank", "foam", "generator", "supply", "foam_line"))
    site, tank, foam, generator = (table.table(name) for name in ("site", "tank", "foam", "generator"))
    site.allow(("altitude", "water_temperature"))
    tank.allow(("diameter", "fuel_level", "fuel_density", "check_valve"))
    foam.allow(
        (
            "application_rate",
            "duration",
            "concentrate",
            "expansion",
            "rise_speed",
            "max_entry_speed",
            *_FRICTION_KEYS,
        )
    )
    generator.allow(("unit", "count", "inlet"))
    if not table.tables("foam_line"):
        raise table.error("foam_line", "missing; describe at least one pipe under [[foam_line]]")
    first, *repeats = [key for key in _FRICTION_KEYS if key in foam] or _FRICTION_KEYS[:1]
    if repeats:
        raise foam.error(repeats[0], f"this is another name for {first}; give one of them")
    friction_factor = foam.get(first, parse_friction_factor, 1.0)
    chosen = generator.get("unit", _generator_in(path.parent), None)
    own = chosen.settings() if chosen else Settings()
    follow_unit(own.display_units)
    altitude_m = site.get("altitude", _quantity(-500, 5000, "m"), own.altitude_m)
    with at_altitude(lambda: altitude_m):
        inlet_pa = generator.get("inlet", _quantity(200, 10_000, "kPa", "Pa"), None)
    return Installation(
        source=table.source,
        site=Site(
            altitude_m,
            site.get("water_temperature", _quantity(1, 80, "degC"), own.water_temperature_c),
        ),
        tank_diameter=tank.require("diameter", _quantity(0.5, 150, "m")),
        fuel_level=tank.require("fuel_level", _quantity(0, 100, "m")),
        fuel_density=tank.require("fuel_density", _quantity(500, 1200, "kg/m3")),
        check_valve_pa=tank.require("check_valve", _quantity(0, 500, "kPa", "Pa", gauge_only=True)),
        rise_speed=foam.get("rise_speed", _quantity(0.01, 10, "m/s"), None),
        max_entry_speed=foam.get("max_entry_speed", _quantity(0.1, 100, "m/s"), ENTRY_SPEED_M_S),
        application_rate=foam.require("application_rate", _quantity(0.5, 60, "l/min/m2", "m/s")),
        duration_s=foam.require("duration", _quantity(1, 600, "min", "s")),
        concentrate=foam.require("concentrate", _quantity(0.1, 6, "%")) / 100,
        expansion=foam.get("expansion", Expansion(2, 10).parse, 4.0),
        candidates=[chosen] if chosen else [load_profile(name) for name in STANDARD_GENERATORS],
        generator_file=generator.get("unit", lambda name: path.parent / text(name), None),
        count=generator.get("count", whole(1, MOST_GENERATORS), None),
        inlet_pa=inlet_pa,
        supply=_pipes(table, "supply", friction_factor),
        foam_line=_pipes(table, "foam_line", friction_factor),
    )


def _quantity(
    low: float, high: float, unit: str = "", into: str | None = None, gauge_only: bool = False
) -> Parser[float]:
    def parse(given: object) -> float:
        allowed = Range(low, high, unit, into, gauge_only=gauge_only)
        value = allowed.parse(given)
        choice().note(allowed, given)
        return value

    return parse


def _generator_in(folder: Path) -> Parser[Profile]:
    def parse(value: object) -> Profile:
        profile = load_profile(text(value), folder)
        if not profile.is_subsurface:
            raise InputError(f"{profile.name} is a CAFS unit, not a generator")
        return profile

    return parse


def _pipes(table: Table, key: str, friction_factor: float) -> list[Pipe]:
    return [_pipe(row, f"{key}[{n}]", friction_factor) for n, row in enumerate(table.tables(key), 1)]


def _pipe(table: Table, name: str, friction_factor: float) -> Pipe:
    table.allow(("diameter", "length", "rise", "roughness", "fittings", "extra_k", "per_generator"))
    length = table.require("length", _quantity(0.1, 10_000, "m"))
    fittings = table.table("fittings")
    fittings.allow(FITTINGS)
    return Pipe(
        name=name,
        hose=Hose(
            diameter=table.require("diameter", _quantity(10, 1500, "mm", "m")),
            length=length,
            roughness=table.get("roughness", _quantity(0, 5, "mm", "m"), STEEL_ROUGHNESS_M),
            friction_factor=friction_factor,
        ),
        rise=table.get("rise", _quantity(-length, length, "m"), 0.0),
        fittings={kind: fittings.require(kind, whole(0, 1000)) for kind in fittings},
        extra_k=table.get("extra_k", _quantity(0, 1000), 0.0),
        per_generator=table.get("per_generator", flag, False),
    )
