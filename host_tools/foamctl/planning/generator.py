"""A cavitating foam generator: what a given one does, and the one that suits a duty."""

from dataclasses import dataclass, replace

import numpy as np

from foamctl.planning.answer import Answer, Axis, Curve, Plot, when
from foamctl.planning.hose import GAUGE_AXIS
from foamctl.planning.site import Site
from foamctl.planning.venturi import SigmaK, Venturi, angle_warning, characterise
from foamctl.showing import said, shown, typed
from foamsim.files.errors import InputError
from foamsim.files.figures import number
from foamsim.reference.cones import (
    CONFUSER_RANGE_DEG,
    DESIGN_SIGMA_K,
    DIFFUSER_RANGE_DEG,
    Cones,
    diffuser_for,
    throat_for,
)
from foamsim.reference.venturi import TYPICAL_K_CR, Generator

FILMED_THROAT_M = 4.3e-3
FILMED_REYNOLDS = 21_000  # model 9 at the rig's highest flow


@dataclass(frozen=True)
class Duty:
    inlet_pa: float
    outlet_pa: float | None
    air_ratio_limit: float | None  # highest outlet / inlet, gauge, that still draws air; None for water only
    site: Site


def size(
    flow: float, pipe_diameter: float, confuser_deg: float, sigma_k: float | None, duty: Duty
) -> Venturi:
    """The throat that chokes at `flow`, and the diffuser that just holds the duty's back pressure."""
    site, liquid = duty.site, duty.site.liquid
    if duty.outlet_pa is None:
        raise InputError("sizing needs --back, the highest back pressure that the generator must hold")
    inlet, outlet = site.absolute(duty.inlet_pa), site.absolute(duty.outlet_pa, "--back")
    if duty.air_ratio_limit and duty.outlet_pa > duty.air_ratio_limit * duty.inlet_pa:
        raise InputError(
            f"--back {typed().pressure(duty.outlet_pa)} is too high: "
            "the generator draws air only up to --ratio "
            f"{number(100 * duty.air_ratio_limit)} % of its inlet, so --inlet must be at least "
            f"{typed().pressure(duty.outlet_pa / duty.air_ratio_limit)}"
        )
    k_cr = (outlet - liquid.vapour_pa) / (inlet - liquid.vapour_pa)
    if not 0 < k_cr <= TYPICAL_K_CR:
        held_pa = site.gauge(liquid.vapour_pa + TYPICAL_K_CR * (inlet - liquid.vapour_pa))
        raise InputError(
            f"--back {typed().pressure(duty.outlet_pa)} must lie between "
            f"{typed().pressure(site.gauge(liquid.vapour_pa))}, "
            f"where water "
            f"boils, and {typed().pressure(held_pa)}, "
            "which the best venturi measured would hold at this --inlet"
        )
    sigma = sigma_k or DESIGN_SIGMA_K
    throat = throat_for(flow, inlet, sigma, liquid)
    if throat >= pipe_diameter:
        raise InputError(
            f"--pipe {typed().bore(pipe_diameter)} is too small: "
            f"--flow {typed().flow(flow)} needs a {typed().bore(throat)} throat"
        )
    contraction = (pipe_diameter / throat) ** 2
    sigma_pipe = sigma * contraction**2
    diffuser_deg = diffuser_for(confuser_deg, contraction, 1 - k_cr, sigma_pipe)
    cones = Cones(pipe_diameter, throat, confuser_deg, diffuser_deg)
    sigma_note = when(
        sigma_k is None,
        f"assumed: measured on a laboratory model with a {said().bore(FILMED_THROAT_M)} throat",
    )
    return Venturi(
        cones, (1 - k_cr) * sigma_pipe, sigma, "the most that this job allows; not measured", sigma_note
    )


def measure(cones: Cones, zeta: float | None, sigma_k: SigmaK, flow: float | None, duty: Duty) -> Venturi:
    """A given generator. Its measured choked `flow` at the duty's inlet is another way to give sigma_k."""
    inlet, liquid = duty.site.absolute(duty.inlet_pa), duty.site.liquid
    if flow is not None:
        if sigma_k is not None:
            raise InputError("with --throat, give --sigma-k or the measured --flow, not both")
        sigma_k = (inlet - liquid.vapour_pa) / cones.throat_dynamic_pa(flow, liquid)
        if sigma_k < 0.5:
            raise InputError(
                f"--flow {typed().flow(flow)} cannot pass --throat {typed().bore(cones.throat_diameter)} at "
                "this --inlet"
            )
    return characterise(cones, zeta, sigma_k, inlet, liquid)


def model(venturi: Venturi, duty: Duty) -> Generator:
    """What the alarm is set from. An estimate is never trusted past the best K_cr that was measured."""
    generator = venturi.generator(duty.site.absolute(duty.inlet_pa), duty.site)
    k_cr = min(venturi.k_cr, TYPICAL_K_CR) if venturi.estimated else venturi.k_cr
    return replace(generator, rated_ratio=duty.air_ratio_limit, k_cr=k_cr)


