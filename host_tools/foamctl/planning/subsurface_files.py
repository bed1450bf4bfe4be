"""A sub-surface design's files: the profile of each generator's controller, and a scenario to run it in."""

from dataclasses import replace
from math import ceil

import tomli_w

from foamctl.planning.hose import FRICTION_FACTORS
from foamctl.planning.parts import ONLY
from foamctl.planning.profiles import Dosing, exactly, for_the_job, users_units
from foamctl.planning.sizing import LOW_INLET_SHARE, RULES, with_values, without
from foamctl.planning.subsurface import Design
from foamctl.showing import typed
from foamsim.profile import Profile
from foamsim.profile.writing import settings_toml
from foamsim.reference.friction import Hose, friction_gradient
from foamsim.reference.nozzles import circle_area, circle_diameter
from foamsim.reference.properties import GRAVITY
from foamsim.scenario.reading import FORMAT, LONGEST_S

_RUN_UP_S = 5
_STEADY_S = 20


def profile(name: str, design: Design) -> Profile:
    """It keeps all that a user's profile states, and of a built-in one what describes the generator."""
    plan, unit = design.installation, design.unit
    if unit.is_built_in:
        resized = [each for each in unit.values if each not in ONLY["subsurface"] | {"kind"}] + ["min_inlet"]
    else:
        resized = [each for each in unit.assumed if each in RULES or each == "concentrate"]
    kept = without(unit, *resized)
    if "min_inlet" not in kept.values and design.min_inlet_pa >= LOW_INLET_SHARE * design.inlet_pa:
        kept = with_values(kept, min_inlet=exactly("min_inlet", design.min_inlet_pa / 1e3, unit))
    say = users_units(unit)
    job = f"Generator for {say.flow(design.flow_each)} at {say.pressure(design.inlet_pa)}"
    description = job if unit.is_built_in else unit.description or job
    sized = for_the_job(kept, Dosing(plan.concentrate, plan.duration_s), plan.site, design.inlet_pa)
    is_named = not unit.is_built_in and plan.generator_file and unit.name != plan.generator_file.stem
    return replace(sized, name=unit.name if is_named else name, description=description, is_built_in=False)


def scenario_toml(design: Design, unit: Profile | str) -> str:
    """`unit` is a profile to put in the file, or the path of one."""
    plan, say = design.installation, typed()
    line, friction_factor, extra_pa = _one_line(design)
    transit_s = sum(passage.time_s for passage in design.passages(plan.fuel_level))
    # An empty line must be squeezed up to the tank's pressure before anything flows out of it.
    filled_s = min(ceil(_RUN_UP_S + 10 + 3 * transit_s), LONGEST_S - _STEADY_S)
    head = {
        "format": FORMAT,
        "description": f"{design.count} of {design.unit.name} on a tank of {say.length(plan.tank_diameter)}, "
        "from an empty line to steady foam",
        **({"unit": unit} if isinstance(unit, str) else {}),
        "duration": f"{filled_s + _STEADY_S} s",
    }
    plant = {
        "starts_empty": True,
        "generator_expansion": round(plan.expansion, 2),
        "friction_factor": float(f"{friction_factor:.4g}"),
    }
    start = {
        "pump": say.pressure(0),
        "fuel_level": say.length(plan.fuel_level),
        "fuel_density": say.text(plan.fuel_density, "kg/m3"),
        "check_valve": say.pressure(plan.check_valve_pa),
        "line_length": say.length(line.length),
        "line_diameter": say.bore(line.diameter),
        "back_pressure": say.pressure(extra_pa),
    }
    run_up = {"at": "1 s", "pump": say.pressure(design.inlet_pa), "over": f"{_RUN_UP_S} s"}
    expect = [{"alarm": "none"}, {"signal": "true_cavitating", "min": 1, "from": f"{filled_s} s"}]
    parts = [
        "# Written by foamctl calc subsurface. The simulator has one generator and one level pipe. "
        "So that pipe\n"
        "# holds one generator's share of the real line, and friction_factor gives it the real line's loss.\n"
        "# back_pressure is the weight of the foam where the line climbs.\n" + tomli_w.dumps(head),
        *([] if isinstance(unit, str) else [settings_toml(unit)]),
        tomli_w.dumps({"plant": plant, "start": start}),
        "[[event]]\n" + tomli_w.dumps(run_up),
        *("[[expect]]\n" + tomli_w.dumps(each) for each in expect),
    ]
    return "\n".join(parts)


def _one_line(design: Design) -> tuple[Hose, float, float]:
    """The pipe that stands for the foam line, its friction factor, and the pressure that is left to add."""
    plan = design.installation
    length = sum(pipe.hose.length for pipe in plan.foam_line)
    volume = sum(
        circle_area(pipe.hose.diameter) * pipe.hose.length / (1 if pipe.per_generator else design.count)
        for pipe in plan.foam_line
    )
    line = Hose(max(circle_diameter(volume / length), 0.01), length)
    end_pa = plan.fuel_density * GRAVITY * plan.fuel_level + plan.check_valve_pa
    level = replace(plan, foam_line=[replace(pipe, rise=0.0) for pipe in plan.foam_line])
    friction_pa = min(replace(design, installation=level).back_pa, design.back_pa) - end_pa
    middle_pa = plan.site.absolute((end_pa + design.back_pa) / 2)
    plain_pa = length * friction_gradient(line, design.flow_each, plan.expansion - 1, middle_pa)
    factor = min(max(friction_pa / plain_pa, FRICTION_FACTORS[0]), FRICTION_FACTORS[1])
    return line, factor, min(max(design.back_pa - end_pa - factor * plain_pa, 0.0), 10e6)
