"""The host's side of the link's framing. docs/link.md has the protocol."""

from binascii import crc_hqx
from collections.abc import Mapping

from foamfw.core.signals import TICK_MS
from foamfw.runtime.timing import Timing

STATS_FIELDS: tuple[str, ...] = (*Timing.FIELDS, "rejected_lines", "dropped_frames")
HEALTH_FIELDS = (
    "has_heartbeat",
    "converter_error_ua",
    "found_busy",
    "converter_failures",
    "display_failures",
)


def frame(text: str) -> bytes:
    body = text.encode("ascii")
    return b"%s*%04X\n" % (body, crc_hqx(body, 0xFFFF))


def unframe(line: bytes) -> str | None:
    """The text of a sound line, or None."""
    line = line.strip()
    body = line[:-5]
    return body.decode("ascii") if body.isascii() and frame(body.decode("ascii")) == line + b"\n" else None


def numbers(words: list[str]) -> list[int | None]:
    return [None if word == "?" else int(word) for word in words]


def timekeeping(stats: Mapping[str, int], excused: int = 0) -> tuple[bool, str]:
    """Whether a unit's `stats` show that it keeps time, and that in words. `excused` ticks may be late."""
    late, ticks = stats["overruns"], stats["ticks"]
    if late:
        return late <= excused, f"{late} of {ticks} ticks were late ({excused or 'none'} allowed)."
    longest = f"The longest took {stats['worst_step_us'] / 1000:.1f} ms ({TICK_MS} ms allowed)."
    return True, f"All {ticks} ticks were on time. {longest}"
