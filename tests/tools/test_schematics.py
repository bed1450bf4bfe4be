"""The drawings against the pin maps, and their component values against physics."""

import dataclasses
import itertools
import math
import re
import sys
from xml.etree import ElementTree

import pytest

from support.checkout import ROOT

sys.path.append(str(ROOT / "tools"))

import make_schematics
from schematics import values
from schematics.board_sheet import board_sheet
from schematics.inputs import voltage_input
from schematics.signals import GOES_TO, THROTTLE

from foamsim.image.pin_map import CONTACT_PINS, PINS, load_pin_map
from foamsim.plant import heartbeat
from foamsim.plant.world import Deviations

BOARDS = make_schematics.BOARDS
NAMES = sorted(path.stem for path in BOARDS.glob("*.toml"))
SHUNTS = sorted({load_pin_map(name).shunt_ohms for name in NAMES})


def labels(svg):
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return [(float(text.get("x")), float(text.get("y")), text.text) for text in texts]


def beside(drawn, signal):
    """The labels on the wire of an input, which comes into the module from the left."""
    ((x, y),) = [(x, y) for x, y, words in drawn if words == signal]
    return [words for left, height, words in drawn if left <= x and -45 < height - y < 15]


def edited(tmp_path, name, **pins):
    """A shipped map with some pins moved, and those given as None left out."""
    board = load_pin_map(name)
    lines = [f"{pin} = {gpio}" for pin, gpio in {**board.pins, **pins}.items() if gpio is not None]
    path = tmp_path / "R&D rig.toml"
    head = f'format = 1\nchip = "{board.chip.name}"\nshunt_ohms = {board.shunt_ohms}\n[pins]\n'
    path.write_text(head + "\n".join(lines))
    return str(path)


