"""`foamctl calc cafs` and `chart`."""

from itertools import product
from pathlib import Path

import click
from rich import box
from rich.table import Table

from foamctl.commands.calc import inputs
from foamctl.commands.calc.output import finish, plot_option, profile_options, save, save_profile
from foamctl.options import OutputFile, Quantity, json_option, unit_option
from foamctl.planning import cafs as attacks
from foamctl.planning import chart_sheet
from foamctl.planning.answer import kpa
from foamctl.planning.chart import pump_chart
from foamctl.planning.profiles import Dosing
from foamctl.planning.site import Site
from foamctl.printing import console, print_json
from foamsim.files.errors import InputError
from foamsim.profile import load_profile
from foamsim.reference.cafs import PORTABLE_PUMP_PA, Layout
from foamsim.reference.friction import Hose
from foamsim.reference.line import Line, Stream
from foamsim.reference.nozzles import circle_area

_PUMP = Quantity(50, attacks.HIGHEST_PUMP_PA / 1e3, "kPa", "Pa")


@click.command()
@click.option("--diameter", type=inputs.BORE, required=True, help="The hose's inside diameter.")
@click.option("--length", type=inputs.LENGTH, required=True, help="The hose's length.")
@click.option("--tip", type=inputs.ORIFICE, required=True, help="The smooth-bore tip's diameter.")
@inputs.rise_option
@inputs.psi_option
@click.option("--flow", type=inputs.FLOW, help="The solution flow that you want.")
@click.option("--expansion", type=Quantity(1.1, 50), help="The expansion that you want.")
@click.option("--water-nozzle", type=inputs.ORIFICE, help="The solution nozzle's diameter.")
@click.option("--air-nozzle", type=inputs.ORIFICE, help="The air nozzle's diameter.")
@click.option("--pump", type=_PUMP, help="Water pressure, while flowing.")
@click.option("--air", type=_PUMP, help="Air pressure, if it is not 2.5 % above the water.")
@inputs.cd_option
@inputs.altitude_option
@click.option(
    "--fixed-nozzle", is_flag=True, help="The unit has the solution nozzle in place of a wet/dry valve."
)
@inputs.concentrate_option("0.5 %")
@inputs.duration_option
@profile_options
@plot_option
@json_option
def cafs(
    diameter: float,
    length: float,
    tip: float,
    rise: float,
    psi: float,
    flow: float | None,
    expansion: float | None,
    water_nozzle: float | None,
    air_nozzle: float | None,
    pump: float | None,
    air: float | None,
    cd: float,
    altitude: float,
    fixed_nozzle: bool,
    concentrate: float,
    duration: float,
    profile: Path | None,
    force: bool,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Nozzles, mixer, hose and tip together, or their sizes.

    \b
    What nozzles deliver:  --water-nozzle, --air-nozzle and --pump
    Sizes for a foam:      --flow and --expansion, and --pump if it is fixed
    A pump chart:          see `foamctl calc chart`
    """
    site = Site(altitude)
    layout = Layout(Line(Hose(diameter, length, psi=psi), rise), tip, site.atmosphere_pa)
    if flow and expansion:
        inputs.refuse("follows from --flow and --expansion", "water_nozzle", "air_nozzle", "air")
        attack = attacks.design(layout, Stream(flow, expansion - 1), pump, site)
    elif water_nozzle and air_nozzle and pump:
        inputs.refuse("follows from the nozzles and --pump", "flow", "expansion")
        attack = attacks.operate(
            layout, cd * circle_area(water_nozzle), cd * circle_area(air_nozzle), pump, air, site
        )
    else:
        raise InputError("give --flow and --expansion, or --water-nozzle, --air-nozzle and --pump")
    answer = attacks.describe(attack, cd, fixed_nozzle)
    if profile:
        save_profile(
            profile, attacks.profile(profile.stem, attack, Dosing(concentrate, duration), fixed_nozzle), force
        )
    finish(answer, as_json, plot)


@click.command()
@unit_option
@click.option(
    "--diameter", type=inputs.BORE, multiple=True, default=["51 mm"], show_default=True, help="A hose's bore."
)
@click.option(
    "--length",
    type=inputs.LENGTH,
    multiple=True,
    default=["20 m", "60 m", "100 m", "200 m"],
    show_default=True,
    help="A hose's length.",
)
@click.option(
    "--tip",
    type=inputs.ORIFICE,
    multiple=True,
    default=["13 mm", "24 mm", "38 mm"],
    show_default=True,
    help="A tip's diameter.",
)
@inputs.rise_option
@inputs.psi_option
@click.option(
    "--pump",
    type=_PUMP,
    default=kpa(PORTABLE_PUMP_PA[1]),
    show_default=True,
    help="The highest pressure allowed.",
)
@click.option("--html", type=OutputFile(), help="Write a page to print.")
@json_option
def chart(
    unit: str,
    diameter: tuple[float, ...],
    length: tuple[float, ...],
    tip: tuple[float, ...],
    rise: float,
    psi: float,
    pump: float,
    html: Path | None,
    as_json: bool,
) -> None:
    """A pump chart for a CAFS unit's hoses and tips.

    Repeat --diameter, --length and --tip to list your own.
    """
    profile = load_profile(unit)
    outside_pa = Site(profile.settings().altitude_m).atmosphere_pa
    layouts = [
        Layout(Line(Hose(bore, metres, psi=psi), rise), orifice, outside_pa)
        for bore, orifice, metres in product(diameter, tip, length)
    ]
    result = pump_chart(profile, layouts, pump)
    sheet = chart_sheet.sheet(result)
    if html:
        save(html, sheet.to_html().encode())
    if as_json:
        print_json(chart_sheet.to_json(result))
    else:
        _print(sheet)


def _print(sheet: chart_sheet.Sheet) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    above = [""] * 3 + [word for group in sheet.groups for word in (group.split(",")[0], "", "")]
    for group, heading in zip(above, sheet.headings, strict=True):
        words = heading.split()
        table.add_column("\n".join((group, *[""] * (3 - len(words)), *words)), justify="right")
    for row in sheet.rows:
        table.add_row(*row)
    console().print(sheet.title, "; ".join(sheet.groups), "", table, "", *sheet.notes, sep="\n")
