"""Putting a build on a board. Up to the switch the old build is untouched; after it the new one is whole."""

import ast
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from foamctl.remote.health import read_health
from foamctl.remote.link import ANSWER_S, TIMEOUT_S, AtPromptError, Identity, Link, LinkError, reconnections
from foamctl.remote.mpremote import mpremote
from foamctl.remote.package import write_package
from foamctl.remote.settings import read_values
from foamctl.remote.telemetry import is_still
from foamctl.remote.virtual_controls import Simulator
from foamctl.showing import shown
from foamfw.board.identity import chip_of
from foamfw.core.alarm_table import WATER_ONLY, names
from foamsim.files.errors import InputError
from foamsim.image.build import MPY_VERSION, ROOT, Build
from foamsim.image.pin_map import PinMap
from foamsim.profile.parameters import PARAMETERS

# Code that runs on the board.
_TOOLS = """
import os, sys
from binascii import crc32
def describe():
    about = sys.implementation
    try:
        import vfs
        filesystem = repr(vfs.mount())
    except (ImportError, TypeError):
        filesystem = ""
    return getattr(about, "_machine", "unknown"), about.version[:2], getattr(about, "_mpy", 0), filesystem
def remove(path):
    if os.stat(path)[0] & 0x4000:
        for name in os.listdir(path):
            remove(path + "/" + name)
        os.rmdir(path)
    else:
        os.remove(path)
def read(path):
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError:
        return None
def is_foreign(path):
    return b"foamfw" not in (read(path) or b"foamfw")
def prune(root, keep):
    for name in os.listdir(root):
        if name.encode() not in (b"current", keep, read(root + "/current")):
            remove(root + "/" + name)
def make(*folders):
    for folder in folders:
        if folder.rsplit("/", 1)[1] not in os.listdir(folder.rsplit("/", 1)[0] or "/"):
            os.mkdir(folder)
def install(path, content):
    with open("/foamctl.new", "wb") as file:
        file.write(content)
    os.rename("/foamctl.new", path)
"""


class VerificationError(Exception):
    """The board took the files, but something is wrong with the result."""


class _Prompt:
    """Each step stands alone, as some boards reset whenever their port is opened or closed."""

    def __init__(self, port: str, say: Callable[[str], None]) -> None:
        self._port, self._say = port, say
        _stop_firmware(port, say)

    def run(self, *commands: str, folder: Path | None = None) -> str:
        try:
            return mpremote(self._port, *commands, folder=folder)
        except LinkError:  # the firmware may have started again
            _stop_firmware(self._port, self._say)
            return mpremote(self._port, *commands, folder=folder)

    def execute(self, code: str) -> str:
        return self.run("exec", _TOOLS + code)

    def evaluate(self, expression: str) -> Any:
        return ast.literal_eval(self.execute(f"print(repr({expression}))").splitlines()[-1])


def deploy(build: Build, port: str, say: Callable[[str], None]) -> None:
    prompt = _Prompt(port, say)
    *found, filesystem = prompt.evaluate("describe()")
    check_board(build.pin_map, *found)
    if "Fat" in filesystem:
        say("warning: its files are on FAT, which a power cut can damage; erase its flash to get littlefs")

    folder = {f"/{name}": content for name, content in build.files.items() if name.startswith(build.folder)}
    say(f"Copying build {build.name}: {len(folder)} files")
    prune = f"prune('/{ROOT}', {build.name.encode()!r})"
    prompt.execute(f"make('/lib', '/{ROOT}')\n{prune}")
    with tempfile.TemporaryDirectory() as staging:
        write_package(build, Path(staging))
        prompt.run("cp", "-r", build.name, f":/{ROOT}/", folder=Path(staging, ROOT))
    _verify(prompt, folder)

    say("Switching to it")
    # The pointer is the switch. boot.py and main.py only follow it, and any release's will start any build.
    switch = {
        f"/{name}": content for name, content in build.files.items() if not name.startswith(build.folder)
    }
    for path, content in switch.items():
        if path.endswith(".py") and prompt.evaluate(f"is_foreign({path!r})"):
            prompt.execute(f"install({path + '.bak'!r}, read({path!r}))")
            say(f"Kept the board's own {path} as {path}.bak")
        prompt.execute(f"install({path!r}, {content!r})")
    _verify(prompt, switch)
    prompt.run("exec", _TOOLS + prune, "+", "reset")


