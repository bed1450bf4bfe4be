"""The entry point: finds the command, and turns bad input into one line and exit status 2."""

import io
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from foamfw import __version__
from foamsim.files.absolute import AbsolutePressureWarning
from foamsim.files.errors import InputError, unknown

# Each is `command` in the module of that name. Listing them here lets --help import none of them.
_COMMANDS = {
    "unit": "Write a profile from your data sheets, and check one.",
    "sim": "Run a scenario against the simulated unit.",
    "campaign": "Run many random scenarios and check the safety rules.",
    "calc": "Calculate nozzles, hoses, generators and whole installations.",
    "validate": "Compare the models with the published measurements.",
    "build": "Write the firmware files for a board and unit.",
    "deploy": "Flash the firmware onto a board and verify it.",
    "health": "Check a unit's start, timing and buses, and prove its watchdog.",
    "virtual": "Run a simulated unit that other commands can connect to.",
    "monitor": "Watch a unit's readings, or train on a simulated unit.",
    "bench": "Test a real board against simulated equipment.",
    "config": "Show, set, export, import and compare a unit's settings.",
    "calibrate": "Calibrate sensors, meters, the air valve or a generator.",
    "log": "Download a unit's events and recordings.",
    "replay": "List the alarms that a recorded CSV would have raised.",
}
# Flags with two names. A refusal is worded with the second, and shown with the one that was typed.
_OTHER_NAMES = {"--outlet": "--back", "--psi": "--friction-factor"}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in _COMMANDS:
            raise InputError(unknown("command", cmd_name, _COMMANDS))
        return import_module(f"foamctl.commands.{cmd_name}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="foamctl")
def _foamctl() -> None:
    """Simulate, plan, flash and test a fire-fighting foam unit.

    Give quantities with units (700kPa, "7 bar", 55gpm). Pressures are gauge.
    Exit status: 0 success, 1 a failed check, 2 bad input.
    """


@contextmanager
def _saying_conversions() -> Iterator[None]:
    """Each absolute pressure gets one plain line, however often it is read."""
    told = set()
    with warnings.catch_warnings():
        show_other = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
            if category is not AbsolutePressureWarning:
                show_other(message, category, *place)
            elif str(message) not in told:
                told.add(str(message))
                click.echo(f"note: {message}", err=True)

        warnings.simplefilter("always", AbsolutePressureWarning)
        warnings.showwarning = show
        yield


def main(argv: list[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy Windows console cannot show every character
    try:
        with _saying_conversions():
            return _foamctl.main(argv, "foamctl", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except click.Abort:
        return 130
    except click.ClickException as error:
        cause = error.format_message()
    except InputError as error:
        cause = str(error)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    flags = {word.partition("=")[0] for word in (sys.argv[1:] if argv is None else argv)}
    for typed in flags & _OTHER_NAMES.keys():
        cause = cause.replace(f"{_OTHER_NAMES[typed]} ", f"{typed} ")
    click.echo(f"foamctl: {' '.join(cause.split())}", err=True)
    return 2
