"""A unit's settings: read by its own table, and changed all together or not at all."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from foamctl.remote.link import Link, LinkError, RefusedError
from foamctl.remote.telemetry import await_standstill, is_still
from foamctl.showing import follow_unit, typed
from foamfw.core.alarm_table import SETTINGS_CORRUPT
from foamfw.core.params import OPERATOR, ORDERED, RATIOS
from foamfw.core.settings import Settings
from foamfw.link.lines import LONGEST_REQUEST
from foamsim.files.errors import InputError
from foamsim.profile.parameters import PARAMETERS, Parameter

READ_AT_BOOT = (
    *("adc", "has_display", "has_temperature", "kind", "has_throttle", "has_air_meter"),
    *("has_modbus", "modbus_address", "modbus_speed", "modbus_parity"),
)
# The unit checks these against each other, so those that change go on one line.
_COUPLED = (*ORDERED, ("kind", *RATIOS))
_LONGEST_PAIRS = LONGEST_REQUEST - len("9999 set *ABCD")
CORRUPT = (
    "the unit's saved settings are corrupt, so it gives water only and holds its profile's values; "
    "restore them with: foamctl config import FILE --rescue"
)


@dataclass(frozen=True)
class Change:
    parameter: Parameter
    old: int
    new: int


def read_table(link: Link) -> dict[str, Parameter]:
    table = {}
    for name, low, high, default, access, *rest in link.table("describe parameter"):
        unit, _, meaning = " ".join(rest).partition(" ; ")
        table[name] = Parameter(name, unit, int(low), int(high), int(default), access, meaning)
    return table


def read_values(link: Link, names: Iterable[str]) -> dict[str, int]:
    return {name: int(link.ask(f"get {name}")[0]) for name in names}


def is_corrupt(link: Link) -> bool:
    return bool((link.status()["alarms_active"] or 0) & SETTINGS_CORRUPT)


def _pairs(changes: Iterable[Change], old: bool = False) -> str:
    return " ".join(f"{each.parameter.name} {each.old if old else each.new}" for each in changes)


def _lines(changes: list[Change]) -> list[list[Change]]:
    """As few `set` lines as will hold them, each of which leaves the unit consistent."""
    groups = [{change.parameter.name} for change in changes]
    for coupled in _COUPLED:
        joined = [group for group in groups if group.intersection(coupled)]
        groups = [group for group in groups if group not in joined] + [set().union(*joined)]
    lines: list[list[Change]] = [[]]
    for group in groups:
        more = [change for change in changes if change.parameter.name in group]
        if max(len(_pairs(lines[-1] + more, old)) for old in (False, True)) > _LONGEST_PAIRS:
            lines.append([])
        lines[-1] += more
    return [line for line in lines if line]


class UnitSettings:
    def __init__(self, link: Link) -> None:
        self._link = link
        self.identity = link.identify()
        self.table = read_table(link)
        self.values = read_values(link, self.table)
        self.corrupt = is_corrupt(link)
        follow_unit(self.values["display_units"])

    def differences(self, wanted: Mapping[str, int]) -> list[Change]:
        return [
            Change(row, self.values[name], wanted[name])
            for name, row in self.table.items()
            if wanted.get(name, self.values[name]) != self.values[name]
        ]

    def change(self, wanted: Mapping[str, int], tell: Callable[[str], None], rescue: bool = False) -> bool:
        """Returns whether they were saved too: a flowing unit takes an operator's values, but cannot save.

        Saving clears SETTINGS_CORRUPT, so with that alarm it takes `rescue`.
        """
        if not rescue and is_corrupt(self._link):
            raise InputError(CORRUPT)
        self._check(wanted)
        changes = self.differences(wanted)
        if is_still(self._link):
            self._send_and_save(_lines(changes), tell)
            return True
        barred = [each.parameter.name for each in changes if each.parameter.access != OPERATOR]
        if barred or rescue:
            job = f"change {barred[0]}" if barred else "save"
            raise RefusedError("flowing", f"it is flowing; stop the flow to {job}. Nothing was changed")
        for change in changes:
            self._link.ask(f"set {_pairs([change])}")
        return False

    def _check(self, wanted: Mapping[str, int]) -> None:
        """The rules between parameters. Those of another firmware version are left to the unit."""
        if all(PARAMETERS.get(name) == row for name, row in self.table.items()):
            after = {**self.values, **wanted}
            try:
                Settings(after)
            except ValueError as error:
                named = [self.table[word] for word in str(error).split() if word in self.table]
                values = [f"{row.name} would be {row.say(after[row.name], typed())}" for row in named]
                raise InputError(f"{'; '.join([str(error), *values])}. Nothing was changed") from None

    def _send_and_save(self, lines: list[list[Change]], tell: Callable[[str], None]) -> None:
        """Flash changes only at the one `save`. Should anything stop that, the running values go back."""
        sent: list[list[Change]] = []
        try:
            try:
                for line in lines:
                    sent.append(line)
                    self._link.ask(f"set {_pairs(line)}")
                self._link.ask("save")
            except (RefusedError, KeyboardInterrupt) as error:
                self._undo(sent, tell)
                if isinstance(error, RefusedError):
                    raise InputError(f"{error}. Nothing was changed") from None
                raise
        except LinkError as error:
            raise LinkError(
                f"{error}. Restart the unit before use: it saves all of a change or none, "
                "but may be running on part of this one"
            ) from None

    def _undo(self, sent: list[list[Change]], tell: Callable[[str], None]) -> None:
        while sent:
            try:
                self._link.ask(f"set {_pairs(sent[-1], old=True)}")
            except RefusedError as refusal:
                if refusal.code != "flowing":
                    raise
                tell("Flow started part of the way through. Stop it, and the old values will be put back.")
                await_standstill(self._link)
            else:
                sent.pop()
