"""The files of one build: the firmware compiled for a board, with a unit's profile.

A build lives in a folder named after its content, and one small file says which folder is current.
That file is installed after the folder, so a board runs all of one build or all of another.
"""

import hashlib
import json
import subprocess
import tempfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import mpy_cross

import foamfw
from foamsim.files.shipped import BOOT_FILES
from foamsim.image.fitting import fit
from foamsim.image.help import help_records, without_help
from foamsim.image.join import join
from foamsim.image.pin_map import CHIPS, PinMap
from foamsim.image.protocol import link_word, unit_names
from foamsim.image.rescue_notes import rescue_notes
from foamsim.image.shrink import keywords, shrink
from foamsim.profile import Profile

ROOT = "lib/foamctl"
POINTER = f"{ROOT}/current"
MPY_VERSION = (6, 3)  # of what the pinned mpy-cross writes: MicroPython 1.23 onwards
_SOURCE = Path(foamfw.__file__).parent

# Machine code is faster and larger than bytecode, so it goes where `make benchmarks` shows that it pays.
_VIPER = (
    "core/fixed",
    "core/analog",
    "core/pulses",
    "core/delays",
    "core/cafs/kernels",
    "core/generator/models",
    "link/ascii",
    "link/rtu",
)
# What is loaded ahead of the self-test. boot.py checks these, and the chip's own module.
_EARLY = (
    "manifest.json",
    "foamfw/__init__.mpy",
    *(f"foamfw/board/{name}.mpy" for name in ("identity", "manifest", "safe", "chip")),
    *(f"foamfw/runtime/{name}.mpy" for name in ("imports", "retained", "wake")),
)


@dataclass(frozen=True)
class Build:
    name: str
    pin_map: PinMap
    profile: Profile  # as it was fitted to the pin map
    files: Mapping[str, bytes]  # by their path on the board, in the order to install them
    warnings: tuple[str, ...] = ()

    @property
    def folder(self) -> str:
        return f"{ROOT}/{self.name}"


def compile_module(code: str, name: str, architecture: str, emitter: str) -> bytes:
    """`name` is the module's. Tracebacks call the file that too, so the board keeps one string less."""
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder) / "module.py", Path(folder) / "module.mpy"
        source.write_text(code, encoding="utf-8")
        options = [
            f"-march={architecture}",
            # Line numbers cost heap. They stay where a fault may be one that only a real board can show.
            "-O0" if name.startswith(("foamfw.board.", "foamfw.runtime.")) else "-O3",
            "-X",
            f"emit={emitter}",
            "-s",
            name,
            "-o",
            str(target),
            str(source),
        ]
        compiler = mpy_cross.run(*options, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        complaint = compiler.communicate()[0]
        if compiler.returncode:
            raise RuntimeError(f"mpy-cross: {complaint}")
        return target.read_bytes()


@cache
def _compiled(chip: str, machine_code: bool) -> dict[str, bytes]:
    sources = {
        path.relative_to(_SOURCE).with_suffix("").as_posix(): path.read_text(encoding="utf-8")
        for path in sorted(_SOURCE.rglob("*.py"))
        if not (path.parent != _SOURCE and path.stem == "__init__") and path.stem not in CHIPS.keys() - {chip}
    }
    modules = {"foamfw/help.bin": help_records(), "foamfw/rescue.py": sources.pop("rescue").encode()}
    del sources["const"]
    sources["core/params"] = without_help(sources["core/params"])
    named = keywords(sources.values())
    dotted = {name: "foamfw." + name.replace("/", ".") for name in sources}
    for name, code in join(
        {name: shrink(code, named, dotted[name]) for name, code in sources.items()}
    ).items():
        modules[f"foamfw/{name}.mpy"] = compile_module(
            code,
            dotted[name],
            CHIPS[chip].architecture,
            "viper" if machine_code and name in _VIPER else "bytecode",
        )
    return modules


def _checksums(files: Mapping[str, bytes]) -> dict[str, int]:
    return {path: zlib.crc32(content) for path, content in files.items()}


def manifest(pin_map: PinMap, profile: Profile, modules: Mapping[str, bytes]) -> dict:
    content = {
        "board": link_word(pin_map.name),
        "chip": pin_map.chip.name,
        "shunt_ohms": pin_map.shunt_ohms,
        "pins": dict(pin_map.pins),
        **unit_names(profile.name),
        "profile": dict(profile.values),
        "files": _checksums(modules),
    }
    return content | {"build": hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:10]}


def build(pin_map: PinMap, profile: Profile, machine_code: bool = True) -> Build:
    """Without `machine_code` it is too slow for a board, but it runs on the unix port."""
    profile, warnings = fit(pin_map, profile)
    modules = _compiled(pin_map.chip.name, machine_code)
    described = manifest(pin_map, profile, modules)
    notes = {"foamfw/rescue.json": rescue_notes(described)}
    described["files"] |= _checksums(notes)
    content = {**modules, **notes, "manifest.json": json.dumps(described, separators=(",", ":")).encode()}
    early = _checksums({path: content[path] for path in (*_EARLY, f"foamfw/board/{pin_map.chip.name}.mpy")})
    content["early.txt"] = "".join(f"{path} {checksum}\n" for path, checksum in early.items()).encode()
    files = {f"{ROOT}/{described['build']}/{path}": data for path, data in content.items()}
    files[POINTER] = described["build"].encode()
    files |= {path.name: path.read_bytes() for path in BOOT_FILES}
    return Build(described["build"], pin_map, profile, files, tuple(warnings))
