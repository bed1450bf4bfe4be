"""Loggers' own layouts. Each holds 900 and 480 kPa for 4 s, which is past a GPV-10's limit of 450 kPa."""

import shlex
from datetime import datetime, time, timedelta

import numpy as np
import pytest
from openpyxl import Workbook

from foamsim.files.errors import InputError

SECONDS = range(5)
LOST = "CAVITATION_LOST"


def log(head, row, count=5):
    """`row` is formatted with its number, from 0."""
    return head + "".join(row.format(n) + "\n" for n in range(count))


def rows(head, row_of, numbers=SECONDS):
    return head + "".join(row_of(n) + "\n" for n in numbers)


TOA5 = log(
    '"TOA5","Rig","CR1000X","1234","CR1000X.Std.05","CPU:rig.CR1X","5678","Fast"\n'
    '"TIMESTAMP","RECORD","Inlet_Avg","Back_Avg"\n"TS","RN","kPa","kPa"\n"","","Avg","Avg"\n',
    '"2025-05-06 14:20:0{0}",{0},900,480',
)
LABVIEW_HEAD = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t,\nDate\t2025/05/06\n"
    "Time\t14:20:00,123\n***End_of_Header***\t\n\t\nChannels\t2\t\t\nSamples\t5\t5\t\n"
    "Date\t2025/05/06\t2025/05/06\t\nY_Unit_Label\tbar\tbar\t\nX_Dimension\tTime\tTime\t\n"
    "X0\t0,0000000E+0\t0,0000000E+0\t\nDelta_X\t1,000000\t1,000000\t\n***End_of_Header***\t\t\t\n"
    "X_Value\tInlet\tBack\tComment\n"
)
GRAPHTEC = rows(
    "Vendor,GRAPHTEC Corporation\nModel,GL240\nSampling interval,500ms\nAMP settings\n"
    'CH,Signal name,Input,Range,Filter,Span\nCH1,"Inlet",DC,5V,Off,1600,0,[kPa]\n'
    'CH2,"Back",DC,5V,Off,1600,0,[kPa]\nData\nNumber,Date&Time,ms,CH1,CH2,Alarm1-10,AlarmOut\n'
    "NO.,Time,ms,kPa,kPa,A1234567890,A1234\n",
    lambda n: f"{n + 1},2025/05/06 14:20:0{n // 2},{n % 2 * 500},+900.0,+ 480.0,LLLLLLLLLL,LLLL",
    range(9),
)
BARE_GRAPHTEC = GRAPHTEC.replace('"Inlet"', '"CH 1"').replace('"Back"', '"CH 2"')
LONG = "entity_id,state,last_changed\n" + "".join(
    log("", f"sensor.{name},{value},2025-05-06T14:20:0{{}}Z")
    for name, value in (("inlet", 900), ("back", 480))
)
NO_HEADER = rows("", lambda n: f"{1000 * n},900,480,10")
LAYOUTS = {
    "campbell": TOA5,
    "labview": log(LABVIEW_HEAD, "{},000000\t9,000000\t4,800000"),
    "labview with no times": log(LABVIEW_HEAD, "\t9,000000\t4,800000"),
    "labview in segments": log(LABVIEW_HEAD, "\t9,0\t4,8", 3)
    + log(LABVIEW_HEAD.split("\t\n\t\n")[1], "\t9,0\t4,8", 2),
    "merged heading": log("Time (s),Pressure (bar abs),\n,Inlet,Back\n", "{},10.01325,5.81325"),
    "unit columns": log("Time (s),Inlet,Unit,Back,Unit\n", "{},9,bar,480,kPa"),
    "terminal": log(
        "[Tue Mar 05 14:04:59.900 2024] inlet_bar,back_bar\n", "[Tue Mar 05 14:05:0{}.000 2024] 9,4.8"
    ),
    "a line for each": log("", "14:05:0{0}.000 -> Inlet: 9 bar\n14:05:0{0}.004 -> Back: 4.8 bar"),
    "influx": log(
        ",result,table,_time,_value,_field\n",
        ",,0,2024-03-05T14:05:0{0}Z,900,inlet_kpa\n,,1,2024-03-05T14:05:0{0}Z,480,back_kpa",
    ),
    "chinese": log("时间（秒）;入口压力（bar）;背压（bar）\n", "{};9,0;4,8").encode("gbk"),
    "hobo": log(
        '"Plot Title: Tank 4"\n"#","Date Time, GMT-05:00","Inlet, psi (LGR S/N: 10, SEN S/N: 20)",'
        '"Back, psi (LGR S/N: 10, SEN S/N: 21)","Stopped (LGR S/N: 10)"\n',
        "{0},05/06/25 02:20:0{0} PM,130.534,69.6181,",
    )
    + "5,05/06/25 02:20:09 PM,,,Logged\n",
    "graphtec": GRAPHTEC,
    "graphtec with no signal names": (BARE_GRAPHTEC, "p_water=CH1", "p_out=CH2"),
    "yokogawa": log(
        "Model,GX10\nCh,0001,0002\nTag,Inlet,Back\nUnit,bar,bar\nSampling Data\n",
        "2025/05/06 14:20:0{},9,4.8",
    ),
    "serial monitor": "14:19:59.500 -> booting\n14:19:59.900 -> time_ms,p_water_kpa,p_out_kpa\n"
    + rows("", lambda n: f"14:20:0{n}.010 -> {1000 * n},900,480"),
    "serial monitor with names": log("", "[14:20:0{}.010] inlet: 900 kPa, back: 4.8 bar"),
    "no header": (NO_HEADER, "time_ms=1", "p_water_kpa=2", "p_out_kpa=3"),
    "commas in the names": log("Time, s;Inlet, bar;Back, bar\n", "{};9,0;4,8"),
    "settings above": log(
        "Rate,1\nChannels,2\nGain,1,1\n\nElapsed (s),Inlet (kPa),Outlet (kPa)\n", "{},900,480"
    ),
    "spaces": log("time (s)   inlet (bar)   back (bar)\n", "   {}.0    9.00    4.80"),
    "long": (LONG, "p_water_kpa=sensor.inlet", "p_out_kpa=back"),
    "long with units": log(
        "Time (s),Tag,Value,Unit\n", "{0},Inlet,9,bar\n{0},Back,480,kPa\n{0},Temp,20,degC"
    ),
    "a time for each sensor": log("Time (s),Inlet (kPa),Time (s),Back (kPa)\n", "{0},900,{0}.004,480"),
    "staggered": log("time_s,p_water_kpa,p_out_kpa\n", "{0},900,\n{0}.004,,480"),
    "day numbers": rows("Time,Inlet (kPa),Back (kPa)\n", lambda n: f"{45783.5 + n / 86400:.9f},900,480"),
    "russian": log("Время, с;Давление на входе, МПа;Противодавление, кгс/см2\n", "{};0,9;4,8946").encode(
        "cp1251"
    ),
    "japanese": (
        log("時間(秒),入口圧力(kPa),背圧(kPa)\n", "{},900,480").encode("shift_jis"),
        *("time=1", "p_water=入口圧力", "p_out=背圧"),
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_its_pressures_and_the_loss(foamctl, saved, read, layout):
    content, *mapped = LAYOUTS[layout] if isinstance(LAYOUTS[layout], tuple) else (LAYOUTS[layout],)
    trace = read(content, *mapped).trace
    assert trace["p_water_kpa"] == pytest.approx(900, abs=0.01)
    assert trace["p_out_kpa"] == pytest.approx(480, abs=0.01)
    assert np.ptp(trace["time_s"]) == pytest.approx(4, abs=0.005)

    options = [f"--column={each}" for each in mapped]
    result = foamctl("replay", saved(content), "--unit", "gpv-10", "--json", *options).json
    assert result["events"][0]["alarm"] == LOST and result["events"][0]["time_s"] < 2
    lines_of_words = {"labview in segments": 8, "yokogawa": 1}.get(layout, 0)  # under the header
    assert (result["missing"], result["status_lines"]) == ([], lines_of_words)


@pytest.mark.parametrize(("content", "unit"), [(BARE_GRAPHTEC, ""), (LONG, "kpa")])
def test_the_line_that_is_advised_can_be_pasted(foamctl, saved, content, unit):
    command = ("replay", saved(content), "--unit", "gpv-10", "--json")
    advice = foamctl(*command).refusal.partition("add: ")[2]
    assert ("UNIT" in advice) == bool(unit)
    result = foamctl(*command, *shlex.split(advice.replace("UNIT", unit))).json
    assert result["events"][0]["alarm"] == LOST


def test_all_that_is_missing_is_listed_at_once_and_no_unit_is_made_up(read):
    with pytest.raises(InputError) as refused:
        read(NO_HEADER)
    told = str(refused.value)
    assert all(
        words in told for words in ("the time", "inlet pressure", "back pressure", "starts with '480'")
    )
    assert "kpa" not in told.lower()


def test_the_columns_and_clock_times_are_told(foamctl, saved, tmp_path):
    command = ("replay", saved(TOA5), "--unit", "gpv-10")
    result = foamctl(*command, "--json").json
    assert result["columns"]["p_out"] == {
        "column": 4,
        "header": "Back_Avg (kPa)",
        "unit": "kPa",
        "absolute": False,
    }
    assert result["start_clock"] == "2025-05-06 14:20:00.00" and "flow" in result["not_judged"]
    event = result["events"][0]
    assert event["clock"] == f"2025-05-06 14:20:0{event['time_s']:.2f}"
    told = foamctl(*command, "--report", tmp_path / "report.html").out
    for text in (told, (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert event["clock"] in text and "Back pressure: column 4" in text and "Not judged: flow" in text


def test_a_day_number_gives_its_date(read):
    assert read(LAYOUTS["day numbers"]).clock(1) == "2025-05-06 12:00:01.00"


@pytest.mark.parametrize("mark", ["OVER", "+++++++", "-------", "inf", "-INF", "BURNOUT", "9.9E+37", "1e999"])
def test_a_mark_is_missing_data(foamctl, saved, mark):
    content = rows(
        "time_s,p_water_kpa,p_out_kpa\n", lambda n: f"{n},900,{mark if n in (4, 5) else 300}", range(9)
    )
    result = foamctl("replay", saved(content), "--unit", "gpv-10", "--json").json
    assert result["marks"] == {"p_out_kpa": {mark: 2}}
    assert result["missing"] == [{"from_s": 3, "to_s": 6, "cause": "marked", "column": "p_out_kpa"}]
    assert {event["alarm"] for event in result["events"]} == {"SENSOR_P_OUT"}


def test_a_historians_bad_value_is_missing_data(read):
    content = rows(
        "Time (s),Inlet (bar),Back (bar),Back Quality\n", lambda n: f"{n},9,3,{'Bad' if n == 2 else 'Good'}"
    )
    trace = read(content).trace
    np.testing.assert_equal((trace["p_water_kpa"][2], trace["p_out_kpa"][2]), (900, np.nan))


def test_a_blank_between_spaces_does_not_move_the_next_column_in(read):
    content = rows(
        "Time(s) Inlet(kPa) Back(kPa) Temp(C)\n", lambda n: f"{n} 900 {'' if n == 2 else 300} 21.5"
    )
    assert np.nanmin(read(content).trace["p_out_kpa"]) == 300


def test_a_heading_that_says_absolute_is_not_passed_over(read):
    content = log("# All pressures are absolute\nTime (s),Inlet (bar),Back (bar)\n", "{},10,5")
    assert "taken as gauge" in read(content).notes[0]
    assert read(content, "p_out_abs=3").trace["p_out_kpa"] == pytest.approx(500 - 101.325)


def test_a_header_with_only_a_range_may_hold_the_signal(read):
    content = log("Time (s),Inlet (bar),Back 0-16 bar\n", "{},9,8.8")
    assert "add --column p_out_mA=3" in read(content).notes[0]
    told = read(content, "p_out_mA=3")
    assert told.trace["p_out_kpa"] == pytest.approx((8.8 - 4) / 16 * 1600) and not told.notes
    assert not read(content.replace("8.8", "3.0")).notes  # under any live loop's current


@pytest.mark.parametrize(("unit", "is_air"), [("Nl/min", 1), ("Nm3/h", 1), ("scfm", 1), ("l/min", 0)])
def test_a_flow_in_a_unit_for_air_is_pointed_out(read, unit, is_air):
    notes = read(log(f"Time (s),Inlet (bar),Back (bar),Flow ({unit})\n", "{},9,3,30")).notes
    assert sum("a unit for air" in note for note in notes) == is_air


def test_status_lines_are_counted(read):
    content = log("time_s,p_water_kpa,p_out_kpa\n", "{},900,300").replace(
        "\n2,", "\nLow battery\n1.5,SD card full\n2,"
    )
    recording = read(content)
    assert (recording.rows, recording.status_lines) == (5, 2)
    assert "2, the first on line 4" in recording.notes[0]


def test_a_units_own_alarms_are_shown(foamctl, saved):
    content = rows(
        "time_s,p_water_kpa,p_air_kpa,p_out_kpa,flow_lps,mode,alarms,trace_format\n",
        lambda n: f"{n},700,717,500,2,foam,{'DOSING_LIMIT' * (n >= 2)},1",
    )
    command = ("replay", saved(content), "--unit", "cafs-portable")
    result, told = foamctl(*command, "--json").json, foamctl(*command).out
    assert result["recorded_events"] == [{"time_s": 2, "alarm": "DOSING_LIMIT", "active": True}]
    assert "DOSING_LIMIT once, at 2.00 s. Dosing was not judged again" in told
    assert "No alarm was raised" not in told


@pytest.fixture
def workbook(tmp_path):
    def save(stamp=lambda n: datetime(2025, 5, 6, 14, 20) + timedelta(seconds=n), **backs):
        book = Workbook()
        book.active.append(["Notes on the test"])
        for name, back in backs.items():
            page = book.create_sheet(name)
            for row in (["Tank 4"], [], [None, "Time", "Inlet (bar)", "Back (bar)"]):
                page.append(row)
            for n in SECONDS:
                page.append([None, stamp(n), 9, back])
        book.save(tmp_path / "log.xlsx")
        return "replay", tmp_path / "log.xlsx", "--unit", "gpv-10", "--json"

    return save


@pytest.mark.parametrize("stamps", [{}, {"stamp": lambda n: time(14, 20, n)}])
def test_a_workbook_with_one_table_needs_no_sheet(foamctl, workbook, stamps):
    result = foamctl(*workbook(Data=4.875, **stamps)).json
    assert result["events"][0]["alarm"] == LOST
    assert result["start_clock"].endswith("14:20:00.00") and result["duration_s"] == 4


def test_one_of_several_sheets_is_chosen_by_name_or_number(foamctl, workbook):
    command = workbook(Sound=3, Lost=4.8)
    assert "'Sound', 'Lost' with --sheet" in foamctl(*command).refusal
    assert foamctl(*command, "--sheet", "sound").json["events"] == []
    assert foamctl(*command, "--sheet", "3").json["events"][0]["alarm"] == LOST
    assert "did you mean 'Lost'" in foamctl(*command, "--sheet", "Lots").refusal
