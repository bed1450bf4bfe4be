"""What a scenario sets: the operator's controls and the surroundings, and how the plant is off nominal."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any

from foamfw.core.signals import MODES
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range
from foamsim.files.toml import choice, flag
from foamsim.reference.properties import ROOM_K

_TIP = Range(3, 150, "mm", into="m")


def _parse_tip(given: object) -> float:
    if str(given).strip().lower() == "shut":
        return 0.0
    try:
        return _TIP.parse(given)
    except InputError as error:
        raise InputError(f'{error}, or "shut"') from None


def _key(default: Any, allowed: Range | Callable[[Any], Any], meaning: str, only: str = "") -> Any:
    """A field that is also a scenario key. `only` names the kind of unit that has it."""
    return field(default=default, metadata={"allowed": allowed, "meaning": meaning, "only": only})


def _kpa(low: float, high: float) -> Range:
    return Range(low, high, "kPa", into="Pa")


@dataclass
class World:
    """SI units, and gauge pressures."""

    mode: str = _key("foam", choice("mode", MODES), "The selector: " + ", ".join(MODES))
    pump: float = _key(700e3, _kpa(0, 10_000), "Pressure that the pump's governor is set to")
    hose_length: float = _key(100.0, Range(5, 1000, "m"), "Length of the hose", "cafs")
    hose_diameter: float = _key(0.051, Range(19, 200, "mm", into="m"), "Bore of the hose", "cafs")
    tip: float = _key(0.024, _parse_tip, f'Bore of the tip, {_TIP}, or "shut"', "cafs")
    air_temperature: float = _key(ROOM_K, Range(-30, 140, "degC", into="K"), "Of the compressed air", "cafs")
    fuel_level: float = _key(0.0, Range(0, 100, "m"), "Fuel above the inlet", "subsurface")
    fuel_density: float = _key(750.0, Range(500, 1200, "kg/m3"), "Density of the fuel", "subsurface")
    check_valve: float = _key(0.0, _kpa(0, 500), "Drop across the check valve", "subsurface")
    line_length: float = _key(0.0, Range(0, 5000, "m"), "Length of the foam line", "subsurface")
    line_diameter: float = _key(0.15, Range(10, 1000, "mm", into="m"), "Bore of that line", "subsurface")
    back_pressure: float = _key(0.0, _kpa(0, 10_000), "Back pressure on top of all those", "subsurface")


_GAIN = Range(0.5, 1.5)
_OFFSET = _kpa(-200, 200)
_RIPPLE = Range(0, 50, "%", into="")
_RIPPLE_RATE = Range(1, 1000, "Hz")
_STICTION = Range(0, 20, "%", into="")
_RANGEABILITY = Range(1, 100)


@dataclass(frozen=True)
class Deviations:
    """How the plant differs from its profile. A gain is the true value over the stated one."""

    p_water_offset: float = _key(3e3, _OFFSET, "Zero error of the water sensor")
    p_air_offset: float = _key(3e3, _OFFSET, "Zero error of the air sensor")
    p_out_offset: float = _key(-2e3, _OFFSET, "Zero error of the outlet sensor")
    p_water_gain: float = _key(1.0, _GAIN, "Its reading over the true pressure")
    p_air_gain: float = _key(1.0, _GAIN, "Likewise")
    p_out_gain: float = _key(1.0, _GAIN, "Likewise")
    noise: float = _key(2e3, _kpa(0, 100), "Pressure noise, rms; more in proportion above a 1.6 MPa range")
    flowmeter_gain: float = _key(1.0, _GAIN, "Pulses per litre")
    concentrate_meter_gain: float = _key(1.0, _GAIN, "Pulses per litre")
    regulator_gain: float = _key(0.985, _GAIN, "Regulator pressure for a duty")
    air_valve_gain: float = _key(1.0, _GAIN, "Area of the air valve")
    water_valve_gain: float = _key(1.0, _GAIN, "Area of the wet/dry valve")
    dosing_gain: float = _key(1.0, _GAIN, "Delivery of the concentrate pump")
    limit_gain: float = _key(1.0, Range(0.5, 1.15), "The generator's limiting ratio")
    lag: float = _key(1.0, Range(0.25, 4), "Factor on every actuator's lag, dead time and travel")

    p_water_ripple: float = _key(0.0, _RIPPLE, "Ripple at the water tapping, each way")
    p_air_ripple: float = _key(0.0, _RIPPLE, "Likewise")
    p_out_ripple: float = _key(0.0, _RIPPLE, "Likewise")
    p_water_ripple_rate: float = _key(7.0, _RIPPLE_RATE, "Its frequency")
    p_air_ripple_rate: float = _key(47.0, _RIPPLE_RATE, "Likewise")
    p_out_ripple_rate: float = _key(11.0, _RIPPLE_RATE, "Likewise")
    input_filter: float = _key(0.01, Range(0, 100, "ms", into="s"), "Each of the board's two filter stages")
    heartbeat: bool = _key(False, flag, "The heartbeat circuit is fitted")
    damping: float = _key(0.0, Range(0, 5, "s"), "Time constant of the pressure transmitters")
    update_rate: float = _key(0.0, Range(0, 100, "Hz"), "Of digital transmitters; 0 for analogue ones")
    hunting: float = _key(0.0, Range(0, 20, "%", into=""), "Swing of the pump's pressure, each way")
    hunting_rate: float = _key(0.5, Range(0.05, 3, "Hz"), "Its frequency")
    dosing_strokes: float = _key(
        0.0, Range(0, 20, "Hz"), "Of a single-piston dosing pump; 0 for a smooth one"
    )
    concentrate_delay: float = _key(0.0, Range(0, 10, "s"), "From the concentrate meter to the mixer")
    flowmeter_inertia: float = _key(0.0, Range(0, 3, "s"), "Time constant of the paddlewheel")
    water_valve_stiction: float = _key(
        0.0, _STICTION, "Change of signal that frees the wet/dry valve", "cafs"
    )
    air_valve_stiction: float = _key(0.0, _STICTION, "Likewise, if more than the profile states", "cafs")
    water_valve_rangeability: float = _key(
        1.0, _RANGEABILITY, "Over 1 makes it equal-percentage, if the profile does not", "cafs"
    )
    hose_rise: float = _key(0.0, Range(-100, 300, "m"), "Height of the tip above the unit", "cafs")
    friction_factor: float = _key(1.0, Range(0.1, 20), "Factor on the friction of foam in the hose or line")
    starts_empty: bool = _key(False, flag, "The hose or foam line holds only air at the start")
    bursting_disc: float = _key(0.0, _kpa(0, 5000), "Pressure across it that bursts it", "subsurface")

    @property
    def sensor_lag_s(self) -> float:
        """How far behind the transmitters are."""
        return self.damping + (1 / self.update_rate if self.update_rate else 0.0)

    @property
    def ripples(self) -> bool:
        return bool(self.p_water_ripple or self.p_air_ripple or self.p_out_ripple)


@dataclass(frozen=True)
class Key:
    allowed: Range | Callable[[Any], Any]
    meaning: str
    only: str

    def parse(self, given: object) -> Any:
        return self.allowed.parse(given) if isinstance(self.allowed, Range) else self.allowed(given)


WORLD_KEYS = {each.name: Key(**each.metadata) for each in fields(World)}
DEVIATION_KEYS = {each.name: Key(**each.metadata) for each in fields(Deviations)}


@dataclass
class ActiveFault:
    strength: float = 1.0
    age_s: float = 0.0


Faults = dict[str, ActiveFault]
