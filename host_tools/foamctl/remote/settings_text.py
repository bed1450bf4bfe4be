"""Settings as people and programs give and read them."""

from collections.abc import Mapping, Sequence

import tomli_w

from foamctl.remote.settings import Change, UnitSettings
from foamctl.showing import choice, shown
from foamsim.files import toml
from foamsim.files.absolute import at_altitude
from foamsim.files.errors import InputError, unknown
from foamsim.files.shipped import UNITS
from foamsim.files.toml import Table, find_toml, read_toml
from foamsim.profile import FORMAT, settings_table
from foamsim.profile.parameters import Parameter

_KEY_ENDINGS = {"%": "pct", "l/s": "lps", "ml/s": "ml_s", "/l": "per_l", "degC": "c"}


def read_file(name: str) -> Table:
    """The [settings] of an export or a profile."""
    return settings_table(read_toml(find_toml(name, UNITS, "unit")))


def parse_table(given: Table, unit: UnitSettings) -> dict[str, int]:
    table = unit.table
    given.allow(table, "parameter")
    with at_altitude(lambda: given.get("altitude", table["altitude"].parse, unit.values["altitude"])):
        return {name: given.require(name, table[name].parse) for name in given}


def parse_words(words: Sequence[str], unit: UnitSettings) -> dict[str, int]:
    """NAME=VALUE, any number of times, or one NAME VALUE. A value may run on over several words."""
    if not any("=" in word for word in words):
        words = [f"{words[0]}=", *words[1:]]
    pairs: list[list[str]] = []
    for word in " ".join(words).replace(" =", "=").split():
        if "=" in word:
            pairs.append(word.split("=", 1))
        elif pairs:
            pairs[-1][1] += f" {word}"
        else:
            raise InputError(f"{word!r}: write NAME=VALUE, as in expansion=10")
    table, values = unit.table, {}
    pairs.sort(key=lambda pair: pair[0].lower() != "altitude")  # an absolute pressure rests on it
    for given, value in pairs:
        if (name := given.lower()) not in table:
            raise InputError(unknown("parameter", given, table))
        if name in values:
            raise InputError(f"{name}: given twice")
        try:
            with at_altitude(lambda: (unit.values | values)["altitude"]):
                values[name] = table[name].parse(value.strip())
            if not table[name].words:
                choice().typed.setdefault(table[name].kind, table[name].range.typed_unit(value))
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return values


def select(names: Sequence[str], table: Mapping[str, Parameter]) -> list[Parameter]:
    """The rows named, or all of them."""
    return [table[toml.choice("parameter", table)(name)] for name in names or table]


def export(unit: UnitSettings) -> str:
    identity = unit.identity
    return tomli_w.dumps(
        {
            "format": FORMAT,
            "name": identity.unit,
            "description": f"Exported from a {identity.board} board with firmware {identity.version}",
            "settings": {name: row.show(unit.values[name]) for name, row in unit.table.items()},
        }
    )


def json_item(row: Parameter, value: int) -> tuple[str, str | float]:
    """A key that ends in its unit, and the value in that unit."""
    if row.words:
        return row.name, row.show(value)
    number, _, unit = row.show(value).partition(" ")
    return f"{row.name}_{_KEY_ENDINGS.get(unit, unit.lower())}".rstrip("_"), float(number)


def json_changes(changes: Sequence[Change], old: str = "before", new: str = "after") -> dict[str, dict]:
    return {
        old: dict(json_item(each.parameter, each.old) for each in changes),
        new: dict(json_item(each.parameter, each.new) for each in changes),
    }


def change_rows(changes: Sequence[Change]) -> list[tuple[str, ...]]:
    return [(c.parameter.name, *(c.parameter.say(each, shown()) for each in (c.old, c.new))) for c in changes]


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
