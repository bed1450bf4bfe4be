"""Showing an answer, and drawing its plot."""

from pathlib import Path
from typing import Any

import click
from rich.table import Table
from rich.text import Text

from foamctl.commands.calc.inputs import together
from foamctl.commands.saving import save
from foamctl.options import OutputFile
from foamctl.planning.answer import Answer, Figure
from foamctl.printing import console, print_json
from foamctl.showing import shown
from foamsim.files.figures import number

_IMAGE_SUFFIXES = (".png", ".svg", ".pdf")


class _ImageFile(OutputFile):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if Path(value).suffix.lower() not in _IMAGE_SUFFIXES:
            self.fail(f"{str(value)!r} must end in one of {', '.join(_IMAGE_SUFFIXES)}", param, ctx)
        return super().convert(value, param, ctx)


plot_option = click.option("--plot", type=_ImageFile(), help="Draw the curves in a .png, .svg or .pdf file.")
profile_options = together(
    click.option("--profile", type=OutputFile(), help="Write a unit profile for sim, build and deploy."),
    click.option("--force", is_flag=True, help="Replace a profile or a scenario that exists."),
)


def finish(answer: Answer, as_json: bool, plot: Path | None = None) -> None:
    """Draw and print the answer, and exit 1 if its verdict is a failure."""
    if plot:
        from foamctl.planning.drawing import draw

        save(plot, draw(answer.plots(), plot.suffix[1:].lower(), shown()))
    if as_json:
        print_json(answer.to_json())
    else:
        _print(answer)
    if answer.passed is False:
        raise click.exceptions.Exit(1)


def _print(answer: Answer) -> None:
    table = Table.grid(padding=(0, 1))
    for justify in ("left", "right", "left"):
        table.add_column(justify=justify, no_wrap=True)
    for figure in answer.figures:
        warning = Text(f"! {figure.warning}" if figure.warning else "", "yellow")
        table.add_row(
            figure.label, _shown(figure), "" if figure.value is None else shown().unit(figure.kind), warning
        )
    screen = console()
    screen.print(table)
    if answer.verdict:
        screen.print(f"\n{answer.verdict}", style="green" if answer.passed else "red")


def _shown(figure: Figure) -> str:
    if figure.value is None:
        return "-"
    if isinstance(figure.value, bool):
        return "yes" if figure.value else "no"
    if isinstance(figure.value, str):
        return figure.value
    return number(shown().value(figure.value, figure.kind), shown().unit(figure.kind))
