"""One recording, saved in many ways, reads the same; a doubtful one is refused with its cause."""

import codecs
from math import nan

import numpy as np
import pytest

from foamctl.replay.reading import sheet
from foamctl.replay.recording import read_recording
from foamsim import load_profile
from foamsim.files.errors import InputError

HEADER = "time_s,p_water_kpa,p_out_kpa,flow_lps"
BODY = "0,900,-3.5,10\n0.5,1033.5,,10.25\n1,1200,300,9\n"
PLAIN = f"{HEADER}\n{BODY}"
EXPECTED = {
    "time_s": [0, 0.5, 1],
    "p_water_kpa": [900, 1033.5, 1200],
    "p_out_kpa": [-3.5, nan, 300],
    "flow_lps": [10, 10.25, 9],
}
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")
PSI_KPA, GPM_LPS = 6.894757293, 3.785411784 / 60


def timed(*times, header="time"):
    rows = [
        f"{time};{line.partition(';')[2]}"
        for time, line in zip([header, *times], EUROPEAN.split(), strict=True)
    ]
    return "\n".join(rows)


SAME = {
    "plain": PLAIN,
    "bom": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + PLAIN.encode("utf-16-be"),
    "utf-16 unmarked": PLAIN.encode("utf-16-le"),
    "code page": f"Prüfung bei 20 °C\n{EUROPEAN}".encode("cp1252"),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "decimal commas": EUROPEAN,
    "quoted decimal commas": "\n".join('"' + row.replace(";", '","') + '"' for row in EUROPEAN.split()),
    "thousands points": EUROPEAN.replace("1033", "1.033").replace("1200", "1.200"),
    "thousands commas": PLAIN.replace("1033.5", '"1,033.5"').replace("1200", '"1,200"'),
    "thousands spaces": EUROPEAN.replace("1200", "1\N{NO-BREAK SPACE}200"),
    "title": f'sep=,\nTank 4: time, flow, "pressure\n,,,\n\n{PLAIN}',
    "blank rows": PLAIN.replace("\n", "\n\n,,,\n"),
    "comments": f"# {HEADER}\n# pump started\n{BODY}",
    "header again": PLAIN.replace("\n1,", f"\n{HEADER}\n1,"),
    "footer": PLAIN + "End of log\n",
    "padded by a power cut": PLAIN + "\0" * 300,
    "letter case and spaces": f"TIME [s] , P Water (kPa), P_Out KPA, Flow (L/s)\n{BODY}",
    "extra columns": "n,p_out_max_kpa,"
    + HEADER
    + ",note\n"
    + "".join(f'1,9,{r},"a, b"\n' for r in BODY.split()),
    "row of units": f"Time,P_water,P_out,Flow\ns,kPa,[kPa],l/s\n{BODY}",
    "units twice": f"{HEADER}\ns,kPa,-,l/s\n{BODY}",
    "units in cells": PLAIN.replace("900", "900 kPa"),
    "words for empty": PLAIN.replace(",,", ",#N/A,"),
    "minus sign": PLAIN.replace("-", "\N{MINUS SIGN}"),
    "newest first": "\n".join([HEADER, *reversed(BODY.split())]),
    "milliseconds": timed(0, 500, 1000, header="time_ms"),
    "unix time": timed(1700000000, 1700000000.5, 1700000001, header="timestamp"),
    "clock over midnight": timed("23:59:59,5", "00:00:00", "00:00:00,5"),
    "clock over noon": timed("11:59:59.5 AM", "12:00:00 PM", "12:00:00.5 PM"),
    "not padded": timed("2024/3/5 9:4:59.5", "2024/3/5 9:5:0", "2024/3/5 9:5:0.5"),
    "compact": timed("20240305115959.5", "20240305120000", "20240305120000.5"),
    "points and a zone's name": timed(
        "5.3.2024 11.59.59.5 EET", "5.3.2024 12.00.00 EET", "5.3.2024 12.00.00.5 EET"
    ),
    "minutes and seconds": timed("59:59.5", "00:00.0", "00:00.5"),
    "iso": timed("2024-12-31T23:59:59.5Z", "2025-01-01T00:00:00Z", "2025-01-01T00:00:00.5Z"),
    "summer time": timed(
        "2024-03-31T01:59:59.5+01:00", "2024-03-31T03:00:00+02:00", "2024-03-31T03:00:00.5+02:00"
    ),
    "day first": timed("01/02/2024 23:59:59.5", "02/02/2024 00:00:00", "02/02/2024 00:00:00.5"),
    "month first": timed("01/02/2024 23:59:59.5", "01/03/2024 00:00:00", "01/03/2024 00:00:00.5"),
    "date column": timed("1.2.24;23:59:59.5", "2.2.24;0:00:00", "2.2.24;0:00:00.5", header="Date;Time"),
}


@pytest.mark.parametrize("form", SAME)
def test_reads_the_same(read, form):
    np.testing.assert_equal(read(SAME[form]).trace, {k: np.array(v) for k, v in EXPECTED.items()})


