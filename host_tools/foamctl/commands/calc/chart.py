"""`foamctl calc chart`."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import click
from rich import box
from rich.measure import Measurement
from rich.table import Table

from foamctl.commands.calc import inputs
from foamctl.commands.saving import save
from foamctl.options import OutputFile, display_option, json_option, protect_inputs, unit_option
from foamctl.planning import chart as charts
from foamctl.planning import chart_sheet
from foamctl.planning.site import Site
from foamctl.printing import console, print_json
from foamctl.showing import follow_unit, shown
from foamsim.files.display import US
from foamsim.profile import load_profile
from foamsim.reference.cafs import Layout
from foamsim.reference.friction import Hose
from foamsim.reference.line import Line


@click.command()
@unit_option
@click.option("--flow", type=inputs.FLOW, multiple=True, help="A flow of solution to chart.")
@click.option("--diameter", type=inputs.BORE, multiple=True, help="A hose's bore.")
@click.option("--length", type=inputs.LENGTH, multiple=True, help="A hose's length.")
@click.option("--tip", type=inputs.ORIFICE, multiple=True, help="A tip's diameter.")
@inputs.rise_option
@inputs.friction_option
@click.option(
    "--pump", type=inputs.PUMP, help="The highest pressure allowed. Default: the unit's pump_pressure."
)
@click.option("--html", type=OutputFile(), help="Write a page to print.")
@display_option
@json_option
def chart(
    unit: str,
    flow: tuple[float, ...],
    diameter: tuple[float, ...],
    length: tuple[float, ...],
    tip: tuple[float, ...],
    rise: float,
    friction_factor: float,
    pump: float | None,
    html: Path | None,
    as_json: bool,
) -> None:
    """A pump chart for a CAFS unit's hoses and tips.

    Repeat --flow, --diameter, --length and --tip to list your own. Without --flow, a small unit is
    charted at its full flow, and a large one at a usual flow for each hose.
    """
    protect_inputs([html], unit)
    profile = load_profile(unit)
    follow_unit(profile.settings().display_units)
    large, is_us = charts.is_large(profile), (profile.display if as_json else shown()) is US
    usual = charts.US_HOSES if is_us else charts.METRIC_HOSES
    usual = replace(usual, tips=charts.METRIC_ENGINE_TIPS) if large and not is_us else usual
    outside_pa = Site(profile.settings().altitude_m).atmosphere_pa
    wanted = [
        (Layout(Line(Hose(bore, metres, friction_factor=friction_factor), rise), orifice, outside_pa), each)
        for bore in diameter or usual.bores[: 1 + large]
        for orifice, metres in product(
            tip or [t for t in usual.tips if t <= bore] or usual.tips, length or usual.lengths
        )
        for each in flow or [charts.usual_flow(bore, usual.flow_step) if large else None]
    ]
    result = charts.pump_chart(profile, wanted, pump)
    sheet = chart_sheet.sheet(result, shown())
    if html:
        save(html, sheet.to_html().encode())
    if as_json:
        print_json(chart_sheet.to_json(result))
    else:
        _print(sheet)


def _print(sheet: chart_sheet.Sheet) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    above = [""] * sheet.lead + [word for group in sheet.groups for word in (group.split(",")[0], "", "")]
    for group, heading in zip(above, sheet.headings, strict=True):
        words = heading.split()
        table.add_column("\n".join((group, *[""] * (3 - len(words)), *words)), justify="right", no_wrap=True)
    for row in sheet.rows:
        table.add_row(*row)
    screen = console()
    screen.width = max(
        screen.width, Measurement.get(screen, screen.options.update_width(1000), table).maximum
    )
    screen.print(sheet.title, "; ".join(sheet.groups), "", table, "", *sheet.notes, sep="\n")
