"""Sensors as the board sees them: noisy, offset, quantised, and sometimes broken."""

from random import Random

from foamfw.core.signals import FULL_COUNTS, FULL_COUNTS_UA
from foamsim.plant.parts import STEP_S
from foamsim.plant.world import Faults

SENSOR_FAILURES = ("open", "shorted", "frozen", "drifting", "noisy")
_ADC_STEP = 16  # 12 bits
_DRIFT_SPANS_S = 0.0125  # 20 kPa/s on a 1.6 MPa sensor
_FAULTY_NOISE_SPANS = 0.04


class Transmitter:
    """A 4-20 mA sensor and its ADC channel. It reads `gain * value + offset`."""

    def __init__(
        self, name: str, low: float, span: float, gain: float, offset: float, noise: float, rng: Random
    ) -> None:
        self._fault_names = [f"{name}-{failure}" for failure in SENSOR_FAILURES]
        self._gain = gain / span
        self._zero = (offset - low) / span
        self._noise = noise / span
        self._gauss = rng.gauss
        self._counts = 0

    def read(self, value: float, faults: Faults) -> int:
        share = value * self._gain + self._zero + self._gauss(0, self._noise)
        if faults:
            opened, shorted, frozen, drifting, noisy = map(faults.get, self._fault_names)
            if opened or shorted:
                return 0 if opened else FULL_COUNTS
            if frozen and self._counts:
                return self._counts
            if drifting:
                share += _DRIFT_SPANS_S * drifting.strength * drifting.age_s
            if noisy:
                share += self._gauss(0, _FAULTY_NOISE_SPANS * abs(noisy.strength))
        counts = (4000 + 16_000 * share) * FULL_COUNTS / FULL_COUNTS_UA
        self._counts = max(0, min(round(counts / _ADC_STEP) * _ADC_STEP, FULL_COUNTS))
        return self._counts


class PulseMeter:
    """Gives whole pulses, and keeps them until they are collected, as a hardware counter does."""

    def __init__(self, name: str, pulses_per_m3: float, rng: Random) -> None:
        self._jammed = f"{name}-jammed"
        self._chattering = f"{name}-chattering"
        self._pulses_per_m3 = pulses_per_m3
        self._rng = rng
        self._pulses = rng.random()

    def turn(self, flow: float, faults: Faults) -> None:
        if self._jammed not in faults:
            self._pulses += flow * STEP_S * self._pulses_per_m3
        if chatter := faults.get(self._chattering):  # a loose contact: 250 Hz on average, flow or no flow
            self._pulses += self._rng.uniform(0, 5 * abs(chatter.strength))

    def collect(self) -> int:
        whole = int(self._pulses)
        self._pulses -= whole
        return whole
