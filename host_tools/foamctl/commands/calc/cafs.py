"""`foamctl calc cafs`."""

from pathlib import Path

import click

from foamctl.commands.calc import inputs
from foamctl.commands.calc.output import finish, plot_option, profile_options
from foamctl.commands.saving import save_profile
from foamctl.options import ExpansionType, display_option, json_option
from foamctl.planning import cafs as attacks
from foamctl.planning.profiles import Dosing
from foamctl.planning.site import Site
from foamsim.files.errors import InputError
from foamsim.reference.cafs import Layout
from foamsim.reference.friction import Hose
from foamsim.reference.line import Line, Stream
from foamsim.reference.nozzles import circle_area


@click.command()
@click.option("--diameter", type=inputs.BORE, required=True, help="The hose's inside diameter.")
@click.option("--length", type=inputs.LENGTH, required=True, help="The hose's length.")
@click.option("--tip", type=inputs.ORIFICE, required=True, help="The smooth-bore tip's diameter.")
@inputs.rise_option
@inputs.friction_option
@click.option("--flow", type=inputs.FLOW, help="The solution flow that you want.")
@click.option("--expansion", type=ExpansionType(1.1, 50), help="The expansion that you want.")
@click.option("--water-nozzle", type=inputs.ORIFICE, help="The solution nozzle's diameter.")
@click.option("--air-nozzle", type=inputs.ORIFICE, help="The air nozzle's diameter.")
@click.option("--pump", type=inputs.PUMP, help="Water pressure, while flowing.")
@click.option("--air", type=inputs.PUMP, help="Air pressure, if it is not 2.5 % above the water.")
@inputs.cd_option
@inputs.altitude_option
@click.option(
    "--fixed-nozzle", is_flag=True, help="The unit has the solution nozzle in place of a wet/dry valve."
)
@inputs.concentrate_option("0.5 %")
@inputs.duration_option
@profile_options
@plot_option
@display_option
@json_option
def cafs(
    diameter: float,
    length: float,
    tip: float,
    rise: float,
    friction_factor: float,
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
    layout = Layout(
        Line(Hose(diameter, length, friction_factor=friction_factor), rise), tip, site.atmosphere_pa
    )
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
