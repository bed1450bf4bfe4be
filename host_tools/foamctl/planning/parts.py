"""Which parameters matter to which unit."""

from foamfw.core.params import HARDWARE
from foamsim.profile import Profile
from foamsim.profile.parameters import PARAMETERS


def _starting(*prefixes: str) -> frozenset[str]:
    return frozenset(name for name in PARAMETERS if name.startswith(prefixes))


ONLY = {
    "cafs": _starting(
        *("expansion", "preset_", "tool_", "has_wet_dry", "has_temperature", "temperature_", "pump_"),
        *("compressor_", "regulator_", "water_valve_", "air_valve_", "p_air_", "has_air_meter", "air_meter_"),
    ),
    "subsurface": _starting(
        "rated_",
        "k_cr",
        "measured_ratio",
        "margin_",
        "loss_",
        "min_inlet",
        "has_throttle",
        "throttle_",
        "max_inlet",
    ),
}
_NEEDS_PART = {
    "has_dosing": _starting("concentrate", "dosing_", "tank_", "has_tank_switch"),
    "has_wet_dry": {"water_valve_stop", "water_valve_rangeability"},
    "has_temperature": _starting("temperature_", "compressor_hot", "compressor_trip"),
    "has_display": {"display"},
    "has_throttle": {"throttle_rate", "max_inlet", "margin_target"},
    "has_air_meter": _starting("air_meter_"),
    "has_modbus": _starting("modbus_"),
}
# These differ from one unit to the next, so that a default is almost sure to be wrong.
SIZES = (
    *("pump_flow", "compressor_flow", "rated_flow", "rated_inlet", "rated_ratio", "pressure_range"),
    *("regulator_range", "water_valve_area", "air_valve_area", "flowmeter_k", "dosing_flow", "concentrate_k"),
    "tank_volume",
)


def other_kind(profile: Profile) -> str:
    return "cafs" if profile.is_subsurface else "subsurface"


def matters(name: str, profile: Profile) -> bool:
    if name in ONLY[other_kind(profile)] or (name == "water_temperature" and not profile.is_subsurface):
        return False
    parts = (part for part, names in _NEEDS_PART.items() if name in names)
    return all(profile.values.get(part, PARAMETERS[part].default) for part in parts)


def defaults_in_use(profile: Profile) -> list[str]:
    """The facts about its hardware that the profile leaves out, with the sizes first."""
    hardware = (name for name, row in PARAMETERS.items() if row.access == HARDWARE)
    return [
        name
        for name in dict.fromkeys((*SIZES, *hardware))
        if name not in profile.values and matters(name, profile)
    ]
