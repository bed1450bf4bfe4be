"""Write the manual's tables from the code. A page marks each with <!-- table: NAME --> and <!-- end -->."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from foamfw.core.alarm_table import ALARMS, PRIORITIES
from foamfw.core.signals import MARGIN_HOLDS, MODES
from foamfw.link import registers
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
            bit,
        )
        for bit, a in enumerate(ALARMS)
    ]
    return _table(
        ("Name", "The display says", "Its remedy", "Priority", "On delay, s", "Off delay, s", "Bit"), rows
    )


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
            or (
                "none is needed"
                if fault.harmless
                else "**not seen**" + " without an air meter" * fault.seen_by_meter
            ),
            f"{fault.within_s:g} s" if fault.seen_as else "",
            fault.response
            + ". Only `--engine pico` acts on it" * fault.at_pins
            + f". It needs `{fault.needs}`" * bool(fault.needs),
        )
        for fault in FAULTS.values()
    ]
    return _table(("Fault", "What goes wrong", "Alarm", "Within", "What happens"), rows)


def _numbered(words: Sequence[str]) -> str:
    return ", ".join(f"{number} {word}" for number, word in enumerate(words))


_REGISTERS = {
    "map_version": f"The version of this table, which is {registers.MAP_VERSION}",
    "kind": _numbered(PARAMETERS["kind"].words),
    "mode": _numbered(MODES),
    "margin_permille": "The margin, in tenths of a percent of the limit",
    "margin_hold": _numbered(MARGIN_HOLDS),
    "starting": "1 while a generator's alarms wait for a start",
    "hold": "0, or [why the air is held](link.md#telemetry)",
    "flow_estimated": "1 while the flow is worked out from the pressures",
    "time_ms": "The unit's clock in ms, which wraps at 2³⁰",
    "alarms_active": "The active [alarms](alarms.md), as bits 0 to 29",
    "alarms_unacknowledged": "The alarms that nobody has acknowledged",
    "first_alarm": "The bit of the alarm that began the present trouble",
    **{
        f"{name}_2": "The same for the later alarms: its bit 0 is alarm 30"
        for name in registers.LONG
        if "alarm" in name
    },
    "margin_pa": "The margin, in Pa",
    "limit_pa": "The back pressure limit, in Pa",
    "p_water_pa": "The inlet or water pressure, in Pa",
    "p_out_pa": "The back pressure, in Pa",
    "time_to_loss_ms": "The time until the margin is gone, in ms; unknown unless it is shrinking",
    "restore_inlet_pa": "The inlet pressure that would restore the margin, in Pa; unknown if it is sound",
    "flow_ml_s": "The solution flow, in ml/s",
    "concentrate_ppm": "The concentrate, in parts per million",
    "tank_ml": "The concentrate that is left, in ml",
    "time_left_s": "How long that will last, in s",
    "water_l": "The water used since the unit started, in l",
    "p_air_pa": "The air pressure, in Pa",
    "air_ml_s": "The free air by the air meter, in ml/s",
    "expansion_x100": "The expansion, in hundredths",
    "temperature_c": "The compressor's temperature, in °C",
}


def _registers() -> str:
    first = len(registers.SHORT)
    places = [*map(str, range(first)), *(f"{at}, {at + 1}" for at in range(first, registers.COUNT, 2))]
    names = registers.SHORT + registers.LONG
    rows = [(place, f"`{name}`", _REGISTERS[name]) for place, name in zip(places, names, strict=True)]
    return _table(("Register", "Name", "Meaning"), rows)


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
        "registers": _registers(),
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
