"""The quantities and options that the calculations share. Values arrive in SI."""

from collections.abc import Callable
from typing import Any

import click

from foamctl.options import Parsed, Quantity
from foamctl.planning.cafs import HIGHEST_PUMP_PA
from foamctl.planning.hose import parse_friction_factor
from foamsim.files.errors import InputError

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

PRESSURE = Quantity(0, 20_000, "kPa", "Pa")
PRESSURE_OR_VACUUM = Quantity(-100, 20_000, "kPa", "Pa")
PUMP = Quantity(50, HIGHEST_PUMP_PA / 1e3, "kPa", "Pa")
FLOW = Quantity(0.001, 1000, "l/s", "m3/s")
ORIFICE = Quantity(0.1, 500, "mm", "m")
BORE = Quantity(5, 1500, "mm", "m")
LENGTH = Quantity(0.1, 10_000, "m")

altitude_option = click.option(
    "--altitude", type=Quantity(-500, 5000, "m"), default="0 m", is_eager=True, help="Height above sea level."
)
water_temperature_option = click.option(
    "--temperature",
    type=Quantity(1, 80, "degC"),
    default="20 degC",
    show_default=True,
    help="The water's temperature.",
)
rise_option = click.option(
    "--rise", type=Quantity(-1000, 1000, "m"), default="0 m", help="Height gained; negative for a fall."
)
cd_option = click.option(
    "--cd", type=Quantity(0.05, 1), default=1, show_default=True, help="Discharge coefficient."
)
friction_option = click.option(
    "--friction-factor",
    "--psi",
    "friction_factor",
    type=Parsed(parse_friction_factor, "number"),
    default=1,
    show_default=True,
    help="Multiplies foam's friction. It is not a pressure.",
)
duration_option = click.option(
    "--duration",
    type=Quantity(1, 600, "min", "s"),
    default="30 min",
    show_default=True,
    help="For the profile: how long the concentrate must last.",
)


def concentrate_option(default: str) -> Decorator:
    return click.option(
        "--concentrate",
        type=Quantity(0.1, 6, "%", ""),
        default=default,
        show_default=True,
        help="For the profile: the share of concentrate.",
    )


def together(*options: Decorator) -> Decorator:
    """Several options as one decorator, listed in this order."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def refuse(reason: str, *names: str) -> None:
    """An option that would be ignored is a mistake. `names` are those of the command's parameters."""
    context = click.get_current_context()
    for name in names:
        if context.get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE:
            raise InputError(f"--{name.replace('_', '-')} {reason}")
