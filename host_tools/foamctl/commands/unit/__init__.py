"""`foamctl unit`"""

import click

from foamctl.commands.unit.check import check
from foamctl.commands.unit.new import new


@click.group("unit", commands=[new, check])
def command() -> None:
    """Write a profile from your data sheets, and check one. docs/your-unit.md walks through it."""
