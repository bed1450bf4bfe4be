"""A pump chart: for each hose, tip and preset, the pump pressure to set and what the unit then delivers."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor

from foamctl.planning.cafs import METERING_DROP_PA, check_layout
from foamctl.planning.needs import PRESETS
from foamctl.planning.regulated import AIR_OVER_WATER, Regulated
from foamfw.core.cafs.wet_dry import ONE_HOSE_ML_S
from foamsim.files.errors import InputError
from foamsim.files.unit_names import convert
from foamsim.profile import Profile
from foamsim.reference.cafs import Layout
from foamsim.reference.nozzles import circle_area
from foamsim.reference.portable import PORTABLE_PUMP_PA

_GAUGE_STEP_PA = 10e3
_USUAL_SPEED_M_S = 2.5  # of the solution alone
_INCH_M, _FOOT_M = 0.0254, 0.3048


@dataclass(frozen=True)
class Hoses:
    """The sizes that a chart lists unless it is given others, in metres."""

    bores: tuple[float, ...]  # the second is for a large unit
    lengths: tuple[float, ...]
    tips: tuple[float, ...]
    flow_step: float  # a round flow


METRIC_HOSES = Hoses((0.051, 0.066), (20, 60, 100, 200), (0.013, 0.024, 0.038), 0.5e-3)
US_HOSES = Hoses(
    (1.75 * _INCH_M, 2.5 * _INCH_M),
    tuple(feet * _FOOT_M for feet in (100, 200, 300)),
    tuple(inches * _INCH_M for inches in (15 / 16, 1 + 1 / 8, 1 + 3 / 8)),
    convert(10, "gpm", "m3/s"),
)
METRIC_ENGINE_TIPS = (0.024, 0.028, 0.035)


@dataclass(frozen=True)
class Entry:
    """Pressures are gauge. With no flow the foam cannot climb the line."""

    pump_pa: float
    flow: float
    expansion: float | None
    tip_pa: float | None
    reduced: bool  # it gives less than was wanted
    uncertain: bool = False  # there is too little drop to meter the air well


@dataclass(frozen=True)
class Row:
    layout: Layout
    wanted_flow: float | None  # None for the unit's full flow
    entries: list[Entry]


@dataclass(frozen=True)
class Chart:
    unit: Profile
    expansions: dict[str, float]  # by preset
    rows: list[Row]


def is_large(unit: Profile) -> bool:
    settings = unit.settings()
    full_flow = Regulated(settings, settings.preset_medium_x100 / 100).full_flow
    return bool(settings.has_wet_dry) and full_flow > 1e-6 * ONE_HOSE_ML_S


def usual_flow(bore: float, step: float) -> float:
    return max(floor(_USUAL_SPEED_M_S * circle_area(bore) / step), 1) * step


def pump_chart(
    unit: Profile, wanted: Sequence[tuple[Layout, float | None]], highest_pump_pa: float | None
) -> Chart:
    """Each layout comes with the flow to chart, or with None for the unit's full flow."""
    if unit.is_subsurface:
        raise InputError(
            f"--unit {unit.name} is a generator; a pump chart is for a CAFS unit such as cafs-portable"
        )
    settings = unit.settings()
    for layout, _ in wanted:
        check_layout(layout)
    highest_pa = min(
        highest_pump_pa or settings.pump_pressure_pa or PORTABLE_PUMP_PA[1],
        settings.regulator_range_pa / AIR_OVER_WATER,
        settings.pressure_range_pa,
    )
    expansions = {name: settings.get(f"preset_{name}") / 100 for name in PRESETS}
    units = [Regulated(settings, expansion) for expansion in expansions.values()]
    rows = [
        Row(layout, flow, [_entry(each, layout, flow, highest_pa) for each in units])
        for layout, flow in wanted
    ]
    return Chart(unit, expansions, rows)


def _entry(unit: Regulated, layout: Layout, flow: float | None, highest_pa: float) -> Entry:
    if flow is not None and flow < unit.full_flow:
        needed_pa = max(unit.pump_for(layout, flow), 1.5 * unit.settings.running_pressure_pa)
        pump_pa = min(needed_pa, highest_pa)
    else:
        needed_pa = max(unit.pump_for_full_flow(layout), PORTABLE_PUMP_PA[0])
        pump_pa = _GAUGE_STEP_PA * min(ceil(needed_pa / _GAUGE_STEP_PA), highest_pa // _GAUGE_STEP_PA)
    stream = unit.stream(layout, pump_pa)
    if stream is None:
        return Entry(pump_pa, 0.0, None, None, reduced=True)
    passage = layout.passage(stream)
    reduced = pump_pa < needed_pa or (flow or 0) > 1.01 * stream.flow
    uncertain = pump_pa - unit.site.gauge(passage.inlet_pa) < METERING_DROP_PA
    tip_pa = unit.site.gauge(layout.tip_pa(stream))
    return Entry(pump_pa, stream.flow, 1 + stream.air_ratio, tip_pa, reduced, uncertain)
