"""No text gives a traceback, and a number or a time reads back as it was written."""

from contextlib import suppress
from datetime import datetime, timedelta

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from foamctl.replay.reading.clock import ClockColumn
from foamctl.replay.reading.numbers import NumberColumn
from foamsim.files.errors import InputError

PIECES = [
    *"0123456789.,:-+/ eETZ'\"%²¾٣",
    "12",
    "59",
    "999",
    "2025",
    "PM",
    "May",
    "kPa",
    "OVER",
    "inf",
    "e308",
]
CELLS = st.one_of(st.text(max_size=12), st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
SOUND = ["Time (s)", "Inlet (bar)", "Back (bar)", "0", "1", "2.5", "9", "14:20:01", "2025-05-06 14:20:02", ""]


@given(st.lists(CELLS, min_size=1, max_size=4))
def test_any_cells_are_numbers_or_times_or_are_refused(cells):
    cells = [cell.strip() for cell in cells]
    for column, finish in ((NumberColumn("kPa"), (set(), ",")), (ClockColumn(), ())):
        with suppress(InputError):
            for cell in cells:
                column.add(cell)
            assert len(column.values(*finish)) == len(cells)


@given(st.floats(-1e7, 1e7), st.sampled_from(["", ",", ".", " ", "'"]))
def test_a_number_reads_back(value, group):
    column = NumberColumn()
    column.add(f"{value:,.2f}".translate(str.maketrans({",": group, ".": "," if group == "." else "."})))
    assert column.values(set(), ";")[0] == pytest.approx(value, abs=0.00501)


@given(
    st.datetimes(datetime(2001, 1, 1), datetime(2060, 1, 1)),
    st.floats(0, 50),
    st.sampled_from(
        ["%Y-%m-%dT%H:%M:%S.%fZ", "%d.%m.%Y %H:%M:%S,%f", "%m/%d/%y %I:%M:%S.%f %p", "%H:%M:%S.%f"]
    ),
    st.booleans(),
)
def test_a_time_reads_back(start, later_s, form, at_midnight):
    start = start.replace(hour=23, minute=59) if at_midnight else start
    column = ClockColumn()
    for moment in (start, start + timedelta(seconds=later_s)):
        column.add(moment.strftime(form))
    assert column.values() == pytest.approx([0, later_s], abs=1e-5)


@settings(suppress_health_check=list(HealthCheck))
@given(
    st.lists(st.lists(st.one_of(st.sampled_from(SOUND), CELLS), max_size=4), max_size=6),
    st.sampled_from(",;\t "),
    st.booleans(),
)
def test_any_file_is_read_or_refused(read, rows, separator, is_sound):
    sound = [SOUND[:3], ["0", "9", "3"], ["1", "9", "3"]] * is_sound
    with suppress(InputError):
        assert read("\n".join(map(separator.join, sound + rows))).rows >= 2
