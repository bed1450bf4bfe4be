"""A whole sub-surface line, from the pump to the fuel's surface (Parmon et al. 2011, eqs. 8 and 9)."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil

import numpy as np

from foamctl.planning.answer import Answer, Axis, Curve, Plot, when
from foamctl.planning.hose import GAUGE_AXIS, line_warnings
from foamctl.planning.installation import BUBBLE_SPEED_M_S, MOST_GENERATORS, Installation
from foamctl.planning.needs import richest_dose
from foamctl.planning.sizing import LOW_INLET_SHARE, without
from foamctl.showing import said, shown, typed
from foamsim.files.errors import InputError
from foamsim.profile import Profile
from foamsim.reference.line import Passage, Stream, from_outlet, root
from foamsim.reference.nozzles import circle_area
from foamsim.reference.properties import GRAVITY
from foamsim.reference.venturi import Generator

RATED_INLET_SPREAD_PA = 100e3  # the built generators were tested at 900 ± 100 kPa
HIGHEST_INLET_PA = 10e6


@dataclass(frozen=True)
class Design:
    """An installation with a number of like generators in parallel. Pressures are gauge."""

    installation: Installation
    unit: Profile
    count: int
    inlet_pa: float

    @cached_property
    def generator(self) -> Generator:
        return self.unit.generator()

    @property
    def flow_each(self) -> float:
        return self.generator.choked_flow(self.installation.site.absolute(self.inlet_pa))

    @property
    def limit_pa(self) -> float:
        site = self.installation.site
        return site.gauge(self.generator.limit_pa(site.absolute(self.inlet_pa)))

    @property
    def warning_pa(self) -> float:
        """The back pressure at which the controller warns of a low margin."""
        return self.limit_pa * (1 - self.unit.settings().margin_warning_permille / 1000)

    @property
    def min_inlet_pa(self) -> float:
        """The generator's own."""
        return self.unit.values.get("min_inlet", LOW_INLET_SHARE * self.unit.settings().rated_inlet_pa)

    @property
    def is_sound(self) -> bool:
        return self.back_pa <= self.warning_pa and self.inlet_pa >= self.min_inlet_pa

    @property
    def foam(self) -> Stream:
        return Stream(self.flow_each, self.installation.expansion - 1, self.installation.site.liquid)

    @cached_property
    def back_pa(self) -> float:
        return self.back_pa_at(self.installation.fuel_level)

    def back_pa_at(self, fuel_level: float) -> float:
        return self.installation.site.gauge(self.passages(fuel_level)[0].inlet_pa)

    def passages(self, fuel_level: float) -> list[Passage]:
        """One for each pipe of the foam line."""
        plan = self.installation
        pressure_pa = plan.site.absolute(plan.fuel_density * GRAVITY * fuel_level + plan.check_valve_pa)
        passages: list[Passage] = []
        for pipe in reversed(plan.foam_line):
            passages.insert(0, from_outlet(*pipe.carrying(self.foam, self.count), pressure_pa))
            pressure_pa = passages[0].inlet_pa
        return passages

    def level_at(self, back_pa: float) -> float | None:
        """The fuel level that gives this back pressure. None if an empty tank already gives more."""
        if self.back_pa_at(0.0) > back_pa:
            return None
        too_deep_m = 64.0
        while self.back_pa_at(too_deep_m) < back_pa:
            too_deep_m *= 4
        return root(lambda level: self.back_pa_at(level) - back_pa, 0.0, too_deep_m)

    @property
    def pump_pa(self) -> float:
        site = self.installation.site
        pressure_pa = site.absolute(self.inlet_pa)
        for pipe in reversed(self.installation.supply):
            line, water = pipe.carrying(Stream(self.flow_each, 0.0, site.liquid), self.count)
            pressure_pa = from_outlet(line, water, pressure_pa).inlet_pa
        return site.gauge(pressure_pa)


def required_flow(plan: Installation) -> float:
    return plan.application_rate * circle_area(plan.tank_diameter)


