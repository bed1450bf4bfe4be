"""Closed-loop runs that must pass all of their checks."""

from foamsim import load_scenario, simulate


def play(scenario):
    result = simulate(scenario)
    failed = [f"{check.name}: {check.detail}" for check in result.failures]
    assert not failed, failed
    return result


def scenario_of(unit, seconds, start, events=(), expect=(), **more):
    events = [{"at": f"{at_s} s", **changes} for at_s, changes in events]
    content = {"unit": unit, "duration": f"{seconds} s", "start": start, "event": events}
    return load_scenario(content | {"expect": list(expect)} | more)


def run(*arguments, **more):
    return play(scenario_of(*arguments, **more))


def raised_at(result):
    """When each alarm was first raised."""
    return {event.alarm: event.time_s for event in reversed(result.events) if event.active}
