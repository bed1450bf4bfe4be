"""Water or foam in one hose, solved for the loss or for the flow."""

from dataclasses import replace

from foamctl.planning.answer import Answer, Axis, Curve, Plot, when
from foamctl.planning.site import Site
from foamctl.showing import typed
from foamsim.files.errors import InputError
from foamsim.files.figures import number
from foamsim.files.quantities import Range
from foamsim.reference.friction import Hose, reynolds_number
from foamsim.reference.line import TRICKLE, Line, Passage, Stream, flow_between, from_inlet, from_outlet

TURBULENT_REYNOLDS = 4000
FAST_MACH = 0.3  # acceleration, which the model leaves out, adds Mach squared to the gradient: 10 % here


FRICTION_FACTORS = (0.01, 100.0)
_PLAUSIBLE_FACTORS = (0.2, 5.0)

GAUGE_AXIS = Axis("{}, gauge", "kPa")
_ALONG = Axis("Distance from the inlet, {}", "m")


def parse_friction_factor(given: object) -> float:
    try:
        return Range(*FRICTION_FACTORS).parse(given)
    except InputError as error:
        raise InputError(
            f"{error}; the friction factor is a plain multiplier near 1, and not a pressure"
        ) from None


def friction_doubt(hose: Hose) -> str:
    low, high = _PLAUSIBLE_FACTORS
    return when(
        not low <= hose.friction_factor <= high,
        f"a friction factor of {number(hose.friction_factor)} is implausible; it is a plain multiplier, "
        f"usually {low:g} to {high:g}, and not a pressure",
    )


def with_doubt(refusal: str, hose: Hose) -> str:
    return "; ".join(filter(None, (refusal, friction_doubt(hose))))


def check_slope(line: Line) -> None:
    if abs(line.rise) > line.hose.length:
        raise InputError(
            f"--rise {typed().length(line.rise)} is more than --length {typed().length(line.hose.length)}"
        )


def line_warnings(line: Line, stream: Stream, lowest_pa: float) -> list[str]:
    """Where the friction model is outside its range, or has no measurement behind it."""
    hose = line.hose
    reynolds = reynolds_number(hose, stream.flow, stream.air_ratio, stream.liquid)
    laminar_form = bool(stream.air_ratio and hose.foam_viscosity)
    mach = stream.sonic_pa(hose.diameter) / lowest_pa
    return [
        when(
            laminar_form == (reynolds >= TURBULENT_REYNOLDS),
            f"the Reynolds number is {number(reynolds)}, and the friction formula is for "
            f"{'under' if laminar_form else 'over'} {TURBULENT_REYNOLDS}",
        ),
        when(mach > FAST_MACH, f"the foam reaches Mach {mach:.2f}, so the true loss is higher"),
        when(
            stream.air_ratio > 0 and hose.friction_factor == 1 and not laminar_form,
            "foam friction is unmeasured; find yours with calc hose --gauge",
        ),
        when(stream.air_ratio > 0, friction_doubt(hose)),
    ]


def loss(line: Line, stream: Stream, inlet_pa: float | None, outlet_pa: float | None, site: Site) -> Answer:
    """The loss at a known flow. Foam needs the pressure at one end, because it expands; water does not."""
    check_slope(line)
    if inlet_pa is not None:
        passage = from_inlet(line, stream, site.absolute(inlet_pa), site.atmosphere_pa)
        if not passage.complete:
            raise InputError(with_doubt(_why_it_stops(line, stream, passage, site), line.hose))
    elif outlet_pa is not None:
        passage = from_outlet(line, stream, site.absolute(outlet_pa))
        if not passage.complete or passage.inlet_pa < site.atmosphere_pa:
            raise InputError(
                f"the fall of --rise {typed().length(line.rise)} alone gives more than --outlet "
                f"{typed().pressure(outlet_pa)}"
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
        raise InputError(
            f"nothing flows from --inlet {typed().pressure(inlet_pa)} to --outlet "
            f"{typed().pressure(outlet_pa)}"
        )
    return _describe(line, stream, from_outlet(line, stream, outlet), site)


def pressure_plot(passage: Passage, site: Site) -> Plot:
    gauge_kpa = [site.gauge(pressure) / 1e3 for pressure in passage.pressures_pa]
    curve = Curve("Pressure", list(passage.distances), gauge_kpa)
    return Plot("Pressure along the hose", _ALONG, GAUGE_AXIS, [curve])


def _water_loss(line: Line, stream: Stream, site: Site) -> Answer:
    length, anywhere_pa = line.hose.length, site.atmosphere_pa
    loss_pa = line.gradient(stream, anywhere_pa) * length
    curve = Curve("Loss", [0, length], [0, loss_pa / 1e3])
    answer = Answer(plots=lambda: [Plot("Loss along the hose", _ALONG, Axis("{}", "kPa"), [curve])])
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
        f"--flow {typed().flow(stream.flow)} is too much: "
        f"{cause} after {typed().length(passage.distances[-1])}; "
        f"at --inlet {typed().pressure(site.gauge(inlet_pa))} this {typed().bore(line.hose.diameter)} hose "
        f"passes at most {typed().flow(most)}"
    )


def _cannot_climb(line: Line, stream: Stream, inlet_pa: float, outlet_pa: float, site: Site) -> str:
    return (
        f"the {'foam' if stream.air_ratio else 'water'} cannot reach the top of --rise "
        f"{typed().length(line.rise)}: "
        f"--inlet {typed().pressure(site.gauge(inlet_pa))} "
        f"lifts it {typed().length(stream.column_height(inlet_pa, outlet_pa))} at most"
    )
