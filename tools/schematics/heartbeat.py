"""The sheets for the heartbeat circuit, and for the supplies that its relay switches."""

from dataclasses import dataclass

from schemdraw.elements import Capacitor, Diode, DiodeTVS, FuseIEEE, ResistorIEC, Switch, SwitchSpdt2

from foamsim.plant.heartbeat import (
    HEALTHY_FARADS,
    HEALTHY_OHMS,
    HEALTHY_S,
    RELAY_S,
    SUPPLY_FARADS,
    SUPPLY_OHMS,
    SUPPLY_S,
)

from . import values
from .outputs import driver
from .sheet import NOTE, Sheet
from .signals import FEEDS, GOES_TO
from .values import farads, ohms, show


@dataclass(frozen=True)
class _Half:
    """One of the 74HC4538's monostables. Makers disagree on its inputs' letters, but not on their numbers."""

    name: str
    relay: str
    ohms: float
    farads: float
    pulse_s: float
    pins: tuple[int, int, int, int, int, int]  # C, RC, clear, rising edge, falling edge, Q


_A = _Half("A", "K1", SUPPLY_OHMS, SUPPLY_FARADS, SUPPLY_S, (1, 2, 3, 4, 5, 6))
_B = _Half("B", "K2", HEALTHY_OHMS, HEALTHY_FARADS, HEALTHY_S, (15, 14, 13, 12, 11, 10))


def _monostable(sheet: Sheet, y: float, half: _Half) -> None:
    """Its trigger comes in, and Q goes out, at the height `y`."""
    c, rc, clear, rising, falling, q = half.pins
    left, right, top = 8, 13, y + 1.4
    sheet.box((left, top), (right, y - 2.2))
    sheet.text((right - 0.2, y - 1.3), f"74HC4538\nhalf {half.name}\n{half.pulse_s:.1f} s", "right")
    for height, name, pin in (
        (y, "Rising edge", rising),
        (y - 0.8, "Falling edge", falling),
        (y - 1.6, "/Clear", clear),
    ):
        sheet.text((left + 0.2, height), name)
        sheet.text((left - 0.35, height + 0.26), str(pin), "center", NOTE)
    for height, net in ((y - 0.8, "3.3 V"), (y - 1.6, "CLEAR")):
        sheet.wire((7, height), (left, height))
        sheet.net((7, height), net, "right")

    timing = top + 1.1
    for x, name, pin in ((9, "C", c), (11, "RC", rc)):
        sheet.text((x, top - 0.35), name, "center")
        sheet.text((x + 0.15, top + 0.3), str(pin), color=NOTE)
        sheet.wire((x, top), (x, timing))
    sheet.dots((9, timing))
    sheet.part(Capacitor(), (9, timing), (11, timing), farads(half.farads))
    sheet.pull_up((11, timing), ohms(half.ohms))
    sheet.wire((9, timing), (7.4, timing), (7.4, timing - 0.4))
    sheet.ground((7.4, timing - 0.4))

    sheet.text((right - 0.2, y), "Q", "right")
    sheet.text((right + 0.35, y + 0.26), str(q), "center", NOTE)
    sheet.wire((right, y), (14.3, y))
    driver(sheet, (14.3, y), "5 V", f"Relay {half.relay}\ncoil", zener=True)


def _power_on_clear(sheet: Sheet, y: float) -> None:
    sheet.heading((0.5, y + 2.7), "Power-on clear")
    sheet.pull_up((4.5, y), ohms(values.CLEAR_OHMS))
    sheet.to_ground(Capacitor(), (4.5, y), farads(values.CLEAR_FARADS))
    sheet.part(Diode(), (2.8, y), (2.8, y + 1.3), "1N4148", "left")
    sheet.rail((2.8, y + 1.3), "3.3 V")
    sheet.wire((2.8, y), (7, y))
    sheet.net((7, y), "CLEAR")


def _healthy_contact(sheet: Sheet, y: float) -> None:
    sheet.heading((11, y + 2.7), 'K2\'s "unit healthy" contact, drawn released')
    y += 0.6
    ends = sheet.place(SwitchSpdt2(), (14.5, y))
    sheet.wire((13, y), (14.5, y))
    sheet.terminal((13, y))
    sheet.text((12.7, y), "Common", "right")
    for name, words in (("b", "NC: closed when not healthy"), ("c", "NO: closed when healthy")):
        x, height = ends[name]
        sheet.wire((x + 0.12, height), (17, height))
        sheet.terminal((17, height))
        sheet.text((17.3, height), words)


