"""Deploying with stock mpremote, onto littlefs under the unix port's REPL."""

import json
import os
import select
import subprocess
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from foamctl.remote import deploy as deploying
from foamctl.remote.link import LinkError
from foamctl.remote.mpremote import mpremote
from foamsim import load_profile
from foamsim.engines.emulator import flash
from foamsim.engines.pseudo_terminal import PseudoTerminal
from foamsim.files.errors import InputError
from foamsim.image.build import POINTER, Build, build
from foamsim.image.pin_map import load_pin_map
from support.checkout import ROOT
from support.unix_board import MICROPYTHON, needs_unix_port

PICO_MPY = 4870  # sys.implementation._mpy of the official RPI_PICO image
ESP32_MPY = 10 << 10 | 0x306
PICO_W = "Raspberry Pi Pico W with RP2040"
DATA = {"data/settings.json": b"calibration", "data/events.log": b"log"}


@contextmanager
def prompt(image):
    """A serial port with MicroPython's prompt on it."""
    import tty

    near, far = os.openpty()
    tty.setraw(far)
    script = ROOT / "tests/support/guest/repl.py"
    board = subprocess.Popen(
        [MICROPYTHON, "-X", "heapsize=8M", "-i", script], stdin=far, stdout=far, env={"FLASH": str(image)}
    )
    greeting = b""
    while not greeting.endswith(b">>> "):
        greeting += os.read(near, 100)
    assert greeting.startswith(b"mounted"), "it must never see the host's disk"
    port, stop = PseudoTerminal(), threading.Event()

    def relay():
        while not stop.is_set():
            os.write(near, port.read())
            if select.select([near], [], [], 0.0005)[0]:
                port.write(os.read(near, 1024))

    thread = threading.Thread(target=relay)
    thread.start()
    try:
        yield port.path
    finally:
        stop.set()
        thread.join()
        board.kill()
        board.wait()
        port.close()
        os.close(near)
        os.close(far)


def small_build(unit):
    """A real build, less most of its modules, to keep the copying short."""
    whole = build(load_pin_map("pico"), load_profile(unit))
    keep = {
        name: content
        for name, content in whole.files.items()
        if not name.endswith(".mpy") or "core/a" in name
    }
    return Build(whole.name, whole.pin_map, whole.profile, keep)


@pytest.fixture
def image(tmp_path, monkeypatch):
    monkeypatch.setattr(deploying, "check_board", lambda *found: None)  # the unix port is no RP2040
    return tmp_path / "flash.bin"


@needs_unix_port
def test_a_cut_at_any_step_leaves_one_whole_build_and_deploying_again_repairs_it(image, monkeypatch):
    old, new = small_build("gpv-10"), small_build("gpv-20")
    image.write_bytes(flash.image({**old.files, **DATA}))
    states = []

    def watched(port, *commands, **options):
        printed = mpremote(port, *commands, **options)
        states.append(flash.files(image.read_bytes()))
        return printed

    monkeypatch.setattr(deploying, "mpremote", watched)
    with prompt(image) as port:
        deploying.deploy(new, port, print)
    assert states[-1] == {**new.files, **DATA}
    assert {files[POINTER].decode() for files in states} == {old.name, new.name}
    for files in states:
        current = old if files[POINTER] == old.files[POINTER] else new
        assert {**current.files, **DATA}.items() <= files.items()

    torn = {name: content[:10] for name, content in list(new.files.items())[:2]}
    image.write_bytes(flash.image({**old.files, **DATA, **torn, "lib/foamctl/abandoned/x": b"x"}))
    with prompt(image) as port:
        deploying.deploy(new, port, print)
    assert states[-1] == {**new.files, **DATA}


@needs_unix_port
def test_no_step_counts_on_what_another_left_in_memory(image, monkeypatch):
    """As on a board that resets each time that its port is opened."""
    new = small_build("gpv-10")
    image.write_bytes(flash.image(DATA))

    def on_a_fresh_board(port, *commands, **options):
        with prompt(image) as fresh:
            return mpremote(fresh, *commands, **options)

    monkeypatch.setattr(deploying, "mpremote", on_a_fresh_board)
    monkeypatch.setattr(deploying, "_stop_firmware", lambda port, say: None)
    deploying.deploy(new, "any", print)
    assert flash.files(image.read_bytes()) == {**new.files, **DATA}


@needs_unix_port
def test_a_boards_own_program_is_kept_as_a_backup(image):
    new = small_build("gpv-10")
    image.write_bytes(flash.image({"main.py": b"blink()"}))
    with prompt(image) as port:
        deploying.deploy(new, port, print)
    assert flash.files(image.read_bytes()) == {**new.files, "main.py.bak": b"blink()"}


