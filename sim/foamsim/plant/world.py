"""What a scenario sets: the operator's controls and the surroundings, and how the plant is off nominal."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any

from foamfw.core.signals import MODES
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range
from foamsim.files.toml import choice, flag
from foamsim.reference.properties import ROOM_K

TIP = Range(3, 250, "mm", into="m")


def _parse_tip(given: object) -> float:
    if str(given).strip().lower() == "shut":
        return 0.0
    try:
        return TIP.parse(given)
    except InputError as error:
        raise InputError(f'{error}, or "shut"') from None


def _key(default: Any, allowed: Range | Callable[[Any], Any], meaning: str, only: str = "") -> Any:
    """A field that is also a scenario key. `only` names the kind of unit that has it."""
    return field(default=default, metadata={"allowed": allowed, "meaning": meaning, "only": only})


def _kpa(low: float, high: float) -> Range:
    """A difference of pressures."""
    return Range(low, high, "kPa", into="Pa", gauge_only=True)


@dataclass
class World:
    """SI units, and gauge pressures."""

    mode: str = _key("foam", choice("mode", MODES), "The selector: " + ", ".join(MODES))
    pump: float = _key(
        700e3, Range(0, 10_000, "kPa", into="Pa"), "Pressure that the pump's governor is set to"
    )
    hose_length: float = _key(100.0, Range(5, 1000, "m"), "Length of the hose", "cafs")
    hose_diameter: float = _key(0.051, Range(19, 400, "mm", into="m"), "Bore of the hose", "cafs")
    tip: float = _key(0.024, _parse_tip, f'Bore of the tip, {TIP}, or "shut"', "cafs")
    air_temperature: float = _key(
        ROOM_K, Range(-30, 140, "degC", into="K"), "Temperature of the compressed air", "cafs"
    )
    fuel_level: float = _key(
        0.0, Range(0, 100, "m"), "Depth of fuel above the tank's foam inlet", "subsurface"
    )
    fuel_density: float = _key(750.0, Range(500, 1200, "kg/m3"), "Density of the fuel", "subsurface")
    check_valve: float = _key(0.0, _kpa(0, 500), "Drop across the check valve", "subsurface")
    line_length: float = _key(0.0, Range(0, 50_000, "m"), "Length of the foam line", "subsurface")
    line_diameter: float = _key(0.15, Range(10, 1500, "mm", into="m"), "Bore of the foam line", "subsurface")
    back_pressure: float = _key(
        0.0,
        Range(0, 10_000, "kPa", into="Pa"),
        "Extra back pressure, on top of the fuel, valve and line",
        "subsurface",
    )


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
    p_out_offset: float = _key(-2e3, _OFFSET, "Zero error of the back pressure sensor")
    p_water_gain: float = _key(1.0, _GAIN, "The water sensor's reading over the true pressure")
    p_air_gain: float = _key(1.0, _GAIN, "The same for the air sensor")
    p_out_gain: float = _key(1.0, _GAIN, "The same for the back pressure sensor")
    noise: float = _key(2e3, _kpa(0, 100), "Pressure noise, rms; more in proportion above a 1.6 MPa range")
    sensor_supply: float = _key(1.0, Range(0.9, 1.1), "Factor on the 5 V that feeds 0.5-4.5 V sensors")
    saturating: bool = _key(
        False, flag, "The pressure sensors stop at the top of their range, and look sound"
    )
    flowmeter_gain: float = _key(1.0, _GAIN, "Factor on the flowmeter's pulses per litre")
    concentrate_meter_gain: float = _key(1.0, _GAIN, "Factor on the concentrate meter's pulses per litre")
    regulator_gain: float = _key(0.985, _GAIN, "Factor on the air regulator's pressure")
    air_valve_gain: float = _key(1.0, _GAIN, "Factor on the air valve's area")
    water_valve_gain: float = _key(1.0, _GAIN, "Factor on the wet/dry valve's area")
    dosing_gain: float = _key(1.0, _GAIN, "Factor on the dosing pump's delivery")
    limit_gain: float = _key(1.0, Range(0.5, 1.15), "Factor on the generator's limit")
    lag: float = _key(
        1.0, Range(0.25, 4), "Factor on how slowly the valves, regulator and dosing pump respond"
    )

    p_water_ripple: float = _key(0.0, _RIPPLE, "Ripple at the water sensor, above and below the mean")
    p_air_ripple: float = _key(0.0, _RIPPLE, "The same at the air sensor")
    p_out_ripple: float = _key(0.0, _RIPPLE, "The same at the back pressure sensor")
    p_water_ripple_rate: float = _key(7.0, _RIPPLE_RATE, "Frequency of the ripple at the water sensor")
    p_air_ripple_rate: float = _key(47.0, _RIPPLE_RATE, "The same at the air sensor")
    p_out_ripple_rate: float = _key(11.0, _RIPPLE_RATE, "The same at the back pressure sensor")
    input_filter: float = _key(
        0.01, Range(0, 100, "ms", into="s"), "Time constant of each of the board's two filter stages"
    )
    heartbeat: bool = _key(False, flag, "The heartbeat circuit is fitted")
    damping: float = _key(0.0, Range(0, 5, "s"), "Time constant of the pressure sensors")
    update_rate: float = _key(
        0.0, Range(0, 100, "Hz"), "How often digital sensors update; 0 for analogue ones"
    )
    hunting: float = _key(
        0.0, Range(0, 20, "%", into=""), "Slow swing of the pump's pressure, above and below the mean"
    )
    hunting_rate: float = _key(0.5, Range(0.05, 3, "Hz"), "Frequency of that swing")
    dosing_strokes: float = _key(
        0.0, Range(0, 20, "Hz"), "Stroke rate of a single-piston dosing pump; 0 for a smooth one"
    )
    concentrate_delay: float = _key(0.0, Range(0, 10, "s"), "Time from the concentrate meter to the mixer")
    flowmeter_inertia: float = _key(0.0, Range(0, 3, "s"), "Time constant of the flowmeter's paddlewheel")
    water_valve_stiction: float = _key(
        0.0, _STICTION, "Change of drive that frees a sticky wet/dry valve", "cafs"
    )
    air_valve_stiction: float = _key(
        0.0, _STICTION, "The same for the air valve, if more than the profile states", "cafs"
    )
    water_valve_rangeability: float = _key(
        1.0, _RANGEABILITY, "Over 1 makes the wet/dry valve equal-percentage, if the profile does not", "cafs"
    )
    hose_rise: float = _key(0.0, Range(-100, 300, "m"), "Height of the tip above the unit", "cafs")
    friction_factor: float = _key(1.0, Range(0.01, 100), "Factor on the friction of foam in the hose or line")
    starts_empty: bool = _key(False, flag, "The hose or foam line holds only air at the start")
    generator_expansion: float = _key(4.5, Range(2, 10), "Expansion of the generator's foam", "subsurface")
    bursting_disc: float = _key(
        0.0, _kpa(0, 5000), "Pressure that bursts a disc in the foam line", "subsurface"
    )
    engine_lag: float = _key(
        1.5, Range(0, 10, "s"), "Time constant of the engine behind its throttle", "subsurface"
    )
    throttle_gain: float = _key(1.0, Range(0.1, 5), "Factor on the profile's throttle_rate", "subsurface")
    air_meter_gain: float = _key(1.0, _GAIN, "The air meter's reading over the true flow", "cafs")
    air_meter_offset: float = _key(
        0.0, Range(-20, 20, "%", into=""), "Its zero error, as a share of its range", "cafs"
    )
    air_meter_lag: float = _key(0.3, Range(0, 5, "s"), "Its time constant", "cafs")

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
