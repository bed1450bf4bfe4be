"""A unit's parts held against each other. Each function yields what it finds wrong."""

from collections.abc import Iterator
from math import ceil, floor

from foamctl.planning.findings import Finding, found
from foamctl.planning.needs import Needs, richest_dose
from foamctl.planning.parts import ONLY, SIZES, defaults_in_use, other_kind
from foamctl.planning.regulated import AIR_OVER_WATER
from foamctl.planning.review_options import air_meter, throttle
from foamctl.planning.sizing import MOST_METER_HZ, Job, as_text, size_of
from foamfw.core.cafs.wet_dry import FULL_FLOW_DROP_PA
from foamfw.core.params import RATIOS
from foamsim.files.display import Display
from foamsim.files.figures import rounded
from foamsim.profile import Profile
from foamsim.profile.parameters import PARAMETERS
from foamsim.reference.nozzles import solution_flow

_VALVE_DROP_PA = 400e3  # the most that a hose and a tip leave for the wet/dry valve, at a usual pump pressure
_FASTEST_HZ = 10_000
_SLOWEST_FLOW_HZ = 10
_SLOWEST_CONCENTRATE_HZ = 3
_SHORTEST_TANK_S = 300
_BLIND_TOP = 1.03  # a short-range sensor is dead from 99 %, and a pump gains 2 % as its flow stops
_KINDS = {"cafs": "a CAFS", "subsurface": "a sub-surface unit"}


def review(profile: Profile, display: Display, inlet_pa: float = 0.0) -> list[Finding]:
    """Those that stop the unit from doing its job come first. `inlet_pa` is a generator's planned one."""
    job = Job(Needs(profile, inlet_pa), display)
    checks = [_kind, _sensors, _flowmeter]
    checks += [_cafs, _water_valve, _air_valve] if job.needs.is_cafs else [_generator]
    checks += [_dosing, _concentrate_meter] if job.needs.settings.has_dosing else []
    checks += [throttle] * profile.holds_margin + [air_meter] * profile.meters_air
    listed = sorted((each for check in checks for each in check(job)), key=lambda each: not each.fails)
    first = {each.key: each for each in reversed(listed)}
    return [*(each for each in listed if first[each.key] is each), *_unstated(profile)]


def _unstated(profile: Profile) -> Iterator[Finding]:
    if names := [name for name in defaults_in_use(profile) if name in SIZES]:
        listed = ", ".join(names)
        yield Finding(
            "assumed", f"the profile does not give {listed}, so a small unit's defaults are assumed"
        )


def _kind(job: Job) -> Iterator[Finding]:
    """An export lists every parameter, so where the kind is stated, a default is no sign of a mistake."""
    profile = job.needs.profile
    other, is_stated = other_kind(profile), "kind" in profile.values
    strays = [
        name
        for name, value in profile.values.items()
        if name in ONLY[other] and not (is_stated and value == PARAMETERS[name].default)
    ]
    if not strays:
        return
    ignored = f"{', '.join(strays)} {'is' if len(strays) == 1 else 'are'} only for {_KINDS[other]}"
    is_mistaken = not any(name in ONLY[profile.kind] for name in profile.values)
    if is_mistaken:
        yield found(job, "kind", f"makes this {_KINDS[profile.kind]}, but {ignored}", not is_stated, other)
    else:
        yield Finding("kind", f"kind is {profile.kind}, and {ignored}; take that out, or correct the kind")


