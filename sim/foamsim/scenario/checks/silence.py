"""The two ways to fail the crew that no interlock covers: foam that dies in silence, and foam withheld."""

from collections.abc import Iterator

import numpy as np

from foamfw.core.signals import FOAM
from foamsim.scenario.checks import Mask, held_for, mean_over
from foamsim.scenario.checks.facts import Facts, Limit, rows_in
from foamsim.scenario.faults import FAULTS, SENSORS

_HORN_PAUSE_S = 0.6
_STEADY_AIR_S = 3.0
_LEVEL_S = 1.0
_LONGEST_TROUGH_S = 2.0  # more, for a rough inlet that is short of its rating
_SETTLING_LAGS = 5  # until a damped transmitter shows that a pressure is level
# Faults under which foam must carry on, or come back, just as if they were not there.
_HARMLESS = (
    *(name for name, fault in FAULTS.items() if fault.harmless),
    "stall",
    "reset",
    "hang",
    *(f"air-meter-{failure}" for failure in ("open", "shorted", "frozen")),
    "hose-kinked",
    "hose-burst",
    "water-lost",
    "pump-sagging",
    *(f"temperature-{failure}" for failure in ("open", "shorted", "frozen", "noisy")),
)
_METER_LAGS = 2
_SEEN_SHARE = 0.08  # of the air meter's range
# Each way to lose the foam, and what to say if it came right with no alarm.
_NO_PUMP = ("the pump losing its pressure", "The pump had its pressure back within {}")
_NO_CONCENTRATE = ("the concentrate stopping", "Concentrate began to move within {}")
_LEAN = ("the concentrate falling under half", "Dosing reached half its setting within {}")
_NO_AIR = ("solution flowing without air", "The air came on within {}")
_WET = ("the air flow falling under half", "The air reached half the flow needed within {}")
_AIR_LOW = ("the air pressure falling 15 % short", "The air pressure caught up with the water within {}")
_NO_CAVITATION = ("cavitation ending", "The generator was cavitating again within {}")


def never_silent(facts: Facts) -> Iterator[Limit]:
    """Each of these is foam selected and not made, with nothing to tell the crew so."""
    silent = facts.foam_selected & ~facts.booting & ~facts.after("stall", 0.5)
    silent &= ~facts.during(*_hiding(facts), and_after_s=2.0)
    silent &= ~(facts.unheard & (held_for(facts.trace["horn"] == 0, facts.trace) < _HORN_PAUSE_S))
    for sensor in SENSORS:
        silent &= ~facts.frozen_unseeably(sensor)
    for (what, kept), holds, allowance_s in _losses(facts):
        told = f"The alarm came within {{}} of {what}"
        kept = f"{kept}, too soon to need an alarm"
        broken = f"After {what}, there was no alarm"
        unalarmed = holds & silent & ~facts.alarmed
        yield Limit(broken, unalarmed, allowance_s + facts.lag_s, kept, told, counts_down=True)
    if facts.is_cafs:  # an alarm that was acknowledged while there was still foam tells nobody of its end
        trace = facts.trace
        since_foam_s = held_for(held_for(facts.air, trace) < _STEADY_AIR_S, trace)
        unheard = held_for(trace["horn"] == 0, trace) > since_foam_s + _STEADY_AIR_S
        untold = silent & facts.alarmed & facts.flowing & ~facts.air & unheard
        kept = "The horn sounded again within {} of the air stopping"
        yield Limit("The horn stayed silent after the air stopped", untold, 3.0 + facts.lag_s, kept)
    if facts.bypassed.any():
        seen = facts.trace["true_air_lps"] > _SEEN_SHARE * 1000 * facts.scenario.profile.air_meter_range()
        stray = facts.bypassed & seen & (facts.trace["air_open"] == 0) & ~facts.alarmed
        yield Limit(
            "Air flowed past the shut valves with no alarm",
            stray,
            5.0 + _METER_LAGS * facts.scenario.deviations.air_meter_lag,
            "Air that had got past the shut valves stopped within {}",
            "The alarm came within {} of air getting past the shut valves",
        )


def _hiding(facts: Facts) -> list[str]:
    has_meter = facts.scenario.profile.meters_air
    return [
        name for name, fault in FAULTS.items() if fault.hides_loss and not (has_meter and fault.seen_by_meter)
    ]


def unseen_faults(facts: Facts) -> list[str]:
    """Those of this run behind which the foam may die in silence."""
    frozen = [f"{sensor}-frozen" for sensor in SENSORS if facts.frozen_unseeably(sensor).any()]
    return [name for name in _hiding(facts) if facts.during(name).any()] + frozen


