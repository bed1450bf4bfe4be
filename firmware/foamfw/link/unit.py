"""The link's verbs for the unit as a whole."""

from foamfw import __version__
from foamfw.const import const
from foamfw.core.controller import Controller
from foamfw.core.signals import Inputs, Outputs, Status
from foamfw.link.lines import Reply, Request
from foamfw.storage.store import Store

PROTOCOL = const(1)
# A frame only ever grows at its end, so the outputs come in two parts.
_FIRST_OUTPUTS, _LATER_OUTPUTS = Outputs.FIELDS[:7], Outputs.FIELDS[7:]
TELEMETRY_FIELDS = ("time_ms",) + _FIRST_OUTPUTS + Status.FIELDS + _LATER_OUTPUTS


def put_frame(controller: Controller, reply: Reply) -> None:
    """All but its time."""
    reply.fields(controller.outputs, _FIRST_OUTPUTS)
    reply.fields(controller.status, Status.FIELDS)
    reply.fields(controller.outputs, _LATER_OUTPUTS)


class UnitVerbs:
    def __init__(self, controller: Controller, inputs: Inputs, store: Store, manifest: dict) -> None:
        self._controller = controller
        self._inputs = inputs
        self._store = store
        self._manifest = manifest

    def status(self, request: Request, reply: Reply) -> None:
        reply.number(self._inputs.time_ms)
        put_frame(self._controller, reply)

    def identify(self, request: Request, reply: Reply) -> None:
        reply.text("foamctl")
        reply.number(PROTOCOL)
        reply.text(__version__)
        reply.text(self._manifest["build"])
        reply.text(self._manifest["board"])
        reply.number(self._store.boot)
        reply.text(self._manifest["unit"])
        if "name" in self._manifest:
            reply.text(self._manifest["name"])

    def acknowledge(self, request: Request, reply: Reply) -> None:
        self._controller.alarms.acknowledge()

    def refill(self, request: Request, reply: Reply) -> None:
        self._controller.totals.refill()
        self._store.events.add("refill")
