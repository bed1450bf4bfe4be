"""The ways in which a line of text is cut into cells."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice

from foamctl.replay.reading.units import parse_header
from foamsim.files.text import PADDING

Split = Callable[[str], list[str]]

BLANK = PADDING + " \t\n\N{NO-BREAK SPACE}\N{ZERO WIDTH SPACE}"
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|])"[^"]*\Z')
_CLOSING_QUOTE = re.compile(r'(?:[^"]|"")*"(?:[,;\t|]|$)')
_LONGEST_CELL_LINES = 20

_CLOCK = r"(?:\d[\d./-]{5,9}[ T])?\d\d?:\d\d:\d\d(?:[.,:]\d+)?(?: ?[AP]M)?"
# A serial monitor's stamp, with a sign of its own or with only a space after it.
_PREFIXES = (
    re.compile(rf"\[({_CLOCK}|\w{{3}} \w{{3}} +\d\d? {_CLOCK} \d{{4}})\]:?\s*|({_CLOCK})\s*-?>\s*"),
    re.compile(rf"({_CLOCK})():?\s+(?=.*[,;:=])(?!.*\d\s+[-+]?\d)"),
)
_BRACKETED = r"(?:\s*[(\[][^)\]]*[)\]])*"
_PAIR = re.compile(
    rf"""[\s,;|{{"']*([^\W\d][^:=,;|\t"']*?)["']?\s*[:=]\s*["']?({_CLOCK}|[-+]?[\d.]+(?:[eE][-+]?\d+)?|[-+]*\w*)["']?"""
)
_UNIT_AFTER = re.compile(r" ?([^\s:=,;|]+)(?![^\s,;|]* ?[:=])")


def numbered(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Each with its number. The lines of a quoted cell are one, and a stray quote swallows none."""
    pending = enumerate(lines, 1)
    ahead: list[tuple[int, str]] = []
    while item := (ahead.pop(0) if ahead else next(pending, None)):
        number, line = item
        while line.count('"') % 2 and _OPEN_QUOTE.search(line):
            ahead += islice(pending, _LONGEST_CELL_LINES - len(ahead))
            count = next((count for count, (_, text) in enumerate(ahead, 1) if '"' in text), 0)
            if not count or not _CLOSING_QUOTE.match(ahead[count - 1][1]) or len(line) > 20_000:
                break
            line = " ".join([line.rstrip("\n"), *(text.lstrip() for _, text in ahead[:count])])
            del ahead[:count]
        yield number, line


def _by(separator: str) -> Split:
    def split(line: str) -> list[str]:
        cells = line.split(separator)
        if '"' in line:
            try:
                cells = next(
                    csv.reader([line.rstrip()], delimiter=separator, skipinitialspace=True, strict=True)
                )
            except csv.Error:
                return [
                    cell.strip(BLANK).removeprefix('"').removesuffix('"')
                    if cell.count('"') == 2
                    else cell.strip(BLANK)
                    for cell in cells
                ]
        return [cell.strip(BLANK) for cell in cells]

    return split


def _by_pattern(cell: str) -> Split:
    pattern = re.compile(rf'"([^"]*)"|({cell})')
    return lambda line: [
        quoted or bare for quoted, bare in pattern.findall(line.strip(BLANK).removeprefix("# "))
    ]


# The likelier come first. Commas are also decimal marks, and spaces are also inside names and dates.
SPLITS = (
    *((separator, _by(separator)) for separator in "\t;|,"),
    (" ", _by_pattern(rf"\S+(?: [AP]M\b)?{_BRACKETED}")),
    (" ", _by_pattern(rf"{_CLOCK}|\S+{_BRACKETED}")),
    (" ", _by_pattern(r"\S+(?: \S+)*")),
)


def find_prefix(lines: Sequence[str]) -> Callable[[str], tuple[str, str]] | None:
    """A function that takes a serial monitor's time off a line, if these lines have one."""
    filled = [line for line in lines if line.strip(BLANK)]
    marked, spaced = _PREFIXES
    has_own_header = not re.match(_CLOCK, filled[0])  # then its stamps are an ordinary column
    for pattern in (marked,) if has_own_header else (marked, spaced):
        if 2 * sum(bool(pattern.match(line)) for line in filled) > len(filled):
            wider = pattern if pattern is marked else re.compile(rf"({_CLOCK})():?\s+")

            def take(line: str, prefix: re.Pattern[str] = wider) -> tuple[str, str]:
                match = prefix.match(line)
                return (match[1] or match[2], line[match.end() :]) if match else ("", line)

            return take
    return None


def _pairs(line: str) -> dict[str, str]:
    """Nothing unless the whole line is as "inlet: 900 kPa, back=480"."""
    pairs, position = {}, 0
    while len(line) < 2000 and (match := _PAIR.match(line, position)):
        position, value = match.end(), match[2]
        if (unit := _UNIT_AFTER.match(line, position)) and parse_header(unit[1]).is_unit:
            position, value = unit.end(), f"{value} {unit[1]}"
        pairs[match[1]] = value
    return {} if line[position:].strip(BLANK + ",;|}") else pairs


def by_names(lines: Sequence[str]) -> tuple[list[str], Split] | None:
    """The names and the split for lines that name each of their values, if most of these do."""
    later = [_pairs(line) for line in lines[len(lines) // 2 :] if line.strip(BLANK)]
    numeric = [
        pairs for pairs in later if any(value[-1:].isdigit() or " " in value for value in pairs.values())
    ]
    if 2 * len(numeric) <= len(later):
        return None
    names = list(dict.fromkeys(chain.from_iterable(numeric)))

    def split(line: str) -> list[str]:
        pairs = _pairs(line)
        return [pairs.get(name, "") for name in names] if pairs.keys() & names else [line.strip(BLANK)]

    return names, split
