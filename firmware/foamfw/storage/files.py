"""Small files that are checked when read, and that a power cut leaves either old or new."""

import json
import os
from binascii import crc32


def size(path: str) -> "int | None":
    """None if there is no such file."""
    try:
        return os.stat(path)[6]
    except OSError as error:
        if error.errno == 2:  # ENOENT
            return None
        raise


def replace(old: str, new: str) -> None:
    getattr(os, "replace", os.rename)(old, new)  # littlefs's rename replaces atomically; Windows's does not


def _checksum(body: bytes) -> bytes:
    return ("%08x" % crc32(body)).encode()


def write_checked(path: str, content: dict) -> None:
    """A line of JSON and a line with its CRC-32."""
    body = json.dumps(content).encode()
    with open(path + ".new", "wb") as file:
        file.write(body + b"\n" + _checksum(body) + b"\n")
    replace(path + ".new", path)


def read_checked(path: str, newest_format: int) -> "dict | None":
    """None if it was never written. Raises ValueError if it is damaged, or of a later format."""
    try:
        length = size(path)
        if length is None:
            return None
        with open(path, "rb") as file:
            body, checksum, rest = file.read(min(length, 8192)).split(b"\n")
    except OSError:
        raise ValueError("unreadable") from None
    if rest or checksum != _checksum(body):
        raise ValueError("damaged")
    content = json.loads(body)
    if not isinstance(content, dict) or content.get("format") not in range(1, newest_format + 1):
        raise ValueError("unknown format")
    return content
