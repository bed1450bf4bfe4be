"""Writing the files that people go on to edit."""

from pathlib import Path

import click

from foamctl.commands.advice import warn_of
from foamsim.files.errors import InputError
from foamsim.files.text import replacing
from foamsim.profile import Profile
from foamsim.profile.writing import profile_toml


def require_room(path: Path, content: bytes | None, force: bool) -> None:
    if path.is_file() and not force and path.read_bytes() != content:
        raise InputError(f"{path} exists; add --force to replace it")


def save(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.buffer.write(content)
    click.echo(f"Wrote {path}", err=True)


def save_profile(path: Path, profile: Profile, force: bool) -> None:
    content = profile_toml(profile).encode(errors="replace")
    require_room(path, content, force)
    save(path, content)
    warn_of(profile)
