"""`foamctl calc hose`."""

from pathlib import Path

import click

from foamctl.commands.calc import inputs
from foamctl.commands.calc.output import finish, plot_option
from foamctl.options import ExpansionType, Quantity, display_option, json_option
from foamctl.planning import hose as planning
from foamctl.planning.friction_fit import fit
from foamctl.planning.site import Site
from foamsim.files.errors import InputError
from foamsim.reference.friction import RUBBER_LINING_M, Hose
from foamsim.reference.line import Line, Stream


@click.command()
@click.option("--diameter", type=inputs.BORE, required=True, help="The hose's inside diameter.")
@click.option("--length", type=inputs.LENGTH, required=True, help="The hose's length.")
@click.option("--flow", type=inputs.FLOW, help="The flow of water or solution, without its air.")
@click.option(
    "--expansion", type=ExpansionType(1, 50), default=1, help="Foam volume over solution volume; 1 is water."
)
@click.option("--inlet", type=inputs.PRESSURE, help="Pressure at the start.")
@click.option("--outlet", type=inputs.PRESSURE, help="Pressure at the end.")
@inputs.rise_option
@inputs.friction_option
@click.option(
    "--gauge",
    type=(Quantity(0, 10_000, "m"), inputs.PRESSURE),
    multiple=True,
    metavar="DISTANCE PRESSURE",
    help="A reading along the hose. Give two or more to fit the friction factor.",
)
@click.option(
    "--roughness",
    type=Quantity(0, 5, "mm", "m"),
    default=f"{RUBBER_LINING_M * 1e3:g} mm",
    show_default=True,
    help="The lining's roughness. The default is rubber.",
)
@click.option(
    "--foam-viscosity", type=Quantity(0.001, 100, "Pa*s"), help="Use the laminar form, with this viscosity."
)
@inputs.water_temperature_option
@inputs.altitude_option
@plot_option
@display_option
@json_option
def hose(
    diameter: float,
    length: float,
    flow: float | None,
    expansion: float,
    inlet: float | None,
    outlet: float | None,
    rise: float,
    friction_factor: float,
    gauge: tuple[tuple[float, float], ...],
    roughness: float,
    foam_viscosity: float | None,
    temperature: float,
    altitude: float,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Loss or flow of water or foam in a hose.

    \b
    For the loss:  --flow, and for foam also --inlet or --outlet
    For the flow:  --inlet and --outlet
    For friction:  --flow, --expansion and two or more --gauge
    """
    site = Site(altitude, temperature)
    line = Line(Hose(diameter, length, roughness, friction_factor, foam_viscosity), rise)
    stream = Stream(flow or 0.0, expansion - 1, site.liquid)
    if expansion == 1:
        inputs.refuse(
            "belongs to foam, so it needs --expansion", "friction_factor", "foam_viscosity", "gauge"
        )
    if gauge:
        inputs.refuse(
            "cannot go with --gauge, which fits it or stands for it", "friction_factor", "inlet", "outlet"
        )
    if inlet is not None and outlet is not None:
        inputs.refuse(
            "follows from --inlet and --outlet: give two of the three, or --gauge to fit the friction", "flow"
        )
        answer = planning.flow(line, stream, inlet, outlet, site)
    elif flow is None:
        raise InputError("give --flow" + ("" if gauge else ", or both --inlet and --outlet"))
    elif gauge:
        answer = fit(line, stream, gauge, site)
    else:
        answer = planning.loss(line, stream, inlet, outlet, site)
    finish(answer, as_json, plot)
