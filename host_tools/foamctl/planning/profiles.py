"""A generator's profile for a design, with its sensors, meters and dosing sized to suit."""

from dataclasses import dataclass

from foamctl.planning.site import Site
from foamctl.planning.sizing import as_text, complete, with_values
from foamctl.showing import shown, typed
from foamsim.files.display import US, Display
from foamsim.files.errors import InputError
from foamsim.profile import Profile
from foamsim.reference.venturi import Generator

_LEAST_METERED_FLOW = 0.2e-3


@dataclass(frozen=True)
class Dosing:
    concentrate: float  # share of the solution
    duration_s: float  # what the tank must last


def users_units(profile: Profile) -> Display:
    return typed().with_units({} if profile.is_built_in else profile.typed_units())


def exactly(name: str, metric: float, profile: Profile) -> str:
    """A figure of the design, for that profile."""
    return as_text(name, metric, users_units(profile), 5, round)


def for_the_job(profile: Profile, dosing: Dosing | None, site: Site, inlet_pa: float = 0.0) -> Profile:
    """With the site and the concentrate, and every other part sized. Without `dosing` it only watches."""
    figures = {"altitude": round(site.altitude_m)}
    figures |= {"water_temperature": round(site.water_temperature_c)} if profile.is_subsurface else {}
    texts = {
        name: exactly(name, value, profile)
        for name, value in figures.items()
        if profile.values.get(name) != value
    }
    if dosing is None:
        texts |= {"has_dosing": "no", "has_tank_switch": "no"}
    elif profile.values.get("concentrate") != round(1e6 * dosing.concentrate):
        texts["concentrate"] = f"{100 * dosing.concentrate:.6g} %"
    if shown() is US and "display_units" not in profile.values:
        texts["display_units"] = "us"
    display = users_units(profile)
    return complete(with_values(profile, **texts), display, dosing.duration_s if dosing else 0, inlet_pa)


def require_meterable(flow: float) -> None:
    if flow < _LEAST_METERED_FLOW:
        least = typed().flow(_LEAST_METERED_FLOW)
        raise InputError(f"--profile: {typed().flow(flow)} is too little to meter; a unit needs {least}")


def generator_profile(name: str, generator: Generator, dosing: Dosing | None, site: Site) -> Profile:
    require_meterable(generator.rated_flow)
    flow, inlet = typed().flow(generator.rated_flow), typed().pressure(site.gauge(generator.rated_inlet_pa))
    own = with_values(
        Profile(name, {}, f"Generator for {flow} at {inlet}"),
        kind="subsurface",
        rated_flow=flow,
        rated_inlet=inlet,
        rated_ratio=f"{100 * (generator.rated_ratio or 0):.6g} %",
        k_cr=f"{100 * (generator.k_cr or 0):.6g} %",
    )
    return for_the_job(own, dosing, site)
