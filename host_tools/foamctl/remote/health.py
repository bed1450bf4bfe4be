"""What a unit says of its own state, and a deliberate hang to prove that it recovers from one."""

from collections.abc import Iterator
from dataclasses import dataclass

from foamctl.remote.link import Link, LinkError, RefusedError, reconnections
from foamctl.remote.settings import is_corrupt
from foamctl.remote.telemetry import require_standstill
from foamctl.remote.virtual_controls import Simulator
from foamfw.core.alarm_table import RESTARTED
from foamsim.image.protocol import HEALTH_FIELDS, STATS_FIELDS, numbers, timekeeping
from foamsim.scenario.checks import Check

_LEAST_READY = 0.95  # the share of ticks on which the ADS1115 must have finished converting


@dataclass(frozen=True)
class Health:
    """None is a part that is not fitted, or that a firmware which failed to start cannot speak for."""

    has_heartbeat: int | None = None
    converter_error_ua: int | None = None
    found_busy: int | None = None
    converter_failures: int | None = None
    display_failures: int | None = None
    failure: str = ""


def read_health(link: Link) -> Health:
    try:
        words = link.ask("health")
    except RefusedError:  # by firmware that is older than this verb
        return Health()
    end = words.index(";")
    return Health(
        **dict(zip(HEALTH_FIELDS, numbers(words[:end]), strict=False)), failure=" ".join(words[end + 1 :])
    )


def check_health(link: Link, health: Health) -> Iterator[Check]:
    started = "The unit started and passed its self-test."
    detail = f"The unit gives water only: {health.failure}" if health.failure else started
    yield Check("it started and passed its self-test", not health.failure, detail)
    if health.failure and health.has_heartbeat is None:
        return
    corrupt = is_corrupt(link)
    detail = "The saved settings are " + (
        "corrupt. Import them again with --rescue." if corrupt else "whole."
    )
    yield Check("its settings are whole", not corrupt, detail)
    stats = dict(zip(STATS_FIELDS, map(int, link.ask("stats")), strict=False))
    if Simulator.behind(link):
        yield Check("it keeps time", True, "A virtual unit runs at the computer's pace, so it is not timed.")
    else:
        yield Check("it keeps time", *timekeeping(stats))
    for name, failures in (("ADS1115", health.converter_failures), ("display", health.display_failures)):
        if failures is not None:
            dirty = f"For the {name}, {failures} transfers failed (none allowed). Check cable and pull-ups."
            detail = dirty if failures else f"Every transfer to the {name} got through."
            yield Check(f"the {name}'s bus is clean", not failures, detail)
    if health.found_busy is not None:
        ready = max(1 - health.found_busy / max(stats["ticks"], 1), 0)
        slow = ready < _LEAST_READY
        least = f"({100 * _LEAST_READY:g} % or more allowed)"
        detail = f"The ADS1115 was ready on {int(100 * ready)} % of ticks {least}."
        advice = " It is probably a clone, which gives right readings but fewer." * slow
        yield Check("the ADS1115 keeps up", not slow, detail + advice)


def prove_watchdog(link: Link) -> Check:
    """Hang the unit, and wait for it to come back by itself. This closes the link."""
    require_standstill(link, "hang it")
    link.ask("acknowledge")
    link.ask("hang")
    link.close()
    for again in reconnections(link.port):
        try:
            if (again.status()["alarms_unacknowledged"] or 0) & RESTARTED:
                again.close()
                return Check(
                    "the watchdog ends a hang", True, "After the hang, the unit came back by itself."
                )
        except LinkError:
            continue
    return Check(
        "the watchdog ends a hang", False, "After the hang, the unit did not come back. Cut its power."
    )
