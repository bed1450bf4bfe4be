import pytest

from foamctl.replay.recording import read_recording
from foamsim import load_profile


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "log.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda content, *mapped, unit="gpv-10": read_recording(saved(content), load_profile(unit), mapped)