def _sensors(job: Job) -> Iterator[Finding]:
    needs, say, settings = job.needs, job.display, job.needs.settings
    range_pa = settings.pressure_range_pa
    if needs.is_cafs and settings.tool_pressure_pa > range_pa:
        tools = say.pressure(settings.tool_pressure_pa)
        yield found(job, "pressure_range", f"is under the tool_pressure of {tools}", True)
    if 1.15 * needs.pump_pa > range_pa < PARAMETERS["pressure_range"].high:
        over = needs.pump_pa > range_pa
        problem = f"{'is under' if over else 'leaves no room for ripple above'} {_pump(job)}"
        yield found(job, "pressure_range", problem, over and _pump_is_known(needs))
    if 0 < settings.p_out_range_pa < max(needs.pump_pa, needs.is_cafs * min(1.15 * needs.pump_pa, range_pa)):
        yield _short_range(job)
    if settings.pressure_error_pa < 0.002 * max(range_pa, settings.p_out_range_pa):
        widest_kpa = max(range_pa, settings.p_out_range_pa) / 1e3
        enough = as_text("pressure_error", 0.00375 * widest_kpa, say, 2, ceil)
        problem = "is less than a good sensor of this range is out by, so an alarm may come late"
        yield found(job, "pressure_error", problem, would_do=enough)
    if settings.running_pressure_pa > needs.pump_pa / 2:
        low = as_text("running_pressure", min(100, needs.pump_pa / 4e3), say, 2, floor)
        problem = f"is too near {_pump(job)}, so a running pump may count as stopped"
        yield found(job, "running_pressure", problem, settings.running_pressure_pa > 0.8 * needs.pump_pa, low)


def _pump_is_known(needs: Needs) -> bool:
    given = needs.settings.pump_pressure_pa and "pump_pressure" not in needs.profile.assumed
    return not needs.is_cafs or bool(given)


def _pump(job: Job) -> str:
    needs = job.needs
    if needs.is_cafs:
        name = "the pump_pressure" if _pump_is_known(needs) else "a usual pump_pressure"
    else:
        name = "the planned inlet" if needs.pump_pa > needs.settings.rated_inlet_pa else "the rated_inlet"
    return f"{name} of {job.display.pressure(needs.pump_pa)}"


def _short_range(job: Job) -> Finding:
    """Against a shut tip or valve, the back pressure climbs to the pump's."""
    needs, range_pa = job.needs, job.needs.settings.p_out_range_pa
    enough = size_of("pressure_range", job)
    if needs.is_cafs:
        problem = f"leaves no room above {_pump(job)}, so a shut tip can stop the foam as a sensor fault"
        fails = range_pa < _BLIND_TOP * needs.pump_pa and _pump_is_known(needs)
        return found(job, "p_out_range", problem, fails, enough)
    limit_pa = needs.limit_pa(needs.pump_pa)
    if range_pa < 1.1 * limit_pa:
        problem = f"leaves no room above the generator's limit of {job.display.pressure(limit_pa)}"
        return found(job, "p_out_range", problem, range_pa < _BLIND_TOP * limit_pa, enough)
    problem = f"is under {_pump(job)}, which the sensor must survive when the tank's valve is shut"
    return found(job, "p_out_range", problem, False, enough)


def _rate(hz: float) -> str:
    return f"{rounded(hz / 1000, 2, round)} kHz" if hz >= 1000 else f"{rounded(hz, 2, round)} Hz"


def _flowmeter(job: Job) -> Iterator[Finding]:
    needs, say = job.needs, job.display
    per_m3, least_flow = needs.settings.flowmeter_k_per_l_x100 * 10, needs.foam_flow(needs.driest)
    if (hz := per_m3 * needs.top_flow) > _FASTEST_HZ:
        problem = (
            f"gives {_rate(hz)} at {say.flow(needs.top_flow)}, and a board counts to {_rate(_FASTEST_HZ)}"
        )
        yield found(job, "flowmeter_k", problem, True)
    if (hz := per_m3 * needs.min_flow) < _SLOWEST_FLOW_HZ:
        problem = f"gives {_rate(hz)} at the min_flow of {say.flow(needs.min_flow)}"
        stalls = per_m3 * least_flow < _SLOWEST_FLOW_HZ
        no_meter_spans = needs.top_flow / needs.min_flow > MOST_METER_HZ / _SLOWEST_FLOW_HZ
        if no_meter_spans and per_m3 * needs.top_flow > MOST_METER_HZ / 2:
            enough = as_text("min_flow", 1.1e3 * _SLOWEST_FLOW_HZ / per_m3, say, 2, ceil)
            yield found(
                job, "min_flow", "is too low for any flowmeter that counts the pump's flow", stalls, enough
            )
        elif needs.min_flow < least_flow / 20 and per_m3 * least_flow / 10 >= _SLOWEST_FLOW_HZ:
            problem = (
                f"is so low that the flowmeter gives {_rate(hz)} there, and {_SLOWEST_FLOW_HZ} Hz is needed"
            )
            yield found(job, "min_flow", problem)
        else:
            yield found(job, "flowmeter_k", f"{problem}, and {_SLOWEST_FLOW_HZ} Hz is needed", stalls)
    if 3 * needs.min_flow > least_flow:
        problem = f"is too near the {say.flow(least_flow)} at which this unit makes foam"
        yield found(job, "min_flow", problem, 1.5 * needs.min_flow > needs.flow)


