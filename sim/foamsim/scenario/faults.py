"""The faults that a scenario can inject, and what the unit is expected to make of each."""

from dataclasses import dataclass

CAFS = ("cafs",)
SUBSURFACE = ("subsurface",)
BOTH = CAFS + SUBSURFACE
SENSORS = {"p-water": "water", "p-air": "air", "p-out": "back pressure"}  # in a fault's name, and in words


@dataclass(frozen=True)
class Fault:
    name: str
    cause: str  # what goes wrong
    kinds: tuple[str, ...]  # its built-in scenario runs on the first
    seen_as: tuple[str, ...]  # alarms, any of which shows it; none if the sensors cannot tell
    within_s: float  # in its built-in scenario
    response: str  # what the unit does about it
    stops_air: bool = False
    momentary: bool = False
    hides_loss: bool = False  # the foam can die behind it unseen, as docs/safety.md says
    harmless: bool = False  # nothing is wrong with the foam, so there is nothing to alarm
    needs: str = ""  # the setting of the option that it happens to
    seen_by_meter: bool = False  # an air meter shows it, as AIR_VALVE_STUCK
    at_pins: bool = False  # it happens to a board's buses, so only an engine that is a whole board feels it


_NOISY = "The unit carries on with the mean. If even that is no good, it is a sensor fault"


def _pressure_faults(sensor: str, kinds: tuple[str, ...]) -> list[Fault]:
    alarm, subject = ("SENSOR_" + sensor.upper().replace("-", "_"),), f"The {SENSORS[sensor]} sensor"
    response = "A CAFS holds the air and gives solution"
    response += ". A generator shows the margin as unknown" * (kinds == BOTH)
    failures = {"open": ("'s wire breaks", 0.3), "shorted": (" shorts", 0.3), "frozen": (" freezes", 1.5)}
    return [
        *(
            Fault(f"{sensor}-{how}", subject + cause, kinds, alarm, delay, response, True)
            for how, (cause, delay) in failures.items()
        ),
        Fault(f"{sensor}-noisy", f"{subject} turns noisy", kinds, ("SIGNAL_ROUGH", *alarm), 5, _NOISY),
    ]


_DRIFT_SIGNS = ("SENSOR_MISMATCH", "AIR_IMBALANCE", "SENSOR_SWAPPED", "SENSOR_FLOW", "COMPRESSOR_LIMIT")
_MARGIN_SIGNS = ("INLET_PRESSURE_LOW", "CAVITATION_MARGIN_LOW", "CAVITATION_LOST", "GENERATOR_FLOW_LOW")
_DRIFT = "The unit sees a drift only once it is large. Until then the expansion or the margin is wrong"
_NO_TEMPERATURE = "The unit carries on, and takes the air to be at 40 °C"
_BAD_TEMPERATURE = ("SENSOR_TEMPERATURE",)
_NO_CONCENTRATE = ("NO_CONCENTRATE",)
_GIVES_BACK = "The margin hold stops raising, gives back what did no good, and lets go"
_BAD_METER = ("SENSOR_AIR_FLOW",)
_BY_MODEL = "The unit carries on, and sets the air valve by the model"
_WATER_ONLY = "The unit shuts the air and opens the wet/dry valve. Foam comes back by itself"

