"""Following a unit on its own clock, and its telemetry as rows of a trace."""

from collections.abc import Iterator, Sequence

from foamctl.remote.link import Frame, Link, RefusedError
from foamfw.core.signals import TIME_MASK
from foamsim.trace import Trace, TraceBuilder, with_options_last
from foamsim.trace.columns import SOURCES

_SETTLING_S = 3.0  # a unit counts as flowing for 2 s after the flow stops, and after a boot


def seconds_between(earlier: Frame, later: Frame) -> float:
    """Across a reset this is days, not negative."""
    return (((later["time_ms"] or 0) - (earlier["time_ms"] or 0)) & TIME_MASK) / 1000


def follow(link: Link) -> Iterator[tuple[float, Frame]]:
    """Ask for the status over and over. Each comes with the unit's seconds since the first."""
    first = frame = link.status()
    while True:
        yield seconds_between(first, frame), frame
        frame = link.status()


def is_still(link: Link) -> bool:
    """Whether the unit is at a standstill, or reaches one in the moment that it takes to be sure."""
    for elapsed_s, frame in follow(link):
        if not frame["flowing"]:
            return True
        if frame["flow_ml_s"] or elapsed_s > _SETTLING_S:
            break
    return False


def require_standstill(link: Link, job: str) -> None:
    if not is_still(link):
        raise RefusedError("flowing", f"it is flowing; stop the flow to {job}")


def await_standstill(link: Link) -> None:
    while not is_still(link):
        pass


def as_trace(rows: Sequence[tuple[float, Frame]]) -> Trace:
    """Each row is a time in seconds and a frame. A field that a frame lacks is unknown."""
    columns = SOURCES[0] | SOURCES[1]
    builder = TraceBuilder({"time_s": 1.0, **{name: factor for name, (_, factor) in columns.items()}})
    for time_s, frame in rows:
        builder.add([time_s, *(frame.get(field) for field, _ in columns.values())])
    return with_options_last(builder.finish())
