"""A unit profile for a design, with its sensors, meters, pumps and valves sized to suit."""

from dataclasses import dataclass

from foamctl.planning.answer import kpa, lps
from foamctl.planning.site import Site
from foamsim.files.errors import InputError
from foamsim.files.toml import Table
from foamsim.profile import Profile, read_settings
from foamsim.reference.venturi import Generator

SENSOR_RANGES_KPA = (1600, 2500, 4000, 6000, 10_000)
SENSOR_HEADROOM = 1.3
SENSOR_ERROR = 6 / 1600  # of the range, as on the reference unit
METER_HZ = 500  # pulses a second at full flow
DOSING_HEADROOM = 1.6  # the richest allowed dose is 1.4 times the setting
LARGEST_DOSING_PUMP = 4e-3
LEAST_METERED_FLOW = 50e-6
FLUSH_S = 100
LOW_INLET_SHARE = 5 / 6  # 750 kPa for the built generators' 900


@dataclass(frozen=True)
class Dosing:
    concentrate: float  # share of the solution
    duration_s: float  # what the tank must last


def richest_dose(concentrate: float) -> float:
    """The top of the one-sided band that the controller doses within."""
    return 1.4 * concentrate if concentrate < 0.01 else min(1.3 * concentrate, concentrate + 0.01)


def dosing_flow(dosing: Dosing, flow: float) -> float:
    """The full delivery of a concentrate pump for this solution flow."""
    return min(max(DOSING_HEADROOM * dosing.concentrate * flow, 1e-6), LARGEST_DOSING_PUMP)


def generator_profile(
    name: str, generator: Generator, inlet_pa: float, dosing: Dosing | None, site: Site, **extra: str
) -> Profile:
    """For one generator run at `inlet_pa`. Without `dosing` the unit only watches."""
    flow = generator.choked_flow(site.absolute(inlet_pa))
    settings = {
        "kind": "subsurface",
        "rated_flow": lps(generator.rated_flow),
        "rated_inlet": f"{site.gauge(generator.rated_inlet_pa):.0f} Pa",
        "rated_ratio": f"{100 * (generator.rated_ratio or 0)} %",
        "k_cr": f"{100 * (generator.k_cr or 0)} %",
        "min_inlet": kpa(LOW_INLET_SHARE * inlet_pa),
        **instruments(inlet_pa, flow, flow / 10, dosing, site),
        **extra,
    }
    return checked(name, f"Generator for {lps(flow)} at {kpa(inlet_pa)}", settings)


def instruments(
    pump_pa: float, flow: float, least_flow: float, dosing: Dosing | None, site: Site
) -> dict[str, str]:
    """The settings that both kinds of unit size alike, from the pump's pressure and highest flow."""
    if flow < 4 * LEAST_METERED_FLOW:
        raise InputError(
            f"--profile: {lps(flow)} is too little to meter; a unit needs {lps(4 * LEAST_METERED_FLOW)}"
        )
    wanted_kpa = SENSOR_HEADROOM * pump_pa / 1e3
    range_kpa = next((size for size in SENSOR_RANGES_KPA if size >= wanted_kpa), SENSOR_RANGES_KPA[-1])
    settings = {
        "altitude": f"{site.altitude_m} m",
        "water_temperature": f"{site.water_temperature_c} degC",
        "pressure_range": f"{range_kpa} kPa",
        "pressure_error": f"{SENSOR_ERROR * range_kpa:.0f} kPa",
        "running_pressure": f"{max(100, range_kpa / 50)} kPa",
        "min_flow": lps(max(least_flow, LEAST_METERED_FLOW)),
        "flowmeter_k": _meter(flow),
        "flush_volume": f"{flow * FLUSH_S * 1e3:.0f} l",
    }
    if dosing is None:
        return settings | {"has_dosing": "no", "has_tank_switch": "no"}
    pump = dosing_flow(dosing, flow)
    usable_l = max(1e3 * richest_dose(dosing.concentrate) * flow * dosing.duration_s, 1.0)
    return settings | {
        "concentrate": f"{100 * dosing.concentrate} %",
        "dosing_flow": lps(pump),
        "concentrate_k": _meter(max(pump, 5e-6)),  # the finest meter that a unit takes
        "tank_volume": f"{1.1 * usable_l:.3g} l",
        "tank_low_volume": f"{0.1 * usable_l:.3g} l",
    }


def checked(name: str, description: str, settings: dict[str, str]) -> Profile:
    """Read back as a file would be, so that what is written is known to load."""
    return Profile(
        name, read_settings(Table(settings, "--profile: the design is beyond a unit")), description
    )


def _meter(flow: float) -> str:
    return f"{METER_HZ / (flow * 1e3):.2g} /l"
