"""A unit profile: a name, and the parameters that differ from the defaults."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path

import tomli_w

from foamfw.core.params import SUBSURFACE
from foamfw.core.settings import Settings
from foamsim.files.errors import InputError
from foamsim.files.shipped import UNITS
from foamsim.files.toml import Table, find_toml, read_toml, text
from foamsim.profile.parameters import PARAMETERS
from foamsim.reference.cafs import PORTABLE_PUMP_PA, PORTABLE_REGULATOR_PA
from foamsim.reference.properties import ZERO_CELSIUS_K, atmosphere_pa, water
from foamsim.reference.venturi import Generator

FORMAT = 1


@dataclass(frozen=True)
class Profile:
    name: str
    values: Mapping[str, int]  # in the firmware's units
    description: str = ""

    def settings(self) -> Settings:
        """A fresh copy, for a `Controller`."""
        return Settings(dict(self.values))

    @property
    def is_subsurface(self) -> bool:
        return self.values.get("kind") == SUBSURFACE

    @property
    def kind(self) -> str:
        return "subsurface" if self.is_subsurface else "cafs"

    def sensor_range_pa(self, sensor: str) -> int:
        """For p_water, p_air or p_out."""
        settings = self.settings()
        return (settings.p_out_range_pa if sensor == "p_out" else 0) or settings.pressure_range_pa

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

    def to_toml(self) -> str:
        shown = {name: row.show(self.values[name]) for name, row in PARAMETERS.items() if name in self.values}
        head = {"format": FORMAT, "name": self.name, "description": self.description}
        return tomli_w.dumps(head | {"settings": shown})


def load_profile(name: str | PathLike[str], folder: str | PathLike[str] = ".") -> Profile:
    """A built-in profile by name, or a TOML file, which is looked for in `folder`."""
    path = find_toml(fspath(name), UNITS, "unit", Path(folder))
    table = read_toml(path)
    table.check_format(FORMAT)
    table.allow(("format", "name", "description", "settings"))
    if "settings" not in table:
        raise table.error("settings", "missing; a profile needs a [settings] table")
    values = read_settings(table.table("settings"))
    return Profile(table.get("name", text, path.stem), values, table.get("description", text, ""))


def read_settings(table: Table, base: Mapping[str, int] | None = None) -> dict[str, int]:
    """`base` with the table's parameters laid over it, checked as a whole."""
    table.allow(PARAMETERS, "parameter")
    values = {**(base or {}), **{name: table.require(name, PARAMETERS[name].parse) for name in table}}
    try:
        Settings(values)
    except ValueError as error:
        raise InputError(f"{table.source}: settings: {error}") from None
    return values
