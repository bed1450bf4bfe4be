"""Board in the loop: a second controller, fed by the host a tick at a time, that drives no pin."""

from foamfw.const import TYPE_CHECKING, const
from foamfw.core.controller import Controller
from foamfw.core.params import HIGH, LOW, NAME
from foamfw.core.settings import Settings
from foamfw.core.signals import TIME_MASK, Inputs
from foamfw.link.lines import Reply, Request
from foamfw.link.link import SYNTAX
from foamfw.link.parameters import next_parameter
from foamfw.link.unit import put_frame

if TYPE_CHECKING:
    from collections.abc import Callable

    from foamfw.board.hardware import Hardware

_PATIENCE_TICKS = const(300)
_OPTIONAL = ("preset", "air_flow_counts")
_MAY_BE_UNKNOWN = (
    "p_water_counts",
    "p_air_counts",
    "p_out_counts",
    "temperature_counts",
    "flow_pulses",
    "selector",
    "air_flow_counts",
)


class Bench:
    def __init__(self, hardware: "Hardware", refusal: "Callable[[], str | None]") -> None:
        self._hardware = hardware
        self._refusal = refusal
        self._inputs = Inputs()
        self._values: dict[str, int] = {}
        self._controller: Controller | None = None
        self._patience = 0
        self.active = False

    def watch(self) -> bool:
        """Call on each tick. False once the host has gone quiet, or the real unit is put to work."""
        self._patience -= 1
        if self._patience <= 0 or self._refusal():
            self._stop()
        return self.active

    def _stop(self) -> None:
        self.active = False
        self._controller = None
        self._values.clear()

    def verb(self, request: Request, reply: Reply) -> "str | None":
        request.advance()
        self._patience = _PATIENCE_TICKS
        if request.word_is("start"):
            self._stop()
            self.active = not self._refusal()
            return self._refusal()
        if request.word_is("stop"):
            return self._stop()
        if not self.active:
            return "state no bench run has been started"
        if request.word_is("tick"):
            return self._tick(request, reply)
        try:
            if request.word_is("boot"):
                self._controller = None  # two would be a waste of memory
                self._controller = Controller(Settings(self._values))
                return None
            return self._set(request) if request.word_is("set") else SYNTAX
        except ValueError as error:
            return "range " + str(error)

    def _set(self, request: Request) -> "str | None":
        row = next_parameter(request)
        value = request.next_number()
        if row is None or value is None or not row[LOW] <= value <= row[HIGH]:
            return SYNTAX
        if self._controller:
            self._controller.settings.update({row[NAME]: value})
            self._controller.configure()
        self._values[row[NAME]] = value
        return None

    def _tick(self, request: Request, reply: Reply) -> "str | None":
        controller, inputs = self._controller, self._inputs
        if controller is None:
            return "state send bench boot first"
        inputs.preset, inputs.air_flow_counts = 0, None
        for name in Inputs.FIELDS:
            if name in _OPTIONAL and not request.more():
                break
            value = request.next_number()
            if not (request.word_is("?") and name in _MAY_BE_UNKNOWN if value is None else value >= 0):
                return SYNTAX
            setattr(inputs, name, value)
        self._hardware.lock_heap(True)  # as for a real tick
        started_us = self._hardware.ticks_us()
        controller.tick(inputs)
        reply.number((self._hardware.ticks_us() - started_us) & TIME_MASK)
        self._hardware.lock_heap(False)
        put_frame(controller, reply)
        return None
