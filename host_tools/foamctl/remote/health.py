"""What a unit says of its own state, and a deliberate hang to prove that it recovers from one."""

from collections.abc import Iterator
from dataclasses import dataclass

from foamctl.remote.link import Link, LinkError, RefusedError, reconnections
from foamctl.remote.telemetry import require_standstill
from foamfw.core.alarm_table import RESTARTED, SETTINGS_CORRUPT
from foamsim.image.protocol import HEALTH_FIELDS, STATS_FIELDS, numbers
from foamsim.scenario.checks import Check

_SLOW_SHARE = 0.05  # of ticks on which the ADS1115 was found still converting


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
    yield Check("it started and passed its self-test", not health.failure, health.failure or "nothing failed")
    if health.failure and health.has_heartbeat is None:
        return
    corrupt = (link.status()["alarms_active"] or 0) & SETTINGS_CORRUPT
    yield Check("its settings are whole", not corrupt, "import them again" if corrupt else "they were read")
    stats = dict(zip(STATS_FIELDS, map(int, link.ask("stats")), strict=False))
    late = f"{stats['overruns']} of {stats['ticks']} ticks were late"
    longest = f"the longest took {stats['worst_step_us'] / 1000:.1f} ms (10 ms allowed)"
    yield Check("it keeps time", not stats["overruns"], f"{late}, and {longest}")
    for name, failures in (("ADS1115", health.converter_failures), ("display", health.display_failures)):
        if failures is not None:
            advice = "; check its cable and pull-ups" * bool(failures)
            yield Check(f"the {name}'s bus is clean", not failures, f"{failures} transfers failed{advice}")
    if health.found_busy is not None:
        slow = health.found_busy > _SLOW_SHARE * stats["ticks"]
        advice = "; it is probably a clone, which gives right readings but fewer" * slow
        yield Check("the ADS1115 keeps up", not slow, f"it was found busy {health.found_busy} times{advice}")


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
                return Check("the watchdog ends a hang", True, "it came back by itself")
        except LinkError:
            continue
    return Check("the watchdog ends a hang", False, "it did not come back; cut its power")
