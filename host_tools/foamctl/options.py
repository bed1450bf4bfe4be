"""Options that several commands share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from foamctl.showing import choice
from foamsim.files.absolute import at_altitude
from foamsim.files.data_sheet import Expansion
from foamsim.files.display import DISPLAYS
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range


class Quantity(click.ParamType):
    """A number with a unit, checked against a `Range` made of the same arguments."""

    def __init__(
        self, low: float, high: float, unit: str = "", into: str | None = None, gauge_only: bool = False
    ) -> None:
        self.range = Range(low, high, unit, into, gauge_only=gauge_only)
        self.name = "quantity" if unit else "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        try:
            with at_altitude(lambda: _altitude_m(ctx)):
                parsed = self.range.parse(value)
        except InputError as error:
            self.fail(str(error), param, ctx)
        source = ctx.get_parameter_source(param.name or "") if ctx and param else None
        if source is not click.core.ParameterSource.DEFAULT:
            choice().note(self.range, value)
        return parsed


def _altitude_m(context: click.Context | None) -> float:
    """Of the command's site. --altitude and --unit are eager, so that they are known by now."""
    given = context.params if context else {}
    if "altitude" in given:
        return given["altitude"]
    from foamsim.profile import load_profile

    return load_profile(given["unit"]).altitude_m if "unit" in given else 0.0


class Parsed(click.ParamType):
    """Whatever a function makes of the text, which raises InputError to refuse it."""

    def __init__(self, parse: Callable[[object], Any], name: str) -> None:
        self._parse, self.name = parse, name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value)
        except InputError as error:
            self.fail(str(error), param, ctx)


class ExpansionType(Quantity):
    def __init__(self, low: float, high: float) -> None:
        self.range, self.name = Expansion(low, high), "number"


class OutputFile(click.Path):
    """A file to write. Its folder is checked before the work, not after."""

    def __init__(self) -> None:
        super().__init__(dir_okay=False, writable=True, path_type=Path)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not Path(value).parent.is_dir():
            self.fail(f"the folder {str(Path(value).parent)!r} does not exist", param, ctx)
        return super().convert(value, param, ctx)


def protect_inputs(outputs: Iterable[Path | None], *inputs: Path | str | None) -> None:
    """Refuse to write over a file that the same command reads."""
    sources = [Path(source) for source in inputs if source and Path(source).is_file()]
    for output in outputs:
        if output and output.exists() and any(map(output.samefile, sources)):
            raise InputError(f"that would overwrite {output}, which is an input; choose another name")


def _note_json(_: click.Context, __: click.Parameter, as_json: bool) -> bool:
    choice().as_json = as_json
    return as_json


def _note_display(_: click.Context, __: click.Parameter, name: str | None) -> None:
    choice().asked = DISPLAYS[name] if name else None


json_option = click.option(
    "--json", "as_json", is_flag=True, callback=_note_json, help="Print one JSON object."
)
display_option = click.option(
    "--display",
    type=click.Choice(list(DISPLAYS), case_sensitive=False),
    expose_value=False,
    callback=_note_display,
    help="The units to show. Default: the unit's display_units, or else metric.",
)
unit_option = click.option(
    "--unit", required=True, is_eager=True, metavar="U", help="A built-in profile or a TOML file."
)
port_option = click.option("--port", metavar="P", help="The serial port. Default: the only USB one.")
report_option = click.option("--report", type=OutputFile(), help="Write an HTML report with plots.")
board_option = click.option(
    "--board",
    required=True,
    metavar="B",
    help="pico, pico-recommended, pico-w, esp32, esp32-recommended or a TOML pin map.",
)
