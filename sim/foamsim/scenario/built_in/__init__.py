"""The built-in scenarios: the TOML files in this folder, and one for each fault."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from foamsim.scenario.faults import FAULTS, Fault

SCENARIOS = Path(__file__).parent
_FAULT_AT_S = 8
_RECOVERY_S = 12
_STARTS = {
    "cafs": ("cafs-portable", {"pump": "700 kPa", "hose_length": "40 m", "concentrate": "0.5 %"}),
    "subsurface": ("gpv-10", {"pump": "900 kPa", "back_pressure": "300 kPa"}),
}
# A stuck part shows only when it is asked to move.
_PROBES = {
    "regulator-stuck": {"pump": "850 kPa", "over": "1 s"},
    "air-valve-stuck": {"expansion": 12},
    "wet-dry-stuck": {"expansion": 16},
    "shut-off-stuck": {"mode": "solution"},
    "air-bypass-open": {"mode": "solution"},
    **{name: {"back_pressure": "390 kPa", "over": "6 s"} for name in ("pump-starved", "throttle-at-stop")},
}
# What makes a stuck part show on an air meter, 3 s after the probe.
_METER_PROBES = {"air-valve-stuck": {"pump": "400 kPa", "expansion": 8}, "shut-off-stuck": {"mode": "foam"}}
_SETTINGS = {
    "concentrate-empty": {"has_tank_switch": False},
    "converter-slow": {"adc": "ads1115"},
    "i2c-glitch": {"adc": "ads1115"},
}
_OPTIONS = {
    "has_throttle": {"has_throttle": True, "throttle_rate": "100 kPa/s", "max_inlet": "1400 kPa"},
    "has_air_meter": {"has_air_meter": True, "air_meter_range": "30 l/s"},
}


def built_in_names() -> list[str]:
    return [path.stem for path in sorted(SCENARIOS.glob("*.toml"))] + list(FAULTS)


def fault_scenario(fault: Fault, meters_air: bool = False) -> dict[str, Any]:
    """Steady foam, the fault, its repair, and foam again, as TOML would give them."""
    is_metered = meters_air and fault.seen_by_meter
    if is_metered:
        fault = replace(fault, seen_as=("AIR_VALVE_STUCK",), within_s=14)
    unit, start = _STARTS[fault.kinds[0]]
    lasts_s = 1 if fault.momentary else max(fault.within_s + 1, 15 * (not fault.seen_as), 4)
    repair_s = _FAULT_AT_S + lasts_s
    end_s = repair_s + _RECOVERY_S
    if fault.at_pins:  # the emulator is slow, and there is nothing to recover from
        repair_s, end_s = _FAULT_AT_S + 2, _FAULT_AT_S + 3
    events: list[dict[str, Any]] = [{"at": f"{_FAULT_AT_S} s", "fault": fault.name}]
    if fault.needs == "has_throttle":
        events.append({"at": "4 s", "press": "preset", "over": "2.5 s"})
    if fault.name in _PROBES:
        events.append({"at": f"{_FAULT_AT_S + 1} s", **_PROBES[fault.name]})
    if is_metered:
        events.append({"at": f"{_FAULT_AT_S + 4} s", **_METER_PROBES[fault.name]})
    if not fault.momentary:
        events.append({"at": f"{repair_s} s", "clear": fault.name, "mode": "foam"})

    expect: list[dict[str, Any]] = [{"alarm": "none", "to": f"{_FAULT_AT_S if fault.seen_as else end_s} s"}]
    if fault.seen_as:
        window = {"from": f"{_FAULT_AT_S} s", "to": f"{_FAULT_AT_S + fault.within_s} s"}
        expect.append({"alarm": list(fault.seen_as), **window})
    if fault.stops_air:
        expect.append(
            {"signal": "true_air_lps", "max": 0, "from": f"{_FAULT_AT_S + 1.5} s", "to": f"{repair_s} s"}
        )
    if fault.at_pins:
        expect += [{"signal": "air_open", "min": 1, "from": f"{_FAULT_AT_S} s"}, {"target": "balance"}]
    expect.append({"signal": "true_expansion", "min": 4, "from": f"{end_s - 1} s"})
    option = _OPTIONS.get(fault.needs, {})
    return {
        "description": fault.cause,
        "unit": unit,
        "duration": f"{end_s} s",
        "settings": {"has_tank_switch": True, **_SETTINGS.get(fault.name, {}), **option},
        "plant": {"heartbeat": fault.name == "hang"},
        "start": start,
        "event": events,
        "expect": expect,
    }
