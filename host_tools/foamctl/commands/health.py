"""`foamctl health`"""

from dataclasses import asdict

import click

from foamctl.options import json_option, port_option
from foamctl.printing import print_json, warn
from foamctl.remote.health import check_health, prove_watchdog, read_health
from foamctl.remote.link import Link, find_port
from foamctl.verdicts import print_checks


@click.command()
@port_option
@click.option(
    "--hang", is_flag=True, help="Then hang it on purpose, to prove the heartbeat and the watchdog."
)
@json_option
def command(port: str | None, hang: bool, as_json: bool) -> None:
    """Ask a unit how it started, whether it keeps time, and how its I2C buses are faring.

    The counts are since its last boot. --hang needs a standstill, and loses settings that were not saved.
    """
    with Link(find_port(port)) as link:
        identity = link.identify()
        if not as_json:
            click.echo(f"{identity.unit} on {identity.board}, build {identity.build}\n")
        health = read_health(link)
        checks = list(check_health(link, health))
        if health.has_heartbeat == 0:
            warn("its pin map has no heartbeat, so a hang holds the outputs on until it has been reset")
        if hang:
            checks.append(prove_watchdog(link))
    passed = all(check.passed for check in checks)
    if as_json:
        print_json({**asdict(identity), "passed": passed, "checks": [asdict(check) for check in checks]})
    else:
        print_checks(checks)
    if not passed:
        raise click.exceptions.Exit(1)
