"""The machines that both kinds of unit have, and the simple dynamics they are made of."""

from bisect import bisect_right
from collections import deque
from dataclasses import dataclass
from math import cos, exp, inf, nan, pi, sin, tau

from foamfw.core.settings import Settings
from foamfw.core.signals import TICK_MS
from foamsim.plant.world import Deviations, Faults

STEP_S = TICK_MS / 1000

_SEAT = 0.02  # of a valve's stroke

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
    concentrate: float = 0.0  # at the mixer
    temperature: float = nan
    water_opening: float = 1.0  # share of the wet/dry valve's full area
    limit: float = nan
    cavitating: float = nan  # 1 or 0
    tank: float = 0.0
    throttle: float = nan  # what the raise and lower switches have added to the governor's setting


class Lag:
    def __init__(self, time_constant_s: float, value: float = 0.0) -> None:
        self._share = 1 - exp(-STEP_S / time_constant_s) if time_constant_s else 1.0
        self.value = value

    def step(self, target: float) -> float:
        self.value += (target - self.value) * self._share
        return self.value


class Valve:
    """Travels at a fixed speed, unless its fault is active.

    Once it has stopped or turned back, it sticks until the signal is `stiction` away, and then slips all
    the way there. Its spring always closes it on no signal.
    """

    def __init__(self, stroke_s: float, fault: str, stiction: float = 0.0) -> None:
        self._stride = STEP_S / stroke_s
        self._fault = fault
        self._stiction = stiction
        self._left = 0.0  # of its way, after the last step
        self.position = 0.0

    def step(self, target: float, faults: Faults) -> float:
        gap = target - self.position
        sticks = gap * self._left <= 0 and abs(gap) < self._stiction and target > 0
        if sticks or self._fault in faults:
            self._left = 0.0
        else:
            move = max(-self._stride, min(self._stride, gap))
            self.position += move
            self._left = gap - move
        return self.position


def open_share(stroke: float, rangeability: float) -> float:
    """The share of a valve's area at a share of its stroke: linear, or equal-percentage down to its seat."""
    return stroke if rangeability == 1 else rangeability ** (stroke - 1) * min(stroke / _SEAT, 1.0)


class WaterPump:
    """A governor that droops 2 % at rated flow, under a curve that falls 20 % from shut-off to rated flow."""

    def __init__(
        self, rated_flow: float, rated_pressure: float, pressure: float, deviations: Deviations
    ) -> None:
        self._hunting = deviations.hunting
        self._turn = tau * deviations.hunting_rate * STEP_S
        self._phase = 0.0
        self._starved_at = inf
        self._rated_flow = rated_flow
        self._shut_off = rated_pressure / 0.8
        self._pressure = Lag(0.15, min(pressure, self._shut_off))

    def step(self, setting: float, flow: float, faults: Faults) -> float:
        load = (flow / self._rated_flow) ** 2
        target = max(min(setting * (1 - 0.02 * load), self._shut_off * (1 - 0.2 * load)), 0.0)
        if "pump-starved" in faults:  # more speed only makes it cavitate
            self._starved_at = self._pressure.value if self._starved_at == inf else self._starved_at
            target = min(target, self._starved_at)
        else:
            self._starved_at = inf
        if "water-lost" in faults:
            target = 0.0
        elif sag := faults.get("pump-sagging"):
            target *= max(1 - 0.015 * abs(sag.strength) * sag.age_s, 0.5)
        self._phase += self._turn
        return self._pressure.step(target) * (1 + self._hunting * sin(self._phase))


class DosingPump:
    """The measured pump, scaled to the profile's full delivery, and its tank."""

    def __init__(self, settings: Settings, deviations: Deviations) -> None:
        self._scale = settings.has_dosing * settings.dosing_flow_ul_s * 1e-9 / 60 * deviations.dosing_gain
        self._flow = Lag(0.2 * deviations.lag)
        self._left = settings.tank_volume_ml * 1e-6
        self._strokes_a_step = deviations.dosing_strokes * STEP_S
        self._strokes = 0.0
        self._on_its_way = deque([0.0] * round(deviations.concentrate_delay / STEP_S))

    def step(self, duty: float, faults: Faults, truth: Truth) -> float:
        """Returns the flow through the meter."""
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
        if self._strokes_a_step:
            before = _swept(self._strokes)
            self._strokes += self._strokes_a_step
            flow *= (_swept(self._strokes) - before) / self._strokes_a_step
        self._left -= flow * STEP_S
        self._on_its_way.append(flow)
        truth.concentrate = self._on_its_way.popleft()
        return flow


def _swept(turns: float) -> float:
    """Strokes delivered by a crank: one in the first half of each turn, and nothing in the second."""
    whole, part = divmod(turns, 1)
    return whole + (1 - cos(min(tau * part, pi))) / 2
