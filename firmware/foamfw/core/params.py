"""Every parameter, declared once. Validation, profiles, the link and the manual all come from this table."""

# Who may change a parameter. Only OPERATOR ones can change while the unit flows.
OPERATOR = "operator"
CALIBRATION = "calibration"  # belongs to one physical unit, so a deploy keeps it
LIMIT = "limit"
HARDWARE = "hardware"

# A value is a whole number of its unit. Its attribute on Settings is the name plus the unit's suffix.
SUFFIXES = {
    "Pa": "_pa",
    "Pa/s": "_pa_s",
    "ml/s": "_ml_s",
    "ul/s": "_ul_s",
    "ml": "_ml",
    "l": "_l",
    "ms": "_ms",
    "m": "_m",
    "degC": "_c",
    "ppm": "_ppm",
    "0.1 %": "_permille",
    "0.01": "_x100",
    "0.01 mm2": "_mm2_x100",
    "0.01 /l": "_per_l_x100",
}
# "1" is a plain count. Any other unit lists the words that the values 0, 1, ... stand for.
_FLAG = "no|yes"

CAFS = 0
SUBSURFACE = 1
RATIOMETRIC = 1  # the pressure_signal of 0.5 to 4.5 V

# (name, unit, lowest, highest, default, access, help)
# fmt: off
PARAMS: tuple = (
    ("expansion", "0.01", 400, 2000, 800, OPERATOR, "Foam volume over solution volume"),
    ("concentrate", "ppm", 1000, 60_000, 5000, OPERATOR, "Least share of concentrate in the solution"),
    ("preset_wet", "0.01", 400, 2000, 500, OPERATOR, "Expansion of the wet preset"),
    ("preset_medium", "0.01", 400, 2000, 800, OPERATOR, "Expansion of the medium preset"),
    ("preset_dry", "0.01", 400, 2000, 1500, OPERATOR, "Expansion of the dry preset"),
    ("tool_pressure", "Pa", 100_000, 2_500_000, 600_000, OPERATOR, "Air pressure in air mode"),
    ("display_units", "metric|us", 0, 1, 0, OPERATOR, "Units on the display"),

    ("kind", "cafs|subsurface", 0, 1, CAFS, HARDWARE, "The kind of unit"),
    ("has_dosing", _FLAG, 0, 1, 1, HARDWARE, "A dosing pump and concentrate meter are fitted"),
    ("has_wet_dry", _FLAG, 0, 1, 1, HARDWARE, "A wet/dry valve is fitted (CAFS)"),
    ("has_tank_switch", _FLAG, 0, 1, 1, HARDWARE, "A tank-low switch is fitted"),
    ("has_temperature", _FLAG, 0, 1, 1, HARDWARE, "A compressor temperature sensor is fitted (CAFS)"),
    ("has_display", _FLAG, 0, 1, 1, HARDWARE, "A display is fitted"),
    ("adc", "on-chip|ads1115", 0, 1, 0, HARDWARE, "Which converter reads the pressures"),
    ("altitude", "m", -500, 5000, 0, HARDWARE, "Height above sea level"),
    ("water_temperature", "degC", 1, 80, 20, HARDWARE, "The water's temperature, which affects cavitation"),
    ("pressure_range", "Pa", 400_000, 10_000_000, 1_600_000, HARDWARE,
     "The top of the pressure sensors' range"),
    ("temperature_low", "degC", -100, 0, -50, HARDWARE, "What the temperature sensor reads at 4 mA"),
    ("temperature_high", "degC", 125, 300, 150, HARDWARE, "What the temperature sensor reads at 20 mA"),
    ("pump_flow", "ml/s", 500, 190_000, 5000, HARDWARE, "Rated flow of the water pump (CAFS)"),
    ("compressor_flow", "ml/s", 1000, 5_000_000, 20_000, HARDWARE, "The compressor's free air at sea level"),
    ("regulator_range", "Pa", 400_000, 3_500_000, 1_400_000, HARDWARE,
     "The air regulator's pressure at full drive"),
    ("water_valve_area", "0.01 mm2", 1000, 4_000_000, 15_000, HARDWARE,
     "Effective area of the open wet/dry valve, or of the fixed nozzle"),
    ("water_valve_stop", "0.1 %", 50, 1000, 70, HARDWARE, "Share of the wet/dry valve left open at its stop"),
    ("air_valve_area", "0.01 mm2", 100, 1_000_000, 4000, HARDWARE, "Effective area of the open air valve"),
    ("dosing_flow", "ul/s", 1000, 20_000_000, 60_000, HARDWARE, "Full delivery of the dosing pump"),
    ("dosing_start_duty", "0.1 %", 0, 500, 80, HARDWARE, "Drive at which the dosing pump starts"),
    ("dosing_knee_duty", "0.1 %", 10, 900, 200, HARDWARE, "Drive above which its delivery rises evenly"),
    ("dosing_knee_share", "0.1 %", 10, 900, 83, HARDWARE, "Share of full delivery at dosing_knee_duty"),
    ("dosing_full_duty", "0.1 %", 300, 1000, 880, HARDWARE, "Drive at which the dosing pump is flat out"),
    ("tank_volume", "ml", 1000, 500_000_000, 20_000, HARDWARE, "Concentrate in a full tank"),
    ("tank_low_volume", "ml", 0, 500_000_000, 2000, HARDWARE, "Concentrate left at the tank-low switch"),
    ("flush_volume", "l", 1, 100_000, 300, HARDWARE, "Water that a flush takes"),
    ("rated_flow", "ml/s", 50, 190_000, 10_000, HARDWARE, "The generator's flow at rated_inlet"),
    ("rated_inlet", "Pa", 200_000, 10_000_000, 900_000, HARDWARE, "The generator's rated inlet pressure"),

    ("rated_ratio", "ppm", 0, 950_000, 500_000, LIMIT,
     "Back pressure limit as a share of the inlet; 0 if unknown"),
    ("k_cr", "ppm", 0, 990_000, 0, LIMIT, "K_cr, the ratio at which cavitation ends; 0 if unknown"),
    ("margin_warning", "0.1 %", 50, 500, 100, LIMIT, "Warn if the margin is under this share of the limit"),
    ("loss_warning", "ms", 3000, 60_000, 5000, LIMIT, "Warn if the margin will be gone sooner than this"),
    ("min_inlet", "Pa", 0, 10_000_000, 750_000, LIMIT, "Warn under this generator inlet pressure"),
    ("running_pressure", "Pa", 30_000, 1_000_000, 100_000, LIMIT, "Under this the pump counts as stopped"),
    ("min_flow", "ml/s", 50, 40_000, 200, LIMIT, "Least flow that counts as flowing"),
    ("compressor_hot", "degC", 60, 125, 105, LIMIT, "Warn if the compressor is hotter than this"),
    ("compressor_trip", "degC", 60, 125, 121, LIMIT, "Hold the air if the compressor is hotter than this"),
    ("frozen_time", "ms", 0, 60_000, 1000, LIMIT,
     "How long a reading that should move may stay still; 0 for no limit"),

    ("p_water_zero", "Pa", -500_000, 500_000, 0, CALIBRATION, "What the water sensor reads at zero"),
    ("p_water_gain", "ppm", 800_000, 1_200_000, 1_000_000, CALIBRATION, "The water sensor's span correction"),
    ("p_air_zero", "Pa", -500_000, 500_000, 0, CALIBRATION, "What the air sensor reads at zero"),
    ("p_air_gain", "ppm", 800_000, 1_200_000, 1_000_000, CALIBRATION, "The air sensor's span correction"),
    ("p_out_zero", "Pa", -500_000, 500_000, 0, CALIBRATION, "What the back pressure sensor reads at zero"),
    ("p_out_gain", "ppm", 800_000, 1_200_000, 1_000_000, CALIBRATION,
     "The back pressure sensor's span correction"),
    ("pressure_error", "Pa", 0, 100_000, 6000, CALIBRATION, "How far out each pressure sensor may be"),
    ("flowmeter_k", "0.01 /l", 20, 1_000_000, 10_000, CALIBRATION, "The flowmeter's pulses for a volume"),
    ("concentrate_k", "0.01 /l", 100, 10_000_000, 1_000_000, CALIBRATION,
     "The concentrate meter's pulses for a volume"),
    ("air_valve_gain", "ppm", 500_000, 1_500_000, 1_000_000, CALIBRATION,
     "The air valve's true area, as a share of air_valve_area"),
    ("measured_ratio", "ppm", 0, 950_000, 0, CALIBRATION,
     "This generator's own limit; replaces rated_ratio unless 0"),

    # The link numbers these rows, so new ones go at the end.
    ("start_time", "ms", 2000, 120_000, 20_000, LIMIT, "Longest that a pump's start may hold alarms back"),
    ("air_valve_rangeability", "0.01", 100, 10_000, 100, HARDWARE,
     "Rangeability of an equal-percentage air valve; 1 for a linear one"),
    ("water_valve_rangeability", "0.01", 100, 10_000, 100, HARDWARE,
     "Rangeability of an equal-percentage wet/dry valve; 1 if linear or unknown"),
    ("air_valve_stiction", "0.1 %", 0, 100, 0, HARDWARE, "Change of drive that frees a sticky air valve"),
    ("display", "ssd1306|sh1106", 0, 1, 0, HARDWARE, "The display's controller chip"),
    ("pressure_signal", "4-20 mA|0.5-4.5 V|1-5 V", 0, 2, 0, HARDWARE, "What the pressure sensors put out"),
    ("p_out_range", "Pa", 0, 10_000_000, 0, HARDWARE,
     "The top of the back pressure sensor's range; 0 if it is pressure_range"),
    ("pump_pressure", "Pa", 0, 2_500_000, 0, HARDWARE,
     "Highest working pressure of the water pump (CAFS); 0 if unknown"),
    ("has_throttle", _FLAG, 0, 1, 0, HARDWARE, "The margin hold may work the throttle (sub-surface)"),
    ("throttle_rate", "Pa/s", 10_000, 1_000_000, 100_000, HARDWARE,
     "How fast the inlet pressure changes while raise or lower is on"),
    ("max_inlet", "Pa", 200_000, 10_000_000, 1_200_000, LIMIT, "The margin hold keeps the inlet under this"),
    ("margin_target", "0.1 %", 50, 600, 200, LIMIT, "The margin that it holds, as a share of the limit"),
    ("has_air_meter", _FLAG, 0, 1, 0, HARDWARE, "A 4-20 mA air flowmeter is fitted (CAFS)"),
    ("air_meter_range", "ml/s", 0, 7_500_000, 0, HARDWARE,
     "The free air that it reads at 20 mA; 0 if that is 1.5 times compressor_flow"),
    ("air_meter_zero", "ml/s", -500_000, 500_000, 0, CALIBRATION, "What the air meter reads with no air"),
    ("air_meter_gain", "ppm", 700_000, 1_300_000, 1_000_000, CALIBRATION, "The air meter's span correction"),
    ("has_modbus", _FLAG, 0, 1, 0, HARDWARE, "An RS-485 transceiver is fitted, for Modbus RTU"),
    ("modbus_address", "1", 1, 247, 1, HARDWARE, "The unit's address on that bus"),
    ("modbus_speed", "1200|2400|4800|9600|19200|38400|57600|115200", 0, 7, 4, HARDWARE, "Its speed in baud"),
    ("modbus_parity", "even|odd|none", 0, 2, 0, HARDWARE, "Its parity; with none, two stop bits are sent"),
)
# fmt: on

# Pairs whose first must be less than the second.
ORDERED = (
    ("dosing_start_duty", "dosing_knee_duty"),
    ("dosing_knee_duty", "dosing_full_duty"),
    ("tank_low_volume", "tank_volume"),
    ("compressor_hot", "compressor_trip"),
)
# A generator needs one of these, so they are checked together, and with `kind`.
RATIOS = ("rated_ratio", "k_cr", "measured_ratio")

NAME, UNIT, LOW, HIGH, DEFAULT, ACCESS, HELP = range(7)
