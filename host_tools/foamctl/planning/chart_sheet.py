"""A pump chart as text cells in the unit's display units, as JSON, and as a page to print."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from jinja2 import Environment, PackageLoader

from foamctl.planning.answer import tidy
from foamctl.planning.chart import Chart, Row
from foamctl.planning.hose import friction_doubt
from foamsim.files.display import Display

_STYLES = {"kPa": ".0f", "psi": ".0f", "l/s": ".2f", "gpm": ".0f", "mm": ".4g", "m": ".5g", "ft": ".0f"}
_NOTICEABLY_WETTER = 0.9


@dataclass(frozen=True)
class Sheet:
    title: str
    groups: list[str]  # one for each preset, over three columns
    lead: int  # the columns before those
    headings: list[str]
    rows: list[list[str]]
    notes: list[str]

    def to_html(self) -> str:
        templates = Environment(loader=PackageLoader("foamctl.planning", "."), autoescape=True)
        return templates.get_template("chart.html").render(vars(self))


def _inches(value: float) -> str:
    """As the trade writes them, if they are whole sixteenths."""
    sixteenths = round(16 * value)
    if abs(16 * value - sixteenths) > 0.01:
        return f"{value:.3g}"
    whole, part = divmod(Fraction(sixteenths, 16), 1)
    return " ".join(str(each) for each in (whole, part) if each)


def sheet(chart: Chart, display: Display) -> Sheet:
    def shown(value: float | None, kind: str, per_si: float = 1) -> str:
        if value is None:
            return "-"
        value, unit = display.value(value * per_si, kind), display.unit(kind)
        return _inches(value or 0) if unit == "in" else format(value, _STYLES[unit])

    def cells(row: Row) -> list[str]:
        hose = row.layout.line.hose
        texts = [
            shown(hose.diameter, "mm", 1e3),
            shown(hose.length, "m"),
            shown(row.layout.tip_diameter, "mm", 1e3),
        ]
        texts += [] if row.wanted_flow is None else [shown(row.wanted_flow, "l/s", 1e3)]
        for entry, wanted in zip(row.entries, chart.expansions.values(), strict=True):
            wetter = entry.expansion is not None and entry.expansion < _NOTICEABLY_WETTER * wanted
            flow = "*" * entry.reduced + "!" * wetter + "?" * entry.uncertain + shown(entry.flow, "l/s", 1e3)
            texts += [shown(entry.pump_pa, "kPa", 1e-3), flow, shown(entry.tip_pa, "kPa", 1e-3)]
        return texts

    rows = [cells(row) for row in chart.rows]
    marks = "".join(cell for row in rows for cell in row)
    line, is_full = chart.rows[0].layout.line, chart.rows[0].wanted_flow is None
    meanings = {
        "*": "Less than full flow, even at the highest pump pressure."
        if is_full
        else "Less than the flow wanted: the most that the unit or its pump can give.",
        "!": "Wetter than the preset: the unit cannot give the air.",
        "?": "The expansion is uncertain: the pump is too close to the back pressure.",
    }
    notes = [
        "Pump is the least pressure, read while flowing, that gives "
        + ("the unit's full flow." if is_full else "that flow."),
        "At tip is the pressure just before the tip.",
        *(f"{mark} {meaning}" for mark, meaning in meanings.items() if mark in marks),
        f"Rise {display.length(line.rise)}, foam friction factor {line.hose.friction_factor:g}. "
        "Calculated, not measured: check it against your gauges.",
        *([f"Warning: {doubt}."] if (doubt := friction_doubt(line.hose)) else []),
    ]
    bore, length, pressure, flow = map(display.unit, ("mm", "m", "kPa", "l/s"))
    lead = [f"Hose {bore}", f"Length {length}", f"Tip size {bore}", *[f"Want {flow}"] * (not is_full)]
    return Sheet(
        title=f"Pump chart: {chart.unit.name}",
        groups=[
            f"{preset.title()}, expansion {expansion:g}" for preset, expansion in chart.expansions.items()
        ],
        lead=len(lead),
        headings=lead + [f"Pump {pressure}", f"Flow {flow}", f"At tip {pressure}"] * len(chart.expansions),
        rows=rows,
        notes=notes,
    )


def to_json(chart: Chart) -> dict[str, Any]:
    rows = [
        {
            "diameter_mm": tidy(row.layout.line.hose.diameter * 1e3),
            "length_m": tidy(row.layout.line.hose.length),
            "tip_mm": tidy(row.layout.tip_diameter * 1e3),
            "preset": preset,
            "pump_kpa": entry.pump_pa / 1e3,
            "flow_lps": entry.flow * 1e3,
            "expansion": entry.expansion,
            "tip_kpa": None if entry.tip_pa is None else entry.tip_pa / 1e3,
            "reduced": entry.reduced,
            "uncertain": entry.uncertain,
            "wanted_flow_lps": row.wanted_flow and tidy(row.wanted_flow * 1e3),
        }
        for row in chart.rows
        for preset, entry in zip(chart.expansions, row.entries, strict=True)
    ]
    return {"unit": chart.unit.name, "rows": rows}
