"""A generator's own limit, from sweeps of back pressure.

One that draws air loses it while its solution flow is still steady, so a person marks the loss.
A water-only venturi's loss is the knee in its flow.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from foamctl.calibration.fit import Fit, ImplausibleError, Point
from foamctl.calibration.session import Session
from foamctl.printing import tell
from foamctl.remote.telemetry import follow
from foamctl.remote.virtual_controls import Simulator
from foamctl.showing import said, shown
from foamsim.files.errors import InputError
from foamsim.profile import Profile
from foamsim.reference.venturi import Generator

_LEAST_SHARE, _MOST_SHARE = 0.6, 1.2  # of the stated limit
_MOST_RESIDUAL = 0.05
_REACTION_S = (0.3, 0.8)  # the loss is taken to be this long before the mark, which errs on the safe side
_FASTEST_SWEEP = 0.03  # of the inlet pressure, each second
_LEAST_RISE = 0.05  # of the inlet pressure
_END_OF_FLOW = 0.75  # of the choked flow
_MOST_KNEE_SCATTER = 0.03
_LONGEST_SWEEP_S = 600
_SIMULATED_SWEEP = 0.015  # of the inlet pressure, each second

Loss = tuple[float, float]
"""The inlet and the outlet pressure at which the generator stopped working, in Pa."""


@dataclass(frozen=True)
class Sample:
    time_s: float
    inlet_pa: float
    outlet_pa: float
    flow_ml_s: float  # as metered, or NaN

    @property
    def ratio(self) -> float:
        return self.outlet_pa / self.inlet_pa


def _stated(values: Mapping[str, int]) -> Generator:
    """The generator as rated, so that one calibration after another cannot creep away from that."""
    rated = values["rated_ratio"] or values["k_cr"]
    return Profile("", {**values, "measured_ratio": 0} if rated else values).generator()


def _limit_ratio(generator: Generator, inlet_pa: float) -> float:
    return (generator.limit_pa(inlet_pa + generator.atmosphere_pa) - generator.atmosphere_pa) / inlet_pa


def _samples(session: Session) -> Iterator[Sample]:
    for time_s, frame in follow(session.link):
        inlet_pa, outlet_pa, flow_ml_s = frame["p_water_pa"], frame["p_out_pa"], frame["flow_ml_s"]
        if inlet_pa is None or outlet_pa is None:
            raise ImplausibleError(
                "the unit shows a pressure as unknown; see its alarms with foamctl monitor"
            )
        if inlet_pa < session.values["running_pressure"]:
            raise ImplausibleError("the pump is not running; keep it at the rated inlet pressure throughout")
        if time_s > _LONGEST_SWEEP_S:
            raise ImplausibleError(f"no loss was seen in {_LONGEST_SWEEP_S} s, or the unit restarted")
        yield Sample(time_s, inlet_pa, outlet_pa, np.nan if frame["flow_estimated"] else flow_ml_s or 0)


def loss_at_mark(sweep: Sequence[Sample]) -> Loss:
    """The sweep ends at the mark."""
    end_s = sweep[-1].time_s
    near = [each for each in sweep if _REACTION_S[0] <= end_s - each.time_s <= _REACTION_S[1]]
    if not near or near[0].ratio - sweep[0].ratio < _LEAST_RISE:
        raise ImplausibleError("the back pressure had hardly risen at the mark; start well under the limit")
    run_up = [each for each in sweep if end_s - each.time_s <= 2]
    rate = np.polyfit([each.time_s for each in run_up], [each.ratio for each in run_up], 1)[0]
    if rate > _FASTEST_SWEEP:
        raise ImplausibleError(
            f"the back pressure rose {said().whole(rate * near[0].inlet_pa)}/s at the mark; "
            f"keep it under {said().whole(_FASTEST_SWEEP * near[0].inlet_pa)}/s"
        )
    return fmean(each.inlet_pa for each in near), fmean(each.outlet_pa for each in near)


def loss_at_knee(sweep: Sequence[Sample], vacuum_pa: float) -> Loss:
    """Flow over the root of the inlet's head is flat, and then falls with the root of the drop."""
    inlet, outlet, flow = np.array([(s.inlet_pa, s.outlet_pa, s.flow_ml_s) for s in sweep]).T
    head = inlet + vacuum_pa
    drop, passed = (inlet - outlet) / head, flow / np.sqrt(head)
    knees = np.linspace(0.005, 0.9, 1791)
    shapes = np.sqrt(np.clip(drop / knees[:, None], 1e-9, 1))
    chokes = shapes @ passed / (shapes**2).sum(axis=1)
    scatter = np.sqrt(((passed / chokes[:, None] - shapes) ** 2).mean(axis=1))
    best = scatter.argmin()
    if drop.max() - knees[best] < _LEAST_RISE or scatter[best] > _MOST_KNEE_SCATTER:
        raise ImplausibleError(
            "the flow shows no clear knee, where it starts to fall; start lower, and go more slowly"
        )
    at = np.abs(drop - knees[best]) <= np.quantile(np.abs(drop - knees[best]), 0.1)
    inlet_pa = float(inlet[at].mean())
    return inlet_pa, float(inlet_pa - knees[best] * (inlet_pa + vacuum_pa))


