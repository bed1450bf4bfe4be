"""An engine by its name. The slow ones are imported only when they are asked for."""

from foamsim.engines import Engine
from foamsim.engines.cpython import CPythonEngine
from foamsim.files.toml import choice
from foamsim.profile import Profile

ENGINES = ("cpython", "micropython", "pico")


def start_engine(name: str, profile: Profile) -> Engine:
    name = choice("engine", ENGINES)(name)
    if name == "micropython":
        from foamsim.engines.micropython import MicroPythonEngine

        return MicroPythonEngine(profile)
    if name == "pico":
        from foamsim.engines.pico import PicoEngine

        return PicoEngine(profile)
    return CPythonEngine(profile)