def _generator(job: Job) -> Iterator[Finding]:
    needs, say, settings = job.needs, job.display, job.needs.settings
    if settings.min_inlet_pa > 0.95 * needs.pump_pa:
        problem = f"is not clear of {_pump(job)}, so the horn will sound in normal work"
        yield found(job, "min_inlet", problem, settings.min_inlet_pa >= needs.pump_pa)
    elif "min_inlet" not in needs.profile.values and settings.min_inlet_pa < 0.75 * needs.pump_pa:
        yield found(job, "min_inlet", f"is far under {_pump(job)}, so a weak pump may go unnoticed")
    if not needs.profile.values.keys() & set(RATIOS):
        share = PARAMETERS["rated_ratio"].show(settings.rated_ratio_ppm)
        risk = "if your generator's is lower, the foam will die with no alarm, so give it from the data sheet"
        yield Finding("rated_ratio", f"rated_ratio = {share} (assumed) is the GPV generators'; {risk}")
    limit_pa = needs.limit_pa(needs.pump_pa)
    if limit_pa <= 0:
        yield found(job, "k_cr", f"leaves no room for any back pressure at {_pump(job)}", True, "85 %")
    elif limit_pa * settings.margin_warning_permille / 1000 < 2 * settings.pressure_error_pa:
        error = say.pressure(settings.pressure_error_pa)
        wider = as_text("margin_warning", 300 * settings.pressure_error_pa / limit_pa, say, 2, ceil)
        yield found(job, "margin_warning", f"is lost in the pressure_error of {error}", would_do=wider)
    if settings.has_dosing and "concentrate" not in needs.profile.values:
        yield found(job, "concentrate", "is a CAFS's, so give the share on the drum's label", would_do="3 %")


def _cafs(job: Job) -> Iterator[Finding]:
    needs, say, settings = job.needs, job.display, job.needs.settings
    if not settings.has_dosing:
        yield found(job, "has_dosing", "means that a CAFS never lets the air in", True, "yes")
    if settings.tool_pressure_pa > settings.regulator_range_pa:
        tools = say.pressure(settings.tool_pressure_pa)
        yield found(job, "regulator_range", f"is under the tool_pressure of {tools}", True)
    if 1.2 * needs.pump_pa > settings.regulator_range_pa:
        under = AIR_OVER_WATER * needs.pump_pa > settings.regulator_range_pa
        problem = f"{'cannot bring the air up to' if under else 'leaves little room above'} {_pump(job)}"
        yield found(job, "regulator_range", problem, under and _pump_is_known(needs))


def _water_valve(job: Job) -> Iterator[Finding]:
    needs, say = job.needs, job.display
    passed = solution_flow(needs.water_area, _VALVE_DROP_PA, 0)
    at_drop = f"at a drop of {say.pressure(_VALVE_DROP_PA)}"
    if not needs.settings.has_wet_dry:
        if (air := needs.flow * (needs.expansion - 1)) > needs.air_capacity:
            problem = (
                f"is too large: at a drop of {say.pressure(FULL_FLOW_DROP_PA)} its foam needs {say.air(air)} "
                f"of air, and the compressor gives {say.air(needs.air_capacity)}"
            )
            yield found(job, "water_valve_area", problem, True)
        return
    for expansion in (needs.expansion, needs.wettest):
        if passed < (flow := needs.foam_flow(expansion)):
            problem = (
                f"is too small: it passes {say.flow(passed)} {at_drop}, "
                f"and foam of expansion {expansion:g} needs {say.flow(flow)}"
            )
            yield found(job, "water_valve_area", problem, expansion == needs.expansion)
    least = passed * needs.settings.water_valve_stop_permille / 1000
    for expansion in (needs.expansion, needs.driest):
        if least > (flow := needs.foam_flow(expansion)):
            problem = (
                f"is too large: at its stop it still passes {say.flow(least)} {at_drop}, "
                f"and foam of expansion {expansion:g} takes {say.flow(flow)}"
            )
            yield found(job, "water_valve_area", problem, least * (needs.expansion - 1) > needs.air_capacity)
    if needs.min_flow < least / 6 and least <= needs.foam_flow(needs.driest):
        problem = "is under the trickle that fills a shut hose through this valve, which may sound the horn"
        yield found(job, "min_flow", problem)


