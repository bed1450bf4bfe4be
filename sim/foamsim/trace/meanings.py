"""A trace's columns in words, for checks and for the manual."""

from typing import NamedTuple

from foamfw.core.signals import HOLDS, MARGIN_HOLDS, MODES
from foamsim.files.display import AIR

_UNITS = {"_kpa": " kPa", "_lps": " l/s", "_pct": " %", "_c": " °C", "_l": " l", "_s": " s"}
_LABELS = {
    "time_s": "Time since the start",
    "p_water_kpa": "Water pressure",
    "p_air_kpa": "Air pressure",
    "p_out_kpa": "Back pressure",
    "flow_lps": "Solution flow",
    "air_lps": "Free air flow",
    "expansion": "Expansion",
    "expansion_error": "Uncertainty of the expansion",
    "concentrate_pct": "Concentrate",
    "concentrate_lps": "Concentrate flow",
    "temperature_c": "Compressor temperature",
    "limit_kpa": "Limit",
    "margin_kpa": "Margin",
    "time_to_loss_s": "Time until the margin is gone",
    "restore_inlet_kpa": "Inlet pressure needed",
    "water_l": "Water used",
    "concentrate_l": "Concentrate used",
    "time_left_s": "Time left on the concentrate",
    "mode": "Mode",
    "air_held": "Reason for holding the air",
    "alarms": "Active alarms",
    "unacknowledged": "Unacknowledged alarms",
    "air_open": "Air shut-off",
    "regulator_pct": "Drive to the air regulator",
    "air_valve_pct": "Drive to the air valve",
    "wet_dry_pct": "Drive to close the wet/dry valve",
    "dosing_pct": "Drive to the dosing pump",
    "horn": "Horn",
    "water_opening_pct": "Opening of the wet/dry valve",
    "true_cavitating": "Generator",
    "selector": "Selector",
    "set_expansion": "Expansion setting",
    "set_concentrate_pct": "Concentrate setting",
    "unit_healthy": '"Unit healthy" contact',
    "margin_hold": "Margin hold",
    "throttle_raise": "Raise switch",
    "throttle_lower": "Lower switch",
    "true_throttle_kpa": "Pressure that the switches have added to the engine's setting",
}
_STATES = {
    "mode": MODES,
    "selector": MODES,
    "air_held": ("none", *HOLDS[1:]),
    "air_open": ("shut", "open"),
    "horn": ("silent", "sounding"),
    "true_cavitating": ("not cavitating", "cavitating"),
    "unit_healthy": ("open", "closed"),
    "margin_hold": MARGIN_HOLDS,
    "throttle_raise": ("off", "on"),
    "throttle_lower": ("off", "on"),
}


class Meaning(NamedTuple):
    label: str
    unit: str  # with its leading space
    states: tuple[str, ...]  # what 0, 1 and so on stand for, if it is not a quantity


def kind_of(column: str) -> str:
    """As a `Display` takes it."""
    return AIR if column.endswith("air_lps") else describe(column).unit.strip()


def describe(column: str) -> Meaning:
    label = _LABELS.get(column) or f"True {_LABELS[column.removeprefix('true_')].lower()}"
    unit = next((unit for ending, unit in _UNITS.items() if column.endswith(ending)), "")
    return Meaning(label, unit, _STATES.get(column, ()))
