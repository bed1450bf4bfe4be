"""A part's size where the user has not given it. docs/your-unit.md lists these rules."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import ceil, floor

from foamctl.planning.needs import Needs, richest_dose
from foamctl.planning.parts import matters
from foamfw.core.cafs.wet_dry import FULL_FLOW_DROP_PA
from foamsim.files.display import Display
from foamsim.files.errors import InputError
from foamsim.files.toml import Table
from foamsim.files.unit_names import convert
from foamsim.profile import Profile
from foamsim.profile.parameters import PARAMETERS
from foamsim.reference.nozzles import solution_flow

LOW_INLET_SHARE = 5 / 6  # 750 kPa for the built generators' 900
WATER_VALVE_HEADROOM = 1.5
AIR_VALVE_HEADROOM = 3.0  # for hot air, and for a small tip that leaves little drop
SENSOR_HEADROOM = 1.3
DURATION_S = 1800
MOST_METER_HZ = 9000  # rounded up, this is still within what a board counts

_SENSOR_RANGES = {"kPa": (1600, 2500, 4000, 6000, 10_000), "psi": (200, 300, 400, 600, 1000, 1450)}
_SENSOR_ERROR = 6 / 1600  # of the range, as on the reference unit
_METER_HZ = 500
_SLOWEST_METER_HZ = 20
_DOSING_HEADROOM = 1.6  # the richest allowed dose is 1.4 times the setting
_LARGEST_USUAL_COMPRESSOR_LPS = 94


@dataclass(frozen=True)
class Job:
    needs: Needs
    display: Display
    duration_s: float = DURATION_S  # that the concentrate must last


@dataclass(frozen=True)
class Rule:
    size: Callable[[Job], float]  # in the metric unit in which the parameter is shown
    reason: str
    direction: Callable[[float], int] = ceil
    figures: int = 2


def _sensor_range(job: Job) -> float:
    needs = job.needs
    wanted_kpa = SENSOR_HEADROOM * max(needs.pump_pa, needs.is_cafs * needs.settings.tool_pressure_pa) / 1e3
    unit = "psi" if job.display.unit("kPa").lower().startswith("psi") else "kPa"
    sizes_kpa = [convert(size, unit, "kPa") for size in _SENSOR_RANGES[unit]]
    return next((size for size in sizes_kpa if size >= wanted_kpa), sizes_kpa[-1])


def _min_inlet(job: Job) -> float:
    return min(LOW_INLET_SHARE * job.needs.pump_pa, 0.94 * job.needs.settings.rated_inlet_pa) / 1e3


def _regulator_range(job: Job) -> float:
    return max(1.33e-3 * job.needs.pump_pa, 1.1e-3 * job.needs.settings.tool_pressure_pa)


def _water_valve(job: Job) -> float:
    needs = job.needs
    if not needs.settings.has_wet_dry:
        flow = min(0.6 * needs.air_capacity / (needs.expansion - 1), 0.6 * needs.top_flow)
    else:
        flow = max(WATER_VALVE_HEADROOM * needs.flow, needs.foam_flow(needs.wettest))
    return flow / solution_flow(1e-6, FULL_FLOW_DROP_PA, 0)


def _min_flow(job: Job) -> float:
    needs = job.needs
    throttles = needs.is_cafs and needs.settings.has_wet_dry
    return 1e3 * needs.foam_flow(needs.driest) / (5 if throttles else 10)


def _pulses_a_litre(highest: float, lowest: float) -> float:
    return min(max(_METER_HZ / highest, _SLOWEST_METER_HZ / lowest), MOST_METER_HZ / highest) / 1e3


def _concentrate_meter(job: Job) -> float:
    needs = job.needs
    return _pulses_a_litre(needs.settings.dosing_flow_ul_s * 1e-9, 2 * needs.concentrate * needs.min_flow)


def _tank(job: Job) -> float:
    needs = job.needs
    return 1.1e3 * richest_dose(needs.concentrate) * needs.foam_flow(needs.wettest) * job.duration_s


# Each may rest on those above it.
RULES = {
    "pump_pressure": Rule(lambda job: job.needs.pump_pa / 1e3, "a fire pump's usual rating", round),
    "compressor_flow": Rule(
        lambda job: min(4e3 * job.needs.top_flow, _LARGEST_USUAL_COMPRESSOR_LPS), "usual for such a pump"
    ),
    "min_inlet": Rule(_min_inlet, "five sixths of the inlet pressure, and under the rated one", round, 4),
    "pressure_range": Rule(_sensor_range, "a usual range, 30 % or more above the pump's pressure", round, 4),
    "pressure_error": Rule(
        lambda job: max(6, _SENSOR_ERROR * job.needs.settings.pressure_range_pa / 1e3),
        "usual for such sensors",
        round,
    ),
    "running_pressure": Rule(
        lambda job: max(100, job.needs.settings.pressure_range_pa / 50e3),
        "well clear of that error",
        round,
        3,
    ),
    "regulator_range": Rule(_regulator_range, "a third above the pump's pressure"),
    "water_valve_area": Rule(_water_valve, "passes all the solution that the compressor can make into foam"),
    "air_valve_area": Rule(
        lambda job: AIR_VALVE_HEADROOM * job.needs.air / job.needs.air_through(1e-6),
        "three times what the air needs",
    ),
    "min_flow": Rule(_min_flow, "well under the least flow of foam", floor),
    "flowmeter_k": Rule(
        lambda job: _pulses_a_litre(job.needs.top_flow, job.needs.min_flow), "a good pulse rate at any flow"
    ),
    "dosing_flow": Rule(
        lambda job: 1e6 * _DOSING_HEADROOM * job.needs.concentrate * job.needs.dosed_flow,
        "1.6 times the concentrate that is needed",
    ),
    "concentrate_k": Rule(_concentrate_meter, "a good pulse rate at any dose"),
    "tank_volume": Rule(_tank, "lasts the job at the richest dose", ceil, 3),
    "tank_low_volume": Rule(
        lambda job: job.needs.settings.tank_volume_ml / 11e3, "an eleventh of the tank", floor
    ),
    "flush_volume": Rule(lambda job: 1e5 * job.needs.flow, "100 s of flow"),
}


def as_text(
    name: str, metric: float, display: Display, figures: int, direction: Callable[[float], int]
) -> str:
    """Rounded in the display's unit, and kept to what the parameter allows."""
    row = PARAMETERS[name]
    text = row.round_off(metric, display, figures, direction)
    try:
        row.parse(text)
    except InputError:
        return row.show(row.high if 2 * metric > row.range.high else row.low)
    return text


