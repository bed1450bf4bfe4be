"""Printing for people and for programs."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import click
from rich.console import Console
from rich.progress import Progress


def console(stderr: bool = False) -> Console:
    """A console on which users' text stays text: no markup, emoji or highlighting."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def print_json(result: Mapping[str, Any]) -> None:
    click.echo(json.dumps(result, indent=2, allow_nan=False))


def warn(text: str) -> None:
    click.echo(f"warning: {text}", err=True)


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """Show a bar on a terminal, and nothing elsewhere. Yields a function that takes the share done."""
    screen = console(stderr=True)
    with Progress(console=screen, transient=True, disable=not screen.is_terminal) as bar:
        task = bar.add_task(label.replace("[", r"\["), total=1.0)
        yield lambda share: bar.update(task, completed=share)
