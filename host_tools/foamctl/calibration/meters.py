"""The flowmeter and the concentrate meter, against a caught volume."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from foamctl.calibration.fit import Fit, ImplausibleError, Point
from foamctl.calibration.session import Session
from foamctl.printing import tell
from foamctl.remote.link import Frame
from foamctl.remote.telemetry import await_standstill, follow
from foamctl.showing import shown, typed
from foamfw.core.alarm_table import NO_CONCENTRATE
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range

VOLUME = Range(0.01, 100_000, "l")
# The unit's rate is late by a tenth of a second or so at each end of a run.
LEAST_RUN_S = 20
_MOST_ERROR = 0.25
_MOST_RESIDUAL = 0.02
_LONGEST_WAIT_S = 600
_LONGEST_GAP_S = 1.0
_LONGEST_ESTIMATE_S = 0.5
_STOPPED_S = 1.0
_SIMULATED_PUMP_SHARES = (0.45, 0.3)  # of the sensors' range


@dataclass(frozen=True)
class Meter:
    name: str
    parameter: str
    mode: str
    preparation: str
    rate_lps: Callable[[Frame], float]
    simulated_total: str


def _concentrate_lps(frame: Frame) -> float:
    return (frame["concentrate_ul_s"] or 0) / 1e6


def _water_lps(frame: Frame) -> float:
    if frame["flow_estimated"]:
        return 0.0
    return max((frame["flow_ml_s"] or 0) / 1e3 - _concentrate_lps(frame), 0.0)


FLOWMETER = Meter(
    "flowmeter",
    "flowmeter_k",
    "water",
    "With the flow stopped, select water, fill the hose and lead it into an empty vessel.",
    _water_lps,
    "water_passed",
)
CONCENTRATE_METER = Meter(
    "concentrate meter",
    "concentrate_k",
    "solution",
    "With the flow stopped, select solution and lead the primed concentrate line into a measuring cylinder.",
    _concentrate_lps,
    "concentrate_passed",
)


def _meter_a_run(session: Session, meter: Meter, on_time: Callable[[float], None]) -> float:
    """Litres from one standstill to the next. The unit's totals are too coarse, so this sums its rate."""
    litres = running_s = stopped_s = estimated_s = last_s = last_rate = 0.0
    for time_s, frame in follow(session.link):
        step_s, rate = time_s - last_s, meter.rate_lps(frame)
        if rate and not time_s:
            raise ImplausibleError(
                "the flow had already started, so part of it was not counted; stop it first"
            )
        if not 0 <= step_s <= _LONGEST_GAP_S:
            raise ImplausibleError("the unit restarted or fell silent, so part of the run was not counted")
        litres += (rate + last_rate) / 2 * step_s
        running_s += step_s * (rate > 0)
        stopped_s = 0.0 if rate or frame["flow_ml_s"] else stopped_s + step_s
        estimated_s = estimated_s + step_s if frame["flow_estimated"] else 0.0
        last_s, last_rate = time_s, rate
        if meter is FLOWMETER and estimated_s > _LONGEST_ESTIMATE_S:
            raise ImplausibleError("the flowmeter stopped turning while water flowed; free it first")
        if litres and stopped_s >= _STOPPED_S:
            break
        if not litres and time_s > _LONGEST_WAIT_S:
            raise ImplausibleError(f"the {meter.name} saw no flow in {_LONGEST_WAIT_S} s")
        if meter is CONCENTRATE_METER and (frame["alarms_active"] or 0) & NO_CONCENTRATE:
            raise ImplausibleError("the unit sees no concentrate; check the tank, the pump and the meter")
        on_time(time_s)
    if running_s < LEAST_RUN_S:
        raise ImplausibleError(f"the run took {running_s:.0f} s, and it needs at least {LEAST_RUN_S} s")
    tell(f"The unit counted {shown().text(litres, 'l')} in {running_s:.0f} s.")
    return litres


def _guided_run(session: Session, meter: Meter, number: int) -> tuple[float, float]:
    session.instruct(meter.preparation, lambda simulator: simulator.event(mode=meter.mode, pump="0"))
    tell(f"Now start the flow, run it for at least {LEAST_RUN_S} s, and stop it.")
    if not (simulator := session.simulator):
        metered = _meter_a_run(session, meter, lambda _: None)
        return metered, session.measure("Volume caught:", VOLUME, lambda _: 0)

    await_standstill(session.link)
    before_m3 = simulator.measure(meter.simulated_total)
    pump_pa = _SIMULATED_PUMP_SHARES[number % 2] * session.values["pressure_range"]
    moves = [(0.0, pump_pa), (LEAST_RUN_S + 3.0, 0.0)]

    def work_the_pump(time_s: float) -> None:
        if moves and time_s >= moves[0][0]:
            simulator.event(pump=f"{moves.pop(0)[1]:.0f}Pa", over="1s")

    metered = _meter_a_run(session, meter, work_the_pump)
    caught_l = 1000 * (simulator.measure(meter.simulated_total) - before_m3)
    return metered, session.measure("Volume caught:", VOLUME, lambda _: caught_l)


def fit_meter(meter: Meter, pulses_per_l_x100: int, runs: Sequence[tuple[float, float]]) -> Fit:
    """Each run is the litres metered and the litres caught."""
    factor = sum(metered for metered, _ in runs) / sum(caught for _, caught in runs)
    points = [
        Point(f"run {n}", caught, metered, metered / factor) for n, (metered, caught) in enumerate(runs, 1)
    ]
    fit = Fit("l", points, {meter.parameter: round(pulses_per_l_x100 * factor)})
    advice = f"check the volume's unit, and {meter.parameter} against the meter's data sheet"
    fit.require_factor(f"the {meter.name}", factor, _MOST_ERROR, advice)
    fit.require_agreement("runs", _MOST_RESIDUAL, "look for a spill, or a flow under the meter's range")
    return fit


def calibrate(session: Session, meter: Meter, caught: Sequence[float], metered: Sequence[float]) -> Fit:
    """With `caught` alone it watches a run for each. With `metered` too, the runs are already over."""
    if meter is CONCENTRATE_METER and not session.values["has_dosing"]:
        raise InputError(f"{session.settings.identity.unit} has no concentrate meter")
    if metered and len(metered) != len(caught):
        raise InputError(f"give one --caught for each --metered, not {len(caught)} for {len(metered)}")
    runs = list(zip(metered, caught, strict=False))
    for litres in caught[len(runs) :]:
        volume = typed().text(litres, "l")
        tell(f"Start the flow, and stop it at {volume}. It must take at least {LEAST_RUN_S} s.")
        runs.append((_meter_a_run(session, meter, lambda _: None), litres))
    if not runs:
        session.require_guide("--caught")
        runs = [_guided_run(session, meter, number) for number in session.rounds("run", 1, 2)]
    return fit_meter(meter, session.values[meter.parameter], runs)