def size_of(name: str, job: Job) -> str:
    rule = RULES[name]
    return as_text(name, rule.size(job), job.display, rule.figures, rule.direction)


def with_values(profile: Profile, reason: str | None = None, **texts: str) -> Profile:
    """With a `reason` they are marked as assumed. They are read as a file's are, so what is written loads."""
    changed = profile.with_settings(Table(texts, "the design is beyond a unit"))
    return (
        replace(changed, assumed={**changed.assumed, **dict.fromkeys(texts, reason)}) if reason else changed
    )


def complete(
    profile: Profile, display: Display, duration_s: float = DURATION_S, inlet_pa: float = 0.0
) -> Profile:
    """Size every part that the profile does not give."""
    wanted = [name for name in RULES if name not in profile.values and matters(name, profile)]
    if "tank_low_volume" in wanted:  # meanwhile, as the default may be more than the whole tank
        profile = with_values(profile, tank_low_volume="0 l")
    for name in wanted:
        job = Job(Needs(profile, inlet_pa), display, duration_s)
        profile = with_values(without(profile, name), RULES[name].reason, **{name: size_of(name, job)})
    return profile


def without(profile: Profile, *names: str) -> Profile:
    values, typed, assumed = (
        {name: each for name, each in mapping.items() if name not in names}
        for mapping in (profile.values, profile.typed, profile.assumed)
    )
    return replace(profile, values=values, typed=typed, assumed=assumed)