def _until(samples: Iterator[Sample], ended: Callable[[list[Sample]], bool]) -> list[Sample]:
    sweep = [next(samples)]
    while not ended(sweep):
        sweep.append(next(samples))
    return sweep


def _flow_has_fallen(sweep: list[Sample]) -> bool:
    if not sweep[0].flow_ml_s or np.isnan(sweep[-1].flow_ml_s):
        raise ImplausibleError("the flowmeter is not turning, and this venturi's loss shows only in its flow")
    return sweep[-1].flow_ml_s < _END_OF_FLOW * sweep[0].flow_ml_s


def _sweep(session: Session) -> Loss:
    generator, inlet_pa = _stated(session.values), session.values["rated_inlet"]
    start_pa = 0.4 * _limit_ratio(generator, inlet_pa) * inlet_pa

    def start(simulator: Simulator) -> None:
        simulator.event(mode="water", pump=f"{inlet_pa}Pa", back_pressure=f"{start_pa:.0f}Pa")
        session.watch(2)
        seconds = (1 - start_pa / inlet_pa) / _SIMULATED_SWEEP
        simulator.event(back_pressure=f"{inlet_pa}Pa", over=f"{seconds:.1f}s")

    session.instruct(
        f"Select water. Run the pump at {shown().whole(inlet_pa)} with the generator's discharge valve open.",
        start,
    )
    most = shown().whole(_FASTEST_SWEEP * inlet_pa)
    slowly = f"Close that valve slowly, so that the back pressure rises under {most} a second"
    if session.values["rated_ratio"]:
        tell(f"{slowly}. Press Enter the moment the generator stops drawing air.")
        marked = session.mark(lambda simulator: not simulator.measure("cavitating"))
        loss = loss_at_mark(_until(_samples(session), lambda _: marked()))
    else:
        tell(f"{slowly}, until the flow has fallen by a quarter.")
        vacuum_pa = generator.atmosphere_pa - generator.liquid.vapour_pa
        loss = loss_at_knee(_until(_samples(session), _flow_has_fallen), vacuum_pa)
    tell(
        f"The foam was lost at {shown().whole(loss[1])} of back pressure, with {shown().whole(loss[0])} "
        "at the inlet. Open the valve again."
    )
    return loss


def fit_limit(values: Mapping[str, int], losses: Sequence[Loss]) -> Fit:
    """The lowest of the sweeps counts."""
    ratio, inlet_pa = min((outlet / inlet, inlet) for inlet, outlet in losses)
    now = Profile("", values).generator()
    points = [
        Point(f"sweep {n}", 100 * outlet / inlet, 100 * _limit_ratio(now, inlet), 100 * ratio)
        for n, (inlet, outlet) in enumerate(losses, 1)
    ]
    fit = Fit("%", points, {"measured_ratio": round(ratio * 1e6)})
    stated = _limit_ratio(_stated(values), inlet_pa)
    fit.require(
        _LEAST_SHARE * stated <= ratio <= _MOST_SHARE * stated,
        f"a limit of {100 * ratio:.1f} % is outside {100 * _LEAST_SHARE * stated:.0f} to "
        f"{100 * _MOST_SHARE * stated:.0f} %, for a generator rated at {100 * stated:.0f} %; "
        "check its throat and the sensors",
    )
    fit.require_agreement("sweeps", _MOST_RESIDUAL, "go more slowly")
    if values["k_cr"] and ratio > _limit_ratio(replace(now, rated_ratio=None), inlet_pa):
        fit.notes.append("k_cr gives a lower limit, and the unit uses the lower. Raise k_cr to use this one.")
    return fit


def calibrate(session: Session, inlet_pa: float | None, outlets_pa: Sequence[float]) -> Fit:
    """`outlets_pa` are losses that were noted earlier, at `inlet_pa`."""
    if not session.is_subsurface:
        raise InputError(f"{session.settings.identity.unit} is a CAFS unit and has no generator")
    if (inlet_pa is None) != (not outlets_pa):
        raise InputError("give --inlet and --back together: the pressures at which the generator stopped")
    if inlet_pa is not None:
        return fit_limit(session.values, [(inlet_pa, outlet_pa) for outlet_pa in outlets_pa])
    if session.values["rated_ratio"]:
        session.require_guide("--inlet and --back")
    rounds = session.rounds("sweep", 1, 2 if session.can_guide else 1)
    return fit_limit(session.values, [_sweep(session) for _ in rounds])
