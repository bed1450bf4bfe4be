"""The sheets for the inputs: a 4-20 mA loop, a sensor's voltage, a contact, and a meter's pulses."""

from schemdraw.elements import (
    Capacitor,
    Diode,
    FuseIEEE,
    Optocoupler,
    ResistorIEC,
    SourceI,
    Switch,
    SwitchReed,
    Zener,
)
from schemdraw.logic import SchmittNot

from . import values
from .sheet import NOTE, Point, Sheet
from .values import farads, ohms, show


def _clamp_and_filter(sheet: Sheet, y: float, first_farads: float) -> None:
    """All that follows the first stage's resistance, from x = 12 on."""
    sheet.wire((12, y), (18.4, y))
    sheet.to_ground(Capacitor(), (12.3, y), farads(first_farads), analog=True)
    sheet.dots((15, y), (18.4, y))
    sheet.chain(
        [(15, y - 2), (15, y), (15, y + 2)],
        (Diode(), f"{values.CLAMP}\nanode, pin 1", "right"),
        (Diode(), f"{values.CLAMP}\ncathode, pin 2", "right"),
    )
    sheet.ground((15, y - 2), analog=True)
    sheet.rail((15, y + 2), "3.3 V")

    for height, goes_to in ((y + 2, "Board's pin"), (y - 1, "ADS1115 input")):
        sheet.wire((18.4, y), (18.4, height))
        sheet.part(ResistorIEC(), (18.4, height), (20.6, height), ohms(values.SECOND_OHMS))
        sheet.to_ground(Capacitor(), (20.6, height), farads(values.SECOND_FARADS), analog=True)
        sheet.wire((20.6, height), (22.6, height))
        sheet.net((22.6, height), goes_to)


def loop_input() -> str:
    sheet = Sheet("4-20 mA input: one for each loop", 26)
    y = -6.5
    sheet.rail((3.5, -2), "+24 V")
    sheet.chain(
        [(3.5, -2), (3.5, -3.8), (3.5, y)],
        (FuseIEEE(), f"Fuse\n{show(values.LOOP_FUSE_AMPS, 'A')}", "left"),
        (SourceI(), "", "left"),
    )
    sheet.text((2.8, -5.15), "Two-wire\nsensor", "right")
    sheet.text((3.8, -4.35), "+")
    sheet.text((3.8, -5.95), "−")
    sheet.wire((3.5, y), (10, y))
    sheet.terminal((3.5, -3.8))
    sheet.terminal((5.2, y))
    sheet.text((5.2, y + 0.5), "Terminal", "center")

    sheet.dots((6, y))
    sheet.part(Zener(), (6, y - 2), (6, y), f"TVS\n{values.LOOP_TVS}", "left")
    sheet.ground((6, y - 2), analog=True)
    sheet.dots((7.5, y))
    sheet.part(ResistorIEC(), (7.5, y), (7.5, y - 2), "Shunt: the board's\nsheet has its value", "right")
    sheet.ground((7.5, y - 2), analog=True)

    sheet.part(ResistorIEC(), (10, y), (12, y), ohms(values.FIRST_OHMS))
    _clamp_and_filter(sheet, y, values.FIRST_FARADS)
    return sheet.finish(
        -10,
        "Fit a snubber at each pressure tapping. Put the TVS and the shunt right at the terminal.",
        f"One {values.CLAMP} holds both diodes, with pin 3 between them. Never use a Schottky diode here.",
        "Use film or X7R capacitors. Leave out a last stage that has no pin or no ADS1115 to go to.",
        "A triangle is the shunts' ground, which the 24 V supply returns to.",
    )


