"""A CAFS attack line: what given nozzles deliver, and the nozzles and pump pressure for a wanted foam."""

from dataclasses import dataclass, replace

from foamctl.planning.answer import Answer, when
from foamctl.planning.friction_fit import GAUGE_ERROR_PA
from foamctl.planning.hose import check_slope, line_warnings, pressure_plot, with_doubt
from foamctl.planning.profiles import Dosing, exactly, for_the_job, require_meterable
from foamctl.planning.regulated import (
    AIR_OVER_WATER,
    COMPRESSOR_DUTY,
    PUMP_DUTY,
)
from foamctl.planning.site import Site
from foamctl.planning.sizing import AIR_VALVE_HEADROOM, WATER_VALVE_HEADROOM, with_values
from foamctl.showing import said, typed
from foamfw.core.cafs.wet_dry import FULL_FLOW_DROP_PA
from foamsim.files.errors import InputError
from foamsim.files.figures import number
from foamsim.profile import Profile
from foamsim.reference.cafs import Layout, Nozzles, nozzles_for
from foamsim.reference.line import Passage, Stream
from foamsim.reference.nozzles import circle_diameter, solution_drop, solution_flow
from foamsim.reference.portable import PORTABLE_PUMP_PA
from foamsim.reference.properties import ATMOSPHERE_PA

DESIGN_DROP_PA = 250e3  # clear of where the controller starts to cut the flow back
HIGHEST_PUMP_PA = 2.5e6
EXPANSION_RANGE = (4, 20)
WIDE_TIP = 0.6  # of the hose's bore; the speed of approach is then 13 % of the jet's energy
METERING_DROP_PA = 100e3
_LARGEST_PUMP = 0.189


@dataclass(frozen=True)
class Attack:
    layout: Layout
    nozzles: Nozzles
    stream: Stream
    passage: Passage
    site: Site

    @property
    def pump_pa(self) -> float:
        return self.site.gauge(self.nozzles.water_pa)

    @property
    def drop_pa(self) -> float:
        return solution_drop(self.nozzles.water_area, self.stream.flow)

    @property
    def compressor_flow(self) -> float:
        """The rating at sea level of which this foam takes the controller's usual share."""
        air = self.stream.flow * self.stream.air_ratio
        return air / COMPRESSOR_DUTY * ATMOSPHERE_PA / self.site.atmosphere_pa

    @property
    def compressor_limit_pa(self) -> float:
        """With a fixed solution nozzle, the pump pressure at which this foam takes all of that compressor."""
        most = replace(self.stream, flow=self.stream.flow / COMPRESSOR_DUTY)
        return self.site.gauge(self.layout.passage(most).inlet_pa) + self.drop_pa / COMPRESSOR_DUTY**2


def check_layout(layout: Layout) -> None:
    check_slope(layout.line)
    if layout.tip_diameter > layout.line.hose.diameter:
        raise InputError(
            f"--tip {typed().bore(layout.tip_diameter)} is wider than --diameter "
            f"{typed().bore(layout.line.hose.diameter)}"
        )


def operate(
    layout: Layout, water_area: float, air_area: float, pump_pa: float, air_pa: float | None, site: Site
) -> Attack:
    """The operating point of fixed nozzles. Without `air_pa` the air follows the water."""
    check_layout(layout)
    air_pa = AIR_OVER_WATER * pump_pa if air_pa is None else air_pa
    nozzles = Nozzles(water_area, air_area, site.absolute(pump_pa), site.absolute(air_pa))
    stream = layout.balance(nozzles.stream, nozzles.water_pa)
    if stream is None:
        if air_pa <= pump_pa:
            raise InputError(
                f"--pump {typed().pressure(pump_pa)} cannot lift solution up --rise "
                f"{typed().length(layout.line.rise)}"
            )
        raise InputError(
            f"no solution gets in: air alone holds the mixer above --pump {typed().pressure(pump_pa)}; "
            "use a smaller --air-nozzle, a lower --air or a wider --tip"
        )
    return Attack(layout, nozzles, stream, _passage(layout, stream), site)


def design(layout: Layout, stream: Stream, pump_pa: float | None, site: Site) -> Attack:
    """The nozzles for a stream. Without `pump_pa`, the pump pressure too."""
    check_layout(layout)
    passage = _passage(layout, stream)
    mixer_pa = site.gauge(passage.inlet_pa)
    if pump_pa is None:
        pump_pa = max(mixer_pa + DESIGN_DROP_PA, PORTABLE_PUMP_PA[0])
        if pump_pa > HIGHEST_PUMP_PA:
            raise InputError(
                f"--flow {typed().flow(stream.flow)} would need a pump of {typed().pressure(pump_pa)}, "
                "and a unit goes to "
                f"{typed().pressure(HIGHEST_PUMP_PA)}; {_largest_part(passage, layout, site)}"
            )
    elif pump_pa <= mixer_pa:
        raise InputError(
            f"--pump {typed().pressure(pump_pa)} is too low: "
            f"this foam needs {typed().pressure(mixer_pa)} in the mixer; "
            f"{_largest_part(passage, layout, site)}"
        )
    nozzles = nozzles_for(
        stream, passage.inlet_pa, site.absolute(pump_pa), site.absolute(AIR_OVER_WATER * pump_pa)
    )
    return Attack(layout, nozzles, stream, passage, site)


