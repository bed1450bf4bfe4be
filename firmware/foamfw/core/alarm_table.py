"""Every alarm, declared once. An alarm is one bit, so a set of them is one integer.

Logs and the link carry these bits, so add new alarms at the end. MicroPython allocates for any number past
30 bits, so a tick keeps the later alarms in a second word. Each deadband is with the code that finds the
condition.
"""

from collections import namedtuple

from foamfw.const import TYPE_CHECKING

WORD_BITS = 30
CRITICAL = 0  # steady horn: the foam is gone
WARNING = 1  # pulsed horn
NOTICE = 2  # lamp only
PRIORITIES = ("critical", "warning", "notice")

if TYPE_CHECKING:
    from typing import NamedTuple

    class Alarm(NamedTuple):
        bit: int
        name: str
        priority: int
        on_ms: int
        off_ms: int
        text: str  # one line of the display: 16 characters
        remedy: str  # two lines

else:  # a tuple takes a third of the memory of an instance
    Alarm = namedtuple("Alarm", ("bit", "name", "priority", "on_ms", "off_ms", "text", "remedy"))

ALARMS: "list[Alarm]" = []


def _declare(name: str, priority: int, on_ms: int, off_ms: int, text: str, remedy: str) -> int:
    ALARMS.append(Alarm(1 << len(ALARMS), name, priority, on_ms, off_ms, text, remedy))
    return ALARMS[-1].bit


def names(bits: int) -> "list[str]":
    return [alarm.name for alarm in ALARMS if alarm.bit & bits]


def first_of(bits: int, word: int) -> Alarm:
    """The first alarm among some bits of word 0 or 1."""
    index = WORD_BITS * word
    while not bits & 1:
        bits >>= 1
        index += 1
    return ALARMS[index]


# fmt: off
CAVITATION_LOST = _declare(
    "CAVITATION_LOST", CRITICAL, 100, 1000, "No foam to tank", "Check tank valve then raise pump")
NO_CONCENTRATE = _declare(
    "NO_CONCENTRATE", CRITICAL, 1000, 500, "No concentrate", "Refill it. Check the dosing pump")
SETTINGS_CORRUPT = _declare(
    "SETTINGS_CORRUPT", CRITICAL, 0, 0, "Settings lost", "Water only. Reload settings")
SELF_TEST_FAILED = _declare(
    "SELF_TEST_FAILED", CRITICAL, 0, 0, "Self-test failed", "Water only. Read the log")
SENSOR_P_WATER = _declare(
    "SENSOR_P_WATER", WARNING, 100, 500, "Water sensor bad", "Use the gauges. Check its wiring")
SENSOR_P_AIR = _declare(
    "SENSOR_P_AIR", WARNING, 100, 500, "Air sensor bad", "Use the gauges. Check its wiring")
SENSOR_P_OUT = _declare(
    "SENSOR_P_OUT", WARNING, 100, 500, "Back sensor bad", "Use the gauges. Check its wiring")
SENSOR_SWAPPED = _declare(
    "SENSOR_SWAPPED", WARNING, 1000, 1000, "Sensors swapped?", "Check water and back sensors")
SENSOR_MISMATCH = _declare(
    "SENSOR_MISMATCH", WARNING, 3000, 3000, "Sensors disagree", "Check flowmeter and the gauges")
SENSOR_FLOW = _declare(
    "SENSOR_FLOW", WARNING, 1500, 1000, "No flow signal", "Check stream. Free flowmeter")
CAVITATION_MARGIN_LOW = _declare(
    "CAVITATION_MARGIN_LOW", WARNING, 300, 2000, "Margin low", "Raise the pump pressure")
INLET_PRESSURE_LOW = _declare(
    "INLET_PRESSURE_LOW", WARNING, 2000, 1000, "Inlet low", "Raise the pump pressure")
GENERATOR_FLOW_LOW = _declare(
    "GENERATOR_FLOW_LOW", WARNING, 2000, 1000, "Flow too low", "Check throat and tank valve")
AIR_IMBALANCE = _declare(
    "AIR_IMBALANCE", WARNING, 3000, 1000, "Air off balance", "Check regulator and compressor")
COMPRESSOR_LIMIT = _declare(
    "COMPRESSOR_LIMIT", WARNING, 2000, 2000, "Not enough air", "Pick wetter foam or lower pump")
COMPRESSOR_HOT = _declare(
    "COMPRESSOR_HOT", WARNING, 1000, 5000, "Compressor hot", "Check cooler. Pick wetter foam")
DOSING_LIMIT = _declare(
    "DOSING_LIMIT", WARNING, 3000, 2000, "Dosing too weak", "Lower flow or %. Check strainer")
TANK_LOW = _declare(
    "TANK_LOW", WARNING, 2000, 5000, "Concentrate low", "Refill the concentrate")
SENSOR_SELECTOR = _declare(
    "SENSOR_SELECTOR", WARNING, 1000, 200, "Selector fault", "Turn it to a clear position")
SENSOR_TEMPERATURE = _declare(
    "SENSOR_TEMPERATURE", NOTICE, 500, 1000, "Temp sensor bad", "Watch compressor temperature")
RESTARTED = _declare(
    "RESTARTED", NOTICE, 0, 0, "Unit restarted", "Check preset and concentrate left")
LOOP_STALLED = _declare(
    "LOOP_STALLED", NOTICE, 0, 2000, "Control paused", "Carry on. Read the log later")
STORAGE_FAULT = _declare(
    "STORAGE_FAULT", NOTICE, 0, 0, "Cannot save", "Carry on. Deploy again later")
DISPLAY_FAULT = _declare(
    "DISPLAY_FAULT", NOTICE, 1000, 1000, "Display fault", "Use the gauges. Check its cable")
WATER_LOST = _declare(
    "WATER_LOST", CRITICAL, 200, 500, "No water", "Check the water supply and pump")
AIR_HELD = _declare(
    "AIR_HELD", CRITICAL, 0, 500, "No air in foam", "Unkink the hose. Open tip fully")
SIGNAL_ROUGH = _declare(
    "SIGNAL_ROUGH", NOTICE, 2000, 5000, "Pressure rough", "Carry on. Fit a snubber later")
HOLD_DROPPED = _declare(
    "HOLD_DROPPED", WARNING, 0, 1000, "Hold is off", "Work throttle by hand")
HOLD_LIMITED = _declare(
    "HOLD_LIMITED", WARNING, 1000, 1000, "Hold at limit", "Check tank valve and foam line")
THROTTLE_NO_EFFECT = _declare(
    "THROTTLE_NO_EFFECT", WARNING, 0, 2000, "Pump not rising", "Take throttle. Check the water")
AIR_VALVE_STUCK = _declare(
    "AIR_VALVE_STUCK", WARNING, 2000, 1000, "Air valve stuck", "Check air valve and shut-off")
AIR_LEAK = _declare(
    "AIR_LEAK", CRITICAL, 1000, 1000, "Air not shut", "Shut off the air supply by hand")
SENSOR_AIR_FLOW = _declare(
    "SENSOR_AIR_FLOW", WARNING, 100, 500, "Air meter bad", "Watch the foam. Check its wiring")
# fmt: on

# The runtime around the core reports these through Inputs.system_alarms.
SYSTEM = SETTINGS_CORRUPT | SELF_TEST_FAILED | RESTARTED | STORAGE_FAULT | DISPLAY_FAULT | HOLD_DROPPED
# With one of these nothing can be trusted, so the unit gives water only.
WATER_ONLY = SETTINGS_CORRUPT | SELF_TEST_FAILED
