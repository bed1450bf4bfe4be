"""The columns of a trace. Their names are public."""

from operator import attrgetter

from foamfw.core.signals import FULL_DUTY

# Column: the field it comes from, in Status, Outputs or Truth, and the factor to the column's unit.
STATUS_COLUMNS = {
    "p_water_kpa": ("p_water_pa", 1e-3),
    "p_air_kpa": ("p_air_pa", 1e-3),
    "p_out_kpa": ("p_out_pa", 1e-3),
    "flow_lps": ("flow_ml_s", 1e-3),
    "expansion": ("expansion_x100", 1e-2),
    "concentrate_pct": ("concentrate_ppm", 1e-4),
    "expansion_error": ("expansion_error_x100", 1e-2),
    "temperature_c": ("temperature_c", 1),
    "limit_kpa": ("limit_pa", 1e-3),
    "margin_kpa": ("margin_pa", 1e-3),
    "time_to_loss_s": ("time_to_loss_ms", 1e-3),
    "restore_inlet_kpa": ("restore_inlet_pa", 1e-3),
    "water_l": ("water_l", 1),
    "concentrate_l": ("concentrate_ml", 1e-3),
    "time_left_s": ("time_left_s", 1),
    "mode": ("mode", 1),
    "air_held": ("hold", 1),
    "alarms": ("alarms_active", 1),
    "unacknowledged": ("alarms_unacknowledged", 1),
}
OUTPUT_COLUMNS = {
    "air_open": ("air_open", 1),
    "regulator_pct": ("regulator_duty", 100 / FULL_DUTY),
    "air_valve_pct": ("air_valve_duty", 100 / FULL_DUTY),
    "wet_dry_pct": ("wet_dry_duty", 100 / FULL_DUTY),
    "dosing_pct": ("dosing_duty", 100 / FULL_DUTY),
    "horn": ("horn", 1),
}
TRUE_COLUMNS = {
    "true_p_water_kpa": ("p_water", 1e-3),
    "true_p_air_kpa": ("p_air", 1e-3),
    "true_p_out_kpa": ("p_out", 1e-3),
    "true_flow_lps": ("flow", 1e3),
    "true_air_lps": ("air", 1e3),
    "true_concentrate_lps": ("concentrate", 1e3),
    "true_water_opening_pct": ("water_opening", 100),
    "true_limit_kpa": ("limit", 1e-3),
    "true_cavitating": ("cavitating", 1),
}
OPERATOR_COLUMNS = {"selector": 1, "set_expansion": 1e-2, "set_concentrate_pct": 1e-4}
CIRCUIT_COLUMNS = {"unit_healthy": 1}  # unknown without the heartbeat circuit
DERIVED_COLUMNS = ("true_expansion", "true_concentrate_pct", "true_margin_kpa")
SIMULATED_COLUMNS = (
    *STATUS_COLUMNS,
    *OUTPUT_COLUMNS,
    *TRUE_COLUMNS,
    *OPERATOR_COLUMNS,
    *DERIVED_COLUMNS,
    *CIRCUIT_COLUMNS,
)

# Each gives the raw values of its columns as a tuple.
read_status = attrgetter(*(field for field, _ in STATUS_COLUMNS.values()))
read_outputs = attrgetter(*(field for field, _ in OUTPUT_COLUMNS.values()))
read_truth = attrgetter(*(field for field, _ in TRUE_COLUMNS.values()))
