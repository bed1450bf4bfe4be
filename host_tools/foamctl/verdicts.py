"""A run's timeline and checks on the terminal."""

from collections.abc import Sequence

from rich.table import Table
from rich.text import Text

from foamctl.printing import console
from foamsim.report.timeline import Moment
from foamsim.scenario.checks import Check, check_lines

_STYLES = {"alarm": "bold red", "recorded": "red", "cleared": "dim", "plant": "cyan", "unit": "green"}


def _print_rows(rows: Sequence[Sequence[Text]]) -> None:
    table = Table.grid(padding=(0, 2), pad_edge=True)
    for row in rows:
        table.add_row(*row)
    screen = console()
    if not screen.is_terminal:
        screen.width = 200
    for line in screen.render_lines(table, pad=False):
        text = Text.assemble(*((part.text, part.style or "") for part in line))
        text.rstrip()
        screen.print(text)


def print_timeline(moments: Sequence[Moment]) -> None:
    rows = [
        [
            *([Text(m.clock, no_wrap=True)] if m.clock else []),
            Text(f"{m.time_s:.2f} s", justify="right"),
            Text(m.kind, _STYLES.get(m.kind, "")),
            Text(m.text),
        ]
        for m in moments
    ]
    _print_rows(rows)


def print_checks(checks: Sequence[Check]) -> None:
    marks = {True: Text("pass", "green"), False: Text("FAIL", "bold red")}
    _print_rows([[marks[check.passed], Text("\n".join(check_lines(check)))] for check in checks])
    failed = sum(not check.passed for check in checks)
    verdict = f"FAILED {failed} of {len(checks)} checks" if failed else f"PASSED all {len(checks)} checks"
    console().print(Text(f"\n{verdict}", "bold red" if failed else "bold green"))
