"""Where the tests find the files that are not in a package."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