def choose(plan: Installation) -> Design:
    """Of the sizes that hold their margin, the fewest generators and then the smallest; else the best."""
    designs = [_enough_of(unit, plan) for unit in plan.candidates]
    possible = [design for design in designs if design.count <= (plan.count or MOST_GENERATORS)]
    if not possible:
        fewest = min(designs, key=lambda design: design.count)
        cause = f"generator.count: {plan.count} is too few" if plan.count else "tank.diameter: too large"
        raise InputError(
            f"{plan.source}: {cause}; the application rate needs {typed().flow(required_flow(plan))}, "
            f"which is {fewest.count} of {fewest.unit.name}"
        )
    possible = [replace(design, count=plan.count or design.count) for design in possible]
    if sound := [design for design in possible if design.back_pa <= design.warning_pa]:
        return min(sound, key=lambda design: (design.count, design.flow_each))
    return max(possible, key=lambda design: design.limit_pa - design.back_pa)


def _enough_of(unit: Profile, plan: Installation) -> Design:
    site = {
        "altitude": round(plan.site.altitude_m),
        "water_temperature": round(plan.site.water_temperature_c),
    }
    moved = {name: value for name, value in site.items() if value != unit.settings().get(name)}
    here = without(unit, *moved)
    here = replace(here, values={**here.values, **moved})
    one = Design(plan, here, 1, plan.inlet_pa or unit.settings().rated_inlet_pa)
    if one.limit_pa <= 0:
        raise InputError(
            f"{plan.source}: generator.inlet: "
            f"at {typed().pressure(one.inlet_pa)} {unit.name} holds no back pressure"
        )
    return replace(one, count=ceil(required_flow(plan) / one.flow_each - 1e-9))


def describe(design: Design) -> Answer:
    plan, passages = design.installation, design.passages(design.installation.fuel_level)
    flow, margin_pa = design.count * design.flow_each, design.limit_pa - design.back_pa
    rated_pa = design.unit.settings().rated_inlet_pa
    off_rating = when(
        abs(design.inlet_pa - rated_pa) > RATED_INLET_SPREAD_PA,
        f"the generator is rated at {said().pressure(rated_pa)}",
    )

    answer = Answer(
        passed=design.is_sound,
        verdict=_verdict(design),
        plots=lambda: [_level_plot(design)],
    )
    answer.add("required_flow_lps", "Solution needed", required_flow(plan))
    answer.add("generator", "Generator", design.unit.name)
    answer.add("generator_count", "Number of generators", design.count)
    answer.add("flow_lps", "Solution delivered", flow)
    answer.add("inlet_kpa", "Generator inlet", design.inlet_pa, off_rating)
    answer.add("pump_kpa", "Pump", design.pump_pa, when(not plan.supply, "no [[supply]] pipe is described"))
    answer.add("fuel_head_kpa", "Pressure of the fuel", plan.fuel_density * GRAVITY * plan.fuel_level)
    line_pa = passages[0].inlet_pa - passages[-1].outlet_pa
    answer.add("foam_line_kpa", "Foam line loss", line_pa, *_foam_line_warnings(design, passages))
    answer.add("back_kpa", "Back pressure, with the check valve", design.back_pa)
    answer.add("limit_kpa", "Back pressure limit", design.limit_pa)
    answer.add("margin_kpa", "Margin", margin_pa)
    answer.add("margin_pct", "Margin, as a share of the limit", margin_pa / design.limit_pa)
    for key, label, back_pa in (
        ("warning_level_m", "Fuel level at the warning", design.warning_pa),
        ("highest_level_m", "Highest fuel level", design.limit_pa),
    ):
        level = design.level_at(back_pa)
        answer.add(key, label, level, when(level is None, "passed even with an empty tank"))

    last_line, last_stream = plan.foam_line[-1].carrying(design.foam, design.count)
    speed = last_stream.speed(last_line.hose.diameter, passages[-1].outlet_pa)
    too_fast = when(
        speed > plan.max_entry_speed,
        f"over the max_entry_speed of {said().text(plan.max_entry_speed, 'm/s')}, "
        "so the foam may pick up fuel; "
        "end the line with a bore of "
        f"{said().bore(last_line.hose.diameter * (speed / plan.max_entry_speed) ** 0.5)} or more",
    )
    answer.add("entry_speed_m_s", "Foam speed into the tank", speed, too_fast)
    transit_s = sum(passage.time_s for passage in passages)
    answer.add("transit_s", "Time to the tank", transit_s)
    answer.add(
        "arrival_s",
        "Time to the surface",
        transit_s + plan.fuel_level / (plan.rise_speed or BUBBLE_SPEED_M_S),
        when(plan.rise_speed is None, f"assumes that foam rises at {said().text(BUBBLE_SPEED_M_S, 'm/s')}"),
    )
    solution = flow * plan.duration_s
    answer.add("water_l", "Water", solution * (1 - plan.concentrate))
    own_ppm = None if design.unit.is_built_in else design.unit.values.get("concentrate")
    differs = when(
        own_ppm not in (None, round(1e6 * plan.concentrate)) and "concentrate" not in design.unit.assumed,
        f"at the tank's {100 * plan.concentrate:g} %, which is not the share in the generator's profile",
    )
    answer.add("concentrate_l", "Concentrate", solution * plan.concentrate, differs)
    answer.add(
        "concentrate_stock_l", "Concentrate at the richest dosing", solution * richest_dose(plan.concentrate)
    )
    return answer