def _verify(prompt: _Prompt, files: dict[str, bytes]) -> None:
    found = prompt.evaluate(f'[crc32(read(path) or b"") for path in {list(files)}]')
    for (path, content), checksum in zip(files.items(), found, strict=True):
        if checksum != zlib.crc32(content):
            raise VerificationError(f"{path} did not arrive intact; deploy again")


def check_board(pin_map: PinMap, machine: str, version: tuple[int, int], mpy: int) -> None:
    """Machine code runs only on the chip, architecture and .mpy version that it was made for."""
    chip = pin_map.chip
    if chip_of(machine) != chip.name or mpy >> 10 & 15 != chip.mpy_architecture:
        raise InputError(
            f"--board {pin_map.name} needs an {chip.name} ({chip.architecture}), "
            f"but this is {machine}, with architecture {mpy >> 10 & 15}"
        )
    found = f"{version[0]}.{version[1]}"
    if version < chip.oldest_micropython:
        wanted = ".".join(map(str, chip.oldest_micropython))
        raise InputError(f"the board has MicroPython {found}; flash {wanted} or later from micropython.org")
    if (mpy & 0xFF, mpy >> 8 & 3) != MPY_VERSION:
        raise InputError(
            f"MicroPython {found} loads .mpy {mpy & 0xFF}.{mpy >> 8 & 3}, not 6.3; flash 1.26 to 1.28"
        )


def _identity(link: Link) -> Identity | None:
    try:
        return link.identify()
    except LinkError:
        return None


def _stop_firmware(port: str, say: Callable[[str], None]) -> None:
    """Get to a prompt with no watchdog running. Any other program is left for mpremote to interrupt."""
    with Link(port, ANSWER_S) as link:
        identity = _identity(link) or _identity(link)  # opening the port resets some boards
        if identity is None:
            return
        link.timeout_s = TIMEOUT_S
        if Simulator.behind(link):
            raise InputError(f"{port} is a virtual unit, which takes no build; start it again with --unit")
        say(f"Stopping {identity.unit}, build {identity.build}")
        is_still(link)  # waits out a recent boot; if it really flows, the unit refuses below
        link.ask("maintenance")
    for link in reconnections(port):
        try:
            link.identify()
        except AtPromptError:
            return link.close()
        except LinkError:
            continue
    raise LinkError(f"{port}: the board did not come back after its reset; deploy again")


def confirm_running(build: Build, port: str) -> list[str]:
    """Wait for the new build to answer. Returns a line for each saved setting that overrides the profile."""
    for link in reconnections(port):
        try:
            running = link.identify().build
        except AtPromptError:
            raise VerificationError("the firmware did not start; `mpremote reset repl` shows why") from None
        except LinkError:
            continue
        link.timeout_s = TIMEOUT_S
        if running != build.name:
            raise VerificationError(f"the board runs build {running}, not {build.name}; deploy again")
        if failure := read_health(link).failure:
            raise VerificationError(f"the firmware gives water only: {failure}")
        if faults := names((link.status()["alarms_active"] or 0) & WATER_ONLY):
            raise VerificationError(f"the firmware runs, but gives water only: {', '.join(faults)}")
        deployed = build.profile.settings().values()
        return [
            f"{name} = {PARAMETERS[name].say(value, shown())} "
            f"(the profile has {PARAMETERS[name].say(deployed[name], shown())})"
            for name, value in read_values(link, PARAMETERS).items()
            if value != deployed[name]
        ]
    raise VerificationError("the board did not answer after its reset")
