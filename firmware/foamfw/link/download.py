"""The link's verbs for reading the data folder. They are for a standstill only."""

import os
from binascii import hexlify

from foamfw.const import const
from foamfw.core.signals import Status
from foamfw.link.lines import Reply, Request
from foamfw.link.link import SYNTAX
from foamfw.storage.files import size
from foamfw.storage.store import Store

_CHUNK_BYTES = const(192)
_UNREADABLE = "storage no such file, or it cannot be read"


class DownloadVerbs:
    def __init__(self, status: Status, store: Store) -> None:
        self._status = status
        self._store = store

    def file(self, request: Request, reply: Reply) -> "str | None":
        index = request.next_number()
        if index is None:
            return SYNTAX
        if self._store.behind(self._status) and not self._store.failing:
            return "busy still writing to flash"
        try:
            names = sorted(os.listdir(self._store.folder))
            if not 0 <= index < len(names):
                return "range past the end"
            reply.text(names[index])
            reply.number(size(self._store.folder + "/" + names[index]))
        except OSError:
            return _UNREADABLE
        return None

    def read(self, request: Request, reply: Reply) -> "str | None":
        request.advance()
        name = request.word()
        offset = request.next_number()
        if offset is None or offset < 0 or "/" in name or "\\" in name:
            return SYNTAX
        try:
            with open(self._store.folder + "/" + name, "rb") as file:
                file.seek(offset)
                chunk = file.read(_CHUNK_BYTES)
        except OSError:
            return _UNREADABLE
        if chunk:
            reply.text(hexlify(chunk).decode())
        return None
