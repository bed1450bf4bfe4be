"""`foamctl calibrate`"""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from foamctl.calibration import air_meter, air_valve, generator, meters, outcome, pressure
from foamctl.calibration.fit import Fit
from foamctl.calibration.session import Session
from foamctl.options import Quantity, display_option, json_option, port_option
from foamctl.remote.link import Link, find_port
from foamsim.files.quantities import Range

_PRESSURE = Quantity(10, 10_000, "kPa", into="Pa", gauge_only=True)


@click.group()
def command() -> None:
    """Calibrate sensors, meters, the air valve or a generator.

    Each procedure guides you, unless its measurements are given as flags. It shows the fit, and saves it
    once you confirm. Exit status 1 means that nothing was saved. On a virtual unit the work is simulated.
    """


def _procedure(name: str) -> Callable[[Callable[..., Fit]], click.Command]:
    """Make a subcommand of a function from a session and its own options to a fit."""

    def register(gather: Callable[..., Fit]) -> click.Command:
        @wraps(gather)
        def run(port: str | None, yes: bool, as_json: bool, **options: Any) -> None:
            with Link(find_port(port)) as link:
                if not outcome.run(
                    Session(link, not yes), lambda session: gather(session, **options), as_json
                ):
                    raise click.exceptions.Exit(1)

        yes_option = click.option("--yes", is_flag=True, help="Ask nothing, and save a plausible fit.")
        return json_option(display_option(yes_option(port_option(command.command(name)(run)))))

    return register


def _quantity(allowed: Range) -> Quantity:
    return Quantity(allowed.low, allowed.high, allowed.unit)


def _sensors(choices: tuple[str, ...], default: str) -> Callable[[Any], Any]:
    return click.option(
        "--sensor",
        "sensors",
        type=click.Choice([*choices[:-1], "back", "out"], case_sensitive=False),
        multiple=True,
        callback=lambda _, __, given: tuple("out" if each == "back" else each for each in given),
        help=f"May be repeated. out is another name for back. {default}",
    )


_caught = click.option(
    "--caught",
    type=_quantity(meters.VOLUME),
    multiple=True,
    help="The true volume of a run. May be repeated.",
)
_metered = click.option(
    "--metered",
    type=_quantity(meters.VOLUME),
    multiple=True,
    help="What the unit counted, in a run that you have already made.",
)


@_procedure("zero")
@_sensors(pressure.SENSORS, "Default: all.")
def zero(session: Session, sensors: tuple[str, ...]) -> Fit:
    """Zero the pressure sensors, open to the air."""
    return pressure.zero(session, sensors)


@_procedure("span")
@_sensors(pressure.SENSORS, "Default: all.")
@click.option("--gauge", type=_PRESSURE, help="The true pressure on the sensors now. It sets the gain alone.")
def span(session: Session, sensors: tuple[str, ...], gauge: float | None) -> Fit:
    """Fit the pressure sensors to a reference gauge."""
    return pressure.span(session, sensors, gauge)


@_procedure("match")
@_sensors(pressure.SENSORS[1:], "Default: air, or on a generator, back.")
def match(session: Session, sensors: tuple[str, ...]) -> Fit:
    """Make the air sensor agree with the water sensor."""
    return pressure.match(session, sensors)


@_procedure("flowmeter")
@_caught
@_metered
def flowmeter(session: Session, caught: tuple[float, ...], metered: tuple[float, ...]) -> Fit:
    """Fit the flowmeter to a caught volume of water."""
    return meters.calibrate(session, meters.FLOWMETER, caught, metered)


@_procedure("concentrate")
@_caught
@_metered
def concentrate(session: Session, caught: tuple[float, ...], metered: tuple[float, ...]) -> Fit:
    """Fit the concentrate meter to a caught volume."""
    return meters.calibrate(session, meters.CONCENTRATE_METER, caught, metered)


def _samples(function: Callable[..., Fit]) -> Callable[..., Fit]:
    for option in (
        click.option(
            "--shown", type=Quantity(2, 40), help="The expansion shown then. Default: what it shows now."
        ),
        click.option(
            "--sample",
            type=_quantity(air_valve.MASS),
            multiple=True,
            help="One sample's weight, less the container. Give at least three.",
        ),
        click.option("--container", type=_quantity(air_valve.CONTAINER), help="The volume of one sample."),
    ):
        function = option(function)
    return function


@_procedure("air-valve")
@_samples
def valve(session: Session, container: float | None, sample: tuple[float, ...], shown: float | None) -> Fit:
    """Fit the air valve to weighed samples of foam."""
    air_valve.require_part(session, meter=False)
    return air_valve.calibrate(session, container, sample, shown)


@_procedure("air-zero")
def air_zero(session: Session) -> Fit:
    """Zero the air meter, with no air flowing."""
    air_valve.require_part(session, meter=True)
    return air_meter.zero(session)


@_procedure("air-meter")
@_samples
def meter(session: Session, container: float | None, sample: tuple[float, ...], shown: float | None) -> Fit:
    """Fit the air meter to weighed samples of foam."""
    air_valve.require_part(session, meter=True)
    return air_valve.calibrate(session, container, sample, shown)


@_procedure("generator")
@click.option("--inlet", type=_PRESSURE, help="The inlet pressure in tests that you have already made.")
@click.option(
    "--back",
    "--outlet",
    "outlet",
    type=_PRESSURE,
    multiple=True,
    help="The back pressure at which one of those tests lost the foam. May be repeated.",
)
def limit(session: Session, inlet: float | None, outlet: tuple[float, ...]) -> Fit:
    """Find a generator's own back pressure limit."""
    return generator.calibrate(session, inlet, outlet)
