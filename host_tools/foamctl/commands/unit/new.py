"""`foamctl unit new`"""

import shlex
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from foamctl.commands.saving import require_room, save_profile
from foamctl.commands.unit.questions import FACTS, REQUIRED, checked_text, interview, missing
from foamctl.options import OutputFile, Parsed, Quantity, display_option
from foamctl.planning.parts import ONLY, matters
from foamctl.planning.sizing import DURATION_S, complete, with_values
from foamctl.showing import choice
from foamsim.files.display import METRIC, US
from foamsim.files.errors import InputError, unknown
from foamsim.files.toml import Table
from foamsim.profile import Profile
from foamsim.profile.parameters import PARAMETERS

_FLAGS = [*dict.fromkeys(("kind", *FACTS["cafs"], *FACTS["subsurface"], "expansion"))]
_US_UNITS = ("gpm", "gal")
_USUAL_CONCENTRATE = {"cafs": "0.5 %", "subsurface": "6 %"}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _fact_options(function: Callable[..., Any]) -> Callable[..., Any]:
    for name in reversed(_FLAGS):
        row = PARAMETERS[name]
        kind = Parsed(partial(checked_text, name), "value")
        words = f": {row.allowed}" if row.words else ""
        function = click.option(_flag(name), name, type=kind, help=f"{row.help}{words}.")(function)
    return function


def _pairs(pairs: tuple[str, ...], flagged: dict[str, str]) -> dict[str, str]:
    texts = dict(flagged)
    for pair in pairs:
        given, equals, value = (part.strip() for part in pair.partition("="))
        name = given.lower().replace("-", "_")
        if not equals or name not in PARAMETERS:
            raise InputError(
                f"--set: {unknown('parameter', given, PARAMETERS) if equals else 'write NAME=VALUE'}"
            )
        if name in texts:
            raise InputError(f"--set: {name} is given twice")
        try:
            texts[name] = checked_text(name, value)
        except InputError as error:
            raise InputError(f"--set {name}: {error}") from None
    return texts


def _with_kind(texts: dict[str, str]) -> dict[str, str]:
    """The kind goes without saying if every fact belongs to one."""
    kinds = [kind for kind, names in ONLY.items() if names & texts.keys()]
    if "kind" in texts:
        kinds = [texts["kind"], *(kind for kind in kinds if kind != texts["kind"])]
    if len(kinds) > 1:
        stray = next(name for name in texts if name in ONLY[kinds[1]])
        raise InputError(
            f"{stray} is only for a {kinds[1]} unit, and the other values describe a {kinds[0]} one"
        )
    return {"kind": kinds[0], **texts} if kinds else texts


@click.command()
@click.argument("path", metavar="FILE", type=OutputFile())
@click.option("--name", metavar="TEXT", help="What the unit is called. Default: the file's name.")
@_fact_options
@click.option(
    "--set", "pairs", multiple=True, metavar="NAME=VALUE", help="Any other parameter. May be repeated."
)
@click.option(
    "--duration",
    type=Quantity(1, 600, "min", "s"),
    default=f"{DURATION_S // 60} min",
    show_default=True,
    help="How long the concentrate must last, if its tank is to be sized.",
)
@display_option
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
def new(
    path: Path, name: str | None, pairs: tuple[str, ...], duration: float, force: bool, **facts: str | None
) -> None:
    """Write a commented profile from what is on your data sheets.

    It asks for each value, unless the flags give those that it cannot do without: --pump-flow for a
    CAFS, or --rated-flow, --rated-inlet and --rated-ratio for a generator. It sizes what you do not
    give, and marks that as assumed.
    """
    texts = _with_kind(_pairs(pairs, {key: text for key, text in facts.items() if text is not None}))
    require_room(path, None, force)
    if missing(texts):
        name, texts = interview(name, path.stem, texts)
    if lacking := missing(texts):
        raise InputError(f"give {' and '.join(map(_flag, lacking))}, or answer its questions")
    profile = Profile(name or path.stem, {}).with_settings(Table(texts, str(path)))
    save_profile(path, _completed(profile, duration), force)
    click.echo(f"Read it through, and then run: foamctl unit check {shlex.quote(str(path))}")


def _completed(profile: Profile, duration_s: float) -> Profile:
    typed = profile.typed_units()
    main_unit = typed.get(PARAMETERS[REQUIRED[profile.kind][0]].kind, "").lower()
    if "display_units" not in profile.values:
        display = choice().asked or (US if main_unit.startswith(_US_UNITS) else METRIC)
        profile = with_values(profile, display_units="us" if display is US else "metric")
    display = profile.display.with_units(typed)
    usual = {
        "concentrate": (_USUAL_CONCENTRATE[profile.kind], "read yours off the drum"),
        "pressure_signal": ("4-20 mA", "the usual signal"),
        "altitude": (display.length(0), "sea level"),
    }
    for name, (text, reason) in usual.items():
        if name not in profile.values and matters(name, profile):
            profile = with_values(profile, reason, **{name: text})
    return complete(profile, display, duration_s)
