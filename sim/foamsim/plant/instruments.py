"""Sensors as the board sees them: late, rippling, noisy, offset, quantised, and sometimes broken."""

from dataclasses import dataclass
from math import exp, hypot, inf, sin, tau
from random import Random

from foamfw.core.signals import FULL_COUNTS, FULL_COUNTS_MV, FULL_COUNTS_UA
from foamsim.plant.parts import STEP_S, Lag
from foamsim.plant.world import Faults

SENSOR_FAILURES = ("open", "shorted", "frozen", "drifting", "noisy")
_ADC_STEP = 16  # 12 bits
_DRIFT_SPANS_S = 0.0125  # 20 kPa/s on a 1.6 MPa sensor
_FAULTY_NOISE_SPANS = 0.04


@dataclass(frozen=True)
class Signal:
    """What a sensor puts out, in microamps or millivolts. A broken wire gives none."""

    zero: float
    span: float
    shorted: float  # to its supply
    full_counts: float
    draining_s: float = 0.0  # how slowly the input's capacitor empties once the wire has broken
    ratiometric: bool = False  # it is a share of the sensor's supply


LOOP = Signal(4000, 16_000, 24_000, FULL_COUNTS_UA)
# By the pressure_signal setting.
SIGNALS = (
    LOOP,
    Signal(500, 4000, 5000, FULL_COUNTS_MV, 0.03, True),
    Signal(1000, 4000, 24_000, FULL_COUNTS_MV, 0.03),
)


@dataclass(frozen=True)
class Response:
    """What lies between a tapping's mean pressure and the converter."""

    ripple: float = 0.0  # amplitude, as a share of the pressure
    ripple_hz: float = 0.0
    damping_s: float = 0.0
    update_hz: float = 0.0  # of a digital transmitter; 0 for an analogue one
    filter_s: float = 0.0  # each of the board's two RC stages
    signal: Signal = LOOP
    supply: float = 1.0  # a ratiometric sensor's, over 5 V
    saturates: bool = False  # it stops at the top of its range


class _InputFilter:
    """Two equal stages, stepped exactly."""

    def __init__(self, stage_s: float) -> None:
        self._left = exp(-STEP_S / stage_s) if stage_s else 0.0
        self._passed_on = self._left * STEP_S / stage_s if stage_s else 0.0
        self.first = self.second = 0.0

    def step(self, level: float) -> float:
        gap = self.first - level
        self.second = level + (self.second - level) * self._left + gap * self._passed_on
        self.first = level + gap * self._left
        return self.second


class Transmitter:
    """A sensor and its ADC channel. It reads `gain * value + offset`.

    Ripple is faster than the plant's step, so it is a sine of exact time, scaled by what it passes through.
    The converter then aliases it as a real one would.
    """

    def __init__(
        self,
        name: str,
        scale: tuple[float, float],
        error: tuple[float, float],
        noise: float,
        response: Response,
        rng: Random,
    ) -> None:
        """`scale` is its low end and span, and `error` its gain and offset."""
        (low, span), (gain, offset) = scale, error
        self._fault_names = [f"{name}-{failure}" for failure in SENSOR_FAILURES]
        self._gain = gain / span
        self._zero = (offset - low) / span
        self._noise = noise / span
        self._gauss = rng.gauss
        self._signal = signal = response.signal
        self._supply = response.supply if signal.ratiometric else 1.0
        self._top = 1.0 if response.saturates else inf
        self._damping = Lag(response.damping_s)
        self._filter = _InputFilter(response.filter_s)
        self._steps_per_update = round(1 / (response.update_hz * STEP_S)) if response.update_hz else 0
        omega = tau * response.ripple_hz
        self._ripple = response.ripple / hypot(1, omega * response.damping_s)
        if self._steps_per_update:  # it reports the mean since its last report, which these steps add up to
            self._ripple *= sin(omega * STEP_S / 2) / (omega * STEP_S / 2) if omega else 1
        else:
            self._ripple /= 1 + (omega * response.filter_s) ** 2
        self._turn = omega * STEP_S
        self._phase = rng.uniform(0, tau) if response.ripple else 0.0
        self._steps = 0
        self._sum = self._reported = self._share = 0.0
        self._counts = 0

    def follow(self, value: float, faults: Faults) -> None:
        """Advance by STEP_S."""
        share = value * self._gain
        ripple = share * self._ripple * sin(self._phase + self._turn * self._steps) if self._ripple else 0.0
        if not self._steps:
            self._damping.value = self._reported = share
            self._filter.first = self._filter.second = share + self._zero
        self._steps += 1
        share = self._damping.step(share)
        if self._steps_per_update:
            self._sum += share + ripple
            if self._steps % self._steps_per_update == 0:
                self._reported, self._sum = self._sum / self._steps_per_update, 0.0
            share, ripple = self._reported, 0.0
        share += self._zero
        if share + ripple > self._top:
            share, ripple = self._top, 0.0
        if faults:
            opened, shorted, _, drifting, _ = map(faults.get, self._fault_names)
            if opened or shorted:
                signal = self._signal
                level = signal.shorted
                if opened:
                    left = exp(-(opened.age_s + STEP_S) / signal.draining_s) if signal.draining_s else 0.0
                    level = left * (signal.zero + signal.span * share)
                share, ripple = (level - signal.zero) / signal.span, 0.0
            elif drifting:
                share += _DRIFT_SPANS_S * drifting.strength * drifting.age_s
        self._share = self._filter.step(share) + ripple

    def read(self, faults: Faults) -> int:
        share = self._share + self._gauss(0, self._noise)
        if faults:
            _, _, frozen, _, noisy = map(faults.get, self._fault_names)
            if frozen and self._counts:
                return self._counts
            if noisy:
                share += self._gauss(0, _FAULTY_NOISE_SPANS * abs(noisy.strength))
        signal = self._signal
        counts = (signal.zero + signal.span * share) * self._supply * FULL_COUNTS / signal.full_counts
        self._counts = max(0, min(round(counts / _ADC_STEP) * _ADC_STEP, FULL_COUNTS))
        return self._counts


class PulseMeter:
    """Gives whole pulses, and keeps them until they are collected, as a hardware counter does."""

    def __init__(self, name: str, pulses_per_m3: float, inertia_s: float, rng: Random) -> None:
        self._jammed = f"{name}-jammed"
        self._chattering = f"{name}-chattering"
        self._pulses_per_m3 = pulses_per_m3
        self._wheel = Lag(inertia_s)
        self._rng = rng
        self._pulses = rng.random()

    def turn(self, flow: float, faults: Faults) -> None:
        if self._jammed in faults:
            self._wheel.value = 0.0
        else:
            self._pulses += self._wheel.step(flow) * STEP_S * self._pulses_per_m3
        if chatter := faults.get(self._chattering):  # a loose contact: 250 Hz on average, flow or no flow
            self._pulses += self._rng.uniform(0, 5 * abs(chatter.strength))

    def collect(self) -> int:
        whole = int(self._pulses)
        self._pulses -= whole
        return whole
