"""The component values that the drawings show and the tests check. The heartbeat's are in foamsim."""

# The 4-20 mA input. The shunt is in the pin map.
LOOP_FUSE_AMPS = 0.05
LOOP_TVS = "SMAJ12A"
FIRST_OHMS, FIRST_FARADS = 1e3, 10e-6
SECOND_OHMS, SECOND_FARADS = 10e3, 1e-6
CLAMP = "BAV199"
CLAMP_LEAKAGE_AMPS = 80e-9  # each diode's limit, at 75 V and 150 °C

# The voltage input. Its divider stands in for both the shunt and FIRST_OHMS, and the rest is as above.
# The divider is as low as a sensor's 10 kΩ least load allows, because leakage errors grow with it.
DIVIDERS = {150: (4.02e3, 6.04e3), 100: (6.04e3, 4.02e3)}  # R1 above R2, by the pin map's shunt
DIVIDER_UNITY_OHMS = 250  # the ratio is the shunt over this, so that 5.5 V reads as 22 mA does
DIVIDER_TOLERANCE, DIVIDER_WATTS = 0.001, 0.25
DIVIDER_FARADS = 4.7e-6
SIGNAL_TVS = "SMAJ30A"  # no fuse protects it, so it must not conduct with the signal shorted to a supply
SENSOR_VOLTS, SENSOR_VOLTS_TOLERANCE = 5.0, 0.005  # the supply of 0.5-4.5 V sensors

# Outputs.
PULL_DOWN_OHMS = 4.7e3
GATE_OHMS = 220
ZENER_VOLTS = 24
MOSFET_VOLTS = 100
SHUT_OFF_S = 0.08

# The heartbeat's power-on clear, and the capacitor at each logic chip's supply pin.
CLEAR_OHMS, CLEAR_FARADS = 10e3, 1e-6
BYPASS_FARADS = 100e-9

# Contacts, meters and buses.
CONTACT_OHMS, CONTACT_FARADS = 1e3, 100e-9
CONTACT_PULL_UP_OHMS = 10e3
PULSE_PULL_UP_OHMS = 4.7e3
LED_OHMS_AT_12_V, LED_OHMS_AT_24_V = 2.2e3, 4.7e3
ADC_PULL_UP_OHMS = 2.2e3
DISPLAY_PULL_UP_OHMS = 4.7e3
TERMINATION_OHMS = 120

# The filter for a reed-switch meter, and what it can take.
REED_PULL_UP_OHMS, REED_OHMS, REED_FARADS = 10e3, 22e3, 100e-9
REED_BOUNCE_S = 1e-3
REED_DWELL_S = 8e-3  # the least time closed, and the least time open
REED_HZ = 50

_PREFIXES = ((1e3, "k"), (1, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n"))


def show(value: float, unit: str) -> str:
    """As on a drawing: 4700 and "Ω" give "4.7 kΩ"."""
    scale, prefix = next(pair for pair in _PREFIXES if value >= pair[0])
    return f"{value / scale:.3g} {prefix}{unit}"


def ohms(value: float) -> str:
    return show(value, "Ω")


def farads(value: float) -> str:
    return show(value, "F")
