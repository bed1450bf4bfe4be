"""A unit's signals on the emulated Pico's pins."""

from foamfw.core.signals import FULL_DUTY, Inputs, Outputs
from foamsim.engines.emulator import i2c
from foamsim.engines.emulator.chip import Pico
from foamsim.engines.emulator.devices import DISPLAYS, Ads1115, AirMeterAds1115
from foamsim.engines.emulator.uart import Uart
from foamsim.engines.pin_levels import closed_contacts, loop_volts
from foamsim.image.pin_map import ANALOG_PINS, I2C_PINS, PWM_PINS, PinMap

_PWM_FUNCTION = 4
_ADC_VOLTS = 3.3


class Wiring:
    def __init__(self, pico: Pico, pin_map: PinMap, display: int = 0, has_throttle: bool = False) -> None:
        self._pico = pico
        self._pin_map = pin_map
        self._gpio = {name: pico.mcu.gpio[number] for name, number in pin_map.pins.items()}
        self._edges = {"flow": 0, "concentrate": 0}
        self.converter = Ads1115(lambda: pico.now_s)
        self.air_meter = AirMeterAds1115(lambda: pico.now_s)
        self._throttle_pins = pin_map.throttle_pins() if has_throttle else ()
        self._uart = Uart(pico.mcu, pico.clock)
        self.bus_in, self.bus_out = self._uart.incoming, self._uart.outgoing
        self.display = DISPLAYS[display]()
        i2c.attach(pico.mcu.i2c[0], pico.clock, self.converter, self.air_meter)
        i2c.attach(pico.mcu.i2c[1], pico.clock, self.display)
        for name in (*I2C_PINS, "preset"):
            self.close(name, False)

    def close(self, contact: str, closed: bool) -> None:
        self._gpio[contact].set_input_value(not closed)

    def apply(self, inputs: Inputs) -> None:
        """Set the levels. The pulses go out during the next `run`."""
        self.converter.volts = volts = loop_volts(inputs, self._pin_map)
        self.converter.follow(inputs)
        self.air_meter.volts = volts[4:]
        self.air_meter.follow(inputs)
        for name, level in zip(ANALOG_PINS, volts, strict=False):
            steps = min(round(level / _ADC_VOLTS * 4096), 4095)
            self._pico.mcu.adc.channel_values[self._pin_map.pins[name] - 26] = steps
        for name, closed in closed_contacts(inputs).items():
            self.close(name, closed)
        self._edges = {"flow": 2 * (inputs.flow_pulses or 0), "concentrate": 2 * inputs.concentrate_pulses}

    def run(self, seconds: float) -> None:
        """Run the chip, with the pulses' edges spread evenly over the time."""
        edges = sorted(
            ((n + 0.5) / count, name, n % 2 == 0) for name, count in self._edges.items() for n in range(count)
        )
        self._edges = {}
        self._uart.listen()
        start_s = self._pico.now_s
        for share, name, low in edges:
            self._pico.run(start_s + share * seconds - self._pico.now_s)
            self.close(name, low)
        self._pico.run(start_s + seconds - self._pico.now_s)

    def read(self, outputs: Outputs) -> None:
        for name in PWM_PINS:
            setattr(outputs, f"{name}_duty", self._duty(name))
        outputs.air_open, outputs.horn, outputs.lamp = map(self.level, ("air_open", "horn", "lamp"))
        if self._throttle_pins:
            outputs.throttle_raise, outputs.throttle_lower = map(self.level, self._throttle_pins)
            outputs.air_open = outputs.air_valve_duty = 0

    def level(self, name: str) -> int:
        """An output that is not driven is pulled down."""
        return int(self._gpio[name].output_enable and self._gpio[name].output_value)

    def _duty(self, name: str) -> int:
        number = self._pin_map.pins[name]
        channel = self._pico.mcu.pwm.channels[number // 2 % 8]
        if self._gpio[name].function_select != _PWM_FUNCTION or not channel.csr & 1:
            return FULL_DUTY * self.level(name)
        compare = channel.cc >> 16 * (number % 2) & 0xFFFF
        return min(round(FULL_DUTY * compare / (channel.top + 1)), FULL_DUTY)