@needs_unix_port
def test_a_copy_that_went_wrong_is_never_switched_to(image, monkeypatch):
    old, new = small_build("gpv-10"), small_build("gpv-20")
    image.write_bytes(flash.image(old.files))

    def spoiling(port, *commands, **options):
        if commands[0] == "cp":
            next(options["folder"].rglob("analog.mpy")).write_bytes(b"noise")
        return mpremote(port, *commands, **options)

    monkeypatch.setattr(deploying, "mpremote", spoiling)
    with prompt(image) as port, pytest.raises(deploying.VerificationError, match=r"analog\.mpy"):
        deploying.deploy(new, port, print)
    assert old.files.items() <= flash.files(image.read_bytes()).items()


@needs_unix_port
def test_plain_mip_installs_what_build_wrote(foamctl, image, tmp_path):
    done = foamctl("build", "--board", "esp32", "--unit", "gpv-30", "--out", tmp_path / "out", "--json")
    image.write_bytes(flash.image(DATA))
    with prompt(image) as port:
        mpremote(port, "mip", "install", "--target", "/lib", done.json["package"])
    expected = build(load_pin_map("esp32"), load_profile("gpv-30"))
    assert flash.files(image.read_bytes()) == {**expected.files, **DATA}
    order = [source for _, source in json.loads(Path(done.json["package"]).read_text())["urls"]]
    assert order[-3:] == [POINTER, "boot.py", "main.py"]


@needs_unix_port
def test_the_wrong_chip_is_refused_before_anything_is_written(foamctl, tmp_path):
    image = tmp_path / "flash.bin"
    image.write_bytes(flash.image({}))
    with prompt(image) as port:
        assert (
            "needs an rp2040"
            in foamctl("deploy", "--board", "pico", "--unit", "gpv-10", "--port", port).refusal
        )
    assert flash.files(image.read_bytes()) == {}


@pytest.mark.parametrize(
    ("board", "found", "cause"),
    [
        ("pico", ("Raspberry Pi Pico2 with RP2350", (1, 25), PICO_MPY + (3 << 10)), "RP2350"),
        ("esp32", ("Generic ESP32S3 module with ESP32S3", (1, 26), ESP32_MPY), "ESP32S3"),
        ("pico", (PICO_W, (1, 24), PICO_MPY), "1.25 or later"),
        ("esp32", ("TinyPICO with ESP32-PICO-D4", (1, 25), ESP32_MPY), "1.26 or later"),
        ("pico", (PICO_W, (2, 0), PICO_MPY + 1), r"\.mpy 7\.3"),
    ],
)
def test_micropython_must_be_able_to_run_the_build(board, found, cause):
    deploying.check_board(load_pin_map("pico"), PICO_W, (1, 25), PICO_MPY)
    with pytest.raises(InputError, match=cause):
        deploying.check_board(load_pin_map(board), *found)


def test_a_virtual_unit_is_refused_and_left_running(plug_in, on_unit):
    unit = plug_in("cafs-portable", "mode=foam", "pump=700kPa")
    unit.run(2)
    assert "is a virtual unit" in on_unit("deploy", "--board", "pico-recommended", "--unit", "gpv-10").err
    unit.run(1)
    assert unit.hardware.pins.air_open


def test_a_missing_port_is_one_line(foamctl, tmp_path):
    assert (
        "no such port"
        in foamctl("deploy", "--board", "pico", "--unit", "gpv-10", "--port", tmp_path / "tty").refusal
    )
    with pytest.raises(LinkError, match="mpremote failed"):
        mpremote(str(tmp_path / "tty"), "ls")


def test_build_replaces_its_own_output_and_nobody_elses(foamctl, tmp_path):
    for unit in ("gpv-10", "gpv-20"):
        assert foamctl("build", "--board", "pico", "--unit", unit, "--out", tmp_path / "a").code == 0
    assert len(list((tmp_path / "a/lib/foamctl").iterdir())) == 2
    (tmp_path / "main.py").write_text("mine")
    assert (
        "not from a foamctl build"
        in foamctl("build", "--board", "pico", "--unit", "gpv-10", "--out", tmp_path).refusal
    )
    assert (tmp_path / "main.py").read_text() == "mine"


@pytest.mark.parametrize(
    ("board", "about"),
    [("pico", ["heartbeat"]), ("esp32", ["heartbeat", "ADS1115"]), ("pico-w", []), ("esp32-recommended", [])],
)
def test_a_weak_choice_gets_a_warning_and_still_builds(foamctl, tmp_path, board, about):
    built = foamctl("build", "--board", board, "--unit", "cafs-portable", "--out", tmp_path, "--json")
    assert built.code == 0 and len(built.json["warnings"]) == len(about)
    deployed = foamctl("deploy", "--board", board, "--unit", "cafs-portable", "--port", tmp_path / "tty")
    assert "no such port" in deployed.refusal
    for word, warning in zip(about, built.json["warnings"], strict=True):
        assert word in warning and warning in built.err and warning in deployed.out