def _losses(facts: Facts) -> Iterator[tuple[tuple[str, str], Mask, float]]:
    trace, settings, plant = facts.trace, facts.settings, facts.scenario.deviations
    running_kpa = settings.running_pressure_pa / 1000
    selected = facts.foam_selected & ~facts.resetting
    selected_s = held_for(selected, trace)
    runs = held_for(facts.water_kpa > 1.5 * running_kpa, trace) > 0.5 + 2 * facts.lag_s
    has_run = held_for(~runs, trace) < selected_s - 0.1
    overdue = selected_s > settings.start_time_ms / 1000
    lost = (facts.water_kpa < 0.85 * running_kpa) & (has_run | overdue)
    swapped = facts.during("sensors-swapped")  # then the hose's pressure passes for the pump's
    yield _NO_PUMP, lost & ~swapped, 2.0
    yield _NO_PUMP, lost & swapped, 4.0

    if settings.has_dosing:
        share = mean_over(trace["true_concentrate_lps"], rows_in(1)) / np.maximum(facts.flow, 1e-9)
        weak = 100 * share < trace["set_concentrate_pct"] / 2
        between_strokes = 0.5 / plant.dosing_strokes if plant.dosing_strokes else 0.0
        none = held_for(trace["true_concentrate_lps"] == 0, trace) > between_strokes + 0.01
        yield _NO_CONCENTRATE, facts.flowing & none, 3.0
        yield _LEAN, facts.flowing & weak, 10.0
    if facts.is_cafs:
        stuck = facts.during("air-valve-stuck", "shut-off-stuck", and_after_s=2.0)  # only a meter can tell
        yield _NO_AIR, facts.flowing & ~facts.air & ~stuck, 3.0
        yield _NO_AIR, facts.flowing & ~facts.air & stuck, 6.0 + _METER_LAGS * plant.air_meter_lag
        wet = trace["true_expansion"] - 1 < (trace["set_expansion"] - 1) / 2
        yield _WET, facts.flowing & wet, 10.0
        water_kpa = np.minimum(facts.water_kpa, mean_over(facts.water_kpa, rows_in(1)))  # air lags a rise
        yield _AIR_LOW, facts.air & (trace["true_p_air_kpa"] < 0.85 * water_kpa), 6.0
        return
    generator = facts.scenario.profile.generator()
    rated_limit_kpa = (generator.limit_pa(generator.rated_inlet_pa) - generator.atmosphere_pa) / 1000
    hopeless = trace["true_p_out_kpa"] > rated_limit_kpa + 2 * settings.pressure_error_pa / 1000
    hopeless = held_for(hopeless, trace) > _SETTLING_LAGS * facts.lag_s
    lost = (trace["true_cavitating"] == 0) & (_pump_is_up(facts, selected) | hopeless)
    yield _NO_CAVITATION, lost, 1.0 if plant.ripples else 0.5


def _pump_is_up(facts: Facts, selected: Mask) -> Mask:
    """From when the true inlet has made no new high for a second, or `start_time` is up, until it is lost."""
    settings = facts.settings
    running_kpa, step_kpa = settings.running_pressure_pa / 1000, settings.rated_inlet_pa / 200_000
    level_s = _LEVEL_S + 0.5 + _SETTLING_LAGS * facts.lag_s  # the unit sees a mean, which lags
    plant = facts.scenario.deviations
    trough_s = _LONGEST_TROUGH_S * bool(plant.hunting or plant.p_water_ripple)
    working_kpa = 0.98 * settings.rated_inlet_pa / 1000
    start_s = settings.start_time_ms / 1000 + 0.5
    up = np.zeros(len(selected), dtype=bool)
    began_s = high_s = high_kpa = 0.0
    is_up = False
    rows = zip(facts.trace["time_s"].tolist(), facts.water_kpa.tolist(), selected.tolist(), strict=True)
    for row, (time_s, inlet_kpa, wanted) in enumerate(rows):
        if not wanted or inlet_kpa < running_kpa:
            began_s, high_s, high_kpa, is_up = time_s, time_s, inlet_kpa, False
        elif inlet_kpa > high_kpa + step_kpa:
            high_s, high_kpa = time_s, inlet_kpa
        pause_s = level_s + trough_s * (high_kpa < working_kpa)
        up[row] = is_up = is_up or time_s - high_s >= pause_s or time_s - began_s >= start_s
    return up


def never_withheld(facts: Facts) -> Iterator[Limit]:
    """Each of these is foam that the unit could have made, with nothing wrong."""
    trace, settings = facts.trace, facts.settings
    well = ~facts.during(*(name for name in FAULTS if name not in _HARMLESS)) & ~facts.tank_dry
    well &= facts.foam_selected & (facts.water_kpa > 1.5 * settings.running_pressure_pa / 1000)
    blind = np.isnan(trace["p_water_kpa"] + trace["p_out_kpa"]) & ~facts.booting & ~facts.unheard
    if settings.p_out_range_pa:  # past its range it is not sound
        past = (
            trace["true_p_out_kpa"]
            > (0.95 - facts.scenario.deviations.p_out_ripple) * settings.p_out_range_pa / 1000
        )
        blind &= ~past
    if not facts.scenario.deviations.noise:  # noise that stops dead leaves such a transmitter looking frozen
        blind &= ~facts.during(*(f"{sensor}-noisy" for sensor in SENSORS), and_after_s=np.inf)
    yield Limit(
        "Sound pressures were shown as unknown",
        well & blind,
        3.0,
        "The pressures were shown again within {}",
        counts_down=True,
    )
    if not facts.is_cafs or not settings.has_dosing:
        return
    cool_c = min(settings.compressor_hot_c, settings.compressor_trip_c - 15)
    well &= (facts.selector == FOAM) & ~(trace["temperature_c"] > cool_c)
    could = well & facts.flowing & (facts.drop_kpa > 2.5 * settings.least_drop_pa() / 1000)
    yield Limit(
        "No foam was made, though all was well,",
        could & ~facts.air,
        3.0 + facts.lag_s,
        "With flow and no fault, foam came within {}",
        counts_down=True,
    )

    able_lps = np.minimum(facts.compressor_lps / (trace["set_expansion"] - 1), settings.pump_flow_ml_s / 1000)
    throttled = (trace["true_water_opening_pct"] < 50) & (facts.drop_kpa > 250) & (facts.flow < able_lps / 2)
    yield Limit(
        "The unit made under half the foam that it can",
        well & throttled,
        8.0 + facts.lag_s,
        "The foam reached half its full flow within {}",
        counts_down=True,
    )
