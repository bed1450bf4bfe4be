"""Water or foam along a whole line: the gradient of `friction`, with gravity and fittings, integrated."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import log, sqrt
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from foamsim.reference.friction import Hose, foam_density, friction_gradient
from foamsim.reference.nozzles import circle_area
from foamsim.reference.properties import ATMOSPHERE_PA, FREE_AIR_DENSITY, GRAVITY, WATER, Liquid

TRICKLE = 1e-9
"""Stands for no flow, at which a friction factor is undefined."""


@dataclass(frozen=True)
class Stream:
    flow: float  # of solution
    air_ratio: float = 0.0  # free air over solution, by volume
    liquid: Liquid = WATER

    @property
    def mass_per_volume(self) -> float:
        """The mass of solution and air that goes with a unit volume of solution."""
        return self.liquid.density + self.air_ratio * FREE_AIR_DENSITY

    def speed(self, diameter: float, pressure_pa: float) -> float:
        return self.flow / circle_area(diameter) * (1 + self.air_ratio * ATMOSPHERE_PA / pressure_pa)

    def sonic_pa(self, diameter: float) -> float:
        """The pressure at which the foam moves at its speed of sound. Over the local one, the Mach number."""
        return self.flow / circle_area(diameter) * sqrt(self.mass_per_volume * self.air_ratio * ATMOSPHERE_PA)

    def column_height(self, bottom_pa: float, top_pa: float) -> float:
        """The height of standing foam between two pressures."""
        work = bottom_pa - top_pa + self.air_ratio * ATMOSPHERE_PA * log(bottom_pa / top_pa)
        return work / (self.mass_per_volume * GRAVITY)


@dataclass(frozen=True)
class Line:
    """A hose or pipe of one bore on an even slope."""

    hose: Hose
    rise: float = 0.0
    fittings_k: float = 0.0  # the sum of their loss coefficients, spread along the length

    def gradient(self, stream: Stream, pressure_pa: float) -> float:
        """The fall in pressure, Pa/m."""
        density = foam_density(stream.air_ratio, pressure_pa, stream.liquid)
        dynamic_pa = density * stream.speed(self.hose.diameter, pressure_pa) ** 2 / 2
        friction = friction_gradient(self.hose, stream.flow, stream.air_ratio, pressure_pa, stream.liquid)
        return friction + (self.fittings_k * dynamic_pa + density * GRAVITY * self.rise) / self.hose.length


@dataclass(frozen=True)
class Passage:
    """Pressure along a line, from its inlet onwards."""

    distances: np.ndarray
    pressures_pa: np.ndarray
    time_s: float
    complete: bool  # False if the pressure ran out on the way

    @property
    def inlet_pa(self) -> float:
        return float(self.pressures_pa[0])

    @property
    def outlet_pa(self) -> float:
        return float(self.pressures_pa[-1])


def from_inlet(line: Line, stream: Stream, inlet_pa: float, outside_pa: float = ATMOSPHERE_PA) -> Passage:
    """Follow the stream to the end, or until it chokes or falls to the pressure outside."""
    floor_pa = max(outside_pa, stream.sonic_pa(line.hose.diameter))
    if inlet_pa < floor_pa:
        return Passage(np.zeros(1), np.array([inlet_pa]), 0.0, complete=False)
    return _integrate(line, stream, (0.0, line.hose.length), inlet_pa, floor_pa)


def from_outlet(line: Line, stream: Stream, outlet_pa: float) -> Passage:
    """Work back to the inlet. A choked line keeps its end at the sonic pressure, above `outlet_pa`."""
    end_pa = max(outlet_pa, stream.sonic_pa(line.hose.diameter))
    back = _integrate(line, stream, (line.hose.length, 0.0), end_pa, stream.liquid.vapour_pa)
    return Passage(back.distances[::-1], back.pressures_pa[::-1], -back.time_s, back.complete)


def flow_between(line: Line, stream: Stream, inlet_pa: float, outlet_pa: float) -> float:
    """The flow of that kind of stream between two pressures; zero if it cannot climb the rise."""

    def shortfall(flow: float) -> float:
        return from_outlet(line, replace(stream, flow=flow), outlet_pa).inlet_pa - inlet_pa

    if shortfall(TRICKLE) >= 0:
        return 0.0
    too_much = circle_area(line.hose.diameter)  # 1 m/s
    while shortfall(too_much) < 0:
        too_much *= 4
    return root(shortfall, TRICKLE, too_much)


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where `function` crosses zero between two bounds, to the accuracy of the integration."""
    found: Any = brentq(function, low, high, xtol=1e-14, rtol=np.float64(1e-8))
    return found


def _integrate(
    line: Line, stream: Stream, span: tuple[float, float], start_pa: float, floor_pa: float
) -> Passage:
    def slopes(_: float, state: np.ndarray) -> tuple[float, float]:
        pressure_pa = max(state[0], floor_pa / 2)  # a trial step may overshoot the floor
        return -line.gradient(stream, pressure_pa), 1 / stream.speed(line.hose.diameter, pressure_pa)

    def spent(_: float, state: np.ndarray) -> float:
        return state[0] - floor_pa

    vars(spent).update(terminal=True, direction=-1)
    solved = solve_ivp(slopes, span, (start_pa, 0.0), events=spent, rtol=1e-8, max_step=line.hose.length / 12)
    return Passage(solved.t, solved.y[0], float(solved.y[1, -1]), complete=solved.status == 0)
