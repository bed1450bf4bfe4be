"""Everything that runs on the board. The serial link and what docs/python.md lists are public."""

__version__ = "0.1.0"
__all__ = []
