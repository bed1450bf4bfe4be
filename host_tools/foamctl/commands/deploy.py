"""`foamctl deploy`"""

import click

from foamctl.commands.advice import as_warning, findings
from foamctl.options import board_option, display_option, port_option, unit_option
from foamctl.remote.deploy import VerificationError, confirm_running, deploy
from foamctl.remote.link import find_port
from foamsim.image.build import build
from foamsim.image.pin_map import load_pin_map
from foamsim.profile import load_profile


@click.command()
@board_option
@unit_option
@display_option
@port_option
def command(board: str, unit: str, port: str | None) -> None:
    """Compile the firmware, copy it with mpremote, verify it and start it.

    Calibration and logs are kept. If it is interrupted, the board keeps its old firmware; run it again.
    """
    profile = load_profile(unit)
    built = build(load_pin_map(board), profile)
    for warning in (*built.warnings, *map(as_warning, findings(profile))):
        click.echo(f"warning: {warning}")
    port = find_port(port)
    try:
        deploy(built, port, click.echo)
        overrides = confirm_running(built, port)
    except VerificationError as error:
        click.echo(f"FAILED: {error}", err=True)
        raise click.exceptions.Exit(1) from None
    for line in overrides:
        click.echo(f"Kept the saved {line}")
    click.echo(f"{profile.name} is running on {port}, build {built.name}")
