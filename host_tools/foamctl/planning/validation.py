"""Every published measurement that the models rest on, recomputed. Misses are kept."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean

from foamsim.profile import load_profile
from foamsim.reference.cones import TYPICAL_SIGMA_K, Cones
from foamsim.reference.friction import Hose
from foamsim.reference.line import Line, Stream, from_inlet
from foamsim.reference.nozzles import circle_diameter
from foamsim.reference.properties import ATMOSPHERE_PA, WATER
from foamsim.reference.venturi import Generator, choked_flow, critical_ratio

AGREEMENT = 0.10
"""What Parmon, Karpenchuk and Kamlyuk accept between their own calculations and tests."""


@dataclass(frozen=True)
class Comparison:
    source: str
    quantity: str
    unit: str
    measured: float
    computed: float | None  # None if the paper leaves out an input
    note: str = ""

    @property
    def error(self) -> float | None:
        return None if self.computed is None else self.computed / self.measured - 1

    @property
    def result(self) -> str:
        if self.error is None:
            return "no data"
        return "agrees" if abs(self.error) <= AGREEMENT else "MISS"


@dataclass(frozen=True)
class LabModel:
    """One column of tables 1 and 2 in Parmon (2010). All sit in a 20 mm pipe."""

    throat_mm2: float
    confuser_deg: float
    diffuser_deg: float
    zeta: float
    sigma_k: float
    highest_outlet_kpa: float
    throat: str

    @property
    def cones(self) -> Cones:
        return Cones(0.020, circle_diameter(self.throat_mm2 * 1e-6), self.confuser_deg, self.diffuser_deg)

    def generator(self, flow: float) -> Generator:
        """From the measured coefficients, at the inlet pressure that chokes this flow."""
        inlet_pa = WATER.vapour_pa + self.sigma_k * self.cones.throat_dynamic_pa(flow)
        return Generator(flow, inlet_pa, k_cr=critical_ratio(self.zeta, self.sigma_k, self.cones.contraction))


LAB_MODELS = {
    1: LabModel(12.56, 20, 10, 440, 1.70, 3700, "long throat"),
    2: LabModel(19.63, 20, 10, 190, 1.44, 1000, "long throat"),
    3: LabModel(11.2, 20, 12, 443, 0.78, 1250, "obstructed throat"),
    4: LabModel(14.62, 20, 15, 351, 1.26, 1450, "obstructed throat"),
    5: LabModel(9.63, 20, 15, 628, 0.99, 3000, "obstructed throat"),
    6: LabModel(7.1, 20, 15, 860, 0.80, 2500, "obstructed throat"),
    7: LabModel(12.13, 20, 15, 438, 1.21, 2700, "obstructed throat"),
    8: LabModel(12.13, 20, 15, 607, 1.70, 2500, "obstructed throat"),
    9: LabModel(14.5, 25, 8.5, 90, 1.26, 5000, "plain throat"),
    10: LabModel(12.5, 25, 6, 400, 1.60, 3800, "obstructed throat"),
}
_RIG_TOP_FLOW = 1.55e-3


def comparisons() -> list[Comparison]:
    return [*_hoses(), *_lab_models(), *_clear_model(), *_built_generators()]


def choked_flow_errors() -> dict[str, float]:
    """How the two estimates of sigma_k do on the models' flow, which goes with its inverse root."""
    models = LAB_MODELS.values()
    constant = [abs((each.sigma_k / TYPICAL_SIGMA_K) ** 0.5 - 1) for each in models]
    correlation = [abs((each.sigma_k / each.cones.sigma_k(each.zeta)) ** 0.5 - 1) for each in models]
    return {
        "constant_mean_error_pct": 100 * fmean(constant),
        "correlation_mean_error_pct": 100 * fmean(correlation),
        "constant_nearer": sum(a < b for a, b in zip(constant, correlation, strict=True)),
    }


