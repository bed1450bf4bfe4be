"""TOML as people type it. A valid line is left alone, and one with a single evident meaning is given it."""

import json
import re
import tomllib

_SMART_QUOTES = str.maketrans("“”„«»‘’‚", '"""""\'\'\'')
_INVISIBLE = dict.fromkeys(map(ord, "\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}"))
_ODD_SPACE = re.compile(r"[^\S\t ]")
_TABLE = re.compile(r"\s*\[\[?[\w\s.-]+\]\]?\s*(?:#.*)?")
_QUOTED = re.compile(r"""(?:["“”„«](.*?)["“”»]|['‘’‚](.*?)['‘’])\s*(?:#.*)?""")
_BARE = re.compile(r"""([^"'“”„«‘’‚\[\]{}=#]+)(?:#.*)?""")
# Comments and one-line strings are matched only so that quotes inside them are passed over.
_STRINGS = re.compile(
    r'''(?P<long>"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?'{3,5})|#[^\n]*|"(?:[^"\\\n]|\\[^\n])*"?|'[^'\n]*'?''',
    re.S,
)
_ESCAPES = str.maketrans({"\b": "/b", "\t": "/t", "\n": "/n", "\f": "/f", "\r": "/r", "\\": "/"})
_MARKED = r"""[-+.]?[\d¼-¾⅐-⅞][^=#\[\]{}]*?['"’”′″]"""
_FEET_OR_INCHES = re.compile(rf"""(?:["“]({_MARKED})["”]|({_MARKED}))\s*(?:#.*)?""")
_NESTING = re.compile(r"[][{}=,.\n]")
_LONGEST_LINE = 1000
DEEPEST = 16


def too_deep(content: str) -> int | None:
    """The line on which a key's dots, or brackets, pass DEEPEST. Parsing those would take all the memory."""
    bare = _STRINGS.sub(lambda string: "\n" * string[0].count("\n"), content)
    line, parts, depth, in_value = 1, 1, 0, False
    for mark in _NESTING.findall(bare):
        if mark == ".":
            parts += not in_value
        else:
            parts, in_value = 1, mark == "="
            depth = max(depth + (mark in "[{") - (mark in "]}"), 0)
            line += mark == "\n"
        if max(parts, depth) > DEEPEST:
            return line
    return None


def mend(content: str) -> str:
    """The same number of lines, so that errors still point at the user's."""
    lines = content.split("\n")
    kept = _lines_of_long_strings(content)
    return "\n".join(
        line if number in kept or len(line) > _LONGEST_LINE else _mend_line(line)
        for number, line in enumerate(lines)
    )


def _lines_of_long_strings(content: str) -> set[int]:
    lines: set[int] = set()
    line = position = 0
    for match in _STRINGS.finditer(content):
        if match["long"]:
            line += content.count("\n", position, match.start())
            position = match.start()
            lines.update(range(line, line + match["long"].count("\n") + 1))
    return lines


def _is_valid(line: str) -> bool:
    try:
        tomllib.loads(line)
    except ValueError:
        return False
    return True


def _mend_line(line: str) -> str:
    plain = _ODD_SPACE.sub(" ", line.translate(_INVISIBLE))
    if _TABLE.fullmatch(plain):
        return plain.lower()  # [[Event]] and [[event]] are one list
    if _is_valid(line):
        return line
    key, equals, value = (part.strip() for part in plain.partition("="))
    key = key.translate(_SMART_QUOTES)
    if not equals or not _is_valid(f"{key} = 0") or _is_valid(plain):
        # Perhaps a line in the middle of a list.
        return plain.translate(_SMART_QUOTES) if not equals and not re.search("[\"']", plain) else plain
    if marked := _FEET_OR_INCHES.fullmatch(value):  # 200', 1-3/4" or "1-3/4""
        return f"{key} = {json.dumps(marked[1] or marked[2], ensure_ascii=False)}"
    if quoted := _QUOTED.fullmatch(value):  # smart quotes, or a Windows path
        text = quoted[1] or quoted[2] or ""
        return plain if '"' in text else f"{key} = {json.dumps(text, ensure_ascii=False)}"
    if _is_valid(f"{key} = {value}"):
        return f"{key} = {value}"
    if bare := _BARE.fullmatch(value):  # 700 kPa, 8,5, foam, True: every key's parser takes text
        return f"{key} = {json.dumps(bare[1].strip(), ensure_ascii=False)}"
    return plain.translate(_SMART_QUOTES)


def explain(content: str, error: str) -> str:
    """tomllib's complaint, with the line and what to do about it."""
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", error)
    if not place:
        return "a number is far too long" if "int_max_str_digits" in error else error
    lines = content.rstrip().split("\n")
    number = min(int(place[1] or len(lines)), len(lines))
    line, problem = lines[number - 1].strip(), error[: place.start()]
    if "overwrite" in problem or "twice" in problem:
        fix = "it is given twice, so remove one"
    elif not place[1]:
        fix = "close the quote or bracket that is open here or above"
    elif line.startswith("["):
        fix = "write a table as [name] or [[name]], on a line of its own"
    elif "=" not in line:
        fix = 'write key = "value", or start a comment with #'
    else:
        fix = 'write one key_name = "value" a line, with the value between two straight quotes'
    return f"line {number}, {line[:60]!r}: {problem}; {fix}"


def windows_path(name: str) -> str:
    r"""With forward slashes. TOML reads "units\tank.toml" as holding a tab, which no file name does."""
    return name.translate(_ESCAPES)
