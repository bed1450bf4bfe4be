"""The venturi models in fixed point. Compiled as viper: see `fixed`."""

from foamfw.const import const
from foamfw.core.fixed import root_q5, scale
from foamfw.core.tables import VAPOUR_PA

_PPM = const(1_000_000)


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


def vapour_pa(temperature_c: int) -> int:
    """For 1 to 80 C."""
    return int(VAPOUR_PA[temperature_c - 1])
