"""Each file is written from known moments, which must come back."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from foamsim.files.errors import InputError

START = datetime(2024, 12, 31, 23, 59, 30)


def log(header, cell, step_s=1, start=START):
    moments = (start + timedelta(seconds=n * step_s) for n in range(130))
    return f"{header},Inlet (bar),Back (bar)\n" + "".join(f"{cell(moment)},9,3\n" for moment in moments)


def unpadded(moment, separator):
    return separator.join(map(str, (moment.hour, moment.minute, moment.second)))


FORMS = {
    "Year,Month,Day,Hour,Minute,Second": (lambda t: f"{t.year},{t.month},{t.day},{unpadded(t, ',')}", 1),
    "DD,Month,Yr,HH,MM,SS": (lambda t: f"{t:%d,%m,%y,%H,%M,%S}", 1),
    "Hour,Min,Sec": (lambda t: f"{unpadded(t, ',')}.{t.microsecond // 100_000}", 0.5),
    "h,m,s,ms": (lambda t: f"{unpadded(t, ',')},{t.microsecond // 1000}", 0.25),
    "Time (hhmmss)": (lambda t: int(f"{t:%H%M%S}"), 2),
    "UTC hhmmss.ss": (lambda t: f"{t:%H%M%S.%f}"[:9], 0.5),
    "Time": (lambda t: f"{t:%H:%M:%S}:{t.microsecond // 1000}", 0.05),
    "Clock": (lambda t: f"{unpadded(t, ':')}:{t.microsecond // 1000}", 0.35),
}


@pytest.mark.parametrize("header", FORMS)
def test_a_clock_keeps_its_spacing_through_midnight(read, header):
    cell, step_s = FORMS[header]
    recording = read(log(header, cell, step_s))
    assert recording.trace["time_s"] == pytest.approx(np.arange(130) * step_s)
    assert recording.clock(0).endswith("23:59:30.00") and not recording.status_lines
    if "Month" in header:
        assert recording.clock(31) == "2025-01-01 00:00:01.00"


def test_a_bare_number_that_carries_at_sixty_is_a_clock(read):
    recording = read(log("Time", lambda t: f"{t:%H%M%S}", start=START.replace(hour=14)))
    assert recording.trace["time_s"] == pytest.approx(np.arange(130))
    assert recording.clock(30) == "15:00:00.00"


def test_a_count_with_a_unit_is_never_taken_for_one(read):
    recording = read(log("Time (s)", lambda t: f"{t:%H%M%S}", start=START.replace(hour=14, minute=0)))
    assert recording.gaps.sum() == 2


@pytest.mark.parametrize("period", [60, 1000])
def test_minutes_and_seconds_run_past_the_hour(read, period):
    def cell(moment):
        minutes, seconds = divmod(3570 + (moment - START).seconds, 60)
        return f"{minutes % period:02}:{seconds:02}"

    assert read(log("Elapsed (mm:ss)", cell)).trace["time_s"] == pytest.approx(np.arange(130))


def test_one_time_in_three_units_is_not_joined(read):
    def cell(moment):
        seconds = (moment - START).total_seconds()
        return f"{seconds / 3600:.6f},{seconds / 60:.4f},{seconds}"

    content = log("h,min,s", cell, 0.25)
    with pytest.raises(InputError, match="could both be the time"):
        read(content)
    assert read(content, "time=s").trace["time_s"] == pytest.approx(np.arange(130) * 0.25)


@pytest.mark.parametrize("form", ["%M:%S", "01:%H:%M:%S"])
def test_a_form_that_could_mean_two_things_is_refused(read, form):
    with pytest.raises(InputError, match="is not a clock time"):
        read(log("Time", lambda t: t.strftime(form)))