def describe(venturi: Venturi, duty: Duty, gas_fraction: float) -> Answer:
    site, liquid, cones = duty.site, duty.site.liquid, venturi.cones
    generator = model(venturi, duty)
    inlet, flow = generator.rated_inlet_pa, generator.rated_flow
    limit_pa = site.gauge(generator.limit_pa(inlet))
    cavitation_pa = site.gauge(replace(generator, rated_ratio=None).limit_pa(inlet))

    answer = Answer(
        plots=lambda: [_flow_plot(generator, duty), _diffuser_plot(cones, flow, gas_fraction, site)]
    )
    answer.add("throat_mm", "Throat", cones.throat_diameter)
    answer.add(
        "confuser_deg", "Confuser", cones.confuser_deg, angle_warning(cones.confuser_deg, CONFUSER_RANGE_DEG)
    )
    answer.add(
        "diffuser_deg", "Diffuser", cones.diffuser_deg, angle_warning(cones.diffuser_deg, DIFFUSER_RANGE_DEG)
    )
    answer.add("diffuser_length_mm", "Diffuser length", cones.diffuser_length)
    venturi.add_coefficients(answer)
    answer.add("choked_flow_lps", "Choked flow", flow, venturi.flow_doubt)
    if venturi.by_correlation:
        answer.add(
            "correlation_choked_flow_lps",
            "Choked flow, by the correlation",
            flow * (venturi.sigma_k / venturi.by_correlation) ** 0.5,
        )
    capped = when(generator.k_cr != venturi.k_cr, f"K_cr taken as {TYPICAL_K_CR}, the best measured")
    answer.add("cavitation_limit_kpa", "Cavitation ends at", cavitation_pa, capped)
    answer.add(
        "limit_kpa",
        "Back pressure limit",
        limit_pa,
        when(limit_pa < cavitation_pa - 1, "air intake fails first"),
    )
    if duty.outlet_pa is not None:
        margin_pa = round(limit_pa - duty.outlet_pa, 3)
        answer.add(
            "margin_kpa", "Margin", margin_pa, when(margin_pa < 0, "the back pressure is past the limit")
        )
        answer.add(
            "flow_lps",
            "Flow at that back pressure",
            generator.flow(inlet, site.absolute(duty.outlet_pa, "--back")),
        )

    end = (cones.diffuser_length, flow, gas_fraction, liquid)
    answer.add(
        "diffuser_momentum_kpa", "Diffuser exit, by momentum", site.gauge(cones.momentum_pressure(*end))
    )
    answer.add(
        "diffuser_printed_kpa",
        "Diffuser exit, by the paper",
        site.gauge(cones.printed_pressure(*end)),
        "far under what was measured; use neither as a limit",
    )
    unfilmed = _pulsation_warning(cones, flow, site)
    answer.add("pulsation_hz", "Cavity pulsation", cones.pulsation_hz(flow, liquid), unfilmed)
    answer.add("strouhal", "Strouhal number", cones.strouhal(flow, liquid), unfilmed)
    return answer


def _pulsation_warning(cones: Cones, flow: float, site: Site) -> str:
    alike = abs(cones.throat_diameter / FILMED_THROAT_M - 1) < 0.25
    return when(
        not alike or cones.pulsation_reynolds(flow, site.liquid) > FILMED_REYNOLDS,
        f"a rough guess, extrapolated from tests of a {said().bore(FILMED_THROAT_M)} throat",
    )


def _flow_plot(generator: Generator, duty: Duty) -> Plot:
    site, inlet = duty.site, generator.rated_inlet_pa

    def curve(label: str, outlets_pa: list[float]) -> Curve:
        flows_lps = [1e3 * generator.flow(inlet, site.absolute(outlet)) for outlet in outlets_pa]
        return Curve(label, [outlet / 1e3 for outlet in outlets_pa], flows_lps)

    limit_kpa = site.gauge(generator.limit_pa(inlet)) / 1e3
    curves = [
        curve("Solution flow", list(np.linspace(0, duty.inlet_pa, 400))),
        Curve("Limit", [limit_kpa] * 2, [0, 1.08e3 * generator.rated_flow], "limit"),
    ]
    if duty.outlet_pa is not None:
        curves.append(curve("This back pressure", [duty.outlet_pa]))
    return Plot(
        f"Flow against back pressure, inlet {shown().pressure(duty.inlet_pa)}",
        Axis("Back pressure, {} gauge", "kPa"),
        Axis("{}", "l/s"),
        curves,
    )


def _diffuser_plot(cones: Cones, flow: float, gas_fraction: float, site: Site) -> Plot:
    distances = np.linspace(0, cones.diffuser_length, 200)
    forms = {
        "By momentum, less wall friction": cones.momentum_pressure,
        "By the paper's equation": cones.printed_pressure,
    }
    curves = [
        Curve(
            label,
            list(1e3 * distances),
            [site.gauge(form(x, flow, gas_fraction, site.liquid)) / 1e3 for x in distances],
        )
        for label, form in forms.items()
    ]
    return Plot("Pressure along the diffuser", Axis("Distance from the throat, {}", "mm"), GAUGE_AXIS, curves)
