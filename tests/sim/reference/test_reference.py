"""The reference models against the check values in docs/models.md, and against independent physics."""

from math import pi, sqrt

import numpy as np
import pytest
from fluids.compressible import P_critical_flow
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from foamsim.reference import nozzles, properties
from foamsim.reference.cafs import Layout, nozzles_for
from foamsim.reference.cones import Cones, diffuser_for, throat_for
from foamsim.reference.fittings import FITTINGS, fittings_k
from foamsim.reference.friction import Hose, friction_gradient, reynolds_number
from foamsim.reference.line import Line, Stream, flow_between, from_inlet, from_outlet
from foamsim.reference.nozzles import circle_area
from foamsim.reference.properties import ATMOSPHERE_PA as ATM
from foamsim.reference.properties import WATER
from foamsim.reference.tip import tip_flow
from foamsim.reference.venturi import Generator, choked_flow, critical_ratio

HOSE = Hose(0.051, 100)
FOAM = Stream(2.5e-3, 7)
MODEL_9 = Cones(0.020, sqrt(4 * 14.5e-6 / pi), 25, 8.5)


def test_properties():
    assert WATER.density == approx(998.2, abs=0.05)
    assert WATER.viscosity / WATER.density == approx(1.004e-6, rel=1e-3)
    assert approx(1.2041, abs=5e-5) == properties.FREE_AIR_DENSITY
    assert properties.atmosphere_pa(2000) == approx(79.5e3, abs=50)


@pytest.mark.parametrize(("celsius", "kpa"), [(5, 0.873), (20, 2.339), (40, 7.384), (60, 19.946)])
def test_vapour_pressure(celsius, kpa):
    assert properties.water(celsius + 273.15).vapour_pa / 1e3 == approx(kpa, abs=5e-4)


@pytest.mark.parametrize(
    ("back_kpa", "g_s"), [(0, 23.769), (300, 23.769), (600, 16.142), (690, 5.447), (700, 0), (800, 0)]
)
def test_gas_nozzle(back_kpa, g_s):
    assert 1e3 * nozzles.gas_mass_flow(circle_area(0.004), 700e3 + ATM, back_kpa * 1e3 + ATM) == approx(
        g_s, abs=5e-4
    )


def test_the_misprints_in_the_gas_nozzle_are_mended():
    assert nozzles.flow_function(0.99) == approx(0.205, abs=5e-4)
    assert nozzles.flow_function(0.2) == 1
    assert approx(0.040415, abs=5e-7) == nozzles.CHOKED_COEFFICIENT
    assert nozzles.CRITICAL_RATIO == approx(P_critical_flow(1.0, 1.4)) == approx(0.5283, abs=5e-5)


@pytest.mark.parametrize(("drop_kpa", "percent"), [(20, 26), (100, 6)])
def test_gas_flow_is_sensitive_near_balance(drop_kpa, percent):
    back = 700e3 + ATM - drop_kpa * 1e3
    true, misread = (nozzles.gas_mass_flow(1, back + drop_kpa * 1e3 + error, back) for error in (0, 12e3))
    assert 100 * (misread / true - 1) == approx(percent, abs=0.6)


def test_solution_nozzle_and_expansion():
    assert 1e3 * nozzles.solution_flow(circle_area(0.016), 700e3, 600e3) == approx(2.846, abs=5e-4)
    assert nozzles.solution_drop(circle_area(0.016), 2.846e-3) == approx(100e3, rel=5e-4)
    scfm, gpm = 0.3048**3, 3.785411784e-3
    assert nozzles.expansion(scfm, gpm) == approx(8.5, abs=0.05)


def test_water_in_hose():
    assert friction_gradient(HOSE, 3.42e-3, 0, ATM) == approx(724, abs=0.5)


def test_foam_in_level_hose():
    assert (from_inlet(Line(HOSE), FOAM, 600e3 + ATM).outlet_pa - ATM) / 1e3 == approx(518.4, abs=0.05)


def test_foam_up_a_riser_without_friction():
    foam = Stream(2.5e-3, 7.5)
    top_pa = from_inlet(Line(Hose(0.051, 250, friction_factor=0), rise=250), foam, 1230e3 + ATM).outlet_pa
    assert (1230e3 + ATM - top_pa) / 25e3 == approx(44.4, abs=0.05)
    assert foam.column_height(1230e3 + ATM, top_pa) == approx(250)


def test_the_laminar_form_with_the_viscosity_of_water_is_26_times_too_low():
    laminar = Hose(0.051, 100, foam_viscosity=WATER.viscosity)
    assert reynolds_number(laminar, 2.5e-3, 7) == approx(63_000, abs=500)
    assert friction_gradient(HOSE, 2.5e-3, 7, 7e5) / friction_gradient(laminar, 2.5e-3, 7, 7e5) == approx(
        26, abs=0.6
    )


def test_the_laminar_form_tends_to_poiseuille():
    gradient = friction_gradient(Hose(0.051, 1, foam_viscosity=0.5), 1e-3, 1e-9, ATM)
    assert gradient == approx(128 * 0.5 * 1e-3 / (pi * 0.051**4))


def test_fittings_cost_their_velocity_heads():
    water = Stream(5e-3)
    extra = Line(HOSE, fittings_k=3).gradient(water, ATM) - Line(HOSE).gradient(water, ATM)
    assert extra * 100 == approx(3 * 998.2 * (5e-3 / circle_area(0.051)) ** 2 / 2, rel=1e-4)
    assert all(fittings_k({name: 1}, 0.1, 1e5) > 0 for name in FITTINGS)
    assert fittings_k({"globe-valve": 2}, 0.1, 1e6) == approx(2 * 340 * 0.017, rel=0.1)  # Crane: 340 f_T


