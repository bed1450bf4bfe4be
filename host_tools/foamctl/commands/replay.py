"""`foamctl replay`"""

from dataclasses import asdict
from pathlib import Path

import click

from foamctl.options import display_option, json_option, protect_inputs, report_option, unit_option
from foamctl.printing import print_json, progress
from foamctl.replay.account import columns_as_json, columns_in_words, not_judged, setting
from foamctl.replay.recording import read_recording
from foamctl.replay.run import Replay, replay
from foamctl.replay.summary import findings, moments
from foamctl.showing import follow_unit, shown
from foamctl.verdicts import print_timeline
from foamsim.profile import load_profile
from foamsim.trace import AlarmEvent

_MOMENTS_ON_SCREEN = 200
_MOMENTS_IN_REPORT = 900


@click.command()
@click.argument("path", metavar="FILE", type=click.Path(path_type=Path))
@unit_option
@click.option(
    "--column",
    "mapped",
    multiple=True,
    metavar="NAME=HEADER",
    help="Take a signal from the column with this header or number, as in p_out_bar=PT2. May be repeated.",
)
@click.option("--sheet", metavar="NAME", help="The sheet of an .xlsx workbook to read, by name or number.")
@report_option
@display_option
@json_option
def command(
    path: Path, unit: str, mapped: tuple[str, ...], sheet: str | None, report: Path | None, as_json: bool
) -> None:
    """Run a logger's file through the firmware, and list the alarms that a unit would have raised.

    The file is CSV, other text or .xlsx. It needs a time, and the inlet and back pressures with their
    units, as in "Back (psi)". A CAFS also needs the air pressure and the flow.
    Alarms do not change the exit status.
    """
    protect_inputs([report], path, unit)
    profile = load_profile(unit)
    follow_unit(profile.settings().display_units)
    with progress(path.name) as advance:
        run = replay(read_recording(path, profile, mapped, sheet), profile, advance)
    columns, notes = list(columns_in_words(run, shown())), findings(run, shown())
    if report:
        from foamsim.report.page import write_report

        timeline = moments(run, _MOMENTS_IN_REPORT, shown())
        write_report(
            report,
            f"Replay of {click.format_filename(path.name)}",
            [setting(run), *columns, *notes],
            run.trace,
            timeline,
            display=shown(),
        )

    if as_json:
        print_json(_as_json(run))
        return
    click.echo(f"{click.format_filename(path)}\n{setting(run)}")
    click.echo("".join(f"  {line}\n" for line in columns))
    if timeline := moments(run, _MOMENTS_ON_SCREEN, shown()):
        print_timeline(timeline)
        click.echo()
    click.echo("\n".join(notes))
    if report:
        click.echo(f"Wrote {report}")


def _as_json(run: Replay) -> dict[str, object]:
    recording = run.recording

    def stamped(events: list[AlarmEvent]) -> list[dict]:
        clock = recording.clock
        return [asdict(event) | ({"clock": clock(event.time_s)} if clock else {}) for event in events]

    return {
        "unit": run.profile.name,
        "rows": recording.rows,
        "duration_s": run.duration_s,
        "step_s": round(recording.step_s, 6),
        "start_clock": recording.clock and recording.clock(float(recording.trace["time_s"][0])),
        "columns": columns_as_json(run),
        "judged_s": run.judged_s,
        "held_back_s": run.held_back_s,
        "not_judged": not_judged(run),
        "events": stamped(run.events),
        "recorded_events": stamped(run.recorded_events),
        "missing": [asdict(missing) for missing in run.missing],
        "marks": recording.marks,
        "status_lines": recording.status_lines,
        "notes": findings(run),
    }