@pytest.mark.parametrize(
    ("header", "mapped", "factors"),
    [
        ("time_s,p_water_bar,P_out (psi),flow_gpm", [], (100, PSI_KPA, GPM_LPS)),
        ('"Time, s","p_water, MPa",p_out [mbar],flow_l_min', [], (1000, 0.1, 1 / 60)),
        (
            "t,PT1,PT2 (psi),Q m³/h",
            ["time_s=t", "p_water_bar=pt1", "p_out=PT2", "flow=4"],
            (100, PSI_KPA, 1 / 3.6),
        ),
        ("time_s,Вход,Выход,flow_lps", ["Вход=p_water_kpa", "p_out_bar=выход"], (1, 100, 1)),
    ],
)
def test_converts_units_and_maps_names(read, header, mapped, factors):
    trace = read(f"{header}\n{BODY}".encode("utf-8" if "³" in header else "cp1251"), *mapped).trace
    for name, factor in zip(list(EXPECTED)[1:], factors, strict=True):
        np.testing.assert_allclose(trace[name], np.multiply(EXPECTED[name], factor), rtol=1e-8)


def test_three_decimals_are_decimals_when_another_cell_shows_the_mark(read):
    trace = read("time_s;p_water_bar;p_out_bar\n0,000;9,000;3,125\n0,100;9,000;3,125\n").trace
    assert trace["p_out_kpa"] == pytest.approx([312.5, 312.5])


def test_three_decimals_throughout_are_decimals_between_semicolons(read):
    content = "time_s;p_water_bar;p_out_bar\n0;9,000;3,125\n1;9,000;3,125\n"
    assert read(content).trace["p_out_kpa"] == pytest.approx([312.5, 312.5])
    with pytest.raises(InputError, match="ambiguous"):
        read(content.replace(";", "\t"))


def test_a_row_cut_short_by_a_power_cut_gives_no_half_number(read):
    assert read(PLAIN + "1.5,900,3").trace["p_out_kpa"][-1] == 300


@pytest.mark.parametrize(
    ("content", "mapped", "cause"),
    [
        ("", [], "empty"),
        (HEADER, [], "no rows"),
        (b"PK\x03\x04" + bytes(50), [], "workbook"),
        (PLAIN.replace("p_out_kpa", "PT2"), [], "no column is known to hold the back pressure.*'PT2'"),
        (PLAIN.replace("p_out_kpa", "p_out"), [], "'p_out' does not show its unit.*p_out_UNIT=3$"),
        (PLAIN.replace("time_s", "Time"), [], "'Time' does not show its unit.*time_UNIT=1$"),
        (PLAIN.replace("flow_lps", "p_out_bar"), [], "could both be the back pressure"),
        (PLAIN.replace("1200", "12OO"), [], "line 4: 'p_water_kpa': '12OO' is not a number"),
        (PLAIN.replace(".", ","), [], "line 2.*decimal commas"),
        (PLAIN.replace("900", '"900'), [], "line 2.*not a number"),
        ("time_s;p_water_kpa;p_out_kpa\n0;950;300\n1;1,033;300\n", [], "line 3.*ambiguous: 1.033 or 1033"),
        (timed(0, 1, 0.5, header="time_s"), [], "line 4: time goes back"),
        (timed(0, 100, 200, header="time_s"), [], "100 s apart.*one row in 10 s"),
        (timed("10:00:00", "10:00:00", "10:00:01"), [], "repeat the time"),
        (timed("10:00", "10:01", "10:02"), [], "line 2.*with seconds"),
        (timed("01/02/2024 10:00:00", "01/02/2024 10:00:01", "02/03/2024 9:00:00"), [], "line 4.*ambiguous"),
        ("when,inlet,trace_format\n0,900,2\n", [], "trace_format 2 needs a newer foamctl"),
        (
            f"{PLAIN}time_s,p_water_kpa,p_out_psi,flow_lps\n2,900,70,9\n",
            [],
            "line 5: a new header has 'p_out_psi'",
        ),
        (f"{PLAIN}time_s,p_out_kpa,p_water_kpa,flow_lps\n2,300,900,9\n", [], "line 5: a new header"),
        ("t (s),Inlet,Unit,Back,Unit\n0,9,bar,3,bar\n1,9,bar,70,psi\n", [], "line 3.*not in bar"),
        (PLAIN, ["p_out"], "NAME=HEADER"),
        (PLAIN, ["p_uot_kpa=x"], "did you mean 'p_out_kpa'"),
        (PLAIN, ["p_out_kpa=PT9"], "unknown column 'PT9'"),
        (PLAIN, ["p_out_bar=3"], "says bar but the header 'p_out_kpa' says kPa"),
    ],
)
def test_refusals_name_the_cause(read, content, mapped, cause):
    with pytest.raises(InputError, match=cause):
        read(content, *mapped)


def test_a_cafs_needs_its_air_pressure(read):
    with pytest.raises(InputError, match="no column is known to hold the air pressure"):
        read(PLAIN, unit="cafs-portable")


def test_size_limits(read, tmp_path):
    with pytest.raises(InputError, match="limit of 4000000 lines"):
        read(PLAIN + "\n" * sheet.LIMIT_LINES)
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(sheet.LIMIT_BYTES + 1)
    with pytest.raises(InputError, match="limit of 250 MB"):
        read_recording(tmp_path / "big.csv", load_profile("gpv-10"))
