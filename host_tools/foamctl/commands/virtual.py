"""`foamctl virtual`"""

import math
import signal
import time
from contextlib import closing, nullcontext
from dataclasses import replace
from pathlib import Path
from threading import Event

import click

from foamctl.options import Quantity
from foamsim.engines.pseudo_terminal import PseudoTerminal, linked_from
from foamsim.virtual.running import Pace, serve, switched_on
from foamsim.virtual.setup import set_up


@click.command()
@click.option("--unit", metavar="U", help="A built-in profile or a TOML file.")
@click.option("--scenario", metavar="NAME|FILE", help="Start as this scenario does, and play its events.")
@click.option("--start", multiple=True, metavar="KEY=VALUE", help="How it starts, as in pump=700kPa.")
@click.option("--plant", multiple=True, metavar="KEY=VALUE", help="An error to find, as in p_air_gain=1.04.")
@click.option(
    "--data",
    type=click.Path(file_okay=False, writable=True, path_type=Path),
    help="Keep the unit's settings and log in this folder.",
)
@click.option(
    "--speed", type=Quantity(0.1, 100), default=1, help="Run this many times faster than real time."
)
@click.option(
    "--modbus",
    metavar="PATH",
    type=click.Path(path_type=Path, readable=False),
    help="Fit Modbus RTU, and make PATH a link to its port.",
)
@click.option("--duration", type=Quantity(0.1, 1e7, "s"), help="Stop after this long.")
def command(
    unit: str | None,
    scenario: str | None,
    start: tuple[str, ...],
    plant: tuple[str, ...],
    data: Path | None,
    speed: float,
    modbus: Path | None,
    duration: float | None,
) -> None:
    """Run the real firmware on a simulated unit, and print the port that other commands can use.

    The pump starts stopped. Ctrl-C ends it.
    """
    setup = set_up(unit, scenario, start, plant)
    if modbus:
        setup = replace(
            setup, profile=replace(setup.profile, values={**setup.profile.values, "has_modbus": 1})
        )
    until = f"for {duration:g} s" if duration else "until Ctrl-C"
    stop = Event()
    handlers = {s: signal.signal(s, lambda *_: stop.set()) for s in (signal.SIGINT, signal.SIGTERM)}
    try:
        with (
            linked_from(modbus) if modbus else nullcontext() as bus,
            closing(PseudoTerminal()) as terminal,
            switched_on(setup, data) as virtual,
        ):
            click.echo(terminal.path)
            click.echo(
                f"Simulating {setup.profile.name} {until}. Try: foamctl monitor --port {terminal.path}",
                err=True,
            )
            if modbus:
                address = virtual.app.controller.settings.modbus_address
                click.echo(f"Modbus RTU is on {modbus}, at address {address}. Use no parity.", err=True)
            end_s = time.monotonic() + (duration or math.inf)
            serve(virtual, terminal, Pace(speed), lambda: stop.is_set() or time.monotonic() >= end_s, bus)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