def _sensor_supplies(sheet: Sheet, y: float) -> None:
    sheet.heading((0.5, y + 1.3), "Supply for 1-5 V sensors: a fuse for each")
    sheet.net((2, y), "+24 V", "right")
    sheet.part(FuseIEEE(), (2, y), (6, y), f"Fuse, {show(values.LOOP_FUSE_AMPS, 'A')}", "below")
    sheet.net((6, y), "Fused 24 V")

    sheet.heading((12, y + 1.3), "Supply for 0.5-4.5 V sensors: one regulator for all, and no fuse after it")
    sheet.net((13.5, y), "+24 V", "right")
    sheet.wire((13.5, y), (14.6, y))
    accuracy = f"{values.SENSOR_VOLTS:.2f} V ± {values.SENSOR_VOLTS_TOLERANCE * 100:g} %"
    sheet.box((14.6, y + 0.6), (21, y - 0.6), f"Linear regulator, {accuracy},\nwith a current limit")
    sheet.wire((17.8, y - 0.6), (17.8, y - 1))
    sheet.ground((17.8, y - 1), analog=True)
    sheet.wire((21, y), (22.6, y))
    sheet.net((22.6, y), "Sensor 5 V")


def voltage_input() -> str:
    sheet = Sheet("Voltage input: one for each 0.5-4.5 V or 1-5 V pressure sensor", 26)
    y = -5
    sheet.box((0.5, y + 1.4), (3.7, y - 1.4))
    sheet.text((0.7, y), "Sensor")
    for height, name in ((y + 1, "supply"), (y, "signal"), (y - 1, "ground")):
        sheet.text((3.5, height), name, "right")
    sheet.wire((3.7, y + 1), (4.9, y + 1), (4.9, y + 2))
    sheet.rail((4.9, y + 2), "Fused 24 V or Sensor 5 V")
    sheet.wire((3.7, y - 1), (4.9, y - 1), (4.9, y - 2))
    sheet.ground((4.9, y - 2), analog=True)
    sheet.wire((3.7, y), (7.7, y))
    for height in (y + 1, y, y - 1):
        sheet.terminal((4.3, height))

    sheet.dots((7.7, y), (10.5, y))
    sheet.part(Zener(), (7.7, y - 2), (7.7, y), f"TVS\n{values.SIGNAL_TVS}", "left")
    sheet.ground((7.7, y - 2), analog=True)
    sheet.part(ResistorIEC(), (7.7, y), (10.5, y), "R1")
    sheet.part(ResistorIEC(), (10.5, y), (10.5, y - 2), "R2", "left")
    sheet.ground((10.5, y - 2), analog=True)
    sheet.wire((10.5, y), (12, y))
    _clamp_and_filter(sheet, y, values.DIVIDER_FARADS)

    for row, (shunt, (upper, lower)) in enumerate(values.DIVIDERS.items()):
        words = f"In place of a {ohms(shunt)} shunt: R1 is {ohms(upper)} and R2 is {ohms(lower)}."
        sheet.text((7.2, y - 3.2 - 0.5 * row), words)
    _sensor_supplies(sheet, -11.4)
    return sheet.finish(
        -13.8,
        f"R1 and R2 are {values.DIVIDER_TOLERANCE * 100:g} %, {values.DIVIDER_WATTS:g} W. Fit no shunt. "
        "Put the TVS right at the terminal, and do not use the 4-20 mA input's TVS here.",
        "Build only the supply that your sensors take. 24 V can destroy a 0.5-4.5 V sensor, "
        "and the board's 5 V is not accurate enough for one.",
        "The snubber, the clamp, the kind of capacitor and the last stages are as on the 4-20 mA input.",
        "A triangle is the shunts' ground, which the 24 V supply returns to.",
    )


def contact_input() -> str:
    sheet = Sheet("Contact input: selector, buttons and tank switch", 20)
    y = -3.5
    sheet.ground((2, y - 1))
    sheet.wire((2, y - 1), (2, y))
    sheet.part(Switch(), (2, y), (5, y), "Contact", "below")
    sheet.terminal((5, y))
    sheet.part(ResistorIEC(), (5, y), (8, y), ohms(values.CONTACT_OHMS))
    sheet.wire((8, y), (13, y))
    sheet.net((13, y), "Board's pin")
    sheet.to_ground(Capacitor(), (8.5, y), f"C: {farads(values.CONTACT_FARADS)}")
    sheet.pull_up((10, y), f"R: {ohms(values.CONTACT_PULL_UP_OHMS)}")
    return sheet.finish(
        -6,
        "Fit R only on a pin with no pull-up inside. Leave C off a pin that must be low at a reset.",
        "Each board's sheet shows which pins those are.",
    )


