"""`foamctl calc`: the planning calculations."""

from copy import copy

import click

from foamctl.commands.calc.cafs import cafs
from foamctl.commands.calc.chart import chart
from foamctl.commands.calc.hose import hose
from foamctl.commands.calc.onboard import gas, margin, solution
from foamctl.commands.calc.venturis import eductor, generator, subsurface

_mixer = copy(eductor)
_mixer.name, _mixer.short_help = "mixer", "Another name for eductor."


@click.group(
    "calc", commands=[gas, solution, margin, hose, cafs, chart, generator, eductor, _mixer, subsurface]
)
def command() -> None:
    """Calculate nozzles, hoses, generators and whole installations.

    Give quantities with units (700kPa, "7 bar", 55gpm). Pressures are gauge.
    """
