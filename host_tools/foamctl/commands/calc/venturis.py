"""`foamctl calc generator`, `eductor` and `subsurface`."""

import os
from pathlib import Path

import click

from foamctl.commands.calc import inputs
from foamctl.commands.calc.output import finish, plot_option, profile_options
from foamctl.commands.saving import require_room, save, save_profile
from foamctl.options import OutputFile, Parsed, Quantity, display_option, json_option, protect_inputs
from foamctl.planning import generator as generators
from foamctl.planning import subsurface as installations
from foamctl.planning import subsurface_files
from foamctl.planning.installation import read_installation
from foamctl.planning.mixer import check
from foamctl.planning.profiles import Dosing, generator_profile
from foamctl.planning.site import Site
from foamctl.planning.subsurface_parts import hold_against_parts
from foamctl.planning.venturi import SigmaK
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range
from foamsim.reference.cones import TYPICAL_SIGMA_K, Cones


def _parse_sigma_k(given: object) -> SigmaK:
    if str(given).strip().lower() == "correlation":
        return "correlation"
    try:
        return Range(0.5, 5).parse(given)
    except InputError as error:
        raise InputError(f"{error}, or 'correlation'") from None


_venturi_options = inputs.together(
    click.option("--pipe", type=inputs.BORE, required=True, help="Diameter before and after the venturi."),
    click.option(
        "--inlet", type=Quantity(20, 20_000, "kPa", "Pa"), required=True, help="Pressure before it."
    ),
    click.option(
        "--confuser",
        type=Quantity(5, 90, "deg"),
        default="25 deg",
        show_default=True,
        help="The whole angle of the cone before the throat.",
    ),
    click.option(
        "--diffuser",
        type=Quantity(2, 60, "deg"),
        default="8.5 deg",
        show_default=True,
        help="The whole angle of the cone after the throat.",
    ),
    click.option("--zeta", type=Quantity(0.01, 1e6), help="Measured loss coefficient, on pipe velocity."),
    click.option(
        "--sigma-k",
        type=Parsed(_parse_sigma_k, "number|correlation"),
        help=f"Measured critical cavitation number, on throat velocity. Without it, a given throat is "
        f"taken to have {TYPICAL_SIGMA_K}. 'correlation' uses the paper's.",
    ),
    inputs.water_temperature_option,
    inputs.altitude_option,
)


@click.command()
@click.option("--throat", type=inputs.ORIFICE, help="The throat's diameter. Leave it out to have it sized.")
@click.option(
    "--flow", type=inputs.FLOW, help="Choked flow: the wanted one, or with --throat the measured one."
)
@click.option(
    "--back",
    "--outlet",
    "outlet",
    type=inputs.PRESSURE_OR_VACUUM,
    help="The back pressure. When sizing, the highest that it must bear.",
)
@_venturi_options
@click.option(
    "--ratio",
    type=Quantity(10, 95, "%", ""),
    default="50 %",
    show_default=True,
    help="The share of the inlet that the back pressure may reach before it stops drawing air.",
)
@click.option(
    "--water-only", is_flag=True, help="It draws no air and doses nothing, so K_cr alone is the limit."
)
@click.option(
    "--gas-fraction",
    type=Quantity(0, 0.95),
    default=0,
    help="The share of gas in the diffuser, for the pressure along it.",
)
@inputs.concentrate_option("6 %")
@inputs.duration_option
@profile_options
@plot_option
@display_option
@json_option
def generator(
    throat: float | None,
    flow: float | None,
    outlet: float | None,
    pipe: float,
    inlet: float,
    confuser: float,
    diffuser: float,
    zeta: float | None,
    sigma_k: SigmaK,
    temperature: float,
    altitude: float,
    ratio: float,
    water_only: bool,
    gas_fraction: float,
    concentrate: float,
    duration: float,
    profile: Path | None,
    force: bool,
    plot: Path | None,
    as_json: bool,
) -> None:
    """What a foam generator does, or the size for a job.

    \b
    A given one:  --throat, and whichever of --zeta and --sigma-k were measured
    To size one:  --flow and --back, without --throat
    """
    if water_only:
        inputs.refuse("cannot go with --water-only", "ratio", "concentrate", "duration")
    duty = generators.Duty(inlet, outlet, None if water_only else ratio, Site(altitude, temperature))
    if throat is not None:
        venturi = generators.measure(Cones(pipe, throat, confuser, diffuser), zeta, sigma_k, flow, duty)
    elif flow is not None:
        inputs.refuse("is a result of sizing; add --throat to describe a given generator", "diffuser", "zeta")
        if sigma_k == "correlation":
            raise InputError("--sigma-k correlation needs --throat; sizing takes a measured sigma_k")
        venturi = generators.size(flow, pipe, confuser, sigma_k, duty)
    else:
        raise InputError("give --throat for a given generator, or --flow and --back to size one")
    answer = generators.describe(venturi, duty, gas_fraction)
    if profile:
        dosing = None if water_only else Dosing(concentrate, duration)
        unit = generator_profile(profile.stem, generators.model(venturi, duty), dosing, duty.site)
        save_profile(profile, unit, force)
    finish(answer, as_json, plot)


@click.command()
@click.option("--throat", type=inputs.ORIFICE, required=True, help="The throat's diameter.")
@click.option("--flow", type=inputs.FLOW, help="The flow through the eductor.")
@click.option(
    "--back",
    "--outlet",
    "outlet",
    type=inputs.PRESSURE_OR_VACUUM,
    help="The back pressure, in place of --flow.",
)
@_venturi_options
@plot_option
@display_option
@json_option
def eductor(
    throat: float,
    flow: float | None,
    outlet: float | None,
    pipe: float,
    inlet: float,
    confuser: float,
    diffuser: float,
    zeta: float | None,
    sigma_k: SigmaK,
    temperature: float,
    altitude: float,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Whether a PS-5 type eductor cavitates, and its optimum.

    Exits 1 if it cavitates.
    """
    cones = Cones(pipe, throat, confuser, diffuser)
    finish(check(cones, zeta, sigma_k, inlet, flow, outlet, Site(altitude, temperature)), as_json, plot)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--scenario", type=OutputFile(), help="Write a scenario of this installation, for sim.")
@profile_options
@plot_option
@display_option
@json_option
def subsurface(
    file: Path, scenario: Path | None, profile: Path | None, force: bool, plot: Path | None, as_json: bool
) -> None:
    """Size a tank's sub-surface installation from a TOML file.

    docs/planning.md lists the keys, and examples/tank.toml is a sample.
    Exits 1 if the margin or the inlet pressure is so low that the unit would warn,
    or if a part of your own generator's profile cannot do this job.
    """
    plan = read_installation(file)
    protect_inputs([profile, plot, scenario], file, plan.generator_file)
    design = installations.choose(plan)
    answer = installations.describe(design)
    hold_against_parts(design, answer)
    if written := profile or scenario:
        unit = subsurface_files.profile(written.stem, design)
        text = b""
        if scenario:
            if profile and profile.resolve() == scenario.resolve():
                raise InputError("--profile and --scenario need two different files")
            beside = (
                profile and Path(os.path.relpath(profile.resolve(), scenario.resolve().parent)).as_posix()
            )
            text = subsurface_files.scenario_toml(design, f"./{beside}" if beside else unit).encode()
            require_room(scenario, text, force)
        if profile:
            save_profile(profile, unit, force)
        if scenario:
            save(scenario, text)
    finish(answer, as_json, plot)
