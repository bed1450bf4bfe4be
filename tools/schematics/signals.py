"""What each signal of a pin map goes to, and what each chip's module calls its pins."""

from collections.abc import Mapping
from dataclasses import dataclass

# In the order of the drawings and the tables.
GOES_TO = {
    "regulator": "Air regulator",
    "air_valve": "Air valve",
    "wet_dry": "Wet/dry valve",
    "dosing": "Dosing pump",
    "air_open": "Air shut-off",
    "horn": "Horn",
    "lamp": "Alarm lamp",
    "heartbeat": "Heartbeat circuit",
    "p_water": "Water or inlet pressure",
    "p_air": "Air pressure",
    "p_out": "Back pressure",
    "flow": "Flowmeter",
    "concentrate": "Concentrate meter",
    "tank_ok": "Tank level switch",
    "selector_a": "Selector contact a",
    "selector_b": "Selector contact b",
    "selector_c": "Selector contact c",
    "acknowledge": "ACKNOWLEDGE button",
    "confirm": "CONFIRM button",
    "preset": "PRESET button",
    "adc_sda": "ADS1115 data",
    "adc_scl": "ADS1115 clock",
    "display_sda": "Display data",
    "display_scl": "Display clock",
    "uart_tx": "RS-485 driver input",
    "uart_rx": "RS-485 receiver output",
}
# Only a pin map of your own has these.
THROTTLE = {"throttle_raise": "Raise relay K3", "throttle_lower": "Lower relay K4"}
BUTTONS = ("acknowledge", "confirm", "preset")

# Feed 1 is always live, feed 2 comes through K1, and feed 3 through the selector as well.
FEEDS = {"horn": 1, "lamp": 1, "wet_dry": 2, "regulator": 3, "air_valve": 3, "air_open": 3, "dosing": 3}


@dataclass(frozen=True)
class Module:
    title: str
    gpio_prefix: str
    supply: str  # the pin that takes 5 V
    analog_ground: str
    header: Mapping[str, int]  # pin numbers by name, where every maker's are the same

    def name(self, gpio: int) -> str:
        return f"{self.gpio_prefix}{gpio}"


# From pin 1 to pin 40. Of the GND pins, the last is the one drawn.
_PICO_HEADER = """
    GP0 GP1 GND GP2 GP3 GP4 GP5 GND GP6 GP7 GP8 GP9 GND GP10 GP11 GP12 GP13 GND GP14 GP15
    GP16 GP17 GND GP18 GP19 GP20 GP21 GND GP22 RUN GP26 GP27 AGND GP28 ADC_VREF 3V3 3V3_EN GND VSYS VBUS
"""
MODULES = {
    "rp2040": Module(
        "Raspberry Pi Pico or Pico W",
        "GP",
        "VSYS",
        "AGND",
        {name: number for number, name in enumerate(_PICO_HEADER.split(), 1)},
    ),
    "esp32": Module("ESP32 (WROOM) board", "IO", "5V", "GND", {}),
}
