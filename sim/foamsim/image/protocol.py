"""The host's side of the link's framing. docs/link.md has the protocol."""

import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from binascii import crc_hqx
from collections.abc import Mapping

from foamfw.core.signals import TICK_MS
from foamfw.runtime.timing import Timing

LONGEST_NAME_BYTES = 240  # of UTF-8; with the rest of `id`, this fills a reply
STATS_FIELDS: tuple[str, ...] = (*Timing.FIELDS, "rejected_lines", "dropped_frames")
HEALTH_FIELDS = (
    "has_heartbeat",
    "converter_error_ua",
    "found_busy",
    "converter_failures",
    "display_failures",
)


def link_word(name: str) -> str:
    """A name as the link can carry it."""
    return re.sub(r"[^\w.+-]", "_", name, flags=re.ASCII)[:40] or "_"


def unit_names(name: str) -> dict[str, str]:
    """For a build's manifest: the `unit` as one word, and its whole `name` if that word is not all of it."""
    word = link_word(name)
    whole = urlsafe_b64encode(name.encode(errors="replace")[:LONGEST_NAME_BYTES]).decode()
    return {"unit": word} if name in (word, "") else {"unit": word, "name": whole}


def whole_name(encoded: str) -> str:
    return urlsafe_b64decode(encoded).decode(errors="ignore")  # it may have been cut in mid-letter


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
