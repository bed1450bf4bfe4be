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
    "YYYY,MM,DD,hh,mm,ss": (lambda t: f"{t:%Y,%m,%d,%H,%M,%S}", 1),
    "Hour,Minute,Second,Day,Month,Year": (lambda t: f"{t:%H,%M,%S,%d,%m,%Y}", 1),
    "年,月,日,時,分,秒": (lambda t: f"{t:%Y,%m,%d,%H,%M,%S}", 1),
    "Year,DOY,HHMM,Seconds": (lambda t: f"{t:%Y,%j},{100 * t.hour + t.minute},{t.second}", 1),
    "Date,Time,Second": (lambda t: f"{t:%Y-%m-%d,%H:%M,%S}", 1),
    "Date,Time,AM/PM": (lambda t: f"{t:%Y-%m-%d,%I:%M:%S,%p}", 1),
    "Hour,Minute,Second,AM/PM": (lambda t: f"{t:%I,%M,%S,%p}", 1),
    "Timestamp": (lambda t: f"{unpadded(t, ':')}.{t.microsecond // 1000}", 0.05),
    "TIMESTAMP": (lambda t: f"{t:%H:%M:%S.%f}".rstrip("0").rstrip("."), 0.125),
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


@pytest.mark.parametrize(
    ("header", "form", "step_s"),
    [
        ("Elapsed (mm:ss:cc)", lambda t: f"{t:%M:%S:%f}"[:8], 0.7),
        ("Elapsed (mm:ss:ms)", lambda t: f"{t:%M:%S}:{t.microsecond // 1000}", 0.55),
        ("Elapsed (mm:ss:ff)", lambda t: f"{t:%M:%S}:{t.microsecond // 40_000:02}", 0.2),
        ("Elapsed (mm:ss.f)", lambda t: f"{t:%M:%S.%f}"[:7], 0.7),
        ("Time (min.sec)", lambda t: f"{t.minute + t.second / 100:g}", 1),
        ("Time (mmss)", lambda t: 100 * t.minute + t.second, 1),
        ("Minute,Second,ms", lambda t: f"{t.minute},{t.second},{t.microsecond // 1000}", 0.75),
    ],
)
def test_a_stopwatch_is_read_as_its_header_says(read, header, form, step_s):
    recording = read(log(header, form, step_s, datetime(2025, 1, 1)))
    assert recording.trace["time_s"] == pytest.approx(np.arange(130) * step_s)


def test_a_file_is_refused_if_many_of_its_times_are_not_understood(read):
    with pytest.raises(InputError, match="'00:00:60' is not a clock time"):
        read(log("Time", lambda t: f"{t:%M:%S:%f}"[:8], 0.1, datetime(2025, 1, 1)))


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
