"""The safe state. It imports almost nothing, so that it works when little else does."""

from machine import Pin

from foamfw.board.manifest import PINS

OUTPUTS = ("air_open", "regulator", "air_valve", "dosing", "wet_dry", "horn", "lamp")


def outputs_low() -> bool:
    """Take every output back from PWM and drive it low. Returns whether they all read low.

    Stopping the PWM would not do: that freezes the pin at whatever level it had.
    """
    pins = [Pin(PINS[name], Pin.OUT, value=0) for name in OUTPUTS]
    return not any(pin.value() for pin in pins)
