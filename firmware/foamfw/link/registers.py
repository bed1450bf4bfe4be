"""The Modbus registers, declared once. The manual's table comes from here. Only ever add at the end."""

from foamfw.const import const
from foamfw.core.signals import Status
from foamfw.link.rtu import put

MAP_VERSION = const(1)
UNKNOWN = const(0x8000)  # alone, or as the first register of two with zero in the second

# These take one register each, from 0. All but the first two are fields of the status.
SHORT = (
    "map_version",
    "kind",
    "mode",
    "margin_permille",
    "margin_hold",
    "starting",
    "hold",
    "flow_estimated",
)
# These follow them, and take two each with the high half first. All but the first are fields of the status.
LONG = (
    "time_ms",
    "alarms_active",
    "alarms_active_2",
    "alarms_unacknowledged",
    "alarms_unacknowledged_2",
    "first_alarm",
    "first_alarm_2",
    "margin_pa",
    "limit_pa",
    "p_water_pa",
    "p_out_pa",
    "time_to_loss_ms",
    "restore_inlet_pa",
    "flow_ml_s",
    "concentrate_ppm",
    "tank_ml",
    "time_left_s",
    "water_l",
    "p_air_pa",
    "air_ml_s",
    "expansion_x100",
    "temperature_c",
)
COUNT = len(SHORT) + 2 * len(LONG)
_SHORT_FIELDS, _LONG_FIELDS = SHORT[2:], LONG[1:]


def fill(image: bytearray, status: Status, kind: int, time_ms: int) -> None:
    """Every register, as of one tick."""
    put(image, 0, MAP_VERSION, kind)
    at = 4
    for name in _SHORT_FIELDS:
        value = getattr(status, name)
        put(image, at, UNKNOWN if value is None else value, 0)
        at += 2
    put(image, at, time_ms >> 16, time_ms)
    for name in _LONG_FIELDS:
        at += 4
        value = getattr(status, name)
        if value is None:
            put(image, at, UNKNOWN, 0)
        else:
            put(image, at, value >> 16, value)
