"""The drawings against the pin maps, and their component values against physics."""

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
from schematics.signals import GOES_TO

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
    assert set(GOES_TO) == set(PINS)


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


def filter_gain(hertz, shunt_ohms, branches):
    s = 2j * math.pi * hertz
    second = 1 + s * values.SECOND_OHMS * values.SECOND_FARADS
    admittance = s * values.FIRST_FARADS + branches * s * values.SECOND_FARADS / second
    return abs(1 / (1 + (shunt_ohms + values.FIRST_OHMS) * admittance) / second)


@pytest.mark.parametrize(("shunt", "branches"), list(itertools.product(SHUNTS, (1, 2))))
def test_the_filter_leaves_under_a_fortieth_of_ripple_at_the_sampling_rate(shunt, branches):
    assert filter_gain(100, shunt, branches) < 1 / 40
    assert filter_gain(1, shunt, branches) > 0.99
    simulated = 1 / (1 + (2 * math.pi * 100 * Deviations().input_filter) ** 2)
    assert filter_gain(100, shunt, branches) == pytest.approx(simulated, rel=0.15)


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