def _hoses() -> Iterator[Comparison]:
    water = from_inlet(Line(Hose(0.051, 100)), Stream(3.42e-3), 364e3 + ATMOSPHERE_PA)
    yield Comparison(
        "KII 2015", "Water loss in 51 mm hose", "Pa/m", 660, (water.inlet_pa - water.outlet_pa) / 100
    )
    riser = Line(Hose(0.051, 250, friction_factor=0.0), rise=250)
    foam = from_inlet(riser, Stream(2.5e-3, 7.5), 1230e3 + ATMOSPHERE_PA)
    per_10_m_kpa = (foam.inlet_pa - foam.outlet_pa) / 25e3
    yield Comparison(
        "Shakhov 2020",
        "Foam loss per 10 m of rise",
        "kPa",
        50,
        per_10_m_kpa,
        "250 m up; no flow given, so no friction",
    )


def _lab_models() -> Iterator[Comparison]:
    for n, model in LAB_MODELS.items():
        yield Comparison(
            "Parmon 2010",
            f"Model {n}: sigma_k by correlation",
            "",
            model.sigma_k,
            model.cones.sigma_k(model.zeta),
            model.throat,
        )
    for n, model in LAB_MODELS.items():
        note = "the constant was chosen on these same ten models"
        yield Comparison(
            "Parmon 2010",
            f"Model {n}: critical number as a constant",
            "",
            model.sigma_k,
            TYPICAL_SIGMA_K,
            note,
        )
    for n, model in LAB_MODELS.items():
        yield Comparison(
            "Parmon 2010",
            f"Model {n}: zeta of two cones",
            "",
            model.zeta,
            model.cones.zeta(1e-3),
            model.throat,
        )
    for n, model in LAB_MODELS.items():
        generator = model.generator(_RIG_TOP_FLOW)
        limit_kpa = (generator.limit_pa(generator.rated_inlet_pa) - ATMOSPHERE_PA) / 1e3
        row = Comparison(
            "Parmon 2010",
            f"Model {n}: highest back pressure",
            "kPa",
            model.highest_outlet_kpa,
            limit_kpa,
            "at the rig's top flow",
        )
        yield row if n == 9 else replace(row, computed=None, note="no flow or inlet given")
    loss_kpa = LAB_MODELS[9].zeta * LAB_MODELS[9].cones.pipe_dynamic_pa(_RIG_TOP_FLOW) / 1e3
    yield Comparison(
        "Parmon 2010", "Model 9: loss as cavitation begins", "kPa", 1000, loss_kpa, "at the rig's top flow"
    )


def _clear_model() -> Iterator[Comparison]:
    """Photographed at 2450 kPa, and close to model 9 in shape."""
    model, inlet_pa = LAB_MODELS[9], 2450e3 + ATMOSPHERE_PA
    cones = model.cones
    flow = choked_flow(cones.throat_area, model.sigma_k, inlet_pa)
    yield Comparison("Parmon 2010", "Clear model: choked flow", "l/s", 0.79, flow * 1e3, "taken as model 9")
    ends_pa = {
        "by K_cr": model.generator(flow).limit_pa(inlet_pa),
        "by momentum": cones.momentum_pressure(cones.diffuser_length, flow),
        "by printed eq. 4": cones.printed_pressure(cones.diffuser_length, flow),
    }
    for method, end_pa in ends_pa.items():
        yield Comparison(
            "Parmon 2010",
            f"Clear model: limit {method}",
            "kPa",
            2050,
            (end_pa - ATMOSPHERE_PA) / 1e3,
            "taken as model 9",
        )


def _built_generators() -> Iterator[Comparison]:
    water_only = replace(
        load_profile("gpv-10").generator(), rated_ratio=None, k_cr=LAB_MODELS[9].generator(1e-3).k_cr
    )
    ratio = (water_only.limit_pa(900e3 + ATMOSPHERE_PA) - ATMOSPHERE_PA) / 900e3
    yield Comparison(
        "Parmon 2011",
        "GPV: best outlet/inlet, by K_cr",  # programs find a row of the JSON by this name
        "%",
        53,
        100 * ratio,
        "so the alarm uses the rated 50 %",
    )
    yield Comparison("Parmon 2011", "GPV: expansion, 4 to 5", "", 4.5, None, "air intake is not modelled")
    yield Comparison(
        "Parmon 2011", "Field trial: foam at the surface", "s", 56, None, "no line lengths given"
    )
    yield Comparison("Parmon 2011", "Field trial: fire out", "s", 110, None, "fire is not modelled")
    yield Comparison(
        "Parmon 2011", "Field trial: computed/measured loss", "%", 90, None, "no line lengths given"
    )
