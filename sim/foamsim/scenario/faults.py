"""The faults that a scenario can inject, and what the unit is expected to make of each."""

from dataclasses import dataclass

CAFS = ("cafs",)
SUBSURFACE = ("subsurface",)
BOTH = CAFS + SUBSURFACE


@dataclass(frozen=True)
class Fault:
    name: str
    kinds: tuple[str, ...]  # its built-in scenario runs on the first
    seen_as: tuple[str, ...]  # alarms, any of which shows it; none if the sensors cannot tell
    within_s: float  # in its built-in scenario
    response: str
    stops_air: bool = False
    momentary: bool = False
    hides_loss: bool = False  # the foam can die behind it unseen, as docs/safety.md says
    harmless: bool = False  # it changes nothing, so there is nothing to alarm
    at_pins: bool = False  # it happens to a board's buses, so only an engine that is a whole board feels it


_NOISY = "Carries on with the mean. Noise so great that the mean is no good is a sensor fault"


def _pressure_faults(sensor: str, kinds: tuple[str, ...]) -> list[Fault]:
    alarm = ("SENSOR_" + sensor.upper().replace("-", "_"),)
    response = "Holds the air and gives solution" + ("; the margin shows as unknown" if kinds == BOTH else "")
    delays = {"open": 0.3, "shorted": 0.3, "frozen": 1.5}
    return [
        *(Fault(f"{sensor}-{how}", kinds, alarm, delay, response, True) for how, delay in delays.items()),
        Fault(f"{sensor}-noisy", kinds, ("SIGNAL_ROUGH", *alarm), 5, _NOISY),
    ]


_DRIFT_SIGNS = ("SENSOR_MISMATCH", "SENSOR_SWAPPED", "SENSOR_FLOW", "AIR_IMBALANCE", "COMPRESSOR_LIMIT")
_MARGIN_SIGNS = ("CAVITATION_MARGIN_LOW", "CAVITATION_LOST", "INLET_PRESSURE_LOW", "GENERATOR_FLOW_LOW")
_DRIFT = "Seen only once it is large; until then expansion or margin is wrong by the drift"
_NO_TEMPERATURE = "Carries on, taking the air to be at 40 °C"
_NO_CONCENTRATE = ("NO_CONCENTRATE",)
_WATER_ONLY = "Shuts the air and opens the wet/dry valve; foam returns unaided"

