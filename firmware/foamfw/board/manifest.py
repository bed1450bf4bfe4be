"""What `foamctl build` recorded about this build: its board, its unit and its files."""

import json
import sys

FOLDER = sys.path[0]  # boot.py put it there

with open(FOLDER + "/manifest.json") as _file:
    MANIFEST = json.load(_file)

PINS = MANIFEST["pins"]
