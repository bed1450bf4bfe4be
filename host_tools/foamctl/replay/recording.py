"""A logger's file as a trace in our own units, with NaN for every missing value."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from foamctl.replay.reading.align import align
from foamctl.replay.reading.cautions import cautions
from foamctl.replay.reading.clock import Clock
from foamctl.replay.reading.columns import choose
from foamctl.replay.reading.errors import CellError
from foamctl.replay.reading.mapping import Mapping
from foamctl.replay.reading.names import FOREIGN_WORDS, MEASURED, SIGNALS, recognise
from foamctl.replay.reading.scaling import check_signal, scaled, sensor_ranges
from foamctl.replay.reading.sheet import Sheet, read_text_sheet
from foamctl.replay.reading.sources import Source
from foamctl.replay.reading.table import ONLY_PLOTTED, check_format, read_table
from foamctl.replay.reading.workbook import is_workbook, read_workbook
from foamfw.core.signals import FOAM
from foamsim.files.errors import InputError
from foamsim.profile import Profile
from foamsim.trace import Trace

RECORDED_ALARMS = "recorded_alarms"


@dataclass(frozen=True)
class Recording:
    path: Path
    trace: Trace  # its times are whole milliseconds, and rise
    gaps: NDArray[np.bool_]  # for each step from row to row
    rows: int  # of readings, in the file
    step_s: float  # between the readings of the slowest pressure, in the file
    sources: dict[str, Source] = field(default_factory=dict)
    unused: dict[str, str] = field(default_factory=dict)  # why, for each signal that it seems to have
    marked: dict[str, NDArray[np.bool_]] = field(default_factory=dict)  # where a mark stood for a reading
    marks: dict[str, Counter[str]] = field(default_factory=dict)  # for each column, which and how often
    status_lines: int = 0
    clock: Clock | None = None
    notes: tuple[str, ...] = ()  # what the user should know of how it was read

    @property
    def averaged(self) -> bool:
        """A unit or the simulator wrote it, so its pressures are means already."""
        return "trace_format" in self.sources


def read_recording(
    path: Path, profile: Profile, mapped: Sequence[str] = (), sheet: str | None = None
) -> Recording:
    """`mapped` are NAME=HEADER pairs, for columns with other names. `sheet` is for a workbook."""
    mapping = Mapping(mapped)
    if is_workbook(path):
        opened = read_workbook(path, mapping.meaning, sheet)
    elif sheet is not None and path.is_file():
        raise InputError(f"{path}: this is not an .xlsx workbook, so leave out --sheet")
    else:
        opened = read_text_sheet(path, mapping.meaning, (*FOREIGN_WORDS, *mapping.headers))
    try:
        return _recording(path, opened, mapping, profile)
    except InputError as error:
        raise InputError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None


def _recording(path: Path, sheet: Sheet, mapping: Mapping, profile: Profile) -> Recording:
    for title in sheet.titles:  # first, as a newer format may name its columns otherwise
        if title.sample and recognise(title.name) == ("trace_format", True):
            check_format(title.sample[0])
    if not any(title.sample for title in sheet.titles):
        raise InputError("no rows of times and readings were found, so there is nothing to replay")
    # A generator's margin needs no flow. A CAFS is judged only while it flows.
    needed, optional = (("p_water", "p_out"), "flow") if profile.is_subsurface else (MEASURED, "air_open")
    columns = choose(sheet, mapping, needed, (optional, *ONLY_PLOTTED, "mode", "alarms", "trace_format"))
    for key, source in columns.sources.items():
        check_signal(key, source, profile)
    table = read_table(columns)

    read = {key: each for key, each in columns.sources.items() if key in (*table.values, "trace_format")}
    names = {key: RECORDED_ALARMS if key == "alarms" else SIGNALS[key].column for key in read}
    values = {
        names[key]: scaled(key, table.values[key], read[key], profile) for key in read if key in table.values
    }
    try:
        aligned = align(table.times.seconds, values, sensor_ranges(profile), columns.sheet.is_apart)
    except CellError as error:
        raise InputError(f"line {table.lines[error.row]}: {error}") from None

    notes = [*columns.sheet.notes, *table.notes, *aligned.notes]
    notes += cautions(sheet, read, table.values, profile)
    if "mode" in aligned.trace and (np.nan_to_num(aligned.trace["mode"], nan=FOAM) != FOAM).any():
        notes.append("The file's mode column is followed; it is not foam throughout.")
    marked = {name: rows for name, each in aligned.trace.items() if (rows := np.isinf(each)).any()}
    for name, rows in marked.items():
        aligned.trace[name][rows] = np.nan
    return Recording(
        path,
        aligned.trace,
        aligned.gaps,
        len(table.lines),
        aligned.step_s,
        table.times.sources | read,
        columns.unused,
        marked,
        {names[key]: marks for key, marks in table.marks.items()},
        table.status_lines,
        table.times.clock,
        tuple(notes),
    )
