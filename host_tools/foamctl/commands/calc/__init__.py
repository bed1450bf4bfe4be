"""`foamctl calc`: the planning calculations."""

import click

from foamctl.commands.calc.cafs import cafs, chart
from foamctl.commands.calc.hose import hose
from foamctl.commands.calc.onboard import gas, margin, solution
from foamctl.commands.calc.venturis import generator, mixer, subsurface


@click.group("calc", commands=[gas, solution, margin, hose, cafs, chart, generator, mixer, subsurface])
def command() -> None:
    """Calculate nozzles, hoses, generators and whole installations.

    Give quantities with units (700kPa, "7 bar", 55gpm). Pressures are gauge.
    """
