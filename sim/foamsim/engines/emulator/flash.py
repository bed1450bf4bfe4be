"""The Pico's littlefs partition, made from files and read back into them."""

from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any

PARTITION = slice(0xA0000, 0x200000)  # in the RPI_PICO image
_BLOCK_BYTES = 4096


def _filesystem(content: bytearray) -> Any:
    from littlefs import LittleFS, UserContext  # part of the pico extra

    blocks = len(content) // _BLOCK_BYTES
    return LittleFS(
        UserContext(buffer=content), mount=False, block_size=_BLOCK_BYTES, block_count=blocks, prog_size=256
    )


def image(files: Mapping[str, bytes], size: int = PARTITION.stop - PARTITION.start) -> bytes:
    content = bytearray(b"\xff" * size)
    filesystem = _filesystem(content)
    filesystem.format()
    filesystem.mount()
    for path, data in files.items():
        if "/" in path:
            filesystem.makedirs(str(PurePosixPath(path).parent), exist_ok=True)
        with filesystem.open(path, "wb") as file:
            file.write(data)
    return bytes(content)


def files(content: bytes) -> dict[str, bytes]:
    filesystem = _filesystem(bytearray(content))
    filesystem.mount()
    found = {}
    for folder, _, names in filesystem.walk("/"):
        for path in (f"{folder}/{name}".lstrip("/") for name in names):
            with filesystem.open(path, "rb") as file:
                found[path] = file.read()
    return found
