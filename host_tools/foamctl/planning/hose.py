"""Water or foam in one hose, solved for the loss or for the flow."""

from dataclasses import replace

from foamctl.planning.answer import Answer, Curve, Plot, kpa, lps, mm, number, when
from foamctl.planning.site import Site
from foamsim.files.errors import InputError
from foamsim.reference.friction import reynolds_number
from foamsim.reference.line import TRICKLE, Line, Passage, Stream, flow_between, from_inlet, from_outlet

TURBULENT_REYNOLDS = 4000
FAST_MACH = 0.3  # acceleration, which the model leaves out, adds Mach squared to the gradient: 10 % here


def check_slope(line: Line) -> None:
    if abs(line.rise) > line.hose.length:
        raise InputError(f"--rise {line.rise:g} m is more than --length {line.hose.length:g} m")


def line_warnings(line: Line, stream: Stream, lowest_pa: float) -> list[str]:
    """Where the friction model is outside its range, or has no measurement behind it."""
    hose = line.hose
    reynolds = reynolds_number(hose, stream.flow, stream.air_ratio, stream.liquid)
    laminar_form = bool(stream.air_ratio and hose.foam_viscosity)
    mach = stream.sonic_pa(hose.diameter) / lowest_pa
    return [
        when(
            laminar_form == (reynolds >= TURBULENT_REYNOLDS),
            f"the Reynolds number is {number(reynolds)}, and the friction factor is for "
            f"{'under' if laminar_form else 'over'} {TURBULENT_REYNOLDS}",
        ),
        when(mach > FAST_MACH, f"the foam reaches Mach {mach:.2f}, so the true loss is higher"),
        when(
            stream.air_ratio > 0 and hose.psi == 1 and not laminar_form,
            "foam friction is unmeasured; find yours with calc hose --gauge",
        ),
    ]


def loss(line: Line, stream: Stream, inlet_pa: float | None, outlet_pa: float | None, site: Site) -> Answer:
    """The loss at a known flow. Foam needs the pressure at one end, because it expands; water does not."""
    check_slope(line)
    if inlet_pa is not None:
        passage = from_inlet(line, stream, site.absolute(inlet_pa), site.atmosphere_pa)
        if not passage.complete:
            raise InputError(_why_it_stops(line, stream, passage, site))
    elif outlet_pa is not None:
        passage = from_outlet(line, stream, site.absolute(outlet_pa))
        if not passage.complete or passage.inlet_pa < site.atmosphere_pa:
            raise InputError(
                f"the fall of --rise {line.rise:g} m alone gives more than --outlet {kpa(outlet_pa)}"
            )
    elif stream.air_ratio:
        raise InputError("foam expands along the hose, so --expansion needs --inlet or --outlet")
    else:
        return _water_loss(line, stream, site)
    return _describe(line, stream, passage, site)


def flow(line: Line, stream: Stream, inlet_pa: float, outlet_pa: float, site: Site) -> Answer:
    """The flow of that kind of stream between two pressures."""
    check_slope(line)
    inlet, outlet = site.absolute(inlet_pa), site.absolute(outlet_pa)
    stream = replace(stream, flow=flow_between(line, stream, inlet, outlet))
    if stream.flow == 0:
        if inlet > outlet:
            raise InputError(_cannot_climb(line, stream, inlet, outlet, site))
        raise InputError(f"nothing flows from --inlet {kpa(inlet_pa)} to --outlet {kpa(outlet_pa)}")
    return _describe(line, stream, from_outlet(line, stream, outlet), site)


def pressure_plot(passage: Passage, site: Site) -> Plot:
    gauge_kpa = [site.gauge(pressure) / 1e3 for pressure in passage.pressures_pa]
    curve = Curve("Pressure", list(passage.distances), gauge_kpa)
    return Plot("Pressure along the hose", "Distance from the inlet, m", "kPa, gauge", [curve])


def _water_loss(line: Line, stream: Stream, site: Site) -> Answer:
    length, anywhere_pa = line.hose.length, site.atmosphere_pa
    loss_pa = line.gradient(stream, anywhere_pa) * length
    curve = Curve("Loss", [0, length], [0, loss_pa / 1e3])
    answer = Answer(plots=lambda: [Plot("Loss along the hose", "Distance from the inlet, m", "kPa", [curve])])
    answer.add("loss_kpa", _loss_label(line), loss_pa, *line_warnings(line, stream, anywhere_pa))
    answer.add("flow_lps", "Flow", stream.flow)
    speed = stream.speed(line.hose.diameter, anywhere_pa)
    answer.add("speed_m_s", "Speed", speed)
    answer.add("transit_s", "Time in the hose", length / speed)
    return answer


def _describe(line: Line, stream: Stream, passage: Passage, site: Site) -> Answer:
    diameter = line.hose.diameter
    warnings = line_warnings(line, stream, min(passage.inlet_pa, passage.outlet_pa))
    choked = passage.outlet_pa <= stream.sonic_pa(diameter)
    answer = Answer(plots=lambda: [pressure_plot(passage, site)])
    answer.add("loss_kpa", _loss_label(line), passage.inlet_pa - passage.outlet_pa, *warnings)
    answer.add("flow_lps", "Solution flow" if stream.air_ratio else "Flow", stream.flow)
    answer.add("inlet_kpa", "Start of the hose", site.gauge(passage.inlet_pa))
    answer.add(
        "outlet_kpa",
        "End of the hose",
        site.gauge(passage.outlet_pa),
        when(choked, "the line chokes: its end stays at this pressure, and a lower one draws no more"),
    )
    answer.add("speed_m_s", "Speed at the end", stream.speed(diameter, passage.outlet_pa))
    answer.add("transit_s", "Time in the hose", passage.time_s)
    return answer


def _loss_label(line: Line) -> str:
    return "Loss, with the rise" if line.rise else "Loss"


def _why_it_stops(line: Line, stream: Stream, passage: Passage, site: Site) -> str:
    inlet_pa, outside_pa = passage.inlet_pa, site.atmosphere_pa
    most = flow_between(line, stream, inlet_pa, outside_pa)
    if most <= TRICKLE and line.rise > 0:
        return _cannot_climb(line, stream, inlet_pa, outside_pa, site)
    if stream.sonic_pa(line.hose.diameter) > outside_pa:
        cause = "the line chokes"
    else:
        cause = ("it cannot reach the top: " if line.rise > 0 else "") + "the pressure runs out"
    return (
        f"--flow {lps(stream.flow)} is too much: {cause} after {number(passage.distances[-1])} m; "
        f"at --inlet {kpa(site.gauge(inlet_pa))} this {mm(line.hose.diameter)} hose "
        f"passes at most {lps(most)}"
    )


def _cannot_climb(line: Line, stream: Stream, inlet_pa: float, outlet_pa: float, site: Site) -> str:
    return (
        f"the {'foam' if stream.air_ratio else 'water'} cannot reach the top of --rise {line.rise:g} m: "
        f"--inlet {kpa(site.gauge(inlet_pa))} "
        f"lifts it {number(stream.column_height(inlet_pa, outlet_pa))} m at most"
    )
