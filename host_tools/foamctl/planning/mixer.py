"""A PS-5 type eductor: the deepest vacuum that stays clear of cavitation (Fesenko and Koroleva)."""

from dataclasses import replace

import numpy as np

from foamctl.planning.answer import Answer, Axis, Curve, Plot, when
from foamctl.planning.site import Site
from foamctl.planning.venturi import SigmaK, Venturi, characterise, estimate
from foamctl.showing import said, shown, typed
from foamsim.files.errors import InputError
from foamsim.reference.cones import Cones, throat_for

_THROAT_ITERATIONS = 30  # each cuts the error to under a half


def check(
    cones: Cones,
    zeta: float | None,
    sigma_k: SigmaK,
    inlet_pa: float,
    flow: float | None,
    outlet_pa: float | None,
    site: Site,
) -> Answer:
    """Judge the eductor at the flow asked of it, or at the flow that an outlet pressure draws."""
    inlet, liquid = site.absolute(inlet_pa), site.liquid
    venturi = characterise(cones, zeta, sigma_k, inlet, liquid)
    generator = venturi.generator(inlet, site)
    best_flow, best_outlet_pa = generator.rated_flow, site.gauge(generator.limit_pa(inlet))
    if flow is not None and outlet_pa is None:
        clear = flow <= best_flow
        outlet_pa = inlet_pa - venturi.zeta * cones.pipe_dynamic_pa(flow, liquid) if clear else None
    elif outlet_pa is not None and flow is None:
        if outlet_pa >= inlet_pa:
            raise InputError(
                f"nothing flows from --inlet {typed().pressure(inlet_pa)} to --back "
                f"{typed().pressure(outlet_pa)}"
            )
        clear = outlet_pa >= best_outlet_pa
        flow = generator.flow(inlet, site.absolute(outlet_pa, "--back"))
    else:
        raise InputError("give either --flow or --back: each follows from the other")

    vacuum_pa = _vacuum_pa(venturi, inlet, flow, site)
    answer = Answer(passed=clear, plots=lambda: [_vacuum_plot(venturi, inlet, best_flow, flow, site)])
    answer.verdict = (
        "Clear of cavitation."
        if clear
        else f"It cavitates. Keep the flow under {said().flow(best_flow)}, "
        f"with a back pressure above {said().pressure(best_outlet_pa)}."
    )
    venturi.add_coefficients(answer)
    answer.add(
        "sigma", "Cavitation number sigma", (inlet - liquid.vapour_pa) / cones.throat_dynamic_pa(flow, liquid)
    )
    answer.add("flow_lps", "Flow", flow, when(flow > best_flow, "more than the throat can pass"))
    answer.add("outlet_kpa", "Back pressure", outlet_pa)
    answer.add(
        "vacuum_kpa",
        "Vacuum in the throat",
        vacuum_pa,
        when(vacuum_pa <= 0, "none, so it draws no concentrate"),
    )
    answer.add("optimum_flow_lps", "Optimum flow", best_flow, venturi.flow_doubt)
    answer.add("optimum_outlet_kpa", "Optimum back pressure", best_outlet_pa)
    answer.add("optimum_beta", "Optimum loss ratio, beta", 1 - venturi.k_cr)
    throat = _best_throat(cones, zeta, sigma_k, inlet, flow, site)
    too_wide = when(throat is None, f"none fits --pipe {said().bore(cones.pipe_diameter)}")
    answer.add("optimum_throat_mm", "Optimum throat for this flow", throat, too_wide)
    return answer


def _vacuum_pa(venturi: Venturi, inlet_pa: float, flow: float, site: Site) -> float:
    """By the meaning of sigma_k, the lowest pressure is sigma_k dynamic heads under the inlet."""
    lowest_pa = inlet_pa - venturi.sigma_k * venturi.cones.throat_dynamic_pa(flow, site.liquid)
    return -site.gauge(max(lowest_pa, site.liquid.vapour_pa))


def _best_throat(
    cones: Cones, zeta: float | None, sigma_k: SigmaK, inlet_pa: float, flow: float, site: Site
) -> float | None:
    """The throat that is on the edge of cavitation at this flow. A measured zeta scales with n squared."""
    trial = cones
    for _ in range(_THROAT_ITERATIONS):
        scaled_zeta = zeta and zeta * (trial.contraction / cones.contraction) ** 2
        critical = estimate(trial, scaled_zeta, sigma_k, inlet_pa, site.liquid).sigma_k
        trial = replace(cones, throat_diameter=throat_for(flow, inlet_pa, critical, site.liquid))
        if trial.throat_diameter >= cones.pipe_diameter:
            return None
    return trial.throat_diameter


def _vacuum_plot(venturi: Venturi, inlet_pa: float, best_flow: float, flow: float, site: Site) -> Plot:
    def curve(label: str, flows: list[float]) -> Curve:
        return Curve(
            label, [1e3 * q for q in flows], [_vacuum_pa(venturi, inlet_pa, q, site) / 1e3 for q in flows]
        )

    flows = list(np.linspace(min(0.8 * best_flow, flow), best_flow, 100))
    curves = [
        curve("Vacuum", flows),
        Curve("Draws concentrate above this", [1e3 * flows[0], 1e3 * best_flow], [0, 0], "guide"),
        curve("Optimum: cavitation begins", [best_flow]),
        curve("Flow asked", [flow]),
    ]
    return Plot(
        f"Vacuum in the throat, inlet {shown().pressure(site.gauge(inlet_pa))}",
        Axis("Flow, {}", "l/s"),
        Axis("{} under the atmosphere", "kPa"),
        curves,
    )
