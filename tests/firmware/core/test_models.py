"""Fixed point against the float reference: within 0.5 %, or the floor that docs/architecture.md states."""

from math import log2, sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from foamfw.core import atmosphere
from foamfw.core.cafs import kernels, models
from foamfw.core.fixed import lowpass, root_q5, scale
from foamfw.core.generator import models as venturi
from foamsim.reference import nozzles
from foamsim.reference.properties import atmosphere_pa, water
from foamsim.reference.venturi import Generator

many = settings(max_examples=400)


def spread(low, high):
    """Integers with every magnitude equally likely."""
    return st.floats(0, 1).map(lambda share: round(low * (high / low) ** share))


def close(value, floor):
    return pytest.approx(value, rel=0.005, abs=floor)


@given(spread(1, 2**17))
def test_the_logarithm(x):
    assert kernels.log2_q10(x) == pytest.approx(1024 * log2(x), abs=2)


altitudes = st.integers(-500, 5000)
celsius = st.integers(-30, 120)


@st.composite
def gas_states(draw):
    outside = round(atmosphere_pa(draw(altitudes)))
    supply = outside + draw(spread(100, 2_500_000))
    return supply, max(supply - draw(spread(100, 2_500_000)), outside), draw(celsius)


@st.composite
def generators(draw):
    rated_ratio = draw(st.just(0) | st.integers(100_000, 950_000))
    k_cr = draw(st.integers(100_000, 990_000) | (st.just(0) if rated_ratio else st.nothing()))
    altitude, temperature = draw(altitudes), draw(st.integers(1, 80))
    outside = atmosphere_pa(altitude)
    flow, inlet = draw(spread(50, 190_000)), draw(spread(200_000, 10_000_000))
    reference = Generator(
        flow * 1e-6, inlet + outside, rated_ratio / 1e6, k_cr / 1e6, outside, water(temperature + 273.15)
    )
    return (
        reference,
        flow,
        inlet,
        rated_ratio,
        k_cr,
        atmosphere.atmosphere_pa(altitude) - venturi.vapour_pa(temperature),
    )


@many
@given(st.integers(-(2**30) + 1, 2**30 - 1) | spread(1, 2**29), spread(1, 2**30 - 1), spread(1, 2**30 - 1))
def test_scale(a, b, c):
    exact = max(min(a * b / c, 2**30 - 1), 1 - 2**30)
    assert abs(scale(a, b, c) - exact) <= 2e-4 * abs(exact) + 1


@many
@given(spread(1, 2**28 - 1))
def test_root(x):
    assert abs(root_q5(x) - 32 * sqrt(x)) <= 2e-4 * 32 * sqrt(x) + 1


@pytest.mark.parametrize("dt_ms", [5, 10, 20])
def test_lowpass_keeps_its_time_constant_at_any_step_and_arrives(dt_ms):
    value = 0
    for _ in range(1000 // dt_ms):
        value = lowpass(value, 1_000_000, dt_ms, 1000)
    assert value == pytest.approx(632_120, rel=0.01)  # 1 - 1/e
    for _ in range(20_000 // dt_ms):
        value = lowpass(value, 1_000_000, dt_ms, 1000)
    assert value == 1_000_000


@many
@given(gas_states(), spread(10, 1_000_000))
def test_gas_nozzle(state, area):
    supply, back, temperature = state
    reference = nozzles.free_air_flow(area * 1e-8, supply, back, temperature + 273.15) * 1e6
    assert models.gas_flow_ml_s(area, kernels.gas_flux(*state)) == close(reference, 2)


@many
@given(gas_states(), spread(10, 5_000_000))
def test_gas_nozzle_inverse(state, flow):
    supply, back, temperature = state
    reference = flow * 1e-6 / nozzles.free_air_flow(1e-8, supply, back, temperature + 273.15)
    assert models.gas_area_mm2_x100(flow, kernels.gas_flux(*state)) == close(reference, 2)


@pytest.mark.parametrize("back", [800_000, 900_000])
def test_no_gas_flows_without_a_drop(back):
    assert kernels.gas_flux(800_000, back, 20) == 0


@many
@given(spread(100, 4_000_000), spread(100, 10_000_000), spread(10, 300_000))
def test_solution_nozzle_and_its_inverse(area, drop, flow):
    per_area = nozzles.solution_flow(1e-8, drop, 0) * 1e6
    assert models.solution_flow_ml_s(area, drop) == close(area * per_area, 2)
    assert models.solution_area_mm2_x100(flow, drop) == close(flow / per_area, 2)


@given(spread(1, 5_000_000), spread(50, 300_000))
def test_expansion(air, solution):
    assert models.expansion_x100(air, solution) == close(100 * nozzles.expansion(air, solution), 0)


@many
@given(gas_states(), st.integers(400, 2000))
def test_expansion_uncertainty(state, expansion):
    supply, back, temperature = state
    flow, worst = (nozzles.free_air_flow(1, supply + e, back - e, temperature + 273.15) for e in (0, 6000))
    flux, worst_flux = (kernels.gas_flux(supply + e, back - e, temperature) for e in (0, 6000))
    error = models.expansion_error_x100(expansion, flux, worst_flux)
    assert expansion + error == close(100 + (expansion - 100) * worst / flow, 0)


@many
@given(generators(), spread(10_000, 10_000_000), st.floats(0, 0.999))
def test_venturi_flow(generator, inlet, outlet_share):
    reference, flow, rated_inlet, _, k_cr, vacuum = generator
    outside, drop = reference.atmosphere_pa, max(round(inlet * (1 - outlet_share)), 100)
    choked = venturi.choked_flow_ml_s(flow, rated_inlet + vacuum, inlet + vacuum)
    assert choked == close(reference.choked_flow(inlet + outside) * 1e6, 2)
    passed = venturi.venturi_flow_ml_s(choked, inlet + vacuum, drop, k_cr or 850_000)
    assert passed == close(reference.flow(inlet + outside, inlet + outside - drop) * 1e6, 2)


@many
@given(generators(), spread(10_000, 10_000_000))
def test_limit_and_its_inverse(generator, inlet):
    reference, _, _, rated_ratio, k_cr, vacuum = generator
    outside = reference.atmosphere_pa
    limit = reference.limit_pa(inlet + outside) - outside
    assert venturi.limit_pa(inlet, rated_ratio, k_cr, vacuum) == pytest.approx(limit, rel=3e-4, abs=100)
    if limit > 10_000:
        assert venturi.inlet_for_limit_pa(round(limit), rated_ratio, k_cr, vacuum) == close(inlet, 0)