# fmt: off
_FAULTS = [
    *_pressure_faults("p-water", BOTH),
    *_pressure_faults("p-air", CAFS),
    *_pressure_faults("p-out", BOTH),
    Fault("p-water-drifting", "The water sensor drifts", BOTH, _DRIFT_SIGNS + _MARGIN_SIGNS, 30,
          _DRIFT, hides_loss=True),
    Fault("p-air-drifting", "The air sensor drifts", CAFS, _DRIFT_SIGNS, 30, _DRIFT, hides_loss=True),
    Fault("p-out-drifting", "The back pressure sensor drifts", BOTH, _DRIFT_SIGNS + _MARGIN_SIGNS, 30,
          _DRIFT, hides_loss=True),
    Fault("temperature-open", "The temperature sensor's wire breaks", CAFS, _BAD_TEMPERATURE, 1,
          _NO_TEMPERATURE),
    Fault("temperature-shorted", "The temperature sensor shorts", CAFS, _BAD_TEMPERATURE, 1, _NO_TEMPERATURE),
    Fault("temperature-noisy", "The temperature sensor turns noisy", CAFS, _BAD_TEMPERATURE, 3,
          _NO_TEMPERATURE),
    Fault("temperature-frozen", "The temperature sensor freezes", CAFS, (), 0,
          "The unit does nothing, since a steady temperature looks the same"),
    Fault("temperature-drifting", "The temperature sensor drifts", CAFS,
          ("COMPRESSOR_HOT", "SENSOR_TEMPERATURE"), 40,
          "A rise is taken for a hot compressor. A fall is seen only once it leaves the scale"),
    Fault("sensors-swapped", "The water and back pressure sensors are swapped", SUBSURFACE + CAFS,
          ("SENSOR_SWAPPED",), 1.5,
          "A generator shows the margin as unknown and keeps dosing. A CAFS holds the air"),
    Fault("flowmeter-jammed", "The flowmeter stops turning", BOTH, ("SENSOR_FLOW",), 2,
          "The unit works the flow out from the pressures. Air carries on only if the flow was steady"),
    Fault("flowmeter-chattering", "The flowmeter gives false pulses", BOTH, ("SENSOR_MISMATCH",), 4,
          "The unit gives no more air than the pressures allow. It doses too richly"),
    Fault("concentrate-meter-jammed", "The concentrate meter stops turning", BOTH, _NO_CONCENTRATE, 2.5,
          "It looks like an empty tank, so the unit holds the air. It doses by the pump's curve", True),
    Fault("concentrate-empty", "The concentrate runs out", BOTH, _NO_CONCENTRATE, 2.5, _WATER_ONLY, True),
    Fault("dosing-pump-seized", "The dosing pump stops", BOTH, _NO_CONCENTRATE, 2.5, _WATER_ONLY, True),
    Fault("concentrate-gelled", "The concentrate thickens", BOTH, ("DOSING_LIMIT", "NO_CONCENTRATE"), 10,
          "The unit drives the pump harder, and holds the air if under 0.04 % gets through"),
    Fault("water-lost", "The pump loses its water", BOTH, ("WATER_LOST",), 2,
          "The unit shuts the air. Foam comes back with the water", True),
    Fault("tip-slammed", "The tip is slammed shut", CAFS, (), 0,
          "The unit shuts the air once the hose has filled. Foam comes back by itself", harmless=True),
    Fault("hose-kinked", "The hose kinks", CAFS, (), 0,
          "The unit keeps the expansion, as for a small tip. It alarms if it has to hold the air"),
    Fault("hose-burst", "The hose bursts", CAFS, (), 0,
          "The unit keeps the flow and the expansion, since a large tip looks the same"),
    Fault("regulator-stuck", "The air regulator sticks", CAFS, ("AIR_IMBALANCE", "COMPRESSOR_LIMIT"), 8,
          "The unit sees it once the pump's pressure changes, and carries on with the air that there is"),
    Fault("air-valve-stuck", "The air valve sticks", CAFS, (), 0,
          "With no air meter, the expansion is wrong with no alarm. The shut-off still works",
          hides_loss=True, seen_by_meter=True),
    Fault("shut-off-stuck", "The air shut-off sticks", CAFS, (), 0,
          "If it is open, the air valve stops the air. If it is shut, the unit shows foam but gives solution",
          hides_loss=True, seen_by_meter=True),
    Fault("wet-dry-stuck", "The wet/dry valve sticks", CAFS, ("SENSOR_MISMATCH",), 10,
          "The unit sees it once the valve should have moved far. The air follows the measured flow"),
    Fault("compressor-starved", "The compressor gives too little air", CAFS,
          ("COMPRESSOR_LIMIT", "AIR_IMBALANCE"), 10, "The unit carries on with wetter foam"),
    Fault("compressor-overheating", "The compressor overheats", CAFS, ("COMPRESSOR_HOT",), 12,
          "The unit warns, and then holds the air and gives solution until it has cooled"),
    Fault("fuel-rising", "The fuel rises in the tank", SUBSURFACE, ("CAVITATION_MARGIN_LOW",), 15,
          "The unit warns, shows the inlet pressure needed, and keeps dosing"),
    Fault("tank-valve-closed", "The fuel tank's valve is shut", SUBSURFACE, ("CAVITATION_LOST",), 0.5,
          "The unit alarms. Dosing stops with the flow"),
    Fault("throat-blocked", "The generator's throat is partly blocked", SUBSURFACE,
          ("GENERATOR_FLOW_LOW",), 3, "The unit warns, and doses the flow that there is"),
    Fault("pump-sagging", "The pump's pressure slowly falls", SUBSURFACE + CAFS, _MARGIN_SIGNS, 15,
          "A generator warns and keeps dosing. On a CAFS the air follows it down, with no alarm"),
    Fault("stall", "The firmware pauses for 0.4 s", BOTH, ("LOOP_STALLED",), 0.5,
          "The outputs stay as they were, and then the unit carries on", momentary=True),
    Fault("reset", "The board resets", BOTH, ("RESTARTED",), 2,
          "The unit gives water, proves the flow again and goes back to foam", momentary=True),
    Fault("tick-wrap", "The board's clock rolls over to zero", BOTH, (), 0, "The unit carries on as before",
          momentary=True, harmless=True),
    Fault("hang", "The firmware stops", BOTH, ("RESTARTED",), 3.5,
          "The heartbeat circuit shuts the air and dosing within 0.5 s. The watchdog resets it after 1 s",
          momentary=True),
    Fault("converter-slow", "The ADS1115 takes 8 ms for a conversion", BOTH, (), 0,
          "The unit waits for each one, so the readings stay right", harmless=True, at_pins=True),
    Fault("i2c-glitch", "Three I2C transfers fail", BOTH, (), 0,
          "The unit repeats them, and no output changes", momentary=True, harmless=True, at_pins=True),
    Fault("usb-pulled", "The USB cable is pulled", BOTH, (), 0,
          "The unit stops writing to the computer, and carries on", harmless=True, at_pins=True),
    Fault("i2c-stuck", "The ADS1115's bus sticks", CAFS, ("SENSOR_TEMPERATURE", "SENSOR_P_WATER"), 1,
          "Whatever the ADS1115 reads becomes a sensor fault. The unit keeps trying to free the bus"),
    Fault("pump-starved", "The pump is short of water, so more speed gives no more pressure", SUBSURFACE,
          ("THROTTLE_NO_EFFECT",), 10, _GIVES_BACK, needs="has_throttle"),
    Fault("throttle-at-stop", "The throttle will go no higher", SUBSURFACE, ("THROTTLE_NO_EFFECT",), 10,
          _GIVES_BACK, needs="has_throttle"),
    *(
        Fault(f"air-meter-{how}", f"The air meter{cause}", CAFS, _BAD_METER, within_s, _BY_MODEL,
              needs="has_air_meter")
        for how, cause, within_s in (
            ("open", "'s wire breaks", 0.5), ("shorted", " shorts", 0.5), ("frozen", " freezes", 2),
        )
    ),
    Fault("air-meter-noisy", "The air meter turns noisy", CAFS, (), 0,
          "The unit carries on with the mean. If even that is no good, it goes back to the model",
          harmless=True, needs="has_air_meter"),
    Fault("air-meter-drifting", "The air meter drifts", CAFS,
          ("AIR_VALVE_STUCK", "AIR_LEAK", *_BAD_METER), 30,
          "The trim follows it until the flow is past belief. Then the unit goes back to the model",
          hides_loss=True, needs="has_air_meter"),
    Fault("air-bypass-open", "Air gets past both air valves", CAFS, ("AIR_LEAK", "AIR_VALVE_STUCK"), 6,
          "The trim allows for it while foam is made. Otherwise the unit can only sound the horn",
          needs="has_air_meter"),
]
# fmt: on

FAULTS = {fault.name: fault for fault in _FAULTS}
