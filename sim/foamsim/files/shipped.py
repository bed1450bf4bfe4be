"""Where the files that live outside the three packages are, in a checkout and in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parents[1]

BOARDS = _ROOT / "boards"
UNITS = BOARDS / "units"
BOOT_FILES = (_ROOT / "firmware" / "boot.py", _ROOT / "firmware" / "main.py")
