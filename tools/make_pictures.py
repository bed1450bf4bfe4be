"""Draw the manual's pictures: a run's plot, the monitor, and the firmware's screens on the unix port."""

import asyncio
import json
import math
import re
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from foamctl.monitor.dashboard import Dashboard
from foamctl.monitor.readings import METRIC
from foamctl.monitor.watch import Watch
from foamctl.remote.link import Link
from foamsim import load_scenario, simulate
from foamsim.engines.cpython import CPythonEngine
from foamsim.report.plots import beside, plot_trace
from foamsim.simulation import without_the_hold
from foamsim.virtual.running import Wire, switched_on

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
    ("CAFS, an alarm and what to do", "cafs-attack", 89, 0, 2),
    ("Sub-surface, a good margin", "subsurface-backpressure", 18, 0, 2),
    ("Sub-surface, the margin running out", "subsurface-backpressure", 27, 0, 8),
    ("Sub-surface, pressures unknown", "sensors-swapped", 10, 0, 2),
)
_HOLD_SCREENS = (
    ("The throttle is yours", "margin-hold", 13, 0, 2),
    ("The hold has it", "margin-hold", 50, 0, 2),
    ("The pump has not answered", "pump-starved", 15.5, 0, 2),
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


def _draw_screens(name: str, screens: Sequence[tuple[str, str, float, int, int]]) -> None:
    rows = len(screens) // 3
    figure = Figure(figsize=(12.6, 2.6 * rows), layout="constrained")
    for axes, (caption, scenario, at_s, us_units, frames) in zip(
        figure.subplots(rows, 3, squeeze=False).flat, screens, strict=True
    ):
        axes.imshow(
            np.pad(_screen(scenario, at_s, us_units, frames), 3), cmap="gray", interpolation="nearest"
        )
        axes.set_title(caption, fontsize=14)
        axes.set_axis_off()
    figure.savefig(IMAGES / name, dpi=100, metadata={"Software": None})


async def _monitor() -> str:
    with switched_on(load_scenario("subsurface-backpressure")) as unit:
        watch = Watch(lambda: Link("simulator", wire=Wire(unit)), lambda: unit.time_s)
        while unit.time_s < 27:
            watch.poll()
        dashboard = Dashboard(watch, METRIC, math.inf)
        async with dashboard.run_test(size=(80, 24)) as pilot:
            await pilot.pause(0.5)
            svg = dashboard.export_screenshot(title="foamctl monitor")
    offline = re.sub(r"\s*@font-face \{.*?\}", "", svg, flags=re.DOTALL)
    return offline.replace("Fira Code", "DejaVu Sans Mono")


def main() -> None:
    _draw_screens("display.png", _SCREENS)
    _draw_screens("card.png", _SCREENS[::2])
    _draw_screens("hold-display.png", _HOLD_SCREENS)
    (IMAGES / "monitor.svg").write_text(asyncio.run(_monitor()), encoding="utf-8")

    scenario = load_scenario("subsurface-backpressure")
    run = simulate(scenario)
    shown = ("time_s", "p_water_kpa", "p_out_kpa", "limit_kpa", "alarms", "true_cavitating")
    plot_trace({name: run.trace[name] for name in shown}, run.events).savefig(
        IMAGES / "subsurface.png", dpi=90, metadata={"Software": None}
    )

    run = simulate(load_scenario("margin-hold"))
    shown += ("margin_kpa", "margin_hold", "throttle_raise", "throttle_lower")
    trace = beside({name: run.trace[name] for name in shown}, (without_the_hold(run) or run).trace)
    plot_trace(trace, run.events).savefig(IMAGES / "margin-hold.png", dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main()
