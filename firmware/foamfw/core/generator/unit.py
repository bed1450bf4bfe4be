"""The half of the controller that only a sub-surface unit has. It watches, and may hold the margin."""

from foamfw.const import TYPE_CHECKING
from foamfw.core.alarms import AlarmManager
from foamfw.core.analog import confront
from foamfw.core.flow import Flow
from foamfw.core.generator import models
from foamfw.core.generator.cavitation import Cavitation
from foamfw.core.generator.venturi import Venturi
from foamfw.core.readings import Readings
from foamfw.core.sensors import Sensors
from foamfw.core.settings import Settings
from foamfw.core.signals import Inputs, Outputs, Status

if TYPE_CHECKING:
    from foamfw.core.generator.hold import Hold


class Generator:
    frequent_job = None

    def __init__(
        self,
        status: Status,
        readings: Readings,
        outputs: Outputs,
        sensors: Sensors,
        alarms: AlarmManager,
        drives: bool,
    ) -> None:
        self._status = status
        self._readings = readings
        self._outputs = outputs
        self._sensors = sensors
        self._hold: Hold | None = None
        self._venturi = Venturi()
        self._cavitation = cavitation = Cavitation(status, readings, self._venturi)
        self.flow = Flow(status, readings, self._venturi)
        self.jobs = [self.flow.follow, self.flow.cross_check, cavitation.watch_supply, cavitation.forecast]
        if drives:
            self.jobs.append(self._watch_sensors)

    def fit_option(self) -> None:
        from foamfw.core.generator.hold import Hold

        self._hold = hold = Hold(self._status, self._outputs, self._venturi)
        self.jobs += (hold.assess, hold.listen, hold.steer)

    @staticmethod
    def arithmetic_is_sound() -> bool:
        """The machine code against the physics: flow goes with the root of the head, and K_cr is absolute."""
        flow_ml_s = models.choked_flow_ml_s(10_000, 1_000_000, 640_000)
        return (
            abs(flow_ml_s - 8000) < 40 and abs(models.limit_pa(900_000, 0, 850_000, 100_000) - 750_000) < 500
        )

    def configure(self, settings: Settings) -> None:
        self._rated_flow_ml_s = settings.rated_flow_ml_s
        self._venturi.configure(settings)
        self._cavitation.configure(settings)
        self.flow.configure(settings, True)
        if self._hold:
            self._hold.configure(settings)

    def tick(self, inputs: Inputs, dt_ms: int) -> int:
        conditions = self._cavitation.update(dt_ms)
        return conditions | self._hold.tick(inputs, dt_ms) if self._hold else conditions

    def _watch_sensors(self, inputs: Inputs, dt_ms: int) -> int:
        """The inlet sets the flow, so a quiet inlet transmitter should have moved if that has."""
        flow_ml_s = self._status.flow_ml_s or 0
        too_low = flow_ml_s * 5 < self._venturi.choked_ml_s(self._readings.water_pa) * 4  # has its own alarm
        share_permille = flow_ml_s * 1000 // self._rated_flow_ml_s
        confront(self._sensors.water.words, share_permille, 0 if too_low else self.flow.surprise, dt_ms)
        return 0
