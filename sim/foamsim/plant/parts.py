"""The machines that both kinds of unit have, and the simple dynamics they are made of."""

from bisect import bisect_right
from dataclasses import dataclass
from math import exp, nan

from foamfw.core.settings import Settings
from foamfw.core.signals import TICK_MS
from foamsim.plant.world import Deviations, Faults

STEP_S = TICK_MS / 1000

# Knob setting against ml/s, measured at the Command and Engineering Institute of the Belarus MES (2015).
# The table starts at 0.1; the dead zone's edge at 0.08 continues its first slope.
_KNOB = (0.0, 0.08, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_DELIVERY = (0, 0, 1, 5, 13, 22, 30, 38, 46, 52, 60, 60)


@dataclass
class Truth:
    """What is really happening. SI units, gauge pressures, free air."""

    p_water: float = 0.0
    p_air: float = nan
    p_out: float = 0.0
    flow: float = 0.0  # of solution
    air: float = 0.0
    concentrate: float = 0.0
    temperature: float = nan
    water_opening: float = 1.0  # share of the wet/dry valve's full area
    limit: float = nan
    cavitating: float = nan  # 1 or 0
    tank: float = 0.0


class Lag:
    def __init__(self, time_constant_s: float, value: float = 0.0) -> None:
        self._share = 1 - exp(-STEP_S / time_constant_s)
        self.value = value

    def step(self, target: float) -> float:
        self.value += (target - self.value) * self._share
        return self.value


class Valve:
    """Travels at a fixed speed, unless its fault is active."""

    def __init__(self, stroke_s: float, fault: str) -> None:
        self._stride = STEP_S / stroke_s
        self._fault = fault
        self.position = 0.0

    def step(self, target: float, faults: Faults) -> float:
        if self._fault not in faults:
            self.position += max(-self._stride, min(self._stride, target - self.position))
        return self.position


class WaterPump:
    """A governor that droops 2 % at rated flow, under a curve that falls 20 % from shut-off to rated flow."""

    def __init__(self, rated_flow: float, rated_pressure: float, pressure: float) -> None:
        self._rated_flow = rated_flow
        self._shut_off = rated_pressure / 0.8
        self._pressure = Lag(0.15, min(pressure, self._shut_off))

    def step(self, setting: float, flow: float, faults: Faults) -> float:
        load = (flow / self._rated_flow) ** 2
        target = max(min(setting * (1 - 0.02 * load), self._shut_off * (1 - 0.2 * load)), 0.0)
        if "water-lost" in faults:
            target = 0.0
        elif sag := faults.get("pump-sagging"):
            target *= max(1 - 0.015 * abs(sag.strength) * sag.age_s, 0.5)
        return self._pressure.step(target)


class DosingPump:
    """The measured pump, scaled to the profile's full delivery, and its tank."""

    def __init__(self, settings: Settings, deviations: Deviations) -> None:
        self._scale = settings.has_dosing * settings.dosing_flow_ul_s * 1e-9 / 60 * deviations.dosing_gain
        self._flow = Lag(0.2 * deviations.lag)
        self._left = settings.tank_volume_ml * 1e-6

    def step(self, duty: float, faults: Faults, truth: Truth) -> None:
        row = min(bisect_right(_KNOB, duty), len(_KNOB) - 1)
        along = (duty - _KNOB[row - 1]) / (_KNOB[row] - _KNOB[row - 1])
        flow = self._flow.step(
            self._scale * (_DELIVERY[row - 1] + along * (_DELIVERY[row] - _DELIVERY[row - 1]))
        )
        truth.tank = 0.0 if "concentrate-empty" in faults else self._left
        if truth.tank <= 0 or "dosing-pump-seized" in faults:
            flow = 0.0
        elif gel := faults.get("concentrate-gelled"):
            flow *= 0.15 ** abs(gel.strength)
        self._left -= flow * STEP_S
        truth.concentrate = flow
