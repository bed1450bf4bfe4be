"""`foamctl validate`: the models beside the published measurements."""

from collections import Counter
from string import ascii_lowercase

import click
from rich import box
from rich.table import Table

from foamctl.options import display_option, json_option
from foamctl.planning.validation import AGREEMENT, Comparison, choked_flow_errors, comparisons
from foamctl.printing import console, print_json
from foamctl.showing import shown
from foamsim.files.figures import number
from foamsim.reference.cones import TYPICAL_SIGMA_K

_HEADINGS = ("Source", "Quantity", "Measured", "Computed", "Error", "Result", "Note")


@click.command("validate")
@click.option("--markdown", is_flag=True, help="Print the table as docs/validation.md holds it.")
@display_option
@json_option
def command(markdown: bool, as_json: bool) -> None:
    """Recompute each published measurement, and print measured, computed and the error.

    Misses are listed with the rest. They are findings about the models, so the exit status is 0.
    """
    rows = comparisons()
    if as_json:
        print_json(
            {
                "agreement_pct": 100 * AGREEMENT,
                "comparisons": [_record(row) for row in rows],
                "choked_flow": choked_flow_errors(),
            }
        )
    elif markdown:
        for cells in (_HEADINGS, ["---"] * len(_HEADINGS), *map(_cells, rows)):
            click.echo(f"| {' | '.join(cells)} |")
        click.echo(f"\n{_summary(rows)}")
    else:
        _print(rows)


def _print(rows: list[Comparison]) -> None:
    """Sources and notes go underneath, so that a row fits a terminal."""
    table = Table(*_HEADINGS[1:-1], "", box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=0)
    for column in table.columns[1:]:
        column.justify, column.no_wrap = "right", True
    notes: dict[str, str] = {}
    for row in rows:
        mark = notes.setdefault(f"{row.source}: {row.note}".rstrip(": "), ascii_lowercase[len(notes)])
        table.add_row(*_cells(row)[1:-1], mark, style="yellow" if row.result == "MISS" else None)
    footnotes = [f"{mark}  {note}" for note, mark in notes.items()]
    console().print(table, "", *footnotes, "", _summary(rows), sep="\n")


def _cells(row: Comparison) -> tuple[str, ...]:
    quantity = f"{row.quantity}, {shown().unit(row.unit)}" if row.unit else row.quantity
    computed = "-" if row.computed is None else number(shown().value(row.computed, row.unit))
    error = "-" if row.error is None else f"{100 * row.error:+.1f} %"
    return (
        row.source,
        quantity,
        number(shown().value(row.measured, row.unit)),
        computed,
        error,
        row.result,
        row.note,
    )


def _record(row: Comparison) -> dict[str, object]:
    return {**vars(row), "error_pct": None if row.error is None else 100 * row.error, "result": row.result}


def _summary(rows: list[Comparison]) -> str:
    results = Counter(row.result for row in rows)
    constant, correlation, nearer = choked_flow_errors().values()
    return (
        f"{results['agrees']} agree within {100 * AGREEMENT:g} %, {results['MISS']} miss, "
        f"and {results['no data']} cannot be recomputed from what was published.\n\n"
        "Over the ten models, "
        f"a constant sigma_k of {TYPICAL_SIGMA_K} puts the choked flow {constant:.0f} % out on average,\n"
        f"and the correlation {correlation:.0f} %. The constant is nearer on {nearer} of them, "
        "but it was chosen on those\n"
        "same ten, so expect more error on a venturi of your own."
    )
