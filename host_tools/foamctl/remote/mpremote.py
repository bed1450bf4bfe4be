"""Stock mpremote, run as a program."""

import subprocess
import sys
from pathlib import Path

from foamctl.remote.link import LinkError

_TIMEOUT_S = 900


def mpremote(port: str, *commands: str, folder: Path | None = None) -> str:
    """Run it without its soft reset, which would run whatever boot.py the board has."""
    arguments = [sys.executable, "-m", "mpremote", "connect", f"port:{port}", "resume", *commands]
    try:
        done = subprocess.run(
            arguments,
            cwd=folder,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_TIMEOUT_S,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise LinkError(f"{port}: the board stopped answering mpremote") from None
    if done.returncode:
        lines = (done.stderr.strip() or done.stdout.strip() or "it gave no reason").splitlines()
        raise LinkError(f"{port}: mpremote failed: {lines[-1]}")
    return done.stdout
