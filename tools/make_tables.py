"""Write the firmware's lookup tables from the reference models. `make generate` runs this."""

import textwrap
from math import sqrt
from pathlib import Path

from foamsim.reference.nozzles import CHOKED_COEFFICIENT, flow_function
from foamsim.reference.properties import FREE_AIR_DENSITY, ZERO_CELSIUS_K, atmosphere_pa, water

TARGET = Path(__file__).parents[1] / "firmware/foamfw/core/tables.py"


def _gas_shape(share: float) -> float:
    share = max(share, 1e-9)  # 0/0 at no drop, with a finite limit
    return 256e3 * CHOKED_COEFFICIENT / FREE_AIR_DENSITY * flow_function(1 - share) / sqrt(share)


def _table(name: str, comment: str, values: list[float]) -> str:
    numbers = textwrap.fill(" ".join(f"{round(value)}," for value in values), 100)
    return f"# {comment}\n{name} = (\n{textwrap.indent(numbers, '    ')}\n)\n"


def source() -> str:
    tables = [
        _table(
            "GAS_SHAPE",
            "256 * flux * sqrt(T / (supply * drop)), at drop / supply = 0, 1/32 ... 1/2",
            [_gas_shape(row / 32) for row in range(17)],
        ),
        _table("ATMOSPHERE_PA", "At -500, 0 ... 5500 m", [atmosphere_pa(m) for m in range(-500, 5501, 500)]),
        _table("VAPOUR_PA", "At 1, 2 ... 80 C", [water(c + ZERO_CELSIUS_K).vapour_pa for c in range(1, 81)]),
    ]
    return '"""Written by tools/make_tables.py. Do not edit."""\n\n# fmt: off\n' + "\n".join(tables)


if __name__ == "__main__":
    TARGET.write_text(source())
