"""A unit profile: a name, and the parameters that differ from the defaults."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike, fspath
from pathlib import Path

from foamfw.core.params import SUBSURFACE
from foamfw.core.settings import Settings
from foamsim.files.absolute import at_altitude
from foamsim.files.display import METRIC, US, Display
from foamsim.files.errors import InputError
from foamsim.files.shipped import UNITS
from foamsim.files.text import read_text
from foamsim.files.toml import LIMIT_BYTES, Table, find_toml, parse_toml, text
from foamsim.profile.parameters import PARAMETERS
from foamsim.reference.portable import PORTABLE_PUMP_PA, PORTABLE_REGULATOR_PA
from foamsim.reference.properties import ZERO_CELSIUS_K, atmosphere_pa, water
from foamsim.reference.venturi import Generator

FORMAT = 1

_ASSUMED = re.compile(r"^[ \t]*(\w+)[ \t]*=[^#\n]*#[ \t]*assumed\b:?[ \t]*(.*)", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True)
class Profile:
    name: str
    values: Mapping[str, int]  # in the firmware's units
    description: str = ""
    typed: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)  # each value's text
    # The values that stand in for a data sheet's, and how each was chosen. A file marks them in comments.
    assumed: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    is_built_in: bool = field(default=False, compare=False, repr=False)

    def settings(self) -> Settings:
        """A fresh copy, for a `Controller`."""
        return Settings(dict(self.values))

    @property
    def is_subsurface(self) -> bool:
        return self.values.get("kind") == SUBSURFACE

    @property
    def kind(self) -> str:
        return "subsurface" if self.is_subsurface else "cafs"

    @property
    def holds_margin(self) -> bool:
        return self.is_subsurface and bool(self.values.get("has_throttle"))

    @property
    def meters_air(self) -> bool:
        return not self.is_subsurface and bool(self.values.get("has_air_meter"))

    @property
    def altitude_m(self) -> int:
        return self.values.get("altitude", 0)

    def sensor_range_pa(self, sensor: str) -> int:
        """For p_water, p_air or p_out."""
        settings = self.settings()
        return (settings.p_out_range_pa if sensor == "p_out" else 0) or settings.pressure_range_pa

    def air_meter_range(self) -> float:
        """In m3/s of free air."""
        settings = self.settings()
        return (settings.air_meter_range_ml_s or 1.5 * settings.compressor_flow_ml_s) * 1e-6

    def pump_pressure_pa(self) -> float:
        """A CAFS pump's highest working pressure. If it is not stated, it suits the regulator."""
        settings = self.settings()
        share = PORTABLE_PUMP_PA[1] / PORTABLE_REGULATOR_PA
        return settings.pump_pressure_pa or settings.regulator_range_pa * share

    def generator(self) -> Generator:
        """The reference model of this unit's generator, at its altitude and water temperature."""
        if not self.is_subsurface:
            raise InputError(f"{self.name} is a CAFS unit and has no generator; try gpv-10")
        settings = self.settings()
        atmosphere = atmosphere_pa(settings.altitude_m)
        return Generator(
            rated_flow=settings.rated_flow_ml_s * 1e-6,
            rated_inlet_pa=settings.rated_inlet_pa + atmosphere,
            rated_ratio=(settings.measured_ratio_ppm or settings.rated_ratio_ppm) * 1e-6 or None,
            k_cr=settings.k_cr_ppm * 1e-6 or None,
            atmosphere_pa=atmosphere,
            liquid=water(settings.water_temperature_c + ZERO_CELSIUS_K),
        )

    def with_settings(self, table: Table) -> "Profile":
        """With the table's parameters laid over its own, checked as a whole."""
        table.allow(PARAMETERS, "parameter")
        with at_altitude(lambda: table.get("altitude", PARAMETERS["altitude"].parse, self.altitude_m)):
            values = {**self.values, **{name: table.require(name, PARAMETERS[name].parse) for name in table}}
        try:
            Settings(values)
        except ValueError as error:
            raise InputError(f"{table.source}: settings: {error}") from None
        typed = {name: table.require(name, str) for name in table}
        assumed = {name: reason for name, reason in self.assumed.items() if name not in typed}
        return replace(self, values=values, typed={**self.typed, **typed}, assumed=assumed)

    @property
    def display(self) -> Display:
        return US if self.values.get("display_units") else METRIC

    def typed_units(self) -> dict[str, str]:
        """For each kind of quantity, the unit in which it was first typed."""
        rows = [PARAMETERS[name] for name in reversed(list(self.typed)) if not PARAMETERS[name].words]
        return {row.kind: row.range.typed_unit(self.typed[row.name]) for row in rows if row.kind}


def load_profile(name: str | PathLike[str], folder: str | PathLike[str] = ".") -> Profile:
    """A built-in profile by name, or a TOML file, which is looked for in `folder`."""
    path = find_toml(fspath(name), UNITS, "unit", Path(folder))
    content = read_text(path, LIMIT_BYTES)
    table = parse_toml(content, str(path))
    settings = settings_table(table)
    profile = Profile(table.get("name", text, path.stem), {}, table.get("description", text, ""))
    marked = {name.lower(): reason for name, reason in _ASSUMED.findall(content) if name.lower() in settings}
    return replace(profile.with_settings(settings), assumed=marked, is_built_in=path.parent == UNITS)


def settings_table(table: Table) -> Table:
    """The [settings] of a profile or an export."""
    table.check_format(FORMAT)
    table.allow(("format", "name", "description", "settings"))
    if "settings" not in table:
        raise table.error("settings", "missing; a profile needs a [settings] table")
    return table.table("settings")