def heartbeat() -> str:
    sheet = Sheet("Heartbeat circuit", 23.5)
    upper, lower = -7.4, -16
    sheet.text((0.5, upper + 0.7), "50 Hz", color=NOTE)
    sheet.net((2.5, upper), "heartbeat", "right")
    sheet.wire((2.5, upper), (8, upper))
    sheet.to_ground(ResistorIEC(), (3, upper), ohms(values.PULL_DOWN_OHMS))
    sheet.dots((5.1, upper))
    sheet.wire((5.1, upper), (5.1, lower), (8, lower))
    _monostable(sheet, upper, _A)
    _monostable(sheet, lower, _B)
    _power_on_clear(sheet, -22)
    _healthy_contact(sheet, -22)
    return sheet.finish(
        -24.4,
        f"74HC4538: pin 16 to 3.3 V, pin 8 to GND, and {farads(values.BYPASS_FARADS)} between them. "
        "Leave pins 7 and 9 open.",
        "Use 1 % resistors and 5 % film capacitors for the timing.",
        f"Each relay must release within {show(RELAY_S, 's')}. K1's contact is on the supplies sheet.",
    )


def _feed(sheet: Sheet, x: float, y: float, number: int) -> None:
    sheet.wire((x, y), (19, y))
    sheet.net((19, y), f"Feed {number}")
    loads = [GOES_TO[name] for name, feed in FEEDS.items() if feed == number]
    sheet.text((21, y), "\n".join(loads + ["Meters"] * (number == 1)))


def supplies() -> str:
    sheet = Sheet("Supplies and feeds", 25.5)
    y, bus = -3, 11.5
    sheet.text((0.5, y), "Battery +\n12 or 24 V")
    sheet.terminal((2.9, y))
    sheet.part(FuseIEEE(), (2.9, y), (5.4, y), "Main fuse")
    sheet.box((5.4, y + 0.6), (8.8, y - 0.6), "Reverse-polarity\nprotection")
    sheet.wire((8.8, y), (bus, y))
    sheet.dots((10, y), (10, y - 3))
    sheet.part(DiodeTVS(), (10, y - 3), (10, y), "Load-dump\nsuppressor", "left")
    sheet.text((0.5, y - 3), "Battery −")
    sheet.terminal((2.9, y - 3))
    sheet.wire((2.9, y - 3), (10, y - 3), (10, y - 3.5))
    sheet.ground((10, y - 3.5))

    for height, words, net, analog in (
        (y, "5 V converter", "5 V", False),
        (y - 2.8, "Isolated 24 V converter", "+24 V", True),
    ):
        sheet.dots((bus, height))
        sheet.wire((bus, height), (13.2, height))
        sheet.box((13.2, height + 0.5), (17.8, height - 1.1), words)
        sheet.wire((17.8, height), (19, height))
        sheet.net((19, height), net)
        for edge, x, is_analog in ((13.2, 12.5, False), (17.8, 18.5, analog)):
            sheet.wire((edge, height - 0.7), (x, height - 0.7), (x, height - 1.1))
            sheet.ground((x, height - 1.1), is_analog)
    sheet.text((21, y), "Board\nRelay coils")
    sheet.text((21, y - 2.8), "4-20 mA loops\nVoltage inputs")

    first, second, third, tap = y - 6, y - 11, y - 14, 15
    fused = first - 2
    sheet.wire((bus, y), (bus, fused))
    for height in (first, fused):
        sheet.part(FuseIEEE(), (bus, height), (tap, height), "Fuse")
    sheet.dots((bus, first), (tap, second))
    sheet.part(
        Switch(),
        (tap, fused),
        (tap, second),
        "Relay K1, normally open:\nclosed while the heartbeat runs",
        "left",
    )
    pole = "Spare pole of the selector: closed in solution, foam and air only,\nor a latching stop button"
    sheet.part(Switch(), (tap, second), (tap, third), pole, "left")
    for number, height in enumerate((first, second, third), 1):
        _feed(sheet, tap, height, number)
    return sheet.finish(
        third - 1.6,
        "K1 and the selector's pole must break their loads' direct current. Size each fuse for its wire.",
        "Without the heartbeat circuit, fit a link in place of K1.",
        "Return the drivers to the battery's negative on their own wire, and not through the board.",
    )