def test_the_drawings_and_pin_tables_are_current():
    files = make_schematics.generated()
    stale = [path.name for path, text in files.items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run make generate"
    pages = "".join(path.read_text(encoding="utf-8") for path in BOARDS.glob("*.md"))
    assert [path for path in BOARDS.glob("images/*") if path not in files or path.name not in pages] == []


@pytest.mark.parametrize("name", NAMES)
def test_each_wiring_page_shows_its_pin_map(name):
    page = (BOARDS / f"{name.removesuffix('-recommended')}.md").read_text(encoding="utf-8")
    header, _, *rows = [line.split(" | ") for line in page.splitlines() if line.startswith("| ")]
    column = header.index(f"GPIO in `{name}`")
    shown = {row[0].strip("|` "): int(row[column].split()[0]) for row in rows if row[column] != "none"}
    assert shown == load_pin_map(name).pins


def test_every_signal_has_a_description():
    assert set(GOES_TO | THROTTLE) == set(PINS)


def test_the_picos_header_numbers():
    drawn = labels((BOARDS / "images/pico.svg").read_text(encoding="utf-8"))
    for signal, gpio, place in (("flow", 9, 12), ("confirm", 20, 26), ("p_water", 26, 31), ("p_out", 28, 34)):
        assert {f"GP{gpio}", str(place)} <= set(beside(drawn, signal))


@pytest.mark.parametrize(
    ("name", "moved"), [*((name, {}) for name in NAMES), ("esp32", {"flow": 12, "confirm": 16})]
)
def test_each_input_is_drawn_with_the_parts_that_its_pin_needs(tmp_path, name, moved):
    """From the ESP32's data sheet: 2 and 12 strap low, and 34 to 39 have no pull-up."""
    board = load_pin_map(edited(tmp_path, name, **moved))
    low, bare = ({2, 12}, {34, 35, 36, 39}) if board.chip.name == "esp32" else (set(), set())
    assert (board.chip.low_at_reset, board.chip.without_pull_up) == (low, bare)
    drawn = labels(board_sheet(board))
    for signal in (*CONTACT_PINS, "flow", "concentrate"):
        gpio = board.pins[signal]
        parts = sorted(words for words in beside(drawn, signal) if re.fullmatch(r"[\d.]+ .?[ΩF]", words))
        if signal not in CONTACT_PINS:
            assert parts == ([] if gpio in low else ["4.7 kΩ"]), signal
        elif gpio in low:
            assert parts == ["1 kΩ"], signal
        else:
            assert parts == ["1 kΩ", *["10 kΩ"] * (gpio in bare), "100 nF"], signal


@pytest.mark.parametrize(
    ("name", "kept", "absent"),
    [
        ("pico", ("p_water", "p_out"), "ADS1115|A0|Air|Compressor|Display|Dosing|Heartbeat"),
        ("esp32-recommended", ("adc_sda", "adc_scl"), "p_water|Air|Compressor|Display|Dosing|Heartbeat"),
    ],
)
def test_a_map_that_leaves_parts_out_draws(tmp_path, name, kept, absent):
    kept = {"horn", "lamp", "flow", "selector_a", "selector_b", "selector_c", "acknowledge", *kept}
    make_schematics.main([edited(tmp_path, name, **dict.fromkeys(set(PINS) - kept)), str(tmp_path / "a.svg")])
    shown = {words for _, _, words in labels((tmp_path / "a.svg").read_text(encoding="utf-8"))}
    assert shown & set(PINS) == kept
    assert {"Water or inlet pressure", "Back pressure"} <= shown
    assert not re.search(absent, " ".join(shown))


def test_a_bad_map_is_refused_with_its_cause(tmp_path, capsys):
    with pytest.raises(SystemExit):
        make_schematics.main([edited(tmp_path, "pico", lamp=7), str(tmp_path / "a.svg")])
    assert "is already horn" in capsys.readouterr().err
    assert not (tmp_path / "a.svg").exists()


def leakage_kpa(amps, series_ohms, shunt_ohms):
    """On a 1.6 MPa sensor, whose range is 16 mA through the shunt."""
    return amps * (series_ohms + shunt_ohms) / (0.016 * shunt_ohms) * 1600


@pytest.mark.parametrize("shunt", SHUNTS)
def test_the_clamps_leakage_does_not_show(shunt):
    """The two diodes leak in opposite directions, so one alone is the worst case."""
    assert leakage_kpa(values.CLAMP_LEAKAGE_AMPS, values.FIRST_OHMS, shunt) < 0.5
    assert leakage_kpa(1e-6, values.FIRST_OHMS + values.SECOND_OHMS, shunt) > 7  # a Schottky at the pin


def filter_gain(hertz, first_ohms, first_farads, branches):
    s = 2j * math.pi * hertz
    second = 1 + s * values.SECOND_OHMS * values.SECOND_FARADS
    admittance = s * first_farads + branches * s * values.SECOND_FARADS / second
    return abs(1 / (1 + first_ohms * admittance) / second)


def divider(shunt):
    """Its ratio, and the resistance that the filter and the clamp see."""
    upper, lower = values.DIVIDERS[shunt]
    return lower / (upper + lower), upper * lower / (upper + lower)


@pytest.mark.parametrize("signal", ["current", "voltage"])
@pytest.mark.parametrize(("shunt", "branches"), list(itertools.product(SHUNTS, (1, 2))))
def test_the_filter_leaves_under_a_fortieth_of_ripple_at_the_sampling_rate(shunt, branches, signal):
    if signal == "current":
        first = (shunt + values.FIRST_OHMS, values.FIRST_FARADS)
    else:
        first = (divider(shunt)[1], values.DIVIDER_FARADS)
    assert math.prod(first) == pytest.approx(0.01, rel=0.16)
    assert filter_gain(100, *first, branches) < 1 / 40
    assert filter_gain(1, *first, branches) > 0.99
    simulated = 1 / (1 + (2 * math.pi * 100 * Deviations().input_filter) ** 2)
    assert filter_gain(100, *first, branches) == pytest.approx(simulated, rel=0.15)


@pytest.mark.parametrize("name", NAMES)
def test_the_drawn_divider_makes_5_5_volts_read_as_22_milliamps(name):
    board = load_pin_map(name)
    pair = r"R1 is ([\d.]+) kΩ and R2 is ([\d.]+) kΩ"
    (drawn,) = re.findall(pair, board_sheet(board))
    assert re.findall(f"{board.shunt_ohms} Ω shunt: {pair}", voltage_input()) == [drawn]
    row = f"| {board.shunt_ohms} | {board.shunt_ohms / 250} | {drawn[0]} kΩ | {drawn[1]} kΩ |"
    assert row in (BOARDS / "README.md").read_text(encoding="utf-8")
    upper, lower = (float(kilohms) * 1e3 for kilohms in drawn)
    assert 5.5 * lower / (upper + lower) == pytest.approx(0.022 * board.shunt_ohms, rel=0.001)
    assert (upper + lower) * (1 - values.DIVIDER_TOLERANCE) > 10e3  # the least load that a sensor drives


def test_a_map_with_another_shunt_is_given_its_ratio_and_no_resistors():
    sheet = board_sheet(dataclasses.replace(load_pin_map("pico"), shunt_ohms=120))
    assert "R2 / (R1 + R2), is 0.48." in sheet and "R1 is" not in sheet


@pytest.mark.parametrize("shunt", SHUNTS)
def test_leakage_shows_on_a_voltage_input_about_as_little_as_on_a_loop(shunt):
    """The sensor drives the TVS's leakage here, while on a loop it is taken from the shunt."""
    ratio, source_ohms = divider(shunt)
    kpa = values.CLAMP_LEAKAGE_AMPS * source_ohms / (4 * ratio) * 1600
    loop_kpa = leakage_kpa(values.CLAMP_LEAKAGE_AMPS, values.FIRST_OHMS, shunt) + leakage_kpa(1e-6, 0, shunt)
    assert kpa < min(0.2, 1.05 * loop_kpa)
    # What the converter's own input draws acts through both stages.
    assert source_ohms + values.SECOND_OHMS < 1.15 * (shunt + values.FIRST_OHMS + values.SECOND_OHMS)


@pytest.mark.parametrize("volts", [24, 28.8])  # the loops' supply, and a 24 V battery on charge
@pytest.mark.parametrize("shunt", SHUNTS)
def test_a_voltage_input_stands_a_short_to_the_supply(shunt, volts):
    """The BAV199 drops at most 1 V at 10 mA. Taking no drop gives the most current and heat."""
    ratio, source_ohms = divider(shunt)
    assert int(re.findall(r"\d+", values.SIGNAL_TVS)[0]) > volts  # its stand-off voltage
    assert (volts - 3.3) ** 2 / values.DIVIDERS[shunt][0] < 0.7 * values.DIVIDER_WATTS
    assert (volts * ratio - 3.3) / source_ohms < 0.01
    pin_volts = min(volts * ratio, 3.3 + 1)  # before the pin's own diode takes it lower
    assert (pin_volts - 3.3) / values.SECOND_OHMS < 0.11e-3  # an ADS1115's pin takes 10 mA
    assert 5.25 * ratio < 3.3 < volts * ratio  # the clamp is idle in range, and the short reads as a fault


@pytest.mark.parametrize("shunt", SHUNTS)
def test_a_broken_signal_wire_reads_as_a_fault_within_a_sixth_of_a_second(shunt):
    """R2 alone then empties the capacitors, from 4.5 V at the sensor to the limit of 0.25 V."""
    first = second = 4.5
    step_s = 1e-4
    for _ in range(round(1 / 6 / step_s)):
        amps = (second - first) / values.SECOND_OHMS  # from each of the two last stages
        first += (2 * amps - first / values.DIVIDERS[shunt][1]) / values.DIVIDER_FARADS * step_s
        second -= amps / values.SECOND_FARADS * step_s
    assert second < 0.25


def test_the_manual_gives_a_ratiometric_sensors_supply_error():
    page = (BOARDS / "README.md").read_text(encoding="utf-8")
    zero, full = (0.01 * values.SENSOR_VOLTS * share / 4 * 1600 for share in (0.1, 0.9))
    assert f"by {zero:.0f} kPa at zero and by {full:.0f} kPa at full range" in page
    low, high = (values.SENSOR_VOLTS * (1 + sign * values.SENSOR_VOLTS_TOLERANCE) for sign in (-1, 1))
    assert f"{low:g} to {high:g} V" in (ROOT / "docs/first-power-up.md").read_text(encoding="utf-8")


def test_a_hang_shuts_the_air_off_within_half_a_second():
    pulse_s = 0.7 * heartbeat.SUPPLY_OHMS * heartbeat.SUPPLY_FARADS
    assert pulse_s * 1.2 + heartbeat.RELAY_S + values.SHUT_OFF_S <= 0.5
    assert pulse_s * 0.8 > 10 * 0.02  # but ten missed edges do not


def test_the_healthy_contact_rides_out_a_second_of_silence():
    assert 0.7 * heartbeat.HEALTHY_OHMS * heartbeat.HEALTHY_FARADS * 0.8 > 1


def reed_edges(phases, scale, rising_volts, falling_volts):
    """How often the Schmitt trigger switches. Each phase is (closed, seconds), and it starts open."""
    volts, high, edges = 3.3, True, 0
    for closed, seconds in phases:
        ohms, target = (values.REED_OHMS, 0) if closed else (values.REED_OHMS + values.REED_PULL_UP_OHMS, 3.3)
        volts = target + (volts - target) * math.exp(-seconds / (ohms * values.REED_FARADS * scale))
        if volts < falling_volts if high else volts > rising_volts:
            high, edges = not high, edges + 1
    return edges


# The 74HC14's limits at 2 and 4.5 V, interpolated to 3.3 V: it rises at 1.22 to 2.36 V and falls at 0.61 to
# 1.47 V, with at least 0.3 V between the two.
@pytest.mark.parametrize("thresholds", [(1.22, 0.61), (1.22, 0.92), (1.77, 1.47), (2.36, 1.47), (2.36, 0.61)])
@pytest.mark.parametrize("scale", [0.85, 1.15])
def test_the_reed_filter_counts_each_pulse_once_at_its_highest_rate(scale, thresholds):
    bounce, period = values.REED_BOUNCE_S, 1 / values.REED_HZ
    assert bounce >= 1e-3
    for closed_s, share in itertools.product(
        (values.REED_DWELL_S, period - values.REED_DWELL_S), (0, 0.25, 0.5, 0.75, 1)
    ):
        # After each change, the contact spends a share of the bounce in its new state, and then goes back.
        pulse = [
            phase
            for closed, seconds in ((True, closed_s), (False, period - closed_s))
            for phase in (
                (closed, bounce * share),
                (not closed, bounce * (1 - share)),
                (closed, seconds - bounce),
            )
        ]
        assert reed_edges(pulse * 20, scale, *thresholds) == 40
    assert reed_edges([(True, bounce), (False, period)], scale, *thresholds) == 0
    assert reed_edges([(True, period), (False, bounce), (True, period)], scale, *thresholds) == 1
