"""Reads a .mpy of viper code, as py/persistentcode.c does."""

from io import BytesIO
from typing import NamedTuple

from support.xtensa import Fault

FUN_TABLE = object()  # the constant that the loader replaces with the address of the helpers

_XTENSAWIN = 10
_HEADER = bytes([ord("M"), 6, _XTENSAWIN << 2 | 3, 31])  # version 6.3, with small ints of 31 bits
_VIPER = 2
_OBJ_FUN_TABLE, _OBJ_STR, _OBJ_INT, _OBJ_TUPLE = 0, 5, 7, 10

# A name that is built into MicroPython is stored as its place in py/makeqstrdata.py's list, from 1.
# Only those that a module imports or exports need spelling out.
_STATIC_QSTRS = {72: "const", 73: "copy", 74: "count"}


class RawCode(NamedTuple):
    text: bytes
    children: list["RawCode"]


class Mpy(NamedTuple):
    qstrs: list[str]
    constants: list
    body: RawCode


def has_machine_code(data):
    return data[2] >> 2 != 0


def read(data):
    reader = _Reader(data)
    if reader.read(len(_HEADER)) != _HEADER:
        raise Fault(f"unknown header {data[: len(_HEADER)].hex()}")
    qstr_count, constant_count = reader.uint(), reader.uint()
    mpy = Mpy(
        [reader.qstr() for _ in range(qstr_count)],
        [reader.constant() for _ in range(constant_count)],
        reader.raw_code(),
    )
    if reader.tell() != len(data):
        raise Fault("unknown bytes after the code")
    return mpy


class _Reader(BytesIO):
    def byte(self):
        return self.read(1)[0]

    def uint(self):
        value = 0
        while True:
            byte = self.byte()
            value = value << 7 | byte & 0x7F
            if not byte & 0x80:
                return value

    def string(self, length):
        return self.read(length + 1).removesuffix(b"\0").decode()

    def qstr(self):
        number, is_static = divmod(self.uint(), 2)
        return _STATIC_QSTRS.get(number, f"_static_qstr_{number}") if is_static else self.string(number)

    def constant(self):
        kind = self.byte()
        if kind == _OBJ_FUN_TABLE:
            return FUN_TABLE
        if kind == _OBJ_STR:
            return self.string(self.uint())
        if kind == _OBJ_INT:
            return int(self.read(self.uint()))
        if kind == _OBJ_TUPLE:
            return tuple(self.constant() for _ in range(self.uint()))
        raise Fault(f"unknown kind of constant {kind}")

    def raw_code(self):
        header = self.uint()
        kind, has_children, length = header & 3, header & 4, header >> 3
        if kind != _VIPER:
            raise Fault(f"unknown kind of code {kind}")
        text = self.read(length)
        if flags := self.uint():  # relocations and data sections, which only C modules have
            raise Fault(f"unknown scope flags {flags:#x}")
        return RawCode(text, [self.raw_code() for _ in range(self.uint() if has_children else 0)])
