from dataclasses import replace

import pytest

from foamfw.core.signals import Inputs
from foamsim import load_profile
from foamsim.plant.assembly import Plant
from foamsim.plant.heartbeat import Heartbeat
from foamsim.plant.world import ActiveFault, Deviations
from foamsim.scenario.reading import default_world
from support.unix_board import UnixBoard


class Rig:
    """A board on the unix port with a plant on its pins, driven by hand."""

    def __init__(self, board, profile, folder, files, plant):
        self.board = UnixBoard(board, profile, folder, files)
        self.plant = Plant(profile, Deviations(**plant), default_world(profile), seed=1)
        self.circuit = Heartbeat() if "heartbeat" in self.board.pin_map.pins else None
        self.world, self.truth = self.plant.world, self.plant.truth
        self.inputs = Inputs()

    def run(self, seconds):
        for _ in range(round(seconds * 100)):
            self.plant.step(self.circuit.supplied(self.board.outputs) if self.circuit else self.board.outputs)
            self.plant.sense(self.inputs)
            self.board.tick(self.inputs)
            if self.circuit:
                self.circuit.step(self.board.heartbeat())

    def until(self, condition, most_s):
        """Returns how long it took."""
        for tick in range(round(most_s * 100)):
            if condition():
                return tick / 100
            self.run(0.01)
        raise AssertionError(f"not within {most_s} s; printed {self.board.printed}, files {self.data()}")

    def ask(self, command):
        tag, replies = self.board.send(command), []
        self.until(lambda: replies.append(self.board.reply(tag)) or replies[-1], 3)
        return " ".join(replies[-1])

    def fault(self, name):
        self.plant.faults[name] = ActiveFault()

    def foam(self):
        self.until(lambda: self.board.outputs.air_open, 4)
        self.run(0.5)

    def stand_still(self):
        """Stop the pump, and wait until all that was in RAM is in flash."""
        self.world.pump = 0
        self.until(lambda: self.board.running and self.ask("file 0").startswith("ok"), 15)

    def data(self):
        return {name[5:]: content for name, content in self.board.files().items() if name.startswith("data/")}

    def events(self):
        return [
            line.split(",", 2)[2].rstrip(",") for line in self.data()["events.log"].decode().splitlines()[1:]
        ]


@pytest.fixture
def make_rig(tmp_path):
    rigs = []

    def make(board="pico", unit="cafs-portable", files=None, plant=None, name=None, **settings):
        profile = load_profile(unit)
        profile = replace(profile, name=name or profile.name, values={**profile.values, **settings})
        (folder := tmp_path / str(len(rigs))).mkdir()
        rigs.append(Rig(board, profile, folder, files, plant or {}))
        return rigs[-1]

    yield make
    for each in rigs:
        each.board.close()


@pytest.fixture(params=["pico", "esp32"])
def rig(request, make_rig):
    return make_rig(request.param)