def _air_valve(job: Job) -> Iterator[Finding]:
    needs, say = job.needs, job.display
    passed = needs.air_through(needs.air_area)
    figures = f"it passes {say.air(passed)}, and the foam needs {say.air(needs.air)}"
    if passed < 1.5 * needs.air:
        size = "too small" if passed < needs.air else "too small for hot air or a narrow tip"
        yield found(job, "air_valve_area", f"is {size}: {figures}", passed < needs.air)
    elif passed > 20 * needs.air:
        yield found(job, "air_valve_area", f"is too large to control well: {figures}")


def _dosing(job: Job) -> Iterator[Finding]:
    needs, say, settings = job.needs, job.display, job.needs.settings
    full, share = settings.dosing_flow_ul_s * 1e-9, f"{100 * needs.concentrate:g} %"
    for flow in (needs.flow, needs.dosed_flow):
        need = f"{share} of {say.flow(flow)} is {say.dosing(needs.concentrate * flow)}"
        if full < needs.concentrate * flow:
            yield found(job, "dosing_flow", f"is too small: {need}", flow == needs.flow)
        elif full < 1.1 * needs.concentrate * flow:
            yield found(job, "dosing_flow", f"has nothing to spare: {need}")
    if full > 100 * needs.concentrate * (least_flow := needs.foam_flow(needs.driest)):
        need = f"{share} of {say.flow(least_flow)} is {say.dosing(needs.concentrate * least_flow)}"
        yield found(job, "dosing_flow", f"is too large to dose evenly: {need}")
    lasts_s = settings.tank_volume_ml * 1e-6 / (richest_dose(needs.concentrate) * needs.flow)
    if lasts_s < _SHORTEST_TANK_S:
        yield found(job, "tank_volume", f"may last only {lasts_s:.0f} s")


def _concentrate_meter(job: Job) -> Iterator[Finding]:
    needs, say, settings = job.needs, job.display, job.needs.settings
    per_m3 = settings.concentrate_k_per_l_x100 * 10
    most = richest_dose(needs.concentrate) * needs.dosed_flow
    if (hz := per_m3 * most) > _FASTEST_HZ:
        problem = f"gives {_rate(hz)} at {say.dosing(most)}, and a board counts to {_rate(_FASTEST_HZ)}"
        fewer = as_text("concentrate_k", _FASTEST_HZ / 4e3 / most, say, 2, floor)
        yield found(
            job, "concentrate_k", problem, per_m3 * needs.concentrate * needs.flow > _FASTEST_HZ, fewer
        )
    least_flow = max(needs.min_flow, needs.foam_flow(needs.driest) / 10)
    if (hz := per_m3 * needs.concentrate * least_flow) < _SLOWEST_CONCENTRATE_HZ:
        problem = (
            f"gives {_rate(hz)} at a flow of {say.flow(least_flow)}, "
            f"and {_SLOWEST_CONCENTRATE_HZ} Hz is needed"
        )
        stalls = per_m3 * needs.concentrate * needs.flow < _SLOWEST_CONCENTRATE_HZ
        more = as_text("concentrate_k", 0.01 / (needs.concentrate * least_flow), say, 2, ceil)
        yield found(job, "concentrate_k", problem, stalls, more)
