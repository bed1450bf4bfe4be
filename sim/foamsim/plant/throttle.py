"""An engine's raise and lower switches. They move the governor's setting, and the engine follows late."""

from math import inf

from foamfw.core.settings import Settings
from foamfw.core.signals import Outputs
from foamsim.plant.parts import STEP_S, Lag, Truth
from foamsim.plant.world import Deviations, Faults, World


class Throttle:
    def __init__(self, settings: Settings, deviations: Deviations) -> None:
        self._stride_pa = settings.throttle_rate_pa_s * deviations.throttle_gain * STEP_S
        self._added_pa = 0.0
        self._stop_pa = inf
        self._arrived = Lag(deviations.engine_lag)

    def step(self, outputs: Outputs, world: World, faults: Faults, truth: Truth) -> float:
        """Returns the setting that the engine has reached."""
        if "throttle-at-stop" not in faults:
            self._stop_pa = inf
        elif self._stop_pa == inf:
            self._stop_pa = self._added_pa
        move_pa = (outputs.throttle_raise - outputs.throttle_lower) * self._stride_pa
        move_pa = min(max(move_pa, -world.pump), self._stop_pa - self._added_pa)
        world.pump += move_pa
        self._added_pa += move_pa
        truth.throttle = self._added_pa
        return max(world.pump - self._added_pa + self._arrived.step(self._added_pa), 0.0)
