"""The whole firmware, as built for a board, on the unix port with a pretend chip and real littlefs."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from foamfw.core.signals import FULL_DUTY, Inputs, Outputs
from foamsim.engines import BOOT_S
from foamsim.engines.linked import LinkedEngine
from foamsim.firmware.board import ANALOG_PINS, OUTPUT_PINS, PWM_PINS, load_board
from foamsim.firmware.build import build
from foamsim.firmware.terminals import closed_contacts, loop_volts
from foamsim.pico import flash
from foamsim.pico.i2c import Ads1115, Ssd1306

MICROPYTHON = shutil.which("micropython", path=Path(sys.executable).parent)
needs_unix_port = pytest.mark.skipif(
    not MICROPYTHON, reason="MicroPython's unix port has no wheel for this system"
)
_GUEST = Path(__file__).parent / "guest"


def run_on_unix_port(script, *arguments):
    """Run a script of the guest folder, with the firmware's source importable, and return what it printed."""
    firmware = Path(__file__).parents[2] / "firmware"
    done = subprocess.run(
        [MICROPYTHON, _GUEST / script, *arguments],
        capture_output=True,
        text=True,
        cwd=firmware,
        env={"MICROPYPATH": str(firmware)},
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class UnixBoard(LinkedEngine):
    def __init__(self, board, profile, folder, files=None):
        super().__init__()
        self.board = load_board(board)
        self.build = build(self.board, profile, machine_code=False)
        self._flash = folder / "flash.bin"
        self._flash.write_bytes(flash.image({**self.build.files, **(files or {})}))
        self._chip_us = 0
        self.converter, self.display = Ads1115(lambda: self._chip_us * 1e-6), Ssd1306()
        self.stuck_bits = [0, 0]  # for how many more clocks a device holds each bus's SDA low
        self.preset_pressed = False
        self.host_reads = True
        self.raise_next = None
        self.power_on_options = {
            "flash_fails": False,
            "ctrl_c_in_boot": False,
            "left_high": [],
            "scripts": ["boot.py", "main.py"],
        }
        self.state = {"retained": None, "flash_writes": 0, "watchdog": False}
        self.doing = "off"  # tick, prompt or off
        self.printed = []
        self.resets = []  # the outputs as they stood at each reset that the firmware caused
        self._stall_us = 0
        self._dead_ticks = 0
        self._process = None

    @property
    def running(self):
        return self.doing == "tick" and self.state["watchdog"]

    def files(self):
        return flash.files(self._flash.read_bytes())

    def write_files(self, changes):
        """While it is powered off."""
        self._flash.write_bytes(flash.image({**self.files(), **changes}))

    def close(self):
        if self._process:
            self._process.kill()
            self._process.communicate()
        self._process, self.doing = None, "off"
        self.outputs = Outputs()

    def reset(self, keep_power=True):
        self.close()
        if not keep_power:
            self.state["retained"] = None
        self._dead_ticks = round(BOOT_S * 100)
        return 0.0

    def stall(self, seconds):
        self._stall_us = round(seconds * 1e6)
        return 0.0

    def _run_board(self, inputs: Inputs):
        if self._dead_ticks:
            self._dead_ticks -= 1
            self.to_send.clear()
            return
        if not self._process:
            self._power_on()
        self._reply(self._orders(inputs))
        self._serve()
        for name in OUTPUT_PINS:
            duty = self.state["driven"][self.board.pins[name]]
            setattr(
                self.outputs, *((f"{name}_duty", duty) if name in PWM_PINS else (name, duty // FULL_DUTY))
            )
        if self.doing == "reset" or self.state["starved"]:
            self.resets.append(vars(self.outputs).copy())
            self.reset()

    def _power_on(self):
        config = {"chip": self.board.chip.name, "flash": str(self._flash), "retained": self.state["retained"]}
        command = [MICROPYTHON, "-X", "heapsize=8M", _GUEST / "power_on.py"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self._reply(config | self.power_on_options)
        self._serve()

    def _orders(self, inputs):
        pins = self.board.pins
        self.converter.volts = volts = loop_volts(inputs, self.board)
        self.converter.follow(inputs)
        contacts = closed_contacts(inputs) | {"preset": self.preset_pressed}
        orders = {
            "levels": [(pins[name], int(not closed)) for name, closed in contacts.items()],
            "microvolts": [
                (pins[name], round(level * 1e6)) for name, level in zip(ANALOG_PINS, volts, strict=False)
            ],
            "pulses": [(pins["flow"], inputs.flow_pulses), (pins["concentrate"], inputs.concentrate_pulses)],
            "serial": list(self.to_send),
            "host_reads": self.host_reads,
            "raise": self.raise_next,
            "stall_us": self._stall_us,
        }
        self.to_send.clear()
        self.raise_next, self._stall_us = None, 0
        return orders

    def _reply(self, value):
        self._process.stdin.write(json.dumps(value) + "\n")
        self._process.stdin.flush()

    def _serve(self):
        """Answer the pretend chip until it has run for 10 ms."""
        while True:
            line = self._process.stdout.readline()
            assert line, "the unix port died"
            if not line.startswith("["):
                self.printed.append(line.strip())
                continue
            kind, *arguments = json.loads(line)
            if kind in ("tick", "prompt", "reset"):
                self.doing, (self.state,) = kind, arguments
                self.received += bytes(self.state["sent"])
                return
            self._reply(
                {"i2c": self._i2c, "wire": self._wire, "printed": self.printed.extend}[kind](*arguments)
            )

    def _i2c(self, bus, address, data, wanted, now_us):
        self._chip_us = now_us
        device = (self.converter, self.display)[bus]
        if self.stuck_bits[bus]:
            return "stuck"
        if not device.connected or address != device.address:
            return None
        if data:
            device.write(bytes(data))
        return [device.read(index) for index in range(wanted)]

    def _wire(self, gpio, level):
        name = next(name for name, number in self.board.pins.items() if number == gpio)
        bus = int(name.startswith("display"))
        if name.endswith("scl") and level == 0:
            self.stuck_bits[bus] = max(self.stuck_bits[bus] - 1, 0)
        return int(not self.stuck_bits[bus])
