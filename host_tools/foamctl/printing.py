"""Printing for people and for programs."""

import json
import select
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from io import BufferedReader
from typing import Any, cast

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


def tell(text: str) -> None:
    """On stderr, which leaves stdout to the result."""
    click.echo(text, err=True)


def input_is_over() -> bool:
    """Whether there is sure to be no answer, as in a script with nothing on its input."""
    try:
        waiting = not sys.stdin.isatty() and select.select([sys.stdin], [], [], 0)[0]
        return bool(waiting) and not cast(BufferedReader, sys.stdin.buffer).peek(1)
    except (OSError, TypeError, AttributeError):  # Windows cannot tell
        return False


def read_answer(question: str) -> str | None:
    """None at the end of the input."""
    click.echo(f"{question} ", nl=False, err=True)
    line = sys.stdin.readline()
    if not (line and sys.stdin.isatty()):
        tell(line.strip())
    return line.strip() if line else None


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """Show a bar on a terminal, and nothing elsewhere. Yields a function that takes the share done."""
    screen = console(stderr=True)
    with Progress(console=screen, transient=True, disable=not screen.is_terminal) as bar:
        task = bar.add_task(label.replace("[", r"\["), total=1.0)
        yield lambda share: bar.update(task, completed=share)
