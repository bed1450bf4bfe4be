"""`foamctl bench`"""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from foamctl.options import OutputFile, display_option, json_option, port_option, protect_inputs
from foamctl.printing import print_json, progress
from foamctl.remote.in_the_loop import BenchRun, run_on_board
from foamctl.remote.junit import JUnitReport
from foamctl.remote.link import Link, find_port
from foamctl.showing import follow_unit, shown
from foamctl.verdicts import print_checks
from foamsim.scenario.reading import load_scenario
from foamsim.simulation import reworded

_DIFFERENCES_ON_SCREEN = 10


def _print(result: BenchRun) -> None:
    scenario = result.run.scenario
    median_us, p99_us, worst_us = result.tick_times.values()
    click.echo(f"\n{scenario.name}: unit {scenario.profile.name}, {result.ticks} ticks")
    click.echo(
        f"A tick usually took {median_us} µs. 99 % took up to {p99_us} µs, and the longest {worst_us} µs."
    )
    for difference in result.differences[:_DIFFERENCES_ON_SCREEN]:
        click.echo(f"Board and CPython differ at {difference}")
    if len(result.differences) > _DIFFERENCES_ON_SCREEN:
        click.echo(f"--json and --junit list all {len(result.differences)}")
    follow_unit(scenario.profile.settings().display_units)
    print_checks(reworded(result.checks, result.run, shown()))


def _as_json(result: BenchRun) -> dict[str, Any]:
    return {
        "scenario": result.run.scenario.name,
        "unit": result.run.scenario.profile.name,
        "passed": result.passed,
        "checks": [asdict(check) for check in result.checks],
        "events": [asdict(event) for event in result.run.events],
        "differences": result.differences,
        "ticks": result.ticks,
        **result.tick_times,
    }


@click.command()
@click.argument("names", metavar="SCENARIO...", nargs=-1, required=True)
@port_option
@click.option("--unit", metavar="U", help="Use this profile instead of the scenarios'.")
@click.option("--junit", type=OutputFile(), help="Write the results as JUnit XML.")
@display_option
@json_option
def command(
    names: tuple[str, ...], port: str | None, unit: str | None, junit: Path | None, as_json: bool
) -> None:
    """Run scenarios with the equipment simulated here, and the control logic on a real board.

    The board's outputs stay off and its settings are not touched. A flowing unit refuses.
    """
    protect_inputs([junit], *names, unit)
    scenarios = [load_scenario(name, unit) for name in names]
    results = []
    with Link(find_port(port)) as link:
        identity = link.identify()
        report = JUnitReport(identity)
        if not as_json:
            click.echo(f"Board {identity.board} on {link.port}, firmware {identity.version} {identity.build}")
        for scenario in scenarios:
            try:
                with progress(scenario.name) as advance:
                    results.append(run_on_board(link, scenario, advance))
                report.add(results[-1])
            except BaseException as error:  # so that CI never takes a cut-off report for a pass
                report.add_unfinished(scenario.name, str(error) or "interrupted")
                raise
            finally:
                if junit:
                    report.write(junit)
            if not as_json:
                _print(results[-1])

    failed = [result.run.scenario.name for result in results if not result.passed]
    if as_json:
        board = {"board": identity.board, "version": identity.version, "build": identity.build}
        print_json(board | {"passed": not failed, "scenarios": list(map(_as_json, results))})
    elif len(results) > 1:
        click.echo(f"\nFAILED: {', '.join(failed)}" if failed else f"\nPASSED all {len(results)} scenarios")
    if failed:
        raise click.exceptions.Exit(1)
