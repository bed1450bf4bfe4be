"""The firmware's core, imported into this process."""

from foamfw.core.alarm_table import HOLD_DROPPED, RESTARTED
from foamfw.core.controller import Controller
from foamfw.core.signals import Inputs
from foamsim.engines import Engine
from foamsim.engines.downtime import BOOT_S
from foamsim.profile import Profile


class CPythonEngine(Engine):
    def __init__(self, profile: Profile) -> None:
        self._settings = profile.settings()
        self._boot(0)

    def _boot(self, news: int) -> None:
        self._controller = Controller(self._settings)
        self.outputs, self.status = self._controller.outputs, self._controller.status
        self._news = news

    def tick(self, inputs: Inputs) -> None:
        if self._news or inputs.system_alarms & RESTARTED:  # for one tick
            inputs.system_alarms, self._news = self._news, 0
        self._controller.tick(inputs)

    def set(self, name: str, value: int) -> None:
        self._settings.update({name: value})
        self._controller.configure()

    def reset(self) -> float:
        self._boot(RESTARTED | (HOLD_DROPPED if self.status.margin_hold else 0))
        return BOOT_S
