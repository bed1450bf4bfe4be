"""Draw the manual's pictures: a real run's plot, and screens drawn by the firmware on the unix port."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from foamsim import load_scenario, simulate
from foamsim.engines.cpython import CPythonEngine
from foamsim.report.plots import plot_trace

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs/images"

_DRAW = """
import framebuf, json, sys
from foamfw.core.settings import Settings
from foamfw.core.signals import Status
from foamfw.panel.screen import Screen

class Display:
    memory = bytearray(1024)
    canvas = framebuf.FrameBuffer(memory, 128, 64, framebuf.MONO_VLSB)
    def send(self):
        return True

values, fields, frames = json.loads(sys.stdin.readline())
status = Status()
for name, value in fields.items():
    setattr(status, name, value)
screen = Screen(Display(), Settings(values), status)
for _ in range(frames // 2):
    screen.finish()
print(Display.memory.hex())
"""

# Caption, scenario, the moment, US units, and how many frames the display has had since an alarm came.
_SCREENS = (
    ("CAFS, making foam", "cafs-attack", 22, 0, 2),
    ("The same in US units", "cafs-attack", 22, 1, 2),
    ("Air held, an alarm and its remedy", "cafs-attack", 89, 0, 2),
    ("Sub-surface, sound margin", "subsurface-backpressure", 18, 0, 2),
    ("Margin going: pressure needed, time to loss", "subsurface-backpressure", 27, 0, 8),
    ("An unknown pressure", "sensors-swapped", 10, 0, 2),
)


def _screen(name: str, at_s: float, us_units: int, frames: int) -> np.ndarray:
    scenario = replace(load_scenario(name), duration_s=at_s, expectations=())
    engine = CPythonEngine(scenario.profile)
    simulate(scenario, engine)
    request = json.dumps(
        [{**scenario.profile.values, "display_units": us_units}, vars(engine.status), frames]
    )
    command = [Path(sys.executable).with_name("micropython"), "-c", _DRAW]
    drawn = subprocess.run(
        command, input=request + "\n", capture_output=True, text=True, check=True, cwd=ROOT / "firmware"
    )
    pages = np.frombuffer(bytes.fromhex(drawn.stdout), np.uint8).reshape(8, 1, 128)
    return np.unpackbits(pages, axis=1, bitorder="little").reshape(64, 128)


def main() -> None:
    figure = Figure(figsize=(12.6, 5.2), layout="constrained")
    for axes, (caption, name, at_s, us_units, frames) in zip(
        figure.subplots(2, 3).flat, _SCREENS, strict=True
    ):
        axes.imshow(np.pad(_screen(name, at_s, us_units, frames), 3), cmap="gray", interpolation="nearest")
        axes.set_title(caption, fontsize=12)
        axes.set_axis_off()
    figure.savefig(IMAGES / "panel.png", dpi=100, metadata={"Software": None})

    scenario = load_scenario("subsurface-backpressure")
    run = simulate(scenario)
    shown = ("time_s", "p_water_kpa", "p_out_kpa", "limit_kpa", "alarms", "true_cavitating")
    plot_trace({name: run.trace[name] for name in shown}, run.events).savefig(
        IMAGES / "subsurface.png", dpi=90, metadata={"Software": None}
    )


if __name__ == "__main__":
    main()