def test_foam_chokes_at_its_speed_of_sound():
    fast = Stream(15e-3, 7)
    end_pa = from_outlet(Line(HOSE), fast, ATM).outlet_pa
    gas = 7 * ATM / (end_pa + 7 * ATM)
    wood = sqrt(end_pa / (gas * ((1 - gas) * 998.2 + gas * 1.2041 * end_pa / ATM)))
    assert end_pa > ATM
    assert fast.speed(0.051, end_pa) == approx(wood, rel=1e-4)


@settings(max_examples=25)
@given(st.floats(0.5e-3, 4e-3), st.floats(0, 19), st.floats(-5, 40))
def test_a_line_solves_alike_from_either_end_and_for_its_flow(flow, air_ratio, rise):
    line, stream = Line(HOSE, rise), Stream(flow, air_ratio)
    inlet_pa = from_outlet(line, stream, 4e5).inlet_pa
    assert from_inlet(line, stream, inlet_pa).outlet_pa == approx(4e5, rel=1e-6)
    assert flow_between(line, stream, inlet_pa, 4e5) == approx(flow, rel=1e-5)


@pytest.mark.parametrize("inlet_pa", [1.2e5, 3e5, 9e5])
def test_the_tip_passes_the_most_that_any_exit_pressure_allows(inlet_pa):
    pressures = np.linspace(inlet_pa, ATM, 20_001)
    volume = 1 + 7 * ATM / pressures
    work = np.cumsum((volume[1:] + volume[:-1]) / 2) * (pressures[0] - pressures[1])
    fluxes = np.sqrt(2 * work / FOAM.mass_per_volume) / volume[1:]
    assert tip_flow(1.0, 7, inlet_pa) == approx(fluxes.max(), rel=1e-4)


def test_nozzles_sized_for_a_foam_make_it():
    layout = Layout(Line(HOSE, rise=10), 0.024)
    sized = nozzles_for(FOAM, layout.passage(FOAM).inlet_pa, 8e5, 8.2e5)
    made = layout.balance(sized.stream, sized.water_pa)
    assert (made.flow, made.air_ratio) == approx((FOAM.flow, FOAM.air_ratio), rel=1e-6)


def test_model_9_by_correlation():
    n, sigma_k = MODEL_9.contraction, MODEL_9.sigma_k(90)
    assert sigma_k == approx(1.188, abs=5e-4)
    assert sigma_k * n**2 == approx(557.6, abs=0.05)
    assert critical_ratio(90, sigma_k, n) == approx(0.839, abs=5e-4)
    assert critical_ratio(90, sigma_k, n) == approx(1 - 0.22 * (25 / 8.5) * 90**1.4 / n**2.5, abs=5e-4)


def test_model_9_from_measured_values():
    k_cr, inlet_pa = critical_ratio(90, 1.26, MODEL_9.contraction), 2450e3 + ATM
    generator = Generator(choked_flow(14.5e-6, 1.26, inlet_pa), inlet_pa, k_cr=k_cr)
    assert k_cr == approx(0.848, abs=5e-4)
    assert (generator.limit_pa(inlet_pa) - ATM) / 1e3 == approx(2062, abs=0.5)
    assert generator.flow(inlet_pa, ATM) == generator.flow(inlet_pa, 2000e3 + ATM)
    assert 90 * MODEL_9.pipe_dynamic_pa(generator.flow(inlet_pa, inlet_pa - 2e5)) == approx(2e5)
    assert generator.flow(inlet_pa, inlet_pa) == 0


def test_the_rated_ratio_limits_a_generator_that_draws_air():
    generator = Generator(10e-3, 900e3 + ATM, rated_ratio=0.5, k_cr=0.848)
    assert generator.limit_pa(900e3 + ATM) - ATM == approx(450e3)


def test_sizing():
    assert 1e3 * throat_for(10e-3, 900e3 + ATM) == approx(17.9, abs=0.05)
    sigma_pipe = 557.6  # model 9 by correlation, for which eq. 7 must give back its own diffuser
    assert diffuser_for(25, MODEL_9.contraction, 90 / sigma_pipe, sigma_pipe) == approx(8.5, abs=0.005)


def test_the_printed_diffuser_equation_recovers_14_percent():
    recovered = MODEL_9.printed_pressure(MODEL_9.diffuser_length, 1e-3) - WATER.vapour_pa
    assert 100 * recovered / MODEL_9.throat_dynamic_pa(1e-3) == approx(14, abs=0.5)


def test_both_diffuser_forms_solve_their_equations():
    slope, gas, flow = np.tan(np.radians(8.5 / 2)), 0.3, 1e-3
    x0, v0, density = MODEL_9.throat_diameter / 2 / slope, flow / 14.5e-6, WATER.density * (1 - gas)
    smooth_wall = 0.01455  # Colebrook at the throat's Re of 295,000

    def slopes(x, p):
        v = v0 * (x0 / x) ** 2
        push = density * v * 2 * v / x
        return [push / 2 - p[0] / x, push - smooth_wall * density * v**2 / (4 * x * slope)]

    ends = solve_ivp(slopes, (x0, x0 + 0.05), [WATER.vapour_pa] * 2, rtol=1e-9).y[:, -1]
    assert MODEL_9.printed_pressure(0.05, flow, gas) == approx(ends[0])
    assert MODEL_9.momentum_pressure(0.05, flow, gas) == approx(ends[1], rel=1e-3)


@pytest.mark.parametrize("flow", [0.79e-3, 1.55e-3])
def test_pulsation_has_the_strouhal_number_of_a_cylinder_as_the_paper_says(flow):
    assert MODEL_9.strouhal(flow) == approx(0.21, abs=0.005)
