"""A table of cells under its titles, and the reading of one from a text file."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from foamctl.replay.reading.cells import VALUES, Kind, kind_of
from foamctl.replay.reading.layout import TOP_ROWS, Known, Layout, Title, find_layout, with_sample
from foamctl.replay.reading.lines import BLANK, SPLITS, Split, by_names, find_prefix, numbered
from foamctl.replay.reading.units import parse_header
from foamsim.files.errors import InputError
from foamsim.files.text import PADDING, open_text

Row = tuple[int, list[str]]  # its line's number, and its cells

LIMIT_BYTES = 250_000_000
LIMIT_LINES = 4_000_000
_LONGEST_HEADER = 20_000
_OF_PRESSURE = re.compile(r"pres|druck|давл|bar|psi|[km]pa", re.IGNORECASE)
_PREFIX_TITLE = "time before each line"


@dataclass(frozen=True)
class Sheet:
    titles: list[Title]
    rows: Callable[[], Iterator[Row]]  # each has at least a cell for each title
    separator: str = ""
    notes: tuple[str, ...] = ()
    says_absolute: bool = False  # above its header, of a pressure
    is_apart: bool = False  # each signal has rows of its own, so an empty cell is no missing reading


def body(rows: Iterable[Row], layout: Layout, top: Sequence[Sequence[str]]) -> Iterator[Row]:
    """The rows under the header, without blank ones and repeats of the header."""
    headers = [list(top[row]) for row in layout.header]
    for line, cells in islice(rows, layout.header.stop, None):
        if any(cells) and cells not in headers:
            yield line, cells + [""] * (len(layout.titles) - len(cells))


def rewritten(sheet: Sheet, places: Sequence[int], rewrite: Callable[..., str]) -> Sheet:
    """The first of these columns takes what `rewrite` makes of their cells. The rest lose their titles."""
    first, old = places[0], [sheet.titles[at] for at in places]
    titles = [Title("") if at in places else title for at, title in enumerate(sheet.titles)]
    titles[first] = replace(
        old[0],
        name=" ".join(title.name for title in old).strip(),
        others=(*old[0].others, old[0].name),
        sample=tuple(map(rewrite, *(title.sample for title in old))),
    )

    def rows() -> Iterator[Row]:
        for line, cells in sheet.rows():
            cells[first] = rewrite(*(cells[at] for at in places))
            yield line, cells

    return replace(sheet, titles=titles, rows=rows)


def passed_over(layout: Layout, lines: Sequence[int]) -> tuple[str, ...]:
    if not layout.passed_over:
        return ()
    return (
        f"Rows of numbers above the header on line {lines[layout.header.start]} were left out: "
        f"{layout.passed_over}.",
    )


def says_absolute(preamble: Sequence[Sequence[str]]) -> bool:
    lines = (" ".join(cells) for cells in preamble)
    return any(True in parse_header(line).references and _OF_PRESSURE.search(line) for line in lines)


def read_text_sheet(path: Path, known: Known, expected: Sequence[str]) -> Sheet:
    """`expected` are words that the header may hold, which show its code page."""
    file = open_text(path, LIMIT_BYTES, LIMIT_LINES, expected)
    head = list(islice(numbered(file), TOP_ROWS))
    lines = [text[:_LONGEST_HEADER].strip(PADDING + "\n") for _, text in head]
    if not "".join(lines).strip(BLANK):
        raise InputError(f"{path}: the file is empty")
    if "\0" in "".join(lines).strip(BLANK)[:100]:
        raise InputError(f"{path}: this is not a text file; save it as CSV")

    take_prefix = find_prefix(lines)
    stamps, lines = zip(*map(take_prefix, lines), strict=True) if take_prefix else ((), lines)
    separator, split, layout = _best_layout(lines, known, 1 if take_prefix else 2)
    top, width = [split(line) for line in lines], len(layout.titles)
    filled = max((at + 1 for at, title in enumerate(layout.titles) if title.mostly(Kind.NUMBER)), default=0)
    stamp = ""

    def cut() -> Iterator[Row]:
        nonlocal stamp
        file.seek(0)
        for number, text in numbered(file):
            line = text.strip(PADDING + "\n")
            if take_prefix:
                stamp, line = take_prefix(line)
            cells = [] if line.startswith(("# ", "##")) else split(line)
            # A logger that stopped in mid-row may have stopped in mid-number. And between spaces, an
            # empty cell leaves no trace of which one it was.
            is_cut = 1 < len(cells) < filled and (separator == " " or not text.endswith("\n"))
            if is_cut and cells not in top[: layout.header.stop]:
                cells = cells[:1] if kind_of(cells[0]) in VALUES else [line]
            yield number, cells

    def rows() -> Iterator[Row]:
        for number, cells in body(cut(), layout, top):
            if take_prefix:  # last, so that columns are counted as the separators show them
                cells.insert(width, stamp)
            yield number, cells

    titles = layout.titles + [Title(_PREFIX_TITLE, sample=tuple(filter(None, stamps)))] * bool(take_prefix)
    sheet = Sheet(titles, rows, separator, passed_over(layout, [number for number, _ in head]))
    preamble = top[: layout.header.start]
    sheet = replace(sheet, says_absolute=says_absolute(preamble))
    return _as_labview(sheet, preamble) if titles and titles[0].name == "X_Value" else sheet


def _best_layout(lines: Sequence[str], known: Known, least_values: int) -> tuple[str, Split, Layout]:
    if named := by_names(lines):
        names, split = named
        rows = [cells for cells in map(split, lines) if len(cells) == len(names)]
        titles = [with_sample(Title(name), at, rows) for at, name in enumerate(names)]
        return "", split, Layout(titles, range(0), len(names), len(rows), 0)

    tried = []
    for separator, split in SPLITS:
        if separator == "," or (
            separator in "".join(lines) and (separator != " " or not _has_rows(tried, lines))
        ):
            rows = [split(line) for line in lines]
            layout = find_layout(rows, known, least_values)
            # With spaces between cells, a header that has more of them is out of step.
            fits = separator != " " or all(title.sample for title in layout.titles)
            tried.append((separator, split, layout, bool(layout.header) and fits))
    most = max(layout.data_rows for _, _, layout, _ in tried)
    likely = [each for each in tried if 2 * each[2].data_rows >= most]
    separator, split, layout, fits = max(
        likely, key=lambda each: (each[3], len(each[2].titles) > 1, not most and each[2].known)
    )
    if not fits and layout.header:
        layout = replace(
            layout, titles=[Title("", sample=title.sample) for title in layout.titles if title.sample]
        )
    return separator, split, layout


def _has_rows(tried: list[tuple[str, Split, Layout, bool]], lines: Sequence[str]) -> bool:
    return any(
        fits and len(layout.titles) > 1 and 2 * layout.data_rows > len(lines) for _, _, layout, fits in tried
    )


def _as_labview(sheet: Sheet, preamble: Sequence[Sequence[str]]) -> Sheet:
    """Its times are seconds. If they were not saved, Delta_X is the step from row to row."""
    facts = {cells[0]: cells[1] for cells in preamble if len(cells) > 1}
    titles = [replace(title, notes=("s",)) if title.name == "X_Value" else title for title in sheet.titles]
    has_times = titles[0].mostly(Kind.NUMBER) and facts.get("X_Columns") != "No"
    if has_times or kind_of(facts.get("Delta_X", "")) is not Kind.NUMBER:
        return replace(sheet, titles=titles)
    try:
        step_s = float(facts["Delta_X"].replace(",", "."))
    except ValueError:
        return sheet

    def rows() -> Iterator[Row]:
        count = 0
        for line, cells in sheet.rows():
            if not cells[0]:
                cells[0], count = f"{round(count * step_s * 1e6)}e-6", count + 1
            yield line, cells

    return replace(sheet, titles=[replace(titles[0], sample=("0",)), *titles[1:]], rows=rows)
