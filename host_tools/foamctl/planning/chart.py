"""A pump chart: for each hose, tip and preset, the pump pressure to set and what the unit then delivers."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

from foamctl.planning.cafs import check_layout
from foamctl.planning.regulated import AIR_OVER_WATER, Regulated
from foamsim.files.errors import InputError
from foamsim.profile import Profile
from foamsim.reference.cafs import PORTABLE_PUMP_PA, Layout

PRESETS = ("wet", "medium", "dry")
_GAUGE_STEP_PA = 10e3


@dataclass(frozen=True)
class Entry:
    """Pressures are gauge. With no flow the foam cannot climb the line."""

    pump_pa: float
    flow: float
    expansion: float | None
    tip_pa: float | None
    reduced: bool  # the highest pump pressure is too low for the unit's full flow


@dataclass(frozen=True)
class Chart:
    unit: Profile
    expansions: dict[str, float]  # by preset
    rows: list[tuple[Layout, list[Entry]]]


def pump_chart(unit: Profile, layouts: Sequence[Layout], highest_pump_pa: float) -> Chart:
    if unit.is_subsurface:
        raise InputError(
            f"--unit {unit.name} is a generator; a pump chart is for a CAFS unit such as cafs-portable"
        )
    settings = unit.settings()
    for layout in layouts:
        check_layout(layout)
    highest_pa = min(
        highest_pump_pa, settings.regulator_range_pa / AIR_OVER_WATER, settings.pressure_range_pa
    )
    expansions = {name: settings.get(f"preset_{name}") / 100 for name in PRESETS}
    units = [Regulated(settings, expansion) for expansion in expansions.values()]
    return Chart(
        unit, expansions, [(layout, [_entry(u, layout, highest_pa) for u in units]) for layout in layouts]
    )


def _entry(unit: Regulated, layout: Layout, highest_pa: float) -> Entry:
    needed_pa = max(unit.pump_for_full_flow(layout), PORTABLE_PUMP_PA[0])
    pump_pa = _GAUGE_STEP_PA * min(ceil(needed_pa / _GAUGE_STEP_PA), highest_pa // _GAUGE_STEP_PA)
    stream = unit.stream(layout, pump_pa)
    if stream is None:
        return Entry(pump_pa, 0.0, None, None, reduced=True)
    tip_pa = unit.site.gauge(layout.tip_pa(stream))
    return Entry(pump_pa, stream.flow, 1 + stream.air_ratio, tip_pa, reduced=pump_pa < needed_pa)
