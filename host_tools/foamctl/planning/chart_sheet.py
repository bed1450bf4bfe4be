"""A pump chart as text cells in the unit's display units, as JSON, and as a page to print."""

from dataclasses import dataclass
from typing import Any

from jinja2 import Environment, PackageLoader

from foamctl.planning.answer import tidy
from foamctl.planning.chart import Chart, Entry
from foamsim.files.quantities import convert
from foamsim.reference.cafs import Layout

# By the display_units setting: each SI unit's stand-in, and the format of its numbers.
_SHOWN = (
    {"Pa": ("kPa", ".0f"), "m3/s": ("l/s", ".2f"), "mm": ("mm", ".4g"), "m": ("m", ".5g")},
    {"Pa": ("psi", ".0f"), "m3/s": ("gpm", ".0f"), "mm": ("in", ".3g"), "m": ("ft", ".0f")},
)
_NOTICEABLY_WETTER = 0.9


@dataclass(frozen=True)
class Sheet:
    title: str
    groups: list[str]  # one for each preset, over three columns
    headings: list[str]
    rows: list[list[str]]
    notes: list[str]

    def to_html(self) -> str:
        templates = Environment(loader=PackageLoader("foamctl.planning", "."), autoescape=True)
        return templates.get_template("chart.html").render(vars(self))


def sheet(chart: Chart) -> Sheet:
    units = _SHOWN[chart.unit.settings().display_units]

    def shown(value: float | None, unit: str) -> str:
        name, style = units[unit]
        return "-" if value is None else format(convert(value, unit, name), style)

    def cells(layout: Layout, entries: list[Entry]) -> list[str]:
        hose = layout.line.hose
        row = [
            shown(hose.diameter * 1e3, "mm"),
            shown(hose.length, "m"),
            shown(layout.tip_diameter * 1e3, "mm"),
        ]
        for entry, wanted in zip(entries, chart.expansions.values(), strict=True):
            wetter = entry.expansion is not None and entry.expansion < _NOTICEABLY_WETTER * wanted
            flow = "*" * entry.reduced + "!" * wetter + shown(entry.flow, "m3/s")
            row += [shown(entry.pump_pa, "Pa"), flow, shown(entry.tip_pa, "Pa")]
        return row

    name = {unit: label for unit, (label, _) in units.items()}
    rows = [cells(*row) for row in chart.rows]
    marks = "".join(cell for row in rows for cell in row)
    line = chart.rows[0][0].line
    notes = [
        "Pump is the least pressure, read while flowing, that gives the unit's full flow.",
        "At tip is the pressure just before the tip.",
        *(["* Less than full flow, even at the highest pump pressure."] if "*" in marks else []),
        *(["! Wetter than the preset: the unit cannot give the air."] if "!" in marks else []),
        f"Rise {shown(line.rise, 'm')} {name['m']}, foam friction factor {line.hose.psi:g}. "
        "Calculated, not measured: check it against your gauges.",
    ]
    return Sheet(
        title=f"Pump chart: {chart.unit.name}",
        groups=[
            f"{preset.title()}, expansion {expansion:g}" for preset, expansion in chart.expansions.items()
        ],
        headings=[f"Hose {name['mm']}", f"Length {name['m']}", f"Tip size {name['mm']}"]
        + [f"Pump {name['Pa']}", f"Flow {name['m3/s']}", f"At tip {name['Pa']}"] * len(chart.expansions),
        rows=rows,
        notes=notes,
    )


def to_json(chart: Chart) -> dict[str, Any]:
    rows = [
        {
            "diameter_mm": tidy(layout.line.hose.diameter * 1e3),
            "length_m": tidy(layout.line.hose.length),
            "tip_mm": tidy(layout.tip_diameter * 1e3),
            "preset": preset,
            "pump_kpa": entry.pump_pa / 1e3,
            "flow_lps": entry.flow * 1e3,
            "expansion": entry.expansion,
            "tip_kpa": None if entry.tip_pa is None else entry.tip_pa / 1e3,
            "reduced": entry.reduced,
        }
        for layout, entries in chart.rows
        for preset, entry in zip(chart.expansions, entries, strict=True)
    ]
    return {"unit": chart.unit.name, "rows": rows}
