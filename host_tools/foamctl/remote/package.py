"""A build as a folder on the host, with the package.json that `mpremote mip install` takes."""

import json
import shutil
from pathlib import Path

from foamfw import __version__
from foamsim.files.errors import InputError
from foamsim.image.build import ROOT, Build


def write_package(build: Build, folder: Path) -> Path:
    """The folder mirrors the board's flash. An earlier build in it is replaced; nothing else is."""
    package = folder / "package.json"
    if not (folder / ROOT).is_dir():
        for name in (*build.files, package.name):
            if (folder / name).exists():
                raise InputError(f"{folder / name} is not from a foamctl build; choose an empty folder")
    else:
        shutil.rmtree(folder / ROOT)
    for name, content in build.files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    # mip installs into /lib, in this order.
    urls = [
        [name.removeprefix("lib/") if name.startswith("lib/") else f"../{name}", name] for name in build.files
    ]
    package.write_text(json.dumps({"version": __version__, "urls": urls}, indent=1) + "\n")
    return package
