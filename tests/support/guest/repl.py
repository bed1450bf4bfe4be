"""Leaves the unix port at its prompt with a flash image, and not the host's disk, as its root."""

import os

import vfs


class Flash:
    def __init__(self, file):
        self._file = file

    def readblocks(self, block, into, offset=0):
        self._file.seek(block * 4096 + offset)
        self._file.readinto(into)

    def writeblocks(self, block, data, offset=0):
        self._file.seek(block * 4096 + offset)
        self._file.write(data)

    def ioctl(self, operation, block):
        return self._file.seek(0, 2) // 4096 if operation == 4 else 4096 if operation == 5 else 0


filesystem = vfs.VfsLfs2(Flash(open(os.getenv("FLASH"), "r+b")), progsize=256)  # noqa: SIM115
vfs.umount("/")
vfs.mount(filesystem, "/")
os.chdir("/")
print("mounted")
