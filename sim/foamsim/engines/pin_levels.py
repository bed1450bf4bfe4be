"""A unit's signals as they arrive at a board's terminals, wired as the board's page says."""

from foamfw.core.signals import FULL_COUNTS, FULL_COUNTS_UA, MODES, Inputs
from foamsim.image.pin_map import SELECTOR_PINS, PinMap

_SELECTOR_CONTACTS = {"off": "b", "water": "a", "solution": "ab", "foam": "ac", "air": "bc", "flush": "c"}


def loop_volts(inputs: Inputs, pin_map: PinMap) -> list[float]:
    """Across the shunts of the water, air, outlet, temperature and air meter loops."""
    loops = (inputs.p_water_counts, inputs.p_air_counts, inputs.p_out_counts, inputs.temperature_counts)
    loops += (inputs.air_flow_counts,)
    return [(counts or 0) / FULL_COUNTS * FULL_COUNTS_UA * 1e-6 * pin_map.shunt_ohms for counts in loops]


def closed_contacts(inputs: Inputs) -> dict[str, bool]:
    selected = "" if inputs.selector is None else _SELECTOR_CONTACTS[MODES[inputs.selector]]
    contacts = {name: name[-1] in selected for name in SELECTOR_PINS}
    return contacts | {
        "acknowledge": bool(inputs.acknowledge),
        "confirm": bool(inputs.confirm),
        "preset": bool(inputs.preset),
        "tank_ok": not inputs.tank_low,
    }
