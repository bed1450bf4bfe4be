"""`foamctl log`"""

from datetime import datetime
from pathlib import Path

import click

from foamctl.options import display_option, json_option, port_option
from foamctl.printing import print_json, progress
from foamctl.remote.download import decode, download, event_value, require_room, write
from foamctl.remote.link import Link, find_port
from foamctl.remote.settings import read_values
from foamctl.remote.settings_text import columns
from foamctl.showing import follow_unit, shown
from foamsim.files.errors import InputError

_EVENTS_ON_SCREEN = 15
_IN_WORDS = {"held": "air held", "released": "air released"}


@click.command()
@click.argument("folder", required=False, type=click.Path(file_okay=False, writable=True, path_type=Path))
@port_option
@click.option("--force", is_flag=True, help="Replace the files of an earlier download.")
@display_option
@json_option
def command(folder: Path | None, port: str | None, force: bool, as_json: bool) -> None:
    """Download a unit's events, and the ten seconds around each alarm, as CSV files in FOLDER.

    The default is a new folder named after the date and time. The unit keeps its log.
    """
    folder = folder or Path(f"log-{datetime.now():%Y%m%d-%H%M%S}")
    if not force:
        require_room(folder)
    with Link(find_port(port)) as link, progress("Downloading") as advance:
        identity = link.identify()
        follow_unit(read_values(link, ["display_units"])["display_units"])
        log = decode(download(link, advance))
    write(log, folder, force)

    if as_json:
        recordings = [
            {"file": name, "boot": each.boot, "time_s": each.time_s, "alarms": each.alarms}
            for name, each in log.recordings.items()
        ]
        summary = {"unit": identity.unit, "boot": identity.boot, "folder": str(folder)}
        print_json(summary | {"events": len(log.events), "recordings": recordings, "other": list(log.raw)})
    else:
        latest = [
            (
                f"boot {e.boot}",
                f"{e.time_s:9.2f} s",
                _IN_WORDS.get(e.kind, e.kind),
                f"{e.detail} {event_value(e, shown())}",
            )
            for e in log.events[-_EVENTS_ON_SCREEN:]
        ]
        files = [("events.csv", f"{len(log.events)} events")]
        files += [
            (name, f"boot {each.boot} at {each.time_s:.2f} s: {', '.join(each.alarms)}")
            for name, each in log.recordings.items()
        ]
        files += [(name, "as the unit stored it") for name in log.raw]
        click.echo(f"{identity.unit} is on boot {identity.boot}. Its latest events:\n{columns(latest)}")
        click.echo(f"\nWrote to {click.format_filename(folder)}:\n{columns(files)}")
    if log.problems:
        raise InputError(f"{'; '.join(log.problems)}. The rest is in {folder}")
