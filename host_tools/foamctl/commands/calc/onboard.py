"""`foamctl calc gas`, `solution` and `margin`."""

import click

from foamctl.commands.calc import inputs
from foamctl.commands.calc.output import finish
from foamctl.options import Quantity, display_option, json_option, unit_option
from foamctl.planning import onboard
from foamctl.planning.site import Site
from foamctl.showing import follow_unit
from foamsim.profile import load_profile
from foamsim.reference.nozzles import circle_area

_nozzle_options = inputs.together(
    click.option("--diameter", type=inputs.ORIFICE, required=True, help="The nozzle's diameter."),
    click.option("--supply", type=inputs.PRESSURE, required=True, help="Pressure before it."),
    click.option("--back", type=inputs.PRESSURE_OR_VACUUM, required=True, help="Pressure after it."),
    inputs.cd_option,
)


@click.command()
@_nozzle_options
@click.option(
    "--temperature",
    type=Quantity(-100, 300, "degC"),
    default="20 degC",
    show_default=True,
    help="The air's temperature.",
)
@inputs.altitude_option
@display_option
@json_option
def gas(
    diameter: float, supply: float, back: float, cd: float, temperature: float, altitude: float, as_json: bool
) -> None:
    """The flow of air through a nozzle."""
    finish(onboard.gas(cd * circle_area(diameter), supply, back, temperature, Site(altitude)), as_json)


@click.command()
@_nozzle_options
@display_option
@json_option
def solution(diameter: float, supply: float, back: float, cd: float, as_json: bool) -> None:
    """The flow of solution through a nozzle."""
    finish(onboard.solution(cd * circle_area(diameter), supply, back), as_json)


@click.command()
@unit_option
@click.option("--inlet", type=inputs.PRESSURE, required=True, help="Pressure before the generator.")
@click.option(
    "--back", "--outlet", "outlet", type=inputs.PRESSURE_OR_VACUUM, required=True, help="Back pressure."
)
@display_option
@json_option
def margin(unit: str, inlet: float, outlet: float, as_json: bool) -> None:
    """A generator's margin at two pressures."""
    profile = load_profile(unit)
    follow_unit(profile.settings().display_units)
    finish(onboard.margin(profile, inlet, outlet), as_json)
