"""What the firmware's `rescue` module needs to know. It can rely on no other file of the build."""

import json
from collections.abc import Mapping
from typing import Any

from foamfw import __version__
from foamfw.core.alarm_table import SELF_TEST_FAILED
from foamfw.core.signals import HELD_UNIT_FAULT, Outputs, Status
from foamfw.link.unit import PROTOCOL, TELEMETRY_FIELDS
from foamsim.image.pin_map import OUTPUT_PINS, THROTTLE_PINS
from foamsim.image.protocol import HEALTH_FIELDS


def rescue_notes(manifest: Mapping[str, Any]) -> bytes:
    status = {"time_ms": 0, **vars(Outputs()), **vars(Status()), "lamp": 1, "hold": HELD_UNIT_FAULT}
    status |= dict.fromkeys(("alarms_active", "alarms_unacknowledged", "first_alarm"), SELF_TEST_FAILED)
    replies = {
        "id": ["foamctl", PROTOCOL, __version__, manifest["build"], manifest["board"], 0, manifest["unit"]],
        "status": [status[name] for name in TELEMETRY_FIELDS],
        "health": [*[None] * len(HEALTH_FIELDS), ";"],
        "restart": [],
        "maintenance": [],
    }
    if "name" in manifest:
        replies["id"].append(manifest["name"])
    notes = {
        "chip": manifest["chip"],
        "pins": manifest["pins"],
        "outputs": [*OUTPUT_PINS, *THROTTLE_PINS, "heartbeat"],
        "replies": {
            verb: " ".join(["ok", *("?" if word is None else str(word) for word in words)])
            for verb, words in replies.items()
        },
    }
    return json.dumps(notes, separators=(",", ":")).encode()
