"""The plant, with a technician's equipment around it."""

from dataclasses import asdict, replace

from foamfw.core.signals import Outputs
from foamsim.plant.assembly import Plant
from foamsim.plant.parts import STEP_S, DosingPump
from foamsim.reference.properties import ATMOSPHERE_PA, WATER, atmosphere_pa
from foamsim.scenario.script import Scenario


class Rig(Plant):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario.profile, scenario.deviations, replace(scenario.start), scenario.seed)
        self._deviations = scenario.deviations
        self.manifold_pa: float | None = None  # unless None, every pressure sensor is on a hand pump
        self._water_m3 = 0.0
        self._concentrate_m3 = 0.0

    def step(self, outputs: Outputs) -> None:
        super().step(outputs)
        self._water_m3 += max(self.truth.flow - self.truth.concentrate, 0.0) * STEP_S
        self._concentrate_m3 += self.truth.concentrate * STEP_S

    def _at_the_transmitters(self) -> tuple[float, float, float]:
        applied_pa = self.manifold_pa
        return super()._at_the_transmitters() if applied_pa is None else (applied_pa, applied_pa, applied_pa)

    def refill(self) -> None:
        self._dosing = DosingPump(self._settings, self._deviations)

    def measure(self) -> dict[str, float]:
        """What perfect gauges, buckets and scales would show, in SI units."""
        truth = self.truth
        foam = truth.flow + truth.air * ATMOSPHERE_PA / atmosphere_pa(self._settings.altitude_m)
        return asdict(truth) | {
            "water_passed": self._water_m3,
            "concentrate_passed": self._concentrate_m3,
            "foam_density": WATER.density * truth.flow / foam if foam else 0.0,
        }
