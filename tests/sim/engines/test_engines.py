from random import Random

import pytest

from foamfw.core.signals import MODES, Inputs
from foamsim import load_profile
from foamsim.engines import micropython
from foamsim.engines.micropython import MicroPythonEngine
from support.extremes import extreme_inputs, extreme_settings


@pytest.mark.parametrize("name", ["cafs-attack", "subsurface-backpressure", "rough-pump"])
def test_the_demonstrations_pass_in_micropython(foamctl, name):
    done = foamctl("sim", name, "--engine", "micropython", "--json")
    assert (done.code, done.json["passed"]) == (0, True)
    assert {"32-bit MicroPython agrees with CPython", "the tick allocates nothing"} < {
        check["name"] for check in done.json["checks"]
    }


def move_to(engine, settings, values):
    """One parameter at a time, skipping any step that would make an inconsistent set."""
    for name, value in [*values.items()] * 2:
        try:
            settings.update({name: value})
        except ValueError:
            continue
        engine.set(name, value)


def test_extreme_settings_and_inputs_neither_allocate_nor_differ():
    rng, inputs = Random(1), Inputs()
    modes, air_modes = set(), set()
    settings = load_profile("cafs-portable").settings()
    with MicroPythonEngine(load_profile("cafs-portable")) as engine:
        for round_ in range(40):
            move_to(engine, settings, extreme_settings(rng, kind=round_ % 3 // 2))
            if round_ % 2:
                engine.reset()
            for row in extreme_inputs(rng, 400):
                vars(inputs).update(zip(Inputs.FIELDS, row, strict=True))
                engine.tick(inputs)
                modes.add(MODES[engine.status.mode])
                air_modes |= {MODES[engine.status.mode]} if engine.outputs.air_open else set()
                assert all(0 <= value <= 65535 for value in vars(engine.outputs).values())
        assert [check.detail for check in engine.checks() if not check.passed] == []
    assert modes == set(MODES) and "foam" in air_modes


def test_an_overflow_would_be_noticed(monkeypatch):
    guest = micropython._GUEST.replace("core.tick(inputs)", "(inputs.time_ms + 2**29) * 4")
    monkeypatch.setattr(micropython, "_GUEST", guest)
    with MicroPythonEngine(load_profile("gpv-10")) as engine:
        engine.tick(Inputs())
        engine.tick(Inputs())
        assert not engine.checks()[1].passed