# fmt: off
_FAULTS = [
    *_pressure_faults("p-water", BOTH),
    *_pressure_faults("p-air", CAFS),
    *_pressure_faults("p-out", BOTH),
    Fault("p-water-drifting", BOTH, _DRIFT_SIGNS + _MARGIN_SIGNS, 30, _DRIFT, hides_loss=True),
    Fault("p-air-drifting", CAFS, _DRIFT_SIGNS, 30, _DRIFT, hides_loss=True),
    Fault("p-out-drifting", BOTH, _DRIFT_SIGNS + _MARGIN_SIGNS, 30, _DRIFT, hides_loss=True),
    Fault("temperature-open", CAFS, ("SENSOR_TEMPERATURE",), 1, _NO_TEMPERATURE),
    Fault("temperature-shorted", CAFS, ("SENSOR_TEMPERATURE",), 1, _NO_TEMPERATURE),
    Fault("temperature-noisy", CAFS, ("SENSOR_TEMPERATURE",), 3, _NO_TEMPERATURE),
    Fault("temperature-frozen", CAFS, (), 0, "Nothing: a steady temperature looks the same"),
    Fault("temperature-drifting", CAFS, ("COMPRESSOR_HOT", "SENSOR_TEMPERATURE"), 40,
          "Upwards it is taken for a hot compressor; downwards it is seen only off the scale"),
    Fault("sensors-swapped", SUBSURFACE + CAFS, ("SENSOR_SWAPPED",), 1.5,
          "Shows the margin as unknown and keeps dosing; a CAFS holds the air"),
    Fault("flowmeter-jammed", BOTH, ("SENSOR_FLOW",), 2,
          "Takes the flow from the pressures. Air carries on only if the jam came in steady flow"),
    Fault("flowmeter-chattering", BOTH, ("SENSOR_MISMATCH",), 4,
          "Limits the air to what the pressures allow; dosing runs rich"),
    Fault("concentrate-meter-jammed", BOTH, _NO_CONCENTRATE, 2.5,
          "Cannot tell it from an empty tank: holds the air, and doses by feed-forward", True),
    Fault("concentrate-empty", BOTH, _NO_CONCENTRATE, 2.5, _WATER_ONLY, True),
    Fault("dosing-pump-seized", BOTH, _NO_CONCENTRATE, 2.5, _WATER_ONLY, True),
    Fault("concentrate-gelled", BOTH, ("DOSING_LIMIT", "NO_CONCENTRATE"), 10,
          "Drives the pump harder; holds the air if under 0.04 % gets through"),
    Fault("water-lost", BOTH, ("WATER_LOST",), 2, "Shuts the air; foam returns with the water", True),
    Fault("tip-slammed", CAFS, (), 0, "Shuts the air once the hose has filled; foam returns unaided"),
    Fault("hose-kinked", CAFS, (), 0,
          "Holds the expansion at the lower flow, as for a small tip. Air held for want of flow is alarmed"),
    Fault("hose-burst", CAFS, (), 0, "Holds the flow and expansion: a large tip looks the same"),
    Fault("regulator-stuck", CAFS, ("AIR_IMBALANCE", "COMPRESSOR_LIMIT"), 8,
          "Seen once the pump pressure changes. Carries on, metering with the air pressure there is"),
    Fault("air-valve-stuck", CAFS, (), 0,
          "Nothing: with no air flowmeter the expansion is wrong unseen. The shut-off still stops the air",
          hides_loss=True),
    Fault("shut-off-stuck", CAFS, (), 0,
          "Stuck open, the metering valve stops the air. Stuck shut, solution is given and shown as foam",
          hides_loss=True),
    Fault("wet-dry-stuck", CAFS, ("SENSOR_MISMATCH",), 10,
          "Seen once it is asked to move far. The air follows the metered flow"),
    Fault("compressor-starved", CAFS, ("COMPRESSOR_LIMIT", "AIR_IMBALANCE"), 10,
          "Carries on with wetter foam"),
    Fault("compressor-overheating", CAFS, ("COMPRESSOR_HOT",), 12,
          "Warns, then holds the air and gives solution until it has cooled"),
    Fault("fuel-rising", SUBSURFACE, ("CAVITATION_MARGIN_LOW",), 15,
          "Warns, shows the inlet pressure needed, and keeps dosing"),
    Fault("tank-valve-closed", SUBSURFACE, ("CAVITATION_LOST",), 0.5, "Alarms; dosing stops with the flow"),
    Fault("throat-blocked", SUBSURFACE, ("GENERATOR_FLOW_LOW",), 3, "Warns, and doses the flow there is"),
    Fault("pump-sagging", SUBSURFACE + CAFS, _MARGIN_SIGNS, 15,
          "Warns, and keeps dosing. On a CAFS the air follows it down with no alarm"),
    Fault("stall", BOTH, ("LOOP_STALLED",), 0.5,
          "Outputs hold for the 400 ms; the next tick uses the true time step", momentary=True),
    Fault("reset", BOTH, ("RESTARTED",), 2, "Gives water, proves the flow again and resumes", momentary=True),
    Fault("tick-wrap", BOTH, (), 0, "Nothing: it has no effect", momentary=True, harmless=True),
    Fault("hang", BOTH, ("RESTARTED",), 3.5,
          "The heartbeat circuit shuts the air and dosing within 0.5 s; the watchdog resets it after 1 s",
          momentary=True),
    Fault("converter-slow", BOTH, (), 0, "Waits for each 8 ms conversion, so the readings stay right",
          harmless=True, at_pins=True),
    Fault("i2c-glitch", BOTH, (), 0, "Repeats the three transfers that failed, and changes no output",
          momentary=True, harmless=True, at_pins=True),
    Fault("usb-pulled", BOTH, (), 0, "Stops writing to the host, and carries on",
          harmless=True, at_pins=True),
    Fault("i2c-stuck", CAFS, ("SENSOR_TEMPERATURE", "SENSOR_P_WATER"), 1,
          "Loses what the ADS1115 reads, as sensor faults, and keeps clocking the bus free"),
]
# fmt: on

FAULTS = {fault.name: fault for fault in _FAULTS}