def describe(attack: Attack, cd: float, fixed_nozzle: bool) -> Answer:
    site, layout, nozzles, stream, passage = (
        attack.site,
        attack.layout,
        attack.nozzles,
        attack.stream,
        attack.passage,
    )
    expansion, bore = 1 + stream.air_ratio, layout.line.hose.diameter
    low, high = PORTABLE_PUMP_PA
    misread = replace(nozzles, air_pa=nozzles.air_pa + GAUGE_ERROR_PA).stream(
        nozzles.water_pa - attack.drop_pa
    )

    answer = Answer(plots=lambda: [pressure_plot(passage, site)])
    answer.add("flow_lps", "Solution flow", stream.flow)
    answer.add("free_air_lps", "Free air", stream.flow * stream.air_ratio)
    answer.add(
        "expansion",
        "Expansion",
        expansion,
        when(
            not EXPANSION_RANGE[0] <= expansion <= EXPANSION_RANGE[1],
            "outside a unit's range, {} to {}".format(*EXPANSION_RANGE),
        ),
        when(
            attack.drop_pa < METERING_DROP_PA,
            f"too little drop from pump to mixer: just {said().pressure(GAUGE_ERROR_PA)} more air pressure "
            f"makes it {number(1 + misread.air_ratio)}",
        ),
    )
    answer.add("water_nozzle_mm", "Solution nozzle", circle_diameter(nozzles.water_area / cd))
    answer.add("air_nozzle_mm", "Air nozzle", circle_diameter(nozzles.air_area / cd))
    unusual = when(
        not low <= round(attack.pump_pa) <= high,
        f"the portable unit works from {said().pressure(low)} to {said().pressure(high)}",
    )
    answer.add("pump_kpa", "Pump pressure", attack.pump_pa, unusual)
    answer.add("air_kpa", "Air pressure", site.gauge(nozzles.air_pa))
    answer.add("mixer_kpa", "Back pressure, in the mixer", site.gauge(passage.inlet_pa))
    answer.add(
        "loss_kpa",
        "Hose loss",
        passage.inlet_pa - passage.outlet_pa,
        *line_warnings(layout.line, stream, passage.outlet_pa),
    )
    wide = when(layout.tip_diameter > WIDE_TIP * bore, "overstated: the tip is nearly as wide as the hose")
    answer.add("tip_kpa", "Pressure at the tip", site.gauge(passage.outlet_pa), wide)
    answer.add("transit_s", "Time in the hose", passage.time_s)
    answer.add("compressor_lps", "Compressor to fit", attack.compressor_flow)
    if fixed_nozzle:
        answer.add("compressor_limit_kpa", "Pump pressure that exhausts it", attack.compressor_limit_pa)
    return answer


def profile(name: str, attack: Attack, dosing: Dosing, fixed_nozzle: bool) -> Profile:
    """A unit whose controller settles at this attack's flow and expansion."""
    stream, mixer_pa = attack.stream, attack.passage.inlet_pa
    if not fixed_nozzle and round(attack.drop_pa) < FULL_FLOW_DROP_PA:
        raise InputError(
            f"--pump {typed().pressure(attack.pump_pa)} leaves {typed().pressure(attack.drop_pa)} across the "
            "wet/dry valve, "
            f"and the controller "
            f"cuts the flow back under {typed().pressure(FULL_FLOW_DROP_PA)}; raise it, or add --fixed-nozzle"
        )
    pump_flow = stream.flow / COMPRESSOR_DUTY / PUMP_DUTY
    highest_pa = max(attack.compressor_limit_pa if fixed_nozzle else attack.pump_pa, PORTABLE_PUMP_PA[1])
    sizing_pa = mixer_pa + min(attack.drop_pa, FULL_FLOW_DROP_PA)
    open_area = WATER_VALVE_HEADROOM * stream.flow / solution_flow(1.0, sizing_pa, mixer_pa)
    water_area = attack.nozzles.water_area if fixed_nozzle else open_area
    air_area = AIR_VALVE_HEADROOM * nozzles_for(stream, mixer_pa, sizing_pa, sizing_pa).air_area
    require_meterable(pump_flow)
    say, hose = typed(), attack.layout.line.hose
    description = (
        f"CAFS for {say.flow(stream.flow)} at {say.pressure(attack.pump_pa)}, through "
        f"{say.length(hose.length)} of {say.bore(hose.diameter)} hose and a "
        f"{say.bore(attack.layout.tip_diameter)} tip"
    )
    unit = with_values(
        Profile(name, {}, description),
        kind="cafs",
        expansion=f"{1 + stream.air_ratio:.2f}",
        has_wet_dry="no" if fixed_nozzle else "yes",
    )
    unit = with_values(
        unit,
        "sized for this foam",
        pump_flow=say.flow(min(pump_flow, max(stream.flow / PUMP_DUTY, _LARGEST_PUMP))),
        pump_pressure=exactly("pump_pressure", highest_pa / 1e3, unit),
        compressor_flow=say.air(attack.compressor_flow),
        water_valve_area=exactly("water_valve_area", water_area * 1e6, unit),
        air_valve_area=exactly("air_valve_area", air_area * 1e6, unit),
    )
    return for_the_job(unit, dosing, attack.site)


def _passage(layout: Layout, stream: Stream) -> Passage:
    passage = layout.passage(stream)
    if not passage.complete:
        raise InputError(
            f"the fall of --rise {typed().length(layout.line.rise)} would pull a vacuum in the hose; "
            "use a smaller --tip"
        )
    return passage


def _largest_part(passage: Passage, layout: Layout, site: Site) -> str:
    tip_pa, hose_pa = site.gauge(passage.outlet_pa), passage.inlet_pa - passage.outlet_pa
    if tip_pa > hose_pa:
        return f"--tip takes {typed().pressure(tip_pa)} of it"
    cause = f"the hose (--diameter, --length, --rise) takes {typed().pressure(hose_pa)} of it"
    return with_doubt(cause, layout.line.hose)
