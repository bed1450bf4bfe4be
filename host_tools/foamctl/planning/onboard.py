"""The models that also run on the board: the float reference beside the firmware's own integers."""

from foamctl.planning.answer import Answer, when
from foamctl.planning.site import Site
from foamctl.showing import said
from foamfw.core.atmosphere import atmosphere_pa
from foamfw.core.cafs.kernels import gas_flux
from foamfw.core.cafs.models import gas_flow_ml_s, solution_flow_ml_s
from foamfw.core.generator.venturi import Venturi
from foamsim.profile import Profile
from foamsim.reference.nozzles import CRITICAL_RATIO, circle_diameter, gas_mass_flow, solution_flow
from foamsim.reference.properties import FREE_AIR_DENSITY, ZERO_CELSIUS_K

# The range over which the fixed-point models are held to the reference.
_CAFS_PA = 2.5e6
_VENTURI_PA = 10e6
_AIR_C = (-30, 120)
_AIR_AREA = (1e-6, 10_000e-6)
_WATER_AREA = (1e-6, 40_000e-6)
_MOST_FLOW = 0.19

_NO_DROP = "--back is not under --supply, so nothing flows"


def gas(area: float, supply_pa: float, back_pa: float, temperature_c: float, site: Site) -> Answer:
    supply, back = site.absolute(supply_pa), site.absolute(back_pa, "--back")
    mass_flow = gas_mass_flow(area, supply, back, temperature_c + ZERO_CELSIUS_K)
    beyond = _outside(
        when(supply_pa > _CAFS_PA, f"up to {said().pressure(_CAFS_PA)}"),
        when(
            not _AIR_C[0] <= temperature_c <= _AIR_C[1],
            " to ".join(said().text(each, "°C") for each in _AIR_C),
        ),
        _area_range(area, _AIR_AREA),
    )
    firmware = None
    if not beyond:
        atmosphere = atmosphere_pa(round(site.altitude_m))
        flux = gas_flux(round(supply_pa) + atmosphere, round(back_pa) + atmosphere, round(temperature_c))
        firmware = gas_flow_ml_s(round(area * 1e8), flux) * 1e-6 * FREE_AIR_DENSITY

    answer = Answer()
    answer.add("mass_flow_kg_s", "Mass flow, exact", mass_flow, when(back >= supply, _NO_DROP))
    answer.add("firmware_mass_flow_kg_s", "Mass flow, as the unit works it out", firmware, beyond)
    _add_difference(answer, firmware, mass_flow)
    answer.add("free_air_lps", "Free air", mass_flow / FREE_AIR_DENSITY)
    answer.add("choked", "Choked", back / supply <= CRITICAL_RATIO)
    return answer


def solution(area: float, supply_pa: float, back_pa: float) -> Answer:
    flow = solution_flow(area, supply_pa, back_pa)
    beyond = _outside(
        when(supply_pa > _CAFS_PA, f"up to {said().pressure(_CAFS_PA)}"),
        when(flow > _MOST_FLOW, f"up to {said().flow(_MOST_FLOW)}"),
        _area_range(area, _WATER_AREA),
    )
    firmware = None if beyond else solution_flow_ml_s(round(area * 1e8), round(supply_pa - back_pa)) * 1e-6

    answer = Answer()
    answer.add("flow_lps", "Flow, exact", flow, when(back_pa >= supply_pa, _NO_DROP))
    answer.add("firmware_flow_lps", "Flow, as the unit works it out", firmware, beyond)
    _add_difference(answer, firmware, flow)
    return answer


def margin(unit: Profile, inlet_pa: float, outlet_pa: float) -> Answer:
    generator, settings = unit.generator(), unit.settings()
    site = Site(settings.altitude_m, settings.water_temperature_c)
    inlet, outlet = site.absolute(inlet_pa), site.absolute(outlet_pa, "--back")
    limit_pa = round(site.gauge(generator.limit_pa(inlet)), 6)
    margin_pa = limit_pa - outlet_pa
    beyond = _outside(when(inlet_pa > _VENTURI_PA, f"up to {said().pressure(_VENTURI_PA)}"))
    firmware_limit_pa = firmware_margin_pa = None
    if not beyond:
        venturi = Venturi()
        venturi.configure(settings)
        firmware_limit_pa = venturi.limit_pa(round(inlet_pa))
        firmware_margin_pa = firmware_limit_pa - round(outlet_pa)

    state = when(margin_pa < limit_pa * settings.margin_warning_permille / 1000, "so low that the unit warns")
    low_inlet = when(
        inlet_pa < settings.min_inlet_pa,
        f"this unit needs an inlet of {said().pressure(settings.min_inlet_pa)}",
    )
    answer = Answer()
    answer.add("limit_kpa", "Limit, exact", limit_pa, low_inlet)
    answer.add("firmware_limit_kpa", "Limit, as the unit works it out", firmware_limit_pa, beyond)
    answer.add("margin_kpa", "Margin, exact", margin_pa, when(margin_pa <= 0, "cavitation is lost") or state)
    answer.add("firmware_margin_kpa", "Margin, as the unit works it out", firmware_margin_pa)
    answer.add(
        "margin_pct", "Margin, as a share of the limit", margin_pa / limit_pa if limit_pa > 0 else None
    )
    answer.add("flow_lps", "Solution flow", generator.flow(inlet, outlet))
    return answer


def _area_range(area: float, allowed: tuple[float, float]) -> str:
    low, high = allowed
    return when(
        not low <= area <= high,
        "openings of " + " to ".join(said().bore(circle_diameter(each)) for each in allowed),
    )


def _outside(*ranges: str) -> str:
    return when(any(ranges), f"outside the firmware's range: {', '.join(filter(None, ranges))}")


def _add_difference(answer: Answer, firmware: float | None, reference: float) -> None:
    share = None if firmware is None or not reference else round(firmware / reference - 1, 5)
    answer.add("difference_pct", "Difference between them", share)