def _foam_line_warnings(design: Design, passages: list[Passage]) -> list[str]:
    warnings = []
    for pipe, passage in zip(design.installation.foam_line, passages, strict=True):
        line, foam = pipe.carrying(design.foam, design.count)
        warnings += line_warnings(line, foam, passage.outlet_pa)
        warnings.append(when(passage.outlet_pa <= foam.sonic_pa(line.hose.diameter), f"{pipe.name} chokes"))
        warnings.append(
            when(passage.inlet_pa < design.installation.site.atmosphere_pa, f"{pipe.name} siphons")
        )
    return list(dict.fromkeys(warnings))


def _verdict(design: Design) -> str:
    if design.inlet_pa < design.min_inlet_pa:
        return (
            f"The inlet is too low: {design.unit.name} needs at least {said().pressure(design.min_inlet_pa)} "
            f"(its min_inlet), and generator.inlet is {said().pressure(design.inlet_pa)}."
        )
    if design.is_sound:
        return "The generators hold this back pressure, with a margin above the warning."
    plan = design.installation
    state = (
        "The margin is so low that the unit would warn"
        if design.back_pa <= design.limit_pa
        else "No foam reaches the tank"
    )
    passages = design.passages(plan.fuel_level)
    shares = {
        "tank.fuel_level": plan.fuel_density * GRAVITY * plan.fuel_level,
        "tank.check_valve": plan.check_valve_pa,
        **{
            pipe.name: way.inlet_pa - way.outlet_pa
            for pipe, way in zip(plan.foam_line, passages, strict=True)
        },
    }
    largest = max(shares, key=shares.__getitem__)
    cause = f"The largest part of the back pressure is {largest}, {said().pressure(shares[largest])}."
    return f"{state}. {cause} {_remedy(design)}"


def _remedy(design: Design) -> str:
    """More inlet pressure raises the limit, but also the flow and so the loss in the line."""

    def spare_pa(inlet_pa: float) -> float:
        raised = replace(design, inlet_pa=inlet_pa)
        return raised.warning_pa - raised.back_pa

    highest_pa = min(3 * design.inlet_pa, HIGHEST_INLET_PA)
    if spare_pa(highest_pa) < 0:
        return f"No inlet pressure up to {said().pressure(highest_pa)} clears the warning."
    enough = ceil(said().value(root(spare_pa, design.inlet_pa, highest_pa) / 1e3, "kPa"))
    return f"An inlet of {enough} {said().unit('kPa')} would clear the warning."


def _level_plot(design: Design) -> Plot:
    level = design.installation.fuel_level
    levels = list(np.linspace(0, 1.1 * max(level, design.level_at(design.limit_pa) or 0, 1), 30))
    ends = [0, levels[-1]]
    curves = [
        Curve("Back pressure", levels, [design.back_pa_at(x) / 1e3 for x in levels]),
        Curve("Warning", ends, [design.warning_pa / 1e3] * 2, "warning"),
        Curve("Limit", ends, [design.limit_pa / 1e3] * 2, "limit"),
        Curve("This tank", [level], [design.back_pa / 1e3]),
    ]
    return Plot(
        f"Back pressure against fuel level, inlet {shown().pressure(design.inlet_pa)}",
        Axis("Fuel above the foam inlet, {}", "m"),
        GAUGE_AXIS,
        curves,
    )
