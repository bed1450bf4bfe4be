"""A venturi's two coefficients, measured where they are given and estimated where they are not."""

from dataclasses import dataclass
from typing import Literal

from foamctl.planning.answer import Answer, when
from foamctl.planning.site import Site
from foamctl.showing import said, typed
from foamsim.files.errors import InputError
from foamsim.files.figures import number
from foamsim.reference.cones import (
    CONFUSER_RANGE_DEG,
    CORRELATION_LIMIT_PA,
    DESIGN_SIGMA_K,
    DIFFUSER_RANGE_DEG,
    TYPICAL_SIGMA_K,
    Cones,
)
from foamsim.reference.properties import Liquid
from foamsim.reference.venturi import Generator, choked_flow, critical_ratio

MEASURED_SIGMA_K = (0.78, 1.70)  # over the ten lab models
HIGHEST_K_CR = 0.99

SigmaK = float | Literal["correlation"] | None
"""A measured value, or the paper's correlation, or None for the constant."""


@dataclass(frozen=True)
class Venturi:
    cones: Cones
    zeta: float
    sigma_k: float
    zeta_note: str = ""  # empty for a measured value
    sigma_k_note: str = ""
    by_correlation: float | None = None  # its sigma_k, where the constant is used

    @property
    def flow_doubt(self) -> str:
        under, over = (abs(100 * (self.sigma_k / each) ** 0.5 - 100) for each in reversed(MEASURED_SIGMA_K))
        return when(bool(self.by_correlation), f"may be {under:.0f} % less or {over:.0f} % more; measure it")

    @property
    def estimated(self) -> bool:
        return bool(self.zeta_note or self.sigma_k_note)

    @property
    def k_cr(self) -> float:
        return critical_ratio(self.zeta, self.sigma_k, self.cones.contraction)

    def generator(self, inlet_pa: float, site: Site) -> Generator:
        """Its flow and limit on water alone. `inlet_pa` is absolute."""
        flow = choked_flow(self.cones.throat_area, self.sigma_k, inlet_pa, site.liquid)
        return Generator(flow, inlet_pa, None, self.k_cr, site.atmosphere_pa, site.liquid)

    def add_coefficients(self, answer: Answer) -> None:
        low, high = MEASURED_SIGMA_K
        unusual = when(
            not low <= self.sigma_k <= high, f"outside the {low} to {high} of the laboratory models"
        )
        answer.add("zeta", "Loss coefficient zeta", self.zeta, self.zeta_note)
        answer.add("sigma_k", "Critical number sigma_k", self.sigma_k, self.sigma_k_note, unusual)
        if self.by_correlation:
            answer.add("correlation_sigma_k", "The same, by the correlation", self.by_correlation)
        answer.add("k_cr", "Critical ratio K_cr", self.k_cr, when(self.estimated, "estimate"))


def angle_warning(angle_deg: float, allowed_deg: tuple[float, float]) -> str:
    low, high = allowed_deg
    return when(not low <= angle_deg <= high, f"outside the best range, {low:g} to {high:g}°")


def characterise(
    cones: Cones, zeta: float | None, sigma_k: SigmaK, inlet_pa: float, liquid: Liquid
) -> Venturi:
    """`inlet_pa` is absolute."""
    if cones.throat_diameter >= cones.pipe_diameter:
        raise InputError(
            f"--throat {typed().bore(cones.throat_diameter)} must be narrower than --pipe "
            f"{typed().bore(cones.pipe_diameter)}"
        )
    venturi = estimate(cones, zeta, sigma_k, inlet_pa, liquid)
    if venturi.k_cr <= 0:
        cause = (
            f"--zeta {number(zeta)}"
            if zeta
            else f"the loss of --diffuser {cones.diffuser_deg:g}° and its confuser"
        )
        raise InputError(
            f"{cause} is too high for this throat and a sigma_k of {number(venturi.sigma_k)}: "
            "the venturi would lose all of its inlet pressure before it cavitated"
        )
    if venturi.k_cr > HIGHEST_K_CR:
        raise InputError(
            f"a zeta of {number(venturi.zeta)} is too low for --throat {typed().bore(cones.throat_diameter)} "
            "in "
            f"--pipe {typed().bore(cones.pipe_diameter)}: no venturi loses so little; "
            "--zeta is on pipe velocity"
        )
    return venturi


def estimate(cones: Cones, zeta: float | None, sigma_k: SigmaK, inlet_pa: float, liquid: Liquid) -> Venturi:
    """Fill in whichever coefficient is missing, with no check of the result."""
    zeta_note = ""
    if zeta is None:
        # The flow only sets the wall friction, so a typical sigma_k is near enough.
        near = DESIGN_SIGMA_K if sigma_k in (None, "correlation") else float(sigma_k)
        zeta = cones.zeta(choked_flow(cones.throat_area, near, inlet_pa, liquid), liquid)
        zeta_note = "estimate for two smooth cones"
    if sigma_k is None:
        note = "estimate: a constant, chosen on ten laboratory models that measured {} to {}"
        return Venturi(
            cones, zeta, TYPICAL_SIGMA_K, zeta_note, note.format(*MEASURED_SIGMA_K), cones.sigma_k(zeta)
        )
    if sigma_k == "correlation":
        note = "estimate from a correlation for a plain throat" + _correlation_range(cones, inlet_pa)
        return Venturi(cones, zeta, cones.sigma_k(zeta), zeta_note, note)
    return Venturi(cones, zeta, sigma_k, zeta_note)


def _correlation_range(cones: Cones, inlet_pa: float) -> str:
    if angle_warning(cones.confuser_deg, CONFUSER_RANGE_DEG) or angle_warning(
        cones.diffuser_deg, DIFFUSER_RANGE_DEG
    ):
        return ", and outside its range of angles, where it missed by up to 90 %"
    return when(
        inlet_pa > CORRELATION_LIMIT_PA, f", and above its range of {said().pressure(CORRELATION_LIMIT_PA)}"
    )
