"""Prints the columns of each of framebuf's printable characters."""

import framebuf

columns = bytearray(8 * 95)
framebuf.FrameBuffer(columns, len(columns), 8, framebuf.MONO_VLSB).text(
    "".join(map(chr, range(32, 127))), 0, 0
)
print(columns.hex())
