"""`foamctl monitor`"""

import math
import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import click

from foamctl.monitor.readings import METRIC, US, Units, plain_line
from foamctl.monitor.recorder import Recorder
from foamctl.monitor.watch import Watch
from foamctl.options import OutputFile, Quantity, display_option, port_option
from foamctl.remote.link import Link, find_port
from foamctl.showing import follow_unit, shown
from foamsim.files.errors import InputError
from foamsim.scenario.reading import load_scenario
from foamsim.virtual.running import Pace, Wire, switched_on
from foamsim.virtual.setup import at_work

_TIMEOUT_S = 3.0


def _print_lines(watch: Watch, units: Units, duration_s: float) -> None:
    """One a second."""
    printed_s = 0
    while (view := watch.view()).time_s < duration_s:
        if int(view.time_s) > printed_s:
            printed_s = int(view.time_s)
            click.echo(plain_line(view, units))
        watch.poll()


@click.command()
@port_option
@click.option("--unit", metavar="U", help="Train on a simulated unit: a built-in profile or a TOML file.")
@click.option("--scenario", metavar="NAME|FILE", help="Train on a simulated unit that plays this scenario.")
@click.option("--csv", "csv_path", type=OutputFile(), help="Record to this new file, ten rows a second.")
@display_option
@click.option("--duration", type=Quantity(0.1, 1e7, "s"), help="Stop after this long.")
def command(
    port: str | None,
    unit: str | None,
    scenario: str | None,
    csv_path: Path | None,
    duration: float | None,
) -> None:
    """Watch a unit's gauges, trends and alarms. On a simulated unit, keys work the pump and inject faults.

    If the output is not a terminal, it prints a line a second instead.
    """
    if port and (unit or scenario):
        raise InputError("give --port to watch a unit, or --unit or --scenario to simulate one, not both")
    with ExitStack() as stack:
        if setup := load_scenario(scenario, unit) if scenario else at_work(unit) if unit else None:
            wire = Wire(stack.enter_context(switched_on(setup)), Pace())
            watch = Watch(lambda: Link("simulator", _TIMEOUT_S, wire))
        else:
            watch = Watch(lambda: Link(find_port(port), _TIMEOUT_S))
        stack.enter_context(closing(watch))
        watch.recorder = recorder = Recorder(csv_path) if csv_path else None
        follow_unit(watch.view().settings["display_units"])
        units = US if shown().units else METRIC
        if sys.stdout.isatty() and sys.stdin.isatty():
            from foamctl.monitor.dashboard import show_dashboard

            show_dashboard(watch, units, duration or math.inf)
        else:
            with suppress(KeyboardInterrupt):
                _print_lines(watch, units, duration or math.inf)
    if recorder and recorder.failure:
        raise InputError(
            f"{recorder.path}: {recorder.failure}; only the first {recorder.rows} rows were kept"
        )
    if recorder:
        click.echo(f"Wrote {recorder.rows} rows to {click.format_filename(recorder.path)}")
