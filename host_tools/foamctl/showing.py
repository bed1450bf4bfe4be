"""Which units the running command speaks in."""

from dataclasses import dataclass, field

import click

from foamsim.files.display import METRIC, US, Display
from foamsim.files.quantities import Range, parse_quantity


@dataclass
class Choice:
    asked: Display | None = None  # with --display
    default: Display = METRIC  # the unit's own
    as_json: bool = False
    typed: dict[str, str] = field(default_factory=dict)  # the first unit that the user gave for each kind

    def note(self, allowed: Range, given: object) -> None:
        if allowed.unit and parse_quantity(given, allowed.unit):  # a zero needs no unit
            self.typed.setdefault(allowed.unit, allowed.typed_unit(given))


def choice() -> Choice:
    context = click.get_current_context(silent=True)
    return context.meta.setdefault(__name__, Choice()) if context else Choice()


def follow_unit(display_units: int | None) -> None:
    """Make a unit's setting the default."""
    choice().default = US if display_units else METRIC


def shown() -> Display:
    """For what only people read: tables, plots and reports."""
    return choice().asked or choice().default


def said() -> Display:
    """For sentences that --json carries too. There they never change."""
    return METRIC if choice().as_json else shown()


def typed() -> Display:
    """For refusals, and for files that the user will edit."""
    return shown().with_units(choice().typed)
