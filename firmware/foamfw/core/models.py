"""The nozzle and cavitation models in fixed point. Compiled as viper: see `fixed`.

Areas are effective areas in 0.01 mm2. Air flows are free air. docs/architecture.md gives the accuracy.
"""

from foamfw.const import const
from foamfw.core.fixed import root_q5, scale
from foamfw.core.tables import ATMOSPHERE_PA, GAS_SHAPE, VAPOUR_PA

_MAX_SUPPLY_PA = const(4_000_000)
_CHOKED_DROP_Q12 = const(1932)  # 1 - 0.5283
_WATER_DIVISOR = const(71_489)  # 3200 * sqrt(998.2 / 2)
_PPM = const(1_000_000)


def gas_flux(supply_abs_pa: int, back_abs_pa: int, temperature_c: int) -> int:
    """Air through a nozzle, in ul/s per mm2, choked or not. For -100 to 300 C; supply is capped at 4 MPa.

    The flow is sqrt(supply / T) * sqrt(drop) * shape(drop / supply). Only the shape, which is smooth,
    comes from a table. The largest intermediate is supply << 8, 1.03e9.
    """
    supply = supply_abs_pa if supply_abs_pa < _MAX_SUPPLY_PA else _MAX_SUPPLY_PA
    drop = supply - back_abs_pa
    if drop <= 0 or supply < 4096:
        return 0
    choked_drop = (supply >> 4) * _CHOKED_DROP_Q12 >> 8
    if drop > choked_drop:
        drop = choked_drop
    share_q12 = (drop << 9) // (supply >> 3)
    row = share_q12 >> 7
    shape = int(GAS_SHAPE[row])
    shape += (int(GAS_SHAPE[row + 1]) - shape) * (share_q12 & 127) >> 7
    supply_root = int(root_q5((supply << 8) // (4 * temperature_c + 1093)))
    return (supply_root * shape >> 15) * int(root_q5(drop)) >> 6


def gas_flow_ml_s(area_mm2_x100: int, flux: int) -> int:
    return int(scale(flux, area_mm2_x100, 100_000))


def gas_area_mm2_x100(flow_ml_s: int, flux: int) -> int:
    """The area that passes this air. With no flux it is as if the flux were one count."""
    return int(scale(flow_ml_s, 100_000, flux if flux > 0 else 1))


def solution_flow_ml_s(area_mm2_x100: int, drop_pa: int) -> int:
    return int(scale(area_mm2_x100, root_q5(drop_pa), _WATER_DIVISOR))


def solution_area_mm2_x100(flow_ml_s: int, drop_pa: int) -> int:
    """The area that passes this solution, for a drop above zero."""
    return int(scale(flow_ml_s, _WATER_DIVISOR, root_q5(drop_pa)))


def expansion_x100(air_ml_s: int, solution_ml_s: int) -> int:
    """For a solution flow above zero and under 10 m3/s of air."""
    return 100 + (air_ml_s * 100 + (solution_ml_s >> 1)) // solution_ml_s


def expansion_error_x100(expansion: int, flux: int, worst_flux: int) -> int:
    """How far off an expansion (x100) may be, if the sensors' errors would turn `flux` into `worst_flux`."""
    return int(scale(expansion - 100, worst_flux - flux, flux)) if worst_flux > flux else 0


def choked_flow_ml_s(rated_flow_ml_s: int, rated_head_pa: int, head_pa: int) -> int:
    """A head is an absolute inlet pressure less the vapour pressure."""
    return int(scale(rated_flow_ml_s, root_q5(head_pa), root_q5(rated_head_pa)))


def venturi_flow_ml_s(choked_ml_s: int, head_pa: int, drop_pa: int, k_cr_ppm: int) -> int:
    """The choked flow, or less once the drop is too small to cavitate."""
    choking_drop = int(scale(head_pa, _PPM - k_cr_ppm, _PPM))
    if drop_pa >= choking_drop or choking_drop <= 0:
        return choked_ml_s
    return int(scale(choked_ml_s, root_q5(drop_pa), root_q5(choking_drop)))


def limit_pa(inlet_pa: int, rated_ppm: int, k_cr_ppm: int, vacuum_pa: int) -> int:
    """The highest gauge back pressure for a gauge inlet pressure: the lower of the limits that are not 0.

    `vacuum_pa` is the atmosphere less the vapour pressure.
    """
    rated = int(scale(inlet_pa, rated_ppm, _PPM))
    if k_cr_ppm == 0:
        return rated
    critical = int(scale(inlet_pa + vacuum_pa, k_cr_ppm, _PPM)) - vacuum_pa
    return rated if rated_ppm != 0 and rated < critical else critical


def inlet_for_limit_pa(wanted_limit_pa: int, rated_ppm: int, k_cr_ppm: int, vacuum_pa: int) -> int:
    """The inverse of `limit_pa`."""
    rated = int(scale(wanted_limit_pa, _PPM, rated_ppm)) if rated_ppm != 0 else 0
    if k_cr_ppm == 0:
        return rated
    critical = int(scale(wanted_limit_pa + vacuum_pa, _PPM, k_cr_ppm)) - vacuum_pa
    return rated if rated > critical else critical


def atmosphere_pa(altitude_m: int) -> int:
    """For -500 to 5000 m."""
    row = (altitude_m + 500) // 500
    lower = int(ATMOSPHERE_PA[row])
    return lower + (int(ATMOSPHERE_PA[row + 1]) - lower) * (altitude_m + 500 - row * 500) // 500


def vapour_pa(temperature_c: int) -> int:
    """For 1 to 80 C."""
    return int(VAPOUR_PA[temperature_c - 1])
