"""The nozzle models in fixed point. A flux comes from `kernels.gas_flux`.

Areas are effective areas in 0.01 mm2. Air flows are free air. docs/architecture.md gives the accuracy.
"""

from foamfw.const import const
from foamfw.core.fixed import root_q5, scale

_WATER_DIVISOR = const(71_489)  # 3200 * sqrt(998.2 / 2)


def gas_flow_ml_s(area_mm2_x100: int, flux: int) -> int:
    return scale(flux, area_mm2_x100, 100_000)


def gas_area_mm2_x100(flow_ml_s: int, flux: int) -> int:
    """The area that passes this air. With no flux it is as if the flux were one count."""
    return scale(flow_ml_s, 100_000, flux if flux > 0 else 1)


def solution_flow_ml_s(area_mm2_x100: int, drop_pa: int) -> int:
    return scale(area_mm2_x100, root_q5(drop_pa), _WATER_DIVISOR)


def solution_area_mm2_x100(flow_ml_s: int, drop_pa: int) -> int:
    """The area that passes this solution, for a drop above zero."""
    return scale(flow_ml_s, _WATER_DIVISOR, root_q5(drop_pa))


def expansion_x100(air_ml_s: int, solution_ml_s: int) -> int:
    """For a solution flow above zero and under 10 m3/s of air."""
    return 100 + (air_ml_s * 100 + (solution_ml_s >> 1)) // solution_ml_s


def expansion_error_x100(expansion: int, flux: int, worst_flux: int) -> int:
    """How far off an expansion (x100) may be, if the sensors' errors would turn `flux` into `worst_flux`."""
    return scale(expansion - 100, worst_flux - flux, flux) if worst_flux > flux else 0
