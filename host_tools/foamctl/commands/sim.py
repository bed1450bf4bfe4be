"""`foamctl sim`"""

from dataclasses import asdict
from pathlib import Path

import click
import numpy as np

from foamctl.commands.advice import warn_of
from foamctl.options import OutputFile, display_option, json_option, protect_inputs, report_option
from foamctl.printing import print_json, progress, warn
from foamctl.showing import shown
from foamctl.verdicts import print_checks, print_timeline
from foamfw.core.signals import FOAM
from foamsim.engines.starting import ENGINES
from foamsim.files.errors import InputError
from foamsim.plant.parts import STEP_S
from foamsim.report.timeline import timeline
from foamsim.scenario.built_in import built_in_names
from foamsim.scenario.faults import FAULTS
from foamsim.scenario.reading import load_scenario
from foamsim.simulation import Run, reworded, simulate, without_the_hold
from foamsim.trace import write_csv

_SNIFF_BYTES = 100_000


def _list_scenarios(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        for name in built_in_names():
            click.echo(f"{name:26}{load_scenario(name).description}")
        ctx.exit()


def _protect_recording(path: Path) -> None:
    """A simulation can be run again, and a fire cannot. Any rows that are not the simulator's may be one."""
    if not path.is_file():
        return
    with path.open("rb") as file:
        lines = file.read(_SNIFF_BYTES).replace(b"\0", b"").strip().splitlines()
    if len(lines) > 1 and not any(sign in lines[0].lower() for sign in (b"true_flow_lps", b"<!doctype html")):
        raise InputError(
            f"{path} exists, and may be a recording from a real unit; choose another name, or give --force"
        )


def _contrast(held: Run, unheld: Run) -> str:
    """From when the hold was first engaged, and while foam is selected."""
    judged = np.maximum.accumulate(np.nan_to_num(held.trace["margin_hold"])) > 0
    judged &= held.trace["selector"] == FOAM
    with_s, without_s = (
        STEP_S * np.sum(judged & (run.trace["true_cavitating"] == 0)) for run in (held, unheld)
    )
    return (
        f"The generator makes no foam for {with_s:.1f} s with the hold, and for {without_s:.1f} s without it."
    )


@click.command()
@click.argument("name", metavar="NAME|FILE")
@click.option(
    "--engine",
    type=click.Choice(ENGINES, case_sensitive=False),
    default="cpython",
    show_default=True,
    help="What runs the firmware. pico needs FOAMCTL_PICO_UF2.",
)
@click.option("--unit", metavar="U", help="Use this profile instead of the scenario's.")
@click.option("--csv", "csv_path", type=OutputFile(), help="Write the trace, one row a tick.")
@report_option
@click.option("--force", is_flag=True, help="Write over a file that the simulator did not write.")
@display_option
@json_option
@click.option(
    "--list",
    is_flag=True,
    expose_value=False,
    is_eager=True,
    callback=_list_scenarios,
    help="List the built-in scenarios.",
)
def command(
    name: str,
    engine: str,
    unit: str | None,
    csv_path: Path | None,
    report: Path | None,
    force: bool,
    as_json: bool,
) -> None:
    """Run a built-in scenario or a TOML file against the simulated unit, and check the safety rules."""
    protect_inputs([csv_path, report], name, unit)
    scenario = load_scenario(name, unit)
    for path in filter(None, () if force else (csv_path, report)):
        _protect_recording(path)
    warn_of(scenario.profile)
    with progress(scenario.name) as advance:
        run = simulate(scenario, engine, advance)
    unfelt = {event.fault for event in scenario.events if event.fault and FAULTS[event.fault].at_pins}
    if unfelt and engine != "pico":
        warn(f"only --engine pico acts on {', '.join(sorted(unfelt))}; this run says nothing about it")
    moments = timeline(run.trace, scenario.events, shown())
    checks = reworded(run.checks, run, shown())
    setting = (
        f"Unit {scenario.profile.name}, engine {engine}, seed {scenario.seed}, {scenario.duration_s:g} s"
    )
    unheld = without_the_hold(run) if report or not as_json else None
    contrast = _contrast(run, unheld) if unheld else ""
    if csv_path:
        write_csv(run.trace, csv_path)
    if report:
        from foamsim.report.page import write_report
        from foamsim.report.plots import beside

        notes, trace = (
            [scenario.description, setting, contrast],
            beside(run.trace, unheld.trace) if unheld else run.trace,
        )
        write_report(report, scenario.name, notes, trace, moments, checks, shown())

    if as_json:
        print_json(
            {
                "scenario": scenario.name,
                "unit": scenario.profile.name,
                "engine": engine,
                "duration_s": scenario.duration_s,
                "passed": run.passed,
                "checks": [asdict(check) for check in run.checks],
                "events": [asdict(event) for event in run.events],
            }
        )
    else:
        click.echo(f"{': '.join(filter(None, [scenario.name, scenario.description]))}\n{setting}\n")
        print_timeline(moments)
        click.echo(f"\n{contrast}\n" if contrast else "")
        print_checks(checks)
        for path in filter(None, (csv_path, report)):
            click.echo(f"Wrote {path}")
    if not run.passed:
        raise click.exceptions.Exit(1)
