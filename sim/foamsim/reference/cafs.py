"""A CAFS in steady flow: two nozzles into a mixing chamber, then a hose and a tip."""

from collections.abc import Callable
from dataclasses import dataclass

from foamsim.reference.line import Line, Passage, Stream, from_outlet, root
from foamsim.reference.nozzles import circle_area, free_air_flow, solution_flow
from foamsim.reference.properties import ATMOSPHERE_PA
from foamsim.reference.tip import tip_flow


@dataclass(frozen=True)
class Layout:
    """All that lies after the mixing chamber."""

    line: Line
    tip_diameter: float
    outside_pa: float = ATMOSPHERE_PA

    def tip_pa(self, stream: Stream) -> float:
        """The pressure before the tip that drives this stream through it."""
        area = circle_area(self.tip_diameter)

        def surplus(pressure_pa: float) -> float:
            return tip_flow(area, stream.air_ratio, pressure_pa, self.outside_pa, stream.liquid) - stream.flow

        enough_pa = 2 * self.outside_pa
        while surplus(enough_pa) < 0:
            enough_pa *= 4
        return root(surplus, self.outside_pa, enough_pa)

    def passage(self, stream: Stream) -> Passage:
        """From the mixing chamber to the tip."""
        return from_outlet(self.line, stream, self.tip_pa(stream))

    def balance(self, inflow: Callable[[float], Stream], water_pa: float) -> Stream | None:
        """The operating point: the stream at which the hose lets out what the nozzles let in.

        `inflow` gives the latter for a mixer pressure. None if no solution gets in at `water_pa`.
        """

        def excess(mixer_pa: float) -> float:
            return self.passage(inflow(mixer_pa)).inlet_pa - mixer_pa

        nearly_shut_pa = water_pa - 1.0
        if excess(nearly_shut_pa) >= 0:
            return None
        return inflow(root(excess, 0.0, nearly_shut_pa))


@dataclass(frozen=True)
class Nozzles:
    """Effective areas, and the pressures before them."""

    water_area: float
    air_area: float
    water_pa: float
    air_pa: float

    def stream(self, mixer_pa: float) -> Stream:
        flow = solution_flow(self.water_area, self.water_pa, mixer_pa)
        return Stream(flow, free_air_flow(self.air_area, self.air_pa, mixer_pa) / flow)


def nozzles_for(stream: Stream, mixer_pa: float, water_pa: float, air_pa: float) -> Nozzles:
    """The nozzles that give this stream."""
    water_area = stream.flow / solution_flow(1.0, water_pa, mixer_pa)
    air_area = stream.flow * stream.air_ratio / free_air_flow(1.0, air_pa, mixer_pa)
    return Nozzles(water_area, air_area, water_pa, air_pa)
