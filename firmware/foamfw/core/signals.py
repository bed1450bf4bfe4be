"""What goes into a tick and what comes out. Each object is made once and overwritten in place."""

MODES = ("off", "water", "solution", "foam", "air", "flush")
OFF, WATER, SOLUTION, FOAM, AIR, FLUSH = range(6)

# Why there is no air in a mode that wants it. Each fits one line of the display.
HOLDS = (
    "",
    "unit fault",
    "no air system",
    "sensor fault",
    "compressor hot",
    "no pump pressure",
    "no solution flow",
    "no concentrate",
    "stop the pump",
    "hold CONFIRM 2 s",
    "proving flow",
)
(
    NOT_HELD,
    HELD_UNIT_FAULT,
    HELD_NOT_FITTED,
    HELD_SENSOR,
    HELD_HOT,
    HELD_NO_PRESSURE,
    HELD_NO_FLOW,
    HELD_NO_CONCENTRATE,
    HELD_WATER_PRESENT,
    HELD_UNCONFIRMED,
    HELD_PROVING,
) = range(11)

# What the margin hold is doing. In all but the first it has the throttle.
MARGIN_HOLDS = ("off", "holding", "at its lowest", "at max_inlet", "waiting for flow", "giving back")
LET_GO, HOLDING, AT_FLOOR, AT_CEILING, BLOCKED, GIVING_BACK = range(6)

TICK_MS = 10
TIME_MASK = 0x3FFFFFFF  # time wraps as MicroPython's ticks do
FULL_DUTY = 65535
FULL_COUNTS = 65535
FULL_COUNTS_UA = 22_000  # the loop current at FULL_COUNTS: 3.3 V across 150 ohms
FULL_COUNTS_MV = 5500  # or a voltage sensor's signal, which a divider brings down to the same


class Inputs:
    """Raw readings. None is a reading that is missing or stale."""

    FIELDS = (
        "time_ms",
        "p_water_counts",
        "p_air_counts",
        "p_out_counts",
        "temperature_counts",
        "flow_pulses",
        "concentrate_pulses",
        "tank_low",
        "selector",
        "acknowledge",
        "confirm",
        "system_alarms",
        "preset",
        "air_flow_counts",
    )

    def __init__(self) -> None:
        self.time_ms = 0
        self.p_water_counts: int | None = None
        self.p_air_counts: int | None = None
        self.p_out_counts: int | None = None
        self.temperature_counts: int | None = None
        self.flow_pulses: int | None = 0  # since the last tick
        self.concentrate_pulses = 0
        self.tank_low = 0
        self.selector: int | None = OFF  # a mode; None between positions
        self.acknowledge = 0  # buttons, debounced: 1 while pressed
        self.confirm = 0
        self.system_alarms = 0  # conditions found outside the core: bits of alarm_table.SYSTEM
        self.preset = 0
        self.air_flow_counts: int | None = None


class Outputs:
    """Duties (0 to FULL_DUTY) and levels. All zero is safe: air shut, dosing off, water flowing."""

    FIELDS = (
        "regulator_duty",
        "air_valve_duty",
        "wet_dry_duty",
        "dosing_duty",
        "air_open",
        "horn",
        "lamp",
        "throttle_raise",
        "throttle_lower",
    )

    def __init__(self) -> None:
        self.regulator_duty = 0
        self.air_valve_duty = 0
        self.wet_dry_duty = 0  # closes the valve against its spring
        self.dosing_duty = 0
        self.air_open = 0
        self.horn = 0
        self.lamp = 0
        self.throttle_raise = 0  # with neither, the engine keeps its speed
        self.throttle_lower = 0


class Status:
    """What the unit knows, for the display, the link and traces. None is unknown.

    Pressures are gauge. Measured values are means, steady enough to read.
    """

    FIELDS = (
        "mode",
        "hold",
        "p_water_pa",
        "p_air_pa",
        "p_out_pa",
        "temperature_c",
        "flow_ml_s",
        "flow_estimated",
        "flowing",
        "concentrate_ul_s",
        "concentrate_ppm",
        "expansion_x100",
        "expansion_error_x100",
        "limit_pa",
        "margin_pa",
        "margin_permille",
        "time_to_loss_ms",
        "restore_inlet_pa",
        "water_l",
        "concentrate_ml",
        "tank_ml",
        "time_left_s",
        "flush_left_l",
        "alarms_active",
        "alarms_unacknowledged",
        "first_alarm",
        "starting",
        "margin_hold",
        "air_ml_s",
        "alarms_active_2",
        "alarms_unacknowledged_2",
        "first_alarm_2",
    )

    def __init__(self) -> None:
        self.mode = OFF
        self.hold = NOT_HELD
        self.p_water_pa: int | None = None
        self.p_air_pa: int | None = None
        self.p_out_pa: int | None = None
        self.temperature_c: int | None = None
        self.flow_ml_s: int | None = None  # of solution: the water and the concentrate in it
        self.flow_estimated = 0  # the flow comes from the pressures, not from the meter
        self.flowing = 0  # water, concentrate or air may be moving
        self.concentrate_ul_s = 0
        self.concentrate_ppm: int | None = None
        self.expansion_x100: int | None = None
        self.expansion_error_x100: int | None = None
        self.limit_pa: int | None = None
        self.margin_pa: int | None = None
        self.margin_permille: int | None = None  # of the limit
        self.time_to_loss_ms: int | None = None  # None unless the margin is shrinking
        self.restore_inlet_pa: int | None = None  # the inlet pressure that gives a sound margin
        self.water_l = 0
        self.concentrate_ml = 0
        self.tank_ml = 0
        self.time_left_s: int | None = None
        self.flush_left_l: int | None = None
        self.alarms_active = 0  # bits of alarm_table
        self.alarms_unacknowledged = 0
        self.first_alarm = 0  # the bit of the alarm that began the present trouble
        self.starting = 0  # a generator's alarms are being held back while the pump comes up
        self.margin_hold: int | None = None  # one of MARGIN_HOLDS, if a throttle is fitted
        self.air_ml_s: int | None = None  # free air, by the air meter
        self.alarms_active_2 = 0  # as the three above, for the alarms past the first 30
        self.alarms_unacknowledged_2 = 0
        self.first_alarm_2 = 0
