"""Write the manual's tables from the code. A page marks each with <!-- table: NAME --> and <!-- end -->."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from foamfw.core.alarm_table import ALARMS, PRIORITIES
from foamfw.link.unit import TELEMETRY_FIELDS
from foamsim.files.quantities import Range
from foamsim.files.unit_names import convert
from foamsim.plant.world import DEVIATION_KEYS, WORLD_KEYS, Deviations, Key, World
from foamsim.profile.parameters import PARAMETERS
from foamsim.scenario.faults import FAULTS
from foamsim.trace.columns import SIMULATED_COLUMNS
from foamsim.trace.meanings import describe

DOCS = Path(__file__).parents[1] / "docs"
_KINDS = {"cafs": "CAFS", "subsurface": "sub-surface"}
_MARKED = re.compile(r"(<!-- table: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def _alarms() -> str:
    rows = [
        (
            f"`{a.name}`",
            a.text,
            a.remedy,
            PRIORITIES[a.priority],
            f"{a.on_ms / 1000:g}",
            f"{a.off_ms / 1000:g}",
        )
        for a in ALARMS
    ]
    return _table(("Name", "The display says", "Its remedy", "Priority", "On delay, s", "Off delay, s"), rows)


def _columns() -> str:
    def row(name: str) -> tuple[str, str, str]:
        label, unit, states = describe(name)
        return f"`{name}`", label, "0 is {}, 1 is {}".format(*states) if len(states) == 2 else unit.strip()

    return _table(("Column", "Meaning", "Unit"), map(row, ("time_s", *SIMULATED_COLUMNS)))


def _parameters(access: str) -> str:
    rows = [
        (
            f"`{p.name}`",
            p.allowed,
            p.show(p.default),
            " or ".join(map(str, range(len(p.words)))) or p.unit,
            p.help,
        )
        for p in PARAMETERS.values()
        if p.access == access
    ]
    return _table(("Name", "Allowed", "Default", "Unit on the link", "Meaning"), rows)


def _faults() -> str:
    rows = [
        (
            f"`{fault.name}`",
            fault.cause,
            ", ".join(f"`{name}`" for name in fault.seen_as[:2]) + " and others" * (len(fault.seen_as) > 2)
            or ("none is needed" if fault.harmless else "**not seen**"),
            f"{fault.within_s:g} s" if fault.seen_as else "",
            fault.response + ". Only `--engine pico` acts on it" * fault.at_pins,
        )
        for fault in FAULTS.values()
    ]
    return _table(("Fault", "What goes wrong", "Alarm", "Within", "What happens"), rows)


def _keys(keys: Mapping[str, Key], defaults: Mapping[str, object]) -> str:
    rows = []
    for name, key in keys.items():
        allowed, default = key.allowed, defaults[name]
        if isinstance(allowed, Range) and isinstance(default, float):
            held_in = allowed.unit if allowed.into is None else allowed.into
            default = f"{convert(default, held_in, allowed.unit):g} {allowed.unit}".strip()
        elif isinstance(default, bool):
            default = str(default).lower()
        elif isinstance(default, float):
            default = f"{default * 1000:g} mm"
        meaning = key.meaning + (f" ({_KINDS[key.only]} only)" if key.only else "")
        rows.append((f"`{name}`", allowed if isinstance(allowed, Range) else "", default, meaning))
    return _table(("Key", "Allowed", "Default", "Meaning"), rows)


def tables() -> dict[str, str]:
    return {
        "alarms": _alarms(),
        **{access: _parameters(access) for access in {p.access for p in PARAMETERS.values()}},
        "faults": _faults(),
        "columns": _columns(),
        "world": _keys(WORLD_KEYS, asdict(World())),
        "plant": _keys(DEVIATION_KEYS, asdict(Deviations())),
        "telemetry": ", ".join(f"`{name}`" for name in TELEMETRY_FIELDS) + "\n",
    }


def refreshed(page: str) -> str:
    made = tables()
    return _MARKED.sub(lambda match: match[1] + made[match[2]] + match[3], page)


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        path.write_text(refreshed(path.read_text(encoding="utf-8")), encoding="utf-8")
