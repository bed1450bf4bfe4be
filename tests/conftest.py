import json
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from foamctl.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


class Finished(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def refusal(self):
        """The one line that bad input must get."""
        assert self.code == 2, self
        (line,) = self.err.splitlines()
        return line


@pytest.fixture
def foamctl(capsys):
    """Run the command line in this process."""

    def run(*args):
        code = main([str(arg) for arg in args])
        return Finished(code, *capsys.readouterr())

    return run
