"""The TOML description of a sub-surface installation."""

from dataclasses import dataclass
from pathlib import Path

from foamctl.planning.site import Site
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
    application_rate: float  # of solution, m3/s on each m2 of fuel
    duration_s: float
    concentrate: float
    expansion: float
    candidates: list[Profile]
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
    foam.allow(("application_rate", "duration", "concentrate", "expansion", "psi", "rise_speed"))
    generator.allow(("unit", "count", "inlet"))
    if not table.tables("foam_line"):
        raise table.error("foam_line", "missing; describe at least one pipe under [[foam_line]]")
    psi = foam.get("psi", Range(0.01, 100).parse, 1.0)
    chosen = generator.get("unit", _generator_in(path.parent), None)
    return Installation(
        source=table.source,
        site=Site(
            site.get("altitude", Range(-500, 5000, "m").parse, 0.0),
            site.get("water_temperature", Range(1, 80, "degC").parse, 20.0),
        ),
        tank_diameter=tank.require("diameter", Range(0.5, 150, "m").parse),
        fuel_level=tank.require("fuel_level", Range(0, 100, "m").parse),
        fuel_density=tank.require("fuel_density", Range(500, 1200, "kg/m3").parse),
        check_valve_pa=tank.require("check_valve", Range(0, 500, "kPa", "Pa").parse),
        rise_speed=foam.get("rise_speed", Range(0.01, 10, "m/s").parse, None),
        application_rate=foam.require("application_rate", Range(0.5, 60, "l/min/m2", "m/s").parse),
        duration_s=foam.require("duration", Range(1, 600, "min", "s").parse),
        concentrate=foam.require("concentrate", Range(0.1, 6, "%").parse) / 100,
        expansion=foam.get("expansion", Range(2, 10).parse, 4.0),
        candidates=[chosen] if chosen else [load_profile(name) for name in STANDARD_GENERATORS],
        count=generator.get("count", whole(1, MOST_GENERATORS), None),
        inlet_pa=generator.get("inlet", Range(200, 10_000, "kPa", "Pa").parse, None),
        supply=_pipes(table, "supply", psi),
        foam_line=_pipes(table, "foam_line", psi),
    )


def _generator_in(folder: Path) -> Parser[Profile]:
    def parse(value: object) -> Profile:
        profile = load_profile(text(value), folder)
        if not profile.is_subsurface:
            raise InputError(f"{profile.name} is a CAFS unit, not a generator")
        return profile

    return parse


def _pipes(table: Table, key: str, psi: float) -> list[Pipe]:
    return [_pipe(row, f"{key}[{n}]", psi) for n, row in enumerate(table.tables(key), 1)]


def _pipe(table: Table, name: str, psi: float) -> Pipe:
    table.allow(("diameter", "length", "rise", "roughness", "fittings", "extra_k", "per_generator"))
    length = table.require("length", Range(0.1, 10_000, "m").parse)
    fittings = table.table("fittings")
    fittings.allow(FITTINGS)
    return Pipe(
        name=name,
        hose=Hose(
            diameter=table.require("diameter", Range(10, 1500, "mm", "m").parse),
            length=length,
            roughness=table.get("roughness", Range(0, 5, "mm", "m").parse, STEEL_ROUGHNESS_M),
            psi=psi,
        ),
        rise=table.get("rise", Range(-length, length, "m").parse, 0.0),
        fittings={kind: fittings.require(kind, whole(0, 1000)) for kind in fittings},
        extra_k=table.get("extra_k", Range(0, 1000).parse, 0.0),
        per_generator=table.get("per_generator", flag, False),
    )
