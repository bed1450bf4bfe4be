"""`foamctl config`"""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import click

from foamctl.options import OutputFile, display_option, json_option, port_option
from foamctl.printing import print_json
from foamctl.remote import settings_text as text
from foamctl.remote.link import Link, find_port
from foamctl.remote.settings import CORRUPT, READ_AT_BOOT, UnitSettings
from foamctl.showing import shown
from foamfw.core.params import CALIBRATION
from foamsim.files.errors import InputError
from foamsim.files.text import replacing

_warn = partial(click.echo, err=True)


def _read(port: str | None) -> UnitSettings:
    with Link(find_port(port)) as link:
        return UnitSettings(link)


def _change(unit: UnitSettings, wanted: Mapping[str, int], as_json: bool, rescue: bool = False) -> None:
    changes = unit.differences(wanted)
    saved = unit.change(wanted, _warn, rescue)
    restart = [each.parameter.name for each in changes if each.parameter.name in READ_AT_BOOT]
    if as_json:
        outcome = {"saved": saved, "rescued": rescue, "restart_needed": bool(restart)}
        print_json({"unit": unit.identity.unit, **text.json_changes(changes), **outcome})
        return
    rows = [("parameter", "before", "after"), *text.change_rows(changes)]
    click.echo(text.columns(rows) if changes else "The unit already has these values.")
    click.echo("Saved." if saved else "In use, but not saved: the unit is flowing. Set it again to keep it.")
    if rescue:
        click.echo("SETTINGS_CORRUPT is cleared, and the unit will make foam. Check its calibration first.")
    if restart:
        click.echo(f"Switch the unit off and on before use: it reads {', '.join(restart)} as it starts.")


@click.group()
def command() -> None:
    """Show, set, export, import and compare a unit's settings."""


@command.command()
@click.argument("names", metavar="[NAME]...", nargs=-1)
@port_option
@display_option
@json_option
def show(names: tuple[str, ...], port: str | None, as_json: bool) -> None:
    """Show every parameter, or those named with their ranges."""
    unit = _read(port)
    rows, identity = text.select(names, unit.table), unit.identity
    if unit.corrupt:
        _warn(f"Warning: {CORRUPT}")
    if as_json:
        settings = dict(text.json_item(row, unit.values[row.name]) for row in rows)
        print_json({"unit": identity.unit, "corrupt": unit.corrupt, "settings": settings})
    elif names:
        for row in rows:
            default = row.say(row.default, shown())
            click.echo(f"{row.name} = {row.say(unit.values[row.name], shown())}\n  {row.help}")
            click.echo(f"  Allowed: {row.limits(shown())}. Default: {default}. Group: {row.access}.")
    else:
        lines = []
        for access in dict.fromkeys(row.access for row in rows):
            group = [row for row in rows if row.access == access]
            lines += [("", "", ""), (access.upper(), "", "")]
            lines += [(row.name, row.say(unit.values[row.name], shown()), row.help) for row in group]
        click.echo(f"{identity.unit}, board {identity.board}, firmware {identity.version}")
        click.echo(text.columns(lines))


@command.command("set", context_settings={"ignore_unknown_options": True})  # a value may start with a minus
@click.argument("words", metavar="NAME=VALUE...", nargs=-1, required=True)
@port_option
@display_option
@json_option
def set_values(words: tuple[str, ...], port: str | None, as_json: bool) -> None:
    """Change parameters and save them: all of them, or none."""
    if stray := [word for word in words if word.startswith("--")]:
        raise click.NoSuchOption(stray[0], possibilities=["--port", "--display", "--json"])
    with Link(find_port(port)) as link:
        unit = UnitSettings(link)
        _change(unit, text.parse_words(words, unit), as_json)


@command.command()
@click.argument("path", metavar="[FILE]", required=False, type=OutputFile())
@port_option
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
def export(path: Path | None, port: str | None, force: bool) -> None:
    """Write every parameter to FILE, or print them. The TOML also serves as a --unit profile."""
    if path and path.is_file() and not force:
        raise InputError(f"{path} exists; choose another name, or give --force")
    unit = _read(port)
    if unit.corrupt:
        raise InputError(f"nothing exported: {CORRUPT}")
    if path:
        with replacing(path) as file:
            file.write(text.export(unit))
        click.echo(f"Wrote {len(unit.table)} parameters to {click.format_filename(path)}")
    else:
        click.echo(text.export(unit), nl=False)


@command.command("import")
@click.argument("name", metavar="FILE")
@port_option
@click.option("--keep-calibration", is_flag=True, help="Skip the calibration, as for another unit's file.")
@click.option("--rescue", is_flag=True, help="Replace corrupt settings, which clears SETTINGS_CORRUPT.")
@display_option
@json_option
def import_file(name: str, port: str | None, keep_calibration: bool, rescue: bool, as_json: bool) -> None:
    """Load an export or a profile. The parameters that it lists are all saved, or none is."""
    given = text.read_file(name)
    with Link(find_port(port)) as link:
        unit = UnitSettings(link)
        wanted = text.parse_table(given, unit)
        if keep_calibration:
            wanted = {key: value for key, value in wanted.items() if unit.table[key].access != CALIBRATION}
        _change(unit, wanted, as_json, rescue and unit.corrupt)


@command.command()
@click.argument("name", metavar="FILE")
@port_option
@display_option
@json_option
def diff(name: str, port: str | None, as_json: bool) -> None:
    """Compare the unit with an export or a profile. Exits 1 if a parameter that it lists differs."""
    given = text.read_file(name)
    unit = _read(port)
    wanted = text.parse_table(given, unit)
    changes = unit.differences(wanted)
    if unit.corrupt:
        _warn(f"Warning: {CORRUPT}")
    if as_json:
        print_json({"same": not changes, **text.json_changes(changes, "on_unit", "in_file")})
    elif changes:
        click.echo(text.columns([("parameter", "on the unit", "in the file"), *text.change_rows(changes)]))
    else:
        click.echo(f"The unit matches all {len(wanted)} parameters in the file.")
    if changes:
        raise click.exceptions.Exit(1)
