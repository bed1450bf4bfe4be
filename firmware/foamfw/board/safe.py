"""The safe state. It imports almost nothing and allocates nothing, so that it works when little else does."""

from machine import Pin

from foamfw.board.manifest import PINS

_NAMES = (
    "air_open",
    "regulator",
    "air_valve",
    "dosing",
    "wet_dry",
    "horn",
    "lamp",
    "heartbeat",
    "throttle_raise",
    "throttle_lower",
)
_OUTPUTS = [Pin(PINS[name]) for name in _NAMES if name in PINS]
LAMP = Pin(PINS["lamp"])


def outputs_low() -> bool:
    """Take every output back from PWM and drive it low. Returns whether they all read low.

    Stopping the PWM would not do: that freezes the pin at whatever level it had.
    """
    levels = 0
    for pin in _OUTPUTS:
        pin.init(Pin.OUT, value=0)
        levels |= pin.value()
    return not levels
