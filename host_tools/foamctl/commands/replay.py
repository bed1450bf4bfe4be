"""`foamctl replay`"""

from dataclasses import asdict
from pathlib import Path

import click

from foamctl.options import display_option, json_option, protect_inputs, report_option, unit_option
from foamctl.printing import print_json, progress
from foamctl.replay.recording import read_recording
from foamctl.replay.run import replay
from foamctl.replay.summary import findings, moments, setting
from foamctl.showing import follow_unit, shown
from foamctl.verdicts import print_timeline
from foamsim.profile import load_profile

_MOMENTS_ON_SCREEN = 200
_MOMENTS_IN_REPORT = 900


@click.command()
@click.argument("path", metavar="FILE.csv", type=click.Path(path_type=Path))
@unit_option
@click.option(
    "--column",
    "mapped",
    multiple=True,
    metavar="NAME=HEADER",
    help="Take a signal from the column with this header or number, as in p_out_bar=PT2. May be repeated.",
)
@report_option
@display_option
@json_option
def command(path: Path, unit: str, mapped: tuple[str, ...], report: Path | None, as_json: bool) -> None:
    """Run a recorded CSV through the firmware, and list the alarms that a unit would have raised.

    The file needs a time and the unit's pressures and flow, at 1 to 100 Hz: time_s, p_water_kpa,
    p_out_kpa, flow_lps and, for a CAFS, p_air_kpa. Other units will do, as in "P_out (psi)".
    Alarms do not change the exit status.
    """
    protect_inputs([report], path, unit)
    profile = load_profile(unit)
    follow_unit(profile.settings().display_units)
    with progress(path.name) as advance:
        run = replay(read_recording(path, profile, mapped), profile, advance)
    notes = findings(run, shown())
    if report:
        from foamsim.report.page import write_report

        timeline = moments(run, _MOMENTS_IN_REPORT, shown())
        write_report(
            report,
            f"Replay of {click.format_filename(path.name)}",
            [setting(run), *notes],
            run.trace,
            timeline,
            display=shown(),
        )

    if as_json:
        print_json(
            {
                "unit": profile.name,
                "rows": len(run.recording.trace["time_s"]),
                "duration_s": run.duration_s,
                "judged_s": run.judged_s,
                "held_back_s": run.held_back_s,
                "events": [asdict(event) for event in run.events],
                "missing": [asdict(missing) for missing in run.missing],
                "notes": findings(run),
            }
        )
        return
    click.echo(f"{click.format_filename(path)}\n{setting(run)}\n")
    if timeline := moments(run, _MOMENTS_ON_SCREEN, shown()):
        print_timeline(timeline)
        click.echo()
    click.echo("\n".join(notes))
    if report:
        click.echo(f"Wrote {report}")
