"""One pin map's sheet: the module, with its inputs down the left and its outputs and buses down the right."""

import re

from schemdraw.elements import Button, Capacitor, ResistorIEC, Schottky, Switch

from foamsim.image.pin_map import (
    ANALOG_PINS,
    CONTACT_PINS,
    OUTPUT_PINS,
    PULSE_PINS,
    PWM_PINS,
    UART_PINS,
    PinMap,
)

from . import values
from .sheet import NOTE, WARNING, Sheet
from .signals import BUTTONS, FEEDS, GOES_TO, MODULES, THROTTLE
from .values import farads, ohms

_LEFT, _RIGHT, _WIDTH = 12.5, 18.5, 29.5  # the module's two edges, and the sheet's
_TOP = -2.2
_ROW = 2.1
_LOOPS = (*ANALOG_PINS, "temperature")  # in the order of the ADS1115's inputs


class _BoardSheet:
    """Each group of circuits starts at the height `y`, and returns the height that it leaves free."""

    def __init__(self, pin_map: PinMap) -> None:
        self._pin_map, self._pins, self._module = pin_map, pin_map.pins, MODULES[pin_map.chip.name]
        name = re.sub(r"[^\w .-]", "-", pin_map.name)  # schemdraw takes &, < and $ for markup
        self._sheet = Sheet(f"foamctl wiring: {name}", _WIDTH)
        self._has_adc = "adc_sda" in pin_map.pins
        on_adc = (_LOOPS if "air_open" in pin_map.pins else ("p_water", "p_out")) if self._has_adc else ()
        self._loops = [name for name in _LOOPS if name in pin_map.pins or name in on_adc]

    def draw(self) -> str:
        left = self._power(self._contacts(self._meters(self._transmitters(_TOP))))
        right = self._uart(self._display(self._adc(self._outputs(_TOP))))
        bottom = min(left, right)
        self._sheet.box((_LEFT, _TOP + 0.6), (_RIGHT, bottom))
        self._sheet.text(((_LEFT + _RIGHT) / 2, _TOP), self._module.title, "center", size=13)
        return self._sheet.finish(
            bottom - 0.8,
            "The pins are grouped by job, not by position. "
            + (
                "The number outside the module is the pin's place on the header."
                if self._module.header
                else "Go by the GPIO numbers printed on your board."
            ),
            "Blue names that match are joined. A triangle is the shunts' ground, and three bars are GND.",
            "Each box and each feed is drawn in full on its own sheet. A part shown on both is fitted once.",
            "For a 0.5-4.5 V or 1-5 V sensor, the voltage input replaces the shunt, clamp and filter.",
            self._divider_note(),
            *(
                ()
                if "heartbeat" in self._pins
                else ("This map has no heartbeat, so a link takes the place of relay K1.",)
            ),
        )

    def _divider_note(self) -> str:
        shunt = self._pin_map.shunt_ohms
        note = f"The voltage input's ratio, R2 / (R1 + R2), is {shunt / values.DIVIDER_UNITY_OHMS:g}."
        if shunt not in values.DIVIDERS:
            return note
        upper, lower = values.DIVIDERS[shunt]
        return f"{note} R1 is {ohms(upper)} and R2 is {ohms(lower)}."

    def _pin(self, x: float, y: float, name: str, signal: str = "") -> None:
        sheet, inward = self._sheet, 1 if x == _LEFT else -1
        align = "left" if x == _LEFT else "right"
        sheet.text((x + 0.2 * inward, y), name, align)
        sheet.text((x + 0.2 * inward, y - 0.42), signal, align, NOTE)
        if self._module.header:
            sheet.text((x - 0.45 * inward, y + 0.28), str(self._module.header.get(name, "n/a")), "center")

    def _gpio(self, x: float, y: float, signal: str) -> None:
        self._pin(x, y, self._module.name(self._pins[signal]), signal)

    def _transmitters(self, y: float) -> float:
        sheet = self._sheet
        sheet.heading((0.5, y), "Sensor inputs, drawn for 4-20 mA")
        y -= 1.1
        for name in self._loops:
            sheet.text((0.5, y), GOES_TO.get(name, "Compressor temperature"))
            sheet.terminal((5.3, y))
            sheet.wire((5.3, y), (8, y))
            sheet.to_ground(ResistorIEC(), (6, y), ohms(self._pin_map.shunt_ohms), analog=True)
            sheet.box((8, y + 0.4), (9.6, y - 1), "Clamp,\nfilter")
            if name in self._pins:
                sheet.wire((9.6, y), (_LEFT, y))
                self._gpio(_LEFT, y, name)
            if self._has_adc:
                sheet.wire((9.6, y - 0.6), (10.3, y - 0.6))
                sheet.net((10.3, y - 0.6), f"A{_LOOPS.index(name)}")
            y -= _ROW
        return y - 0.3

    def _meters(self, y: float) -> float:
        sheet = self._sheet
        sheet.heading((0.5, y), "Pulse inputs")
        y -= 1.3
        for name in filter(self._pins.__contains__, PULSE_PINS):
            sheet.text((0.5, y), GOES_TO[name])
            sheet.terminal((5.3, y))
            sheet.wire((5.3, y), (6, y))
            sheet.box((6, y + 0.4), (8.8, y - 0.4), "Optocoupler")
            sheet.wire((8.8, y), (_LEFT, y))
            self._gpio(_LEFT, y, name)
            if self._pins[name] in self._pin_map.chip.low_at_reset:
                sheet.text(
                    (0.5, y - 0.8), "This pin must be low at a reset: swap it with a button's.", color=WARNING
                )
            else:
                sheet.pull_up((9.8, y), ohms(values.PULSE_PULL_UP_OHMS))
            y -= _ROW + 0.3
        return y + 0.8

    def _contacts(self, y: float) -> float:
        sheet, chip = self._sheet, self._pin_map.chip
        sheet.heading((0.5, y), "Contacts")
        y -= 1.2
        for name in filter(self._pins.__contains__, CONTACT_PINS):
            sheet.text((0.5, y), GOES_TO[name].replace(" button", ""))
            sheet.ground((4.3, y - 0.4))
            sheet.wire((4.3, y - 0.4), (4.3, y))
            sheet.part(Button() if name in BUTTONS else Switch(), (4.3, y), (6, y))
            sheet.part(ResistorIEC(), (6, y), (7.6, y), ohms(values.CONTACT_OHMS))
            sheet.wire((7.6, y), (_LEFT, y))
            self._gpio(_LEFT, y, name)
            if self._pins[name] in chip.low_at_reset:
                sheet.text((7.9, y + 0.35), "No capacitor or pull-up", color=WARNING)
            else:
                sheet.to_ground(Capacitor(), (7.9, y), farads(values.CONTACT_FARADS))
            if self._pins[name] in chip.without_pull_up:
                sheet.pull_up((10.3, y), ohms(values.CONTACT_PULL_UP_OHMS))
            y -= _ROW + 0.5
        return y + 0.4

    def _power(self, y: float) -> float:
        sheet = self._sheet
        sheet.heading((0.5, y), "Power")
        y -= 0.9
        sheet.net((7.6, y), "5 V", "right")
        sheet.part(Schottky(), (7.6, y), (_LEFT, y), "Schottky, 1 A")
        self._pin(_LEFT, y, self._module.supply)
        sheet.text((0.5, y), "From the converter")
        y -= 1
        sheet.net((7.6, y), "3.3 V", "right")
        sheet.wire((7.6, y), (_LEFT, y))
        self._pin(_LEFT, y, "3V3")
        sheet.text((0.5, y), "To the pull-ups, clamps and chips")
        for name, words, analog in (
            ("GND", "The 5 V converter's ground", False),
            (self._module.analog_ground, "The shunts' ground, on its own wire", True),
        ):
            y -= 1.1
            sheet.wire((7.6, y - 0.25), (7.6, y), (_LEFT, y))
            sheet.ground((7.6, y - 0.25), analog)
            self._pin(_LEFT, y, name)
            sheet.text((0.5, y), words)
        return y - 0.8

    def _outputs(self, y: float) -> float:
        sheet = self._sheet
        sheet.heading((19.5, y), "Outputs")
        y -= 1.1
        for name in filter(self._pins.__contains__, (*OUTPUT_PINS, *THROTTLE, "heartbeat")):
            self._gpio(_RIGHT, y, name)
            sheet.wire((_RIGHT, y), (22.2, y))
            sheet.to_ground(ResistorIEC(), (19.9, y), ohms(values.PULL_DOWN_OHMS))
            if name == "heartbeat":
                sheet.box((22.2, y + 0.6), (28.6, y - 0.6), "Heartbeat circuit:\n74HC4538, relays K1 and K2")
            else:
                driver = "PWM" if name in PWM_PINS else "Zener" if name == "air_open" else "On/off"
                sheet.box((22.2, y + 0.6), (24, y - 0.6), f"{driver}\ndriver")
                sheet.wire((24, y), (24.7, y))
                sheet.terminal((24.7, y))
                sheet.text((25.1, y), f"{(GOES_TO | THROTTLE)[name]},\non feed {FEEDS.get(name, 3)}")
            y -= _ROW
        return y - 0.3

    def _bus(self, y: float, part: str, words: str, pull_up_ohms: float, analog: bool) -> None:
        """A part on its own I2C bus, with its data wire at the height `y`."""
        sheet = self._sheet
        for wire, height in (("sda", y), ("scl", y - 2.4)):
            self._gpio(_RIGHT, height, f"{part}_{wire}")
            sheet.wire((_RIGHT, height), (22.2, height))
            sheet.pull_up((19.9, height), ohms(pull_up_ohms))
            sheet.text((22.4, height), wire.upper())
        sheet.box((22.2, y + 0.7), (26.8, y - 2.9), words)
        sheet.text((24.5, y + 0.35), "VDD", "center")
        sheet.wire((24.5, y + 0.7), (24.5, y + 1.3))
        sheet.rail((24.5, y + 1.3), "3.3 V")
        sheet.text((24.5, y - 2.6), "GND, ADDR" if analog else "GND", "center")
        sheet.wire((24.5, y - 2.9), (24.5, y - 3.3))
        sheet.ground((24.5, y - 3.3), analog)

    def _adc(self, y: float) -> float:
        if not self._has_adc:
            return y
        sheet = self._sheet
        sheet.heading((19.5, y), "ADS1115 converter")
        y -= 2.3
        self._bus(y, "adc", "ADS1115\nat 0x48", values.ADC_PULL_UP_OHMS, analog=True)
        for channel, name in enumerate(_LOOPS):
            height = y + 0.1 - 0.7 * channel
            sheet.text((26.6, height), f"A{channel}", "right")
            sheet.wire((26.8, height), (27.4, height))
            if name in self._loops:
                sheet.net((27.4, height), f"A{channel}")
            else:
                sheet.text((27.6, height), "unused", color=NOTE)
        return y - 4.4

    def _display(self, y: float) -> float:
        if "display_sda" not in self._pins:
            return y
        self._sheet.heading((19.5, y), "Display")
        self._bus(y - 2.3, "display", "SSD1306 or SH1106\nat 0x3C", values.DISPLAY_PULL_UP_OHMS, analog=False)
        return y - 6.7

    def _uart(self, y: float) -> float:
        for name in filter(self._pins.__contains__, UART_PINS):
            self._gpio(_RIGHT, y, name)
            self._sheet.wire((_RIGHT, y), (19.9, y))
            self._sheet.terminal((19.9, y))
            self._sheet.text((20.3, y), f"{GOES_TO[name]}, if fitted")
            y -= 1.1
        return y


def board_sheet(pin_map: PinMap) -> str:
    return _BoardSheet(pin_map).draw()
