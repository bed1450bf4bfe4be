"""The build's code: checking it, loading it by a shortcut, and dropping what only a start needs.

Boot time is time without foam. An import asks the filesystem three questions before it opens a file, and
littlefs answers each by reading every folder on the path. The manifest can answer them instead.
"""

import sys
from binascii import crc32

import vfs

from foamfw.board.manifest import FOLDER, MANIFEST

_MOUNT = "/f"  # stands for the foamfw folder. It is short because every module keeps its path in memory.
_AS_FOLDER = (0x4000,) + (0,) * 9
_AS_FILE = (0x8000,) + (0,) * 9
# Only a start runs these, and whatever has a name that begins with `_open`.
_START_UP = ("__init__", "load", "flaws", "_reader", "damaged_file", "take_shortcut", "drop_start_up_code")


def damaged_file() -> str:
    """Names the first file that is not as it was built. Ask before running any: it could do anything."""
    buffer = memoryview(bytearray(1024))
    for name, checksum in MANIFEST["files"].items():
        crc = 0
        try:
            with open(FOLDER + "/" + name, "rb") as file:
                while length := file.readinto(buffer):
                    crc = crc32(buffer[:length], crc)
        except OSError:
            crc = None
        if crc != checksum:
            return name + " is damaged"
    return ""


class _Build:
    """As much of a filesystem as importing needs."""

    def __init__(self) -> None:
        self._folders = {name[len("foamfw") : name.rfind("/")] for name in MANIFEST.pop("files")}

    def mount(self, read_only: bool, format_it: bool) -> None:
        pass

    def stat(self, path: str) -> "tuple[int, ...]":
        if path in self._folders:
            return _AS_FOLDER
        if path.endswith(".mpy") and not path.endswith("__init__.mpy"):  # a build has one, and that is loaded
            return _AS_FILE
        raise OSError(2)

    def open(self, path: str, mode: str) -> object:
        return open(FOLDER + "/foamfw" + path, mode)


def take_shortcut() -> None:
    vfs.mount(_Build(), _MOUNT)
    for name in ("foamfw", "foamfw.board", "foamfw.runtime"):  # the packages that are already in
        sys.modules[name].__path__ = _MOUNT + name[len("foamfw") :].replace(".", "/")  # pyright: ignore[reportAttributeAccessIssue]


def drop_start_up_code() -> None:
    """Once the application is built, nothing outside the core is made again, so that code is only heap."""
    for name, module in sys.modules.items():
        if name.startswith("foamfw.") and not name.startswith("foamfw.core"):
            own = [each for each in module.__dict__.values() if getattr(each, "__module__", "") == name]
            for owner in [module] + [each for each in own if isinstance(each, type)]:
                for key in list(owner.__dict__):
                    if key in _START_UP or key.startswith("_open"):
                        setattr(owner, key, None)
