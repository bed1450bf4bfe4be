"""The sheets for the three options."""

from schemdraw.elements import ResistorIEC, Switch

from . import values
from .outputs import driver
from .sheet import Sheet
from .values import ohms


def throttle() -> str:
    sheet = Sheet("Throttle outputs", 25)
    for x, name, own, other in ((0.5, "raise", "K3", "K4"), (13, "lower", "K4", "K3")):
        sheet.heading((x, -2), name.capitalize())
        sheet.net((x + 2.2, -8.6), "Board's pin", "right")
        sheet.wire((x + 2.2, -8.6), (x + 3, -8.6))
        driver(sheet, (x + 3, -8.6), "Feed 3", f"Relay\n{own}", blocking=True)
        y = -12.4
        sheet.net((x + 2.2, y), "Engine's\ncommon", "right")
        sheet.part(Switch(), (x + 2.2, y), (x + 5, y), f"{own}, NO")
        sheet.part(Switch(nc=True), (x + 5, y), (x + 7.8, y), f"{other}, NC")
        sheet.terminal((x + 7.8, y))
        sheet.text((x + 8.2, y), f"Engine's\n{name} input")
    return sheet.finish(
        -14,
        "Each relay's NC contact is in the other's line, so the engine never sees both.",
        "With both relays off the engine must keep its speed. Its own throttle must still work.",
    )


def air_meter() -> str:
    sheet = Sheet("Air meter", 25)
    sheet.box((0.5, -2.8), (5, -4.4), "Air flowmeter\n4-20 mA")
    sheet.wire((5, -3.6), (7, -3.6))
    sheet.box((7, -2.8), (12, -4.4), "4-20 mA input:\nshunt, clamp, filter")
    sheet.wire((12, -3.6), (14, -3.6))
    sheet.box((14, -2.8), (19.5, -6), "Second ADS1115\nat 0x49")
    sheet.text((14.2, -3.6), "A0")
    sheet.text((16.75, -3.15), "VDD, ADDR", "center")
    sheet.wire((16.75, -2.8), (16.75, -2.2))
    sheet.rail((16.75, -2.2), "3.3 V")
    sheet.text((16.75, -5.65), "GND", "center")
    sheet.wire((16.75, -6), (16.75, -6.4))
    sheet.ground((16.75, -6.4), analog=True)
    for y, name in ((-3.6, "sda"), (-5.2, "scl")):
        sheet.text((19.3, y), name.upper(), "right")
        sheet.wire((19.5, y), (20.5, y))
        sheet.net((20.5, y), f"adc_{name}")
    return sheet.finish(
        -7.8, "It shares the first ADS1115's wires and pull-ups. Take any pull-ups off the second module."
    )


def rs485() -> str:
    sheet = Sheet("RS-485 for Modbus", 25)
    sheet.box((5, -2.8), (13, -7), "Isolated RS-485\ntransceiver with\nautomatic direction")
    sheet.wire((9, -2.8), (9, -2.2))
    sheet.rail((9, -2.2), "3.3 V")
    sheet.wire((9, -7), (9, -7.4))
    sheet.ground((9, -7.4))
    for y, pin, name in ((-3.5, "uart_tx", "DI"), (-6.3, "uart_rx", "RO")):
        sheet.net((3.5, y), pin, "right")
        sheet.wire((3.5, y), (5, y))
        sheet.text((5.2, y), name)
    for y, name, words in ((-3.3, "D+", "D1, or D+"), (-5.3, "D-", "D0, or D-"), (-6.5, "COM", "Bus common")):
        sheet.text((12.8, y), name, "right")
        sheet.wire((13, y), (19.5, y))
        sheet.terminal((19.5, y))
        sheet.text((19.9, y), words)
    sheet.dots((15, -3.3), (15, -5.3))
    sheet.part(ResistorIEC(), (15, -3.3), (15, -5.3), ohms(values.TERMINATION_OHMS), "right")
    return sheet.finish(
        -8.8,
        "Fit the resistor only if the unit is at an end of the bus.",
        "Makers differ on which of D+ and D- they call A. If nothing answers, swap the two.",
    )