def _electronic_meter(sheet: Sheet, y: float) -> None:
    sheet.heading((0.5, y + 3), "Meter with an electronic output (Hall sensor or open collector)")
    ends = sheet.place(Optocoupler(), (12, y))
    anode, cathode, collector, emitter = (ends[n] for n in ("anode", "cathode", "collector", "emitter"))
    low = cathode[1]
    sheet.text((12.9, y + 0.7), "Optocoupler", "center")
    sheet.box((0.8, y + 0.5), (4.5, low - 1.2))
    sheet.text((1.1, y - 1.1), "Meter")
    for height, name in ((y, "supply"), (low, "output"), (low - 0.8, "0 V")):
        sheet.text((4.3, height), name, "right")
    sheet.wire((4.5, low - 0.8), (5.3, low - 0.8), (5.3, low - 1.2))
    sheet.ground((5.3, low - 1.2))
    sheet.wire((4.5, y), (5.3, y), (5.3, y + 1.3))
    sheet.dots((5.3, y), (10.3, y), (10.3, low))
    sheet.rail((5.3, y + 1.3), "Feed 1")
    led = f"{ohms(values.LED_OHMS_AT_12_V)} at 12 V\n{ohms(values.LED_OHMS_AT_24_V)} at 24 V"
    sheet.part(ResistorIEC(), (5.3, y), (10.3, y), led)
    sheet.wire((10.3, y), anode)
    sheet.wire((4.5, low), cathode)
    sheet.part(Diode(), (10.3, low), (10.3, y), "1N4148", "left")
    sheet.wire(collector, (19, collector[1]))
    sheet.pull_up((16, collector[1]), ohms(values.PULSE_PULL_UP_OHMS))
    sheet.net((19, collector[1]), "Board's pin")
    foot: Point = (15, emitter[1] - 0.6)
    sheet.wire(emitter, (15, emitter[1]), foot)
    sheet.ground(foot)


def _reed_meter(sheet: Sheet, y: float) -> None:
    sheet.heading((0.5, y + 2.6), f"Meter with a reed switch: {values.REED_HZ} pulses a second at most")
    sheet.ground((1.5, y - 1))
    sheet.wire((1.5, y - 1), (1.5, y))
    sheet.part(SwitchReed(), (1.5, y), (5.3, y))
    sheet.text((3.4, y - 0.8), "Reed switch", "center")
    sheet.terminal((5.3, y))
    sheet.wire((5.3, y), (8, y))
    sheet.pull_up((6.5, y), ohms(values.REED_PULL_UP_OHMS))
    sheet.part(ResistorIEC(), (8, y), (11, y), ohms(values.REED_OHMS))
    sheet.to_ground(Capacitor(), (11, y), farads(values.REED_FARADS))
    sheet.part(SchmittNot(), (11, y), (19, y))
    sheet.text((15, y + 0.9), "74HC14", "center")
    sheet.text((14.1, y + 0.3), "1", "center", NOTE)
    sheet.text((16, y + 0.3), "2", "center", NOTE)
    sheet.net((19, y), "Board's pin")


def pulse_input() -> str:
    sheet = Sheet("Pulse input: flowmeter and concentrate meter", 22.5)
    _electronic_meter(sheet, -5)
    _reed_meter(sheet, -11.8)
    return sheet.finish(
        -14.3,
        f"The reed filter rides out {show(values.REED_BOUNCE_S, 's')} of bounce. "
        f"The switch must stay closed, and stay open, for {show(values.REED_DWELL_S, 's')} or more.",
        f"74HC14: pin 14 to 3.3 V, pin 7 to GND, and {farads(values.BYPASS_FARADS)} between them. "
        "Join its unused inputs to GND.",
    )
