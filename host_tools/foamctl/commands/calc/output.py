"""Showing an answer, and writing its plot and profile."""

from pathlib import Path
from typing import Any

import click
from rich.table import Table
from rich.text import Text

from foamctl.commands.calc.inputs import together
from foamctl.options import OutputFile
from foamctl.planning.answer import Answer, Figure, number
from foamctl.printing import console, print_json
from foamsim.files.errors import InputError
from foamsim.files.text import replacing
from foamsim.profile import Profile

_IMAGE_SUFFIXES = (".png", ".svg", ".pdf")


class _ImageFile(OutputFile):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if Path(value).suffix.lower() not in _IMAGE_SUFFIXES:
            self.fail(f"{str(value)!r} must end in one of {', '.join(_IMAGE_SUFFIXES)}", param, ctx)
        return super().convert(value, param, ctx)


plot_option = click.option("--plot", type=_ImageFile(), help="Draw the curves in a .png, .svg or .pdf file.")
profile_options = together(
    click.option("--profile", type=OutputFile(), help="Write a unit profile for sim, build and deploy."),
    click.option("--force", is_flag=True, help="Replace that profile if it exists."),
)


def save_profile(path: Path, profile: Profile, force: bool) -> None:
    """People edit their profiles, so one is never replaced unasked."""
    content = profile.to_toml().encode()
    if path.is_file() and not force and path.read_bytes() != content:
        raise InputError(f"{path} exists; add --force to replace it")
    save(path, content)


def save(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.buffer.write(content)
    click.echo(f"Wrote {path}", err=True)


def finish(answer: Answer, as_json: bool, plot: Path | None = None) -> None:
    """Draw and print the answer, and exit 1 if its verdict is a failure."""
    if plot:
        from foamctl.planning.drawing import draw

        save(plot, draw(answer.plots(), plot.suffix[1:].lower()))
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
        table.add_row(figure.label, _shown(figure), "" if figure.value is None else figure.unit, warning)
    screen = console()
    screen.print(table)
    if answer.verdict:
        screen.print(f"\n{answer.verdict}", style="green" if answer.passed else "red")


def _shown(figure: Figure) -> str:
    if figure.value is None:
        return "-"
    if isinstance(figure.value, bool):
        return "yes" if figure.value else "no"
    return figure.value if isinstance(figure.value, str) else number(figure.value, figure.unit)
