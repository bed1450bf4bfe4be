"""The air side's heavy arithmetic. Compiled as viper: see `fixed`."""

from foamfw.const import const
from foamfw.core.fixed import root_q5
from foamfw.core.tables import GAS_SHAPE

_MAX_SUPPLY_PA = const(4_000_000)
_CHOKED_DROP_Q12 = const(1932)  # 1 - 0.5283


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


def log2_q10(x: int) -> int:
    """1024 * log2(x), for x from 1 to 2^17, good to two counts. Each squaring gives one bit."""
    log = 14
    while x < 1 << 14:
        x <<= 1
        log -= 1
    while x >= 1 << 15:
        x >>= 1
        log += 1
    bits = 10
    while bits > 0:
        x = x * x >> 14
        log = log << 1 | x >> 15
        x >>= x >> 15
        bits -= 1
    return log
