"""The whole firmware, as built for a board, on the unix port with a pretend chip and real littlefs."""

import json
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import pytest

from foamfw.core.signals import FULL_DUTY, Inputs
from foamsim.engines.downtime import BOOT_S
from foamsim.engines.emulator import flash
from foamsim.engines.emulator.devices import DISPLAYS, Ads1115, AirMeterAds1115, addressed
from foamsim.engines.linked import LinkedEngine, after_a_restart
from foamsim.engines.pin_levels import closed_contacts, loop_volts
from foamsim.image.build import build
from foamsim.image.pin_map import ANALOG_PINS, OUTPUT_PINS, PWM_PINS, load_pin_map
from support.checkout import ROOT

MICROPYTHON = shutil.which("micropython", path=Path(sys.executable).parent)
needs_unix_port = pytest.mark.skipif(
    not MICROPYTHON, reason="MicroPython's unix port has no wheel for this system"
)
_GUEST = Path(__file__).parent / "guest"


def run_on_unix_port(script, *arguments):
    """Run a script of the guest folder, with the firmware's source importable, and return what it printed."""
    firmware = ROOT / "firmware"
    done = subprocess.run(
        [MICROPYTHON, _GUEST / script, *arguments],
        capture_output=True,
        text=True,
        cwd=firmware,
        env={"MICROPYPATH": str(firmware)},
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


_MACHINES = {"rp2040": "Raspberry Pi Pico with RP2040", "esp32": "Generic ESP32 module with ESP32"}


class UnixBoard(LinkedEngine):
    def __init__(self, board, profile, folder, files=None):
        super().__init__()
        self.pin_map = load_pin_map(board)
        self.build = build(self.pin_map, profile, machine_code=False)
        self._flash = folder / "flash.bin"
        self._flash.write_bytes(flash.image({**self.build.files, **(files or {})}))
        self._chip_us = 0
        self.converter = Ads1115(lambda: self._chip_us * 1e-6)
        self.air_meter = AirMeterAds1115(lambda: self._chip_us * 1e-6)
        self._throttle_pins = self.pin_map.throttle_pins() if self.build.profile.holds_margin else ()
        self.bus_in, self.bus_out = bytearray(), bytearray()
        self.display = DISPLAYS[profile.settings().display]()
        # Each of these is for the converter's bus and then the display's.
        self.stuck_bits = [0, 0]  # for how many more clocks a device holds SDA low
        self.clock_shorted = [False, False]
        self.short_writes = [0, 0]  # how many of the next writes will lose their data
        self.preset_pressed = False
        self.host_reads = True
        self.host_leaves_in_us = None  # from the start of the next 10 ms
        self.raise_next = None
        self.power_on_options = {
            "machine": _MACHINES[self.pin_map.chip.name],
            "browned_out": False,
            "flash_fails": False,
            "erase_ms": 50,
            "adc_calibrated": True,
            "adc_error_mv": 0,
            "ctrl_c_in_boot": False,
            "in_boot": "",  # code to run part of the way through start-up
            "scripts": ["boot.py", "main.py"],
        }
        self.state = {"retained": after_a_restart(), "flash_writes": 0, "watchdog_ms": 0, "driven": [0] * 40}
        if self.pin_map.chip.name == "esp32":
            self.state["retained"] = list(struct.pack("<4i", *after_a_restart()))
        self.doing = "off"  # tick, prompt or off
        self.printed = []
        self.resets = []  # the outputs as they stood at each reset that the firmware caused
        self._looping = False
        self._stall_us = 0
        self._dead_ticks = 0
        self._process = None

    @property
    def running(self):
        return self.doing == "tick" and self._looping

    def files(self):
        return flash.files(self._flash.read_bytes())

    def write_files(self, changes, *size):
        """While it is powered off. None removes a file."""
        files = {name: content for name, content in (self.files() | changes).items() if content is not None}
        self._flash.write_bytes(flash.image(files, *size))

    def close(self):
        if self._process:
            self._process.kill()
            self._process.communicate()
        self._process, self.doing, self._looping = None, "off", False

    def reset(self, keep_power=True):
        """An ESP32's pins and PWM run on through any reset that keeps the power."""
        self.close()
        if not keep_power:
            self.state["retained"] = None
        if not keep_power or self.pin_map.chip.name != "esp32":
            self.state["driven"] = [0] * 40
        self._read_pins()
        self._dead_ticks = round(BOOT_S * 100)
        return 0.0

    def stall(self, seconds):
        self._stall_us = round(seconds * 1e6)
        return 0.0

    def hang(self):
        return self.stall(3600)

    def heartbeat(self, ticks=0):
        return self._duty("heartbeat") // FULL_DUTY

    def _plug(self, plugged_in):
        self.host_leaves_in_us = None if plugged_in else 0

    def _duty(self, name):
        return self.state["driven"][self.pin_map.pins[name]] if name in self.pin_map.pins else 0

    def _read_pins(self):
        for name in OUTPUT_PINS:
            duty = self._duty(name)
            setattr(
                self.outputs, *((f"{name}_duty", duty) if name in PWM_PINS else (name, duty // FULL_DUTY))
            )
        if self._throttle_pins:
            outputs = self.outputs
            outputs.throttle_raise, outputs.throttle_lower = (
                self._duty(name) // FULL_DUTY for name in self._throttle_pins
            )
            outputs.air_open = outputs.air_valve_duty = 0

    def _run_board(self, inputs: Inputs):
        if self._dead_ticks:
            self._dead_ticks -= 1
            self.to_send.clear()
            return
        if not self._process:
            self._power_on()
        self._reply(self._orders(inputs))
        self._serve()
        self._read_pins()
        self._looping |= self.state["watchdog_ms"] == 1000
        if self.doing == "reset" or self.state["starved"]:
            self.resets.append(vars(self.outputs).copy())
            self.reset()

    def _power_on(self):
        config = {"chip": self.pin_map.chip.name, "flash": str(self._flash)}
        config |= {name: self.state[name] for name in ("retained", "driven")}
        command = [MICROPYTHON, "-X", "heapsize=8M", _GUEST / "power_on.py"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.converter.power_on()  # whose clock starts again with the chip's
        self.air_meter.power_on()
        self._reply(config | self.power_on_options)
        self._serve()

    def _on_pins(self, values):
        return [(self.pin_map.pins[name], value) for name, value in values if name in self.pin_map.pins]

    def _orders(self, inputs):
        self.converter.volts = volts = loop_volts(inputs, self.pin_map)
        self.converter.follow(inputs)
        self.air_meter.volts = volts[4:]
        self.air_meter.follow(inputs)
        contacts = closed_contacts(inputs) | {"preset": self.preset_pressed or inputs.preset}
        orders = {
            "levels": self._on_pins((name, int(not closed)) for name, closed in contacts.items()),
            "microvolts": self._on_pins(zip(ANALOG_PINS, (round(v * 1e6) for v in volts), strict=False)),
            "pulses": self._on_pins(
                [("flow", inputs.flow_pulses), ("concentrate", inputs.concentrate_pulses)]
            ),
            "serial": list(self.to_send) if self.host_leaves_in_us is None else [],
            "bus": list(self.bus_in),
            "host_reads": self.host_reads,
            "host_leaves_in_us": self.host_leaves_in_us,
            "raise": self.raise_next,
            "stall_us": self._stall_us,
        }
        self.to_send.clear()
        self.bus_in.clear()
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
                {
                    "i2c": self._i2c,
                    "wire": self._wire,
                    "printed": self.printed.extend,
                    "bus": self.bus_out.extend,
                }[kind](*arguments)
            )

    def _line(self, gpio):
        """Which bus it belongs to, and whether it is the clock."""
        name = next(name for name, number in self.pin_map.pins.items() if number == gpio)
        return int(name.startswith("display")), name.endswith("scl")

    def _i2c(self, sda, address, data, wanted, now_us):
        self._chip_us = now_us
        bus, _ = self._line(sda)
        device = self.display if bus else addressed((self.converter, self.air_meter), address)
        if self.stuck_bits[bus] or self.clock_shorted[bus]:
            return "sda" if self.stuck_bits[bus] else "scl"
        if not device.answers(address):
            return None
        if data and self.short_writes[bus]:
            self.short_writes[bus] -= 1
            return "short"
        if data:
            device.write(bytes(data))
        return [device.read(index) for index in range(wanted)]

    def _wire(self, gpio, level):
        bus, is_clock = self._line(gpio)
        if is_clock and level == 0:
            self.stuck_bits[bus] = max(self.stuck_bits[bus] - 1, 0)
        return int(not (self.clock_shorted if is_clock else self.stuck_bits)[bus])
