"""The module for the chip that this build is for."""

from foamfw.board.manifest import MANIFEST

if MANIFEST["chip"] == "esp32":
    from foamfw.board import esp32 as chip
else:
    from foamfw.board import rp2040 as chip

__all__ = ["chip"]
