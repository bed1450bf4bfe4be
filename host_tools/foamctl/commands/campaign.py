"""`foamctl campaign`"""

from pathlib import Path
from typing import Any

import click
from rich.table import Table

from foamctl.commands.advice import warn_of
from foamctl.options import display_option, json_option, unit_option
from foamctl.printing import console, print_json, progress
from foamsim.campaign.run import by_fault, run_campaign, save_case
from foamsim.profile import load_profile

_HEADINGS = ("runs", "violations", "false alarms", "alarmed", "median, s", "slowest, s")
_LEGEND = """
A violation is a broken safety rule. The last three columns are the runs in which
the fault was alarmed, and how long after its start the alarm came.
"""


def _print_table(faults: dict[str, dict[str, Any]]) -> None:
    table = Table("fault", box=None, padding=(0, 1, 0, 0))
    table.columns[0].no_wrap = True
    for heading in _HEADINGS:
        table.add_column(heading, justify="right")
    for fault, figures in faults.items():
        table.add_row(
            fault,
            *("-" if x is None else f"{x:.2f}" if isinstance(x, float) else str(x) for x in figures.values()),
        )
    console().print(table)
    click.echo(_LEGEND)


@click.command()
@unit_option
@click.option(
    "--runs", type=click.IntRange(1, 1_000_000), default=200, show_default=True, help="How many cases."
)
@click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=1,
    show_default=True,
    help="The same seed gives the same cases.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="campaign-failures",
    show_default=True,
    help="The folder for the scenarios that reproduce failures.",
)
@display_option
@json_option
def command(unit: str, runs: int, seed: int, out: Path, as_json: bool) -> None:
    """Run random operator actions and faults on imperfect equipment, and check the safety rules."""
    profile = load_profile(unit)
    warn_of(profile)
    with progress(f"{runs} cases") as advance:
        outcomes = run_campaign(profile, runs, seed, advance)
    failures = [
        {
            "scenario": str(save_case(profile, seed, each.number, out)),
            "fault": each.fault,
            "found": [*each.breaches, *each.false_alarms],
        }
        for each in outcomes
        if each.failed
    ]
    faults = by_fault(outcomes)
    violations, false_alarms = (
        sum(row[key] for row in faults.values()) for key in ("violations", "false_alarms")
    )
    if as_json:
        totals = {
            "runs": runs,
            "violations": violations,
            "false_alarms": false_alarms,
            "passed": not failures,
        }
        print_json({"unit": profile.name, "seed": seed, **totals, "faults": faults, "failures": failures})
    else:
        _print_table(faults)
        for failure in failures:
            click.echo(f"{failure['scenario']} ({failure['fault']}): {' '.join(failure['found'])}")
        verdict = "FAILED" if failures else "PASSED"
        click.echo(f"{verdict}: {runs} runs, {violations} violations, {false_alarms} false alarms")
    if failures:
        raise click.exceptions.Exit(1)
