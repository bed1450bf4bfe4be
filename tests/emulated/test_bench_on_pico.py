"""`foamctl bench` against the deployed firmware on the emulated Pico, through its USB serial port."""

import os
from functools import partial

import pytest
from junitparser import JUnitXml

from foamctl.commands import bench
from foamctl.remote.link import Link
from foamfw.core.signals import Inputs, Outputs
from foamsim.engines.emulator.chip import IMAGE_VARIABLE
from foamsim.engines.emulator.port import serial_port
from foamsim.engines.pico import PicoEngine
from foamsim.plant.assembly import Plant
from foamsim.virtual.setup import at_rest

pytestmark = pytest.mark.skipif(
    not os.environ.get(IMAGE_VARIABLE),
    reason=f"{IMAGE_VARIABLE} does not name a MicroPython image for the Pico",
)

FIRST_FOAM = """
unit = "cafs-portable"
duration = "0.7 s"
start = { hose_length = "20 m" }
event = [{ at = "0.1 s", expansion = 10 }]
expect = [{ signal = "air_open", min = 1, from = "0.7 s" }]
"""


def test_the_pico_makes_foam_as_cpython_does_and_drives_no_pin(foamctl, tmp_path, monkeypatch):
    (scenario := tmp_path / "first-foam.toml").write_text(FIRST_FOAM)
    monkeypatch.setattr(
        bench, "Link", partial(Link, timeout_s=300)
    )  # the emulator is far slower than a board
    idle = at_rest("cafs-portable")
    plant, inputs, pins = Plant(idle.profile, idle.deviations, idle.start, idle.seed), Inputs(), Outputs()
    plant.step(pins)
    plant.sense(inputs)
    board = PicoEngine(idle.profile)
    board.streams = False
    board.tick(inputs)
    phases = [set()]  # the outputs driven before, during and after the bench's ticks

    def advance():
        if (b"bench tick" if len(phases) == 1 else b"bench stop") in board.pico.to_send:
            phases.append(set())
        plant.sense(inputs)
        board.wiring.apply(inputs)
        board.wiring.run(0.005)
        board.wiring.read(pins)
        phases[-1].update(name for name, level in vars(pins).items() if level)

    with serial_port(board.pico, advance) as port:
        result = foamctl("bench", scenario, "--port", port, "--junit", tmp_path / "pico.xml", "--json")

    assert result.code == 0, result
    (run,) = result.json["scenarios"]
    assert (result.json["board"], run["ticks"], run["differences"]) == ("pico", 71, [])
    assert "every tick fits its period" in [check["name"] for check in run["checks"]]
    assert JUnitXml.fromfile(str(tmp_path / "pico.xml")).tests == len(run["checks"])
    assert phases[:2] == [{"wet_dry_duty"}, set()]  # with foam selected, that valve waits in place
    print({key: value for key, value in run.items() if key.endswith("_us")})
