"""The selector, the buttons and the tank switch. Each closes to ground."""

from machine import Pin

from foamfw.const import TYPE_CHECKING, const
from foamfw.core.signals import AIR, FLUSH, FOAM, OFF, SOLUTION, WATER, Inputs

if TYPE_CHECKING:
    from collections.abc import Callable

_NAMES = ("selector_a", "selector_b", "selector_c", "acknowledge", "confirm", "preset", "tank_ok")
# By the contacts c, b, a that are closed. The modes with air or dosing need two,
# so one broken wire can only lead away from them.
SELECTOR_MODES = (None, WATER, OFF, SOLUTION, FLUSH, FOAM, AIR, None)
_SELECTOR_POLLS = const(5)  # its contacts do not all change at once


def input_pin(number: int) -> Pin:
    """An ESP32's pins from 34 up have no pull-up, and asking for one prints an error on the link."""
    return Pin(number, Pin.IN, Pin.PULL_UP) if number < 34 else Pin(number, Pin.IN)


def _reader(name: str, pins: "dict[str, int]") -> "Callable[[], int]":
    """What is not fitted reads as a button that is up, or a tank that is full."""
    return input_pin(pins[name]).value if name in pins else lambda: name != "tank_ok"


class Switches:
    """Poll every 20 ms. A contact counts once two polls agree."""

    def __init__(self, pins: "dict[str, int]") -> None:
        self._readers = [_reader(name, pins) for name in reversed(_NAMES)]
        self._last = self._closed = self._read()
        self._selector_polls = _SELECTOR_POLLS

    def _read(self) -> int:
        levels = 0
        for read in self._readers:
            levels = levels << 1 | read()
        return levels ^ 0x7F

    def poll(self, inputs: Inputs) -> None:
        now = self._read()
        bouncing = now ^ self._last
        self._last = now
        self._closed = closed = self._closed & bouncing | now & ~bouncing
        if bouncing & 7:
            self._selector_polls = 0
        elif self._selector_polls < _SELECTOR_POLLS:
            self._selector_polls += 1
        else:
            inputs.selector = SELECTOR_MODES[closed & 7]
        inputs.acknowledge = closed >> 3 & 1
        inputs.confirm = closed >> 4 & 1
        inputs.preset = closed >> 5 & 1
        inputs.tank_low = ~closed >> 6 & 1  # so a broken wire reads as low
