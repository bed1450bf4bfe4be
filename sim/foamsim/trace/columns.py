"""The columns of a trace. Their names are public."""

from operator import attrgetter

from foamfw.core.alarm_table import WORD_BITS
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
# The options' come last in a trace. Each is unknown, or zero, unless its option is fitted.
OPTION_STATUS_COLUMNS = {"margin_hold": ("margin_hold", 1), "air_lps": ("air_ml_s", 1e-3)}
OPTION_OUTPUT_COLUMNS = {"throttle_raise": ("throttle_raise", 1), "throttle_lower": ("throttle_lower", 1)}
OPTION_TRUE_COLUMNS = {"true_throttle_kpa": ("throttle", 1e-3)}
OPTION_COLUMNS = OPTION_STATUS_COLUMNS | OPTION_OUTPUT_COLUMNS | OPTION_TRUE_COLUMNS
# In a trace, one number holds both words of the alarms. These are added to their namesakes at the end.
SECOND_WORDS = {
    "alarms_2": ("alarms_active_2", 1 << WORD_BITS),
    "unacknowledged_2": ("alarms_unacknowledged_2", 1 << WORD_BITS),
}
SIMULATED_COLUMNS = (
    *STATUS_COLUMNS,
    *OUTPUT_COLUMNS,
    *TRUE_COLUMNS,
    *OPERATOR_COLUMNS,
    *DERIVED_COLUMNS,
    *CIRCUIT_COLUMNS,
    *OPTION_COLUMNS,
)

# What is read on every tick, from the status, the outputs and the truth.
SOURCES = (
    STATUS_COLUMNS | OPTION_STATUS_COLUMNS | SECOND_WORDS,
    OUTPUT_COLUMNS | OPTION_OUTPUT_COLUMNS,
    TRUE_COLUMNS | OPTION_TRUE_COLUMNS,
)
# Each gives the raw values of its columns as a tuple.
read_status, read_outputs, read_truth = (
    attrgetter(*(field for field, _ in each.values())) for each in SOURCES
)
