"""Fit the foam friction factor to gauges read along a hose in steady flow."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import exp, log, sqrt
from typing import Any

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from foamctl.planning.answer import Answer, Curve, Plot, when
from foamctl.planning.hose import FRICTION_FACTORS, check_slope, line_warnings, pressure_plot
from foamctl.planning.site import Site
from foamctl.showing import said, shown, typed
from foamsim.files.errors import InputError
from foamsim.reference.line import Line, Passage, Stream, from_outlet

GAUGE_ERROR_PA = 6e3  # the class 0.6 gauges of the published hose rig
_LOOSE_FIT = 0.25
_STEP = np.float64(1e-3)  # for the slopes: well above the integration's own error


def fit(line: Line, stream: Stream, gauges: Sequence[tuple[float, float]], site: Site) -> Answer:
    """Each gauge is a (distance from the inlet, pressure). No one of them is trusted more than the others."""
    check_slope(line)
    gauges = sorted(gauges)
    if gauges[0][0] == gauges[-1][0]:
        raise InputError("give --gauge at two or more places along the hose")
    last_m, last_pa = gauges[-1]
    if last_m > line.hose.length:
        raise InputError(
            f"--gauge at {typed().length(last_m)} is past the end of --length "
            f"{typed().length(line.hose.length)}"
        )

    def way_from(distance: float, factor: float, end_pa: float) -> Passage:
        length = last_m - distance
        part = Line(
            replace(line.hose, length=length, friction_factor=factor), line.rise * length / line.hose.length
        )
        return from_outlet(part, stream, end_pa)

    def misses(guess: np.ndarray) -> list[float]:
        """In gauge errors. The unknowns are the factor's logarithm, and the last gauge's own error."""
        factor, end_pa = exp(guess[0]), site.absolute(last_pa) + guess[1] * GAUGE_ERROR_PA
        computed = [way_from(x, factor, end_pa).inlet_pa if x < last_m else end_pa for x, _ in gauges]
        return [
            (site.gauge(p) - read) / GAUGE_ERROR_PA for p, (_, read) in zip(computed, gauges, strict=True)
        ]

    slopes: Any = partial(approx_fprime, f=misses, epsilon=_STEP)
    low, high = (log(limit) for limit in FRICTION_FACTORS)
    best = least_squares(misses, [0.0, 0.0], slopes, bounds=([low, -np.inf], [high, np.inf]))
    if not low + 0.1 < best.x[0] < high - 0.1 or np.linalg.matrix_rank(best.jac) < 2:
        raise InputError(
            f"no friction factor from {FRICTION_FACTORS[0]:g} to {FRICTION_FACTORS[1]:g} fits the --gauge "
            "readings; "
            "check their order, --flow and --rise"
        )
    factor, end_pa = exp(best.x[0]), site.absolute(last_pa) + best.x[1] * GAUGE_ERROR_PA
    spread = sqrt(np.linalg.inv(best.jac.T @ best.jac)[0, 0])
    miss_pa = GAUGE_ERROR_PA * float(np.max(np.abs(best.fun)))
    fitted = way_from(0.0, factor, end_pa)

    def plots() -> list[Plot]:
        plot = pressure_plot(fitted, site)
        marks = [Curve(f"Gauge at {shown().length(x)}", [x], [p / 1e3]) for x, p in gauges]
        return [replace(plot, curves=[*plot.curves, *marks])]

    answer = Answer(
        plots=plots,
        old_keys={"friction_factor": "psi", "friction_factor_uncertainty_pct": "psi_uncertainty_pct"},
    )
    warnings = line_warnings(replace(line, hose=replace(line.hose, friction_factor=factor)), stream, end_pa)
    answer.add("friction_factor", "Friction factor", factor, *warnings)
    loose = when(spread > _LOOSE_FIT, "use a longer hose or more flow")
    answer.add(
        "friction_factor_uncertainty_pct",
        f"Uncertainty, for gauges of ±{said().pressure(GAUGE_ERROR_PA)}",
        spread,
        loose,
    )
    poor = when(miss_pa > 2 * GAUGE_ERROR_PA, "more than gauge error: look for a kink or an uneven slope")
    answer.add("worst_miss_kpa", "Furthest gauge from the fit", miss_pa, poor)
    answer.add("loss_kpa", "Fitted loss to the last gauge", fitted.inlet_pa - fitted.outlet_pa)
    return answer
