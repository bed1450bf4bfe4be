"""Telemetry to a CSV trace, a row at a time, so that whatever ends the program loses nothing."""

import csv
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from foamctl.remote.link import Frame
from foamctl.remote.telemetry import as_trace
from foamsim.files.errors import InputError
from foamsim.trace import csv_rows


class Recorder:
    """A disk that fails stops the recording and sets `failure`. The dashboard must carry on."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.rows = 0
        self.failure = ""
        try:
            self._file = path.open("x" if path.is_file() else "w", encoding="utf-8", newline="")
        except FileExistsError:
            raise InputError(
                f"{path} exists, and a recording is never overwritten; choose another name"
            ) from None

    def add(self, time_s: float, frame: Frame) -> None:
        """An empty frame gives a row of empty cells."""
        if self.failure:
            return
        header, row = csv_rows(as_trace([(time_s, frame)]))
        now = datetime.now(UTC).isoformat(timespec="milliseconds")
        try:
            csv.writer(self._file).writerows([(*header, "logged_at")] * (not self.rows) + [(*row, now)])
            self._file.flush()
            self.rows += 1
        except OSError as error:
            self.failure = error.strerror or str(error)

    def close(self) -> None:
        with suppress(OSError):  # every row was flushed, or has been reported already
            self._file.close()
