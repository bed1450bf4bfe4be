"""The heartbeat circuit: two retriggerable monostables, each holding a relay in."""

from copy import copy

from foamfw.core.signals import Outputs
from foamsim.plant.parts import STEP_S

# A 74HC4538's pulse lasts 0.7 R C.
SUPPLY_OHMS, SUPPLY_FARADS = 430e3, 1e-6
HEALTHY_OHMS, HEALTHY_FARADS = 820e3, 2.2e-6
TOLERANCE = 0.2  # of the chip, the resistor and the capacitor together
RELAY_S = 0.02
SUPPLY_S = 0.7 * SUPPLY_OHMS * SUPPLY_FARADS
HEALTHY_S = 0.7 * HEALTHY_OHMS * HEALTHY_FARADS


class Heartbeat:
    """Built at the slow end of its tolerance, where it is the last to let go."""

    def __init__(self) -> None:
        self._level = 0
        self._quiet_s = float("inf")

    def step(self, level: int) -> None:
        """Advance by STEP_S. Only a rising edge counts, so a pin that is stuck high keeps nothing on."""
        self._quiet_s = 0.0 if level > self._level else self._quiet_s + STEP_S
        self._level = level

    def _holds(self, pulse_s: float) -> bool:
        return self._quiet_s < pulse_s * (1 + TOLERANCE) + RELAY_S

    @property
    def healthy(self) -> bool:
        """Whether the "unit healthy" contact is closed."""
        return self._holds(HEALTHY_S)

    def supplied(self, outputs: Outputs) -> Outputs:
        """What the drivers make of the board's outputs. The horn and the lamp have a supply of their own."""
        if self._holds(SUPPLY_S):
            return outputs
        cut = copy(outputs)
        cut.air_open = cut.regulator_duty = cut.air_valve_duty = cut.wet_dry_duty = cut.dosing_duty = 0
        cut.throttle_raise = cut.throttle_lower = 0
        return cut
