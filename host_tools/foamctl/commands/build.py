"""`foamctl build`"""

import shlex
from pathlib import Path

import click

from foamctl.commands.advice import warn_of
from foamctl.options import board_option, display_option, json_option, unit_option
from foamctl.printing import print_json, warn
from foamctl.remote.package import write_package
from foamsim.image.build import build
from foamsim.image.pin_map import load_pin_map
from foamsim.profile import load_profile


@click.command()
@board_option
@unit_option
@click.option(
    "--out", required=True, type=click.Path(file_okay=False, path_type=Path), help="The folder to write."
)
@display_option
@json_option
def command(board: str, unit: str, out: Path, as_json: bool) -> None:
    """Compile the firmware for a board and a unit, into a folder that `mpremote mip install` takes."""
    profile = load_profile(unit)
    built = build(load_pin_map(board), profile)
    package = write_package(built, out)
    size = sum(map(len, built.files.values()))
    for warning in built.warnings:
        warn(warning)
    warnings = [*built.warnings, *warn_of(profile)]
    if as_json:
        print_json({"build": built.name, "package": str(package), "size_bytes": size, "warnings": warnings})
    else:
        click.echo(f"Build {built.name}: {len(built.files)} files, {size / 1000:.0f} kB. To install it:")
        click.echo(f"  mpremote mip install {shlex.quote(package.as_posix())} + reset")
