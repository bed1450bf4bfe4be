"""What the buttons do, beyond the acknowledging, confirming and engaging that the core sees to."""

from foamfw.const import const
from foamfw.core.controller import Controller
from foamfw.core.signals import AIR, Inputs
from foamfw.storage.events import EventLog

POLL_MS = const(20)
_LAMP_TEST_MS = const(2000)  # of holding, and then of testing
_REFILL_MS = const(3000)


class _Press:
    """How long a button has been down. One that is down from the start is taken to be stuck."""

    def __init__(self) -> None:
        self.ms = 60_000

    def update(self, down: int) -> int:
        self.ms = min(self.ms + POLL_MS, 60_000) if down else 0
        return self.ms


class Buttons:
    def __init__(self, controller: Controller, events: EventLog) -> None:
        self._controller = controller
        self._events = events
        self._acknowledge = _Press()
        self._confirm = _Press()
        self._preset = _Press()
        self.lamp_test = False

    def update(self, inputs: Inputs) -> None:
        self.lamp_test = _LAMP_TEST_MS <= self._acknowledge.update(inputs.acknowledge) < 2 * _LAMP_TEST_MS
        if self._confirm.update(inputs.confirm) == _REFILL_MS and self._controller.status.mode != AIR:
            self._controller.totals.refill()
            self._events.add("refill")
        if self._preset.update(inputs.preset) == POLL_MS and self._controller.status.margin_hold is None:
            self._next_preset()

    def _next_preset(self) -> None:
        """Wet, medium, dry, and round again."""
        settings = self._controller.settings
        now = settings.expansion_x100
        expansion = settings.preset_wet_x100
        if now < settings.preset_medium_x100:
            expansion = expansion if now < expansion else settings.preset_medium_x100
        elif now < settings.preset_dry_x100:
            expansion = settings.preset_dry_x100
        settings.put("expansion", expansion)
        self._controller.configure()
        self._events.add("set", "expansion", expansion)
