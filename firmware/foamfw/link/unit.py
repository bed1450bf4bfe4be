"""The link's verbs for the unit as a whole."""

from foamfw import __version__
from foamfw.const import const
from foamfw.core.controller import Controller
from foamfw.core.signals import Inputs, Outputs, Status
from foamfw.link.lines import Reply, Request
from foamfw.storage.store import Store

PROTOCOL = const(1)
TELEMETRY_FIELDS = ("time_ms",) + Outputs.FIELDS + Status.FIELDS


class UnitVerbs:
    def __init__(self, controller: Controller, inputs: Inputs, store: Store, manifest: dict) -> None:
        self._controller = controller
        self._inputs = inputs
        self._store = store
        self._manifest = manifest

    def status(self, request: Request, reply: Reply) -> None:
        reply.number(self._inputs.time_ms)
        reply.fields(self._controller.outputs, Outputs.FIELDS)
        reply.fields(self._controller.status, Status.FIELDS)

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
