"""Pressure sensors: zero, span against a gauge, and matching to the water sensor.

The unit reads gain * (raw - zero).
"""

from collections.abc import Mapping, Sequence

import numpy as np

from foamctl.calibration.fit import Fit, ImplausibleError, Point
from foamctl.calibration.session import IN_WORDS, Session
from foamctl.printing import tell
from foamctl.remote.health import read_health
from foamctl.showing import said, shown
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range
from foamsim.scenario.faults import SENSORS as SENSOR_NAMES

SENSORS = ("water", "air", "out")
_MOST_GAIN_ERROR = 0.10
# Shares of the sensors' range.
_MOST_ZERO = 0.03
_MOST_RESIDUAL = 0.005
_MOST_DRIFT = 0.002
_LEAST_SPREAD = 0.15
_USUAL_POINTS = (0.0, 0.6, 0.2, 0.4)

Readings = Mapping[str, float]
"""Pa, by sensor."""


def _fitted(session: Session, sensors: Sequence[str]) -> list[str]:
    if session.is_subsurface and "air" in sensors:
        raise InputError(f"{session.settings.identity.unit} is a generator and has no air sensor")
    return [s for s in SENSORS if s in (sensors or SENSORS) and not (session.is_subsurface and s == "air")]


def _listed(sensors: Sequence[str]) -> str:
    return ", ".join(SENSOR_NAMES[f"p-{sensor}"] for sensor in sensors)


def _range_pa(values: Mapping[str, int], *sensors: str) -> int:
    """The shortest of these sensors' ranges. Older firmware has only the one."""
    own = values.get("p_out_range") or values["pressure_range"]
    return min(own if sensor == "out" else values["pressure_range"] for sensor in sensors)


def _read(session: Session, sensors: Sequence[str]) -> Readings:
    drift_pa = _MOST_DRIFT * session.values["pressure_range"]
    means = session.steady({f"p_{sensor}_pa": drift_pa for sensor in sensors})
    return {sensor: means[f"p_{sensor}_pa"] for sensor in sensors}


def _bring_to(session: Session, point: int, sensors: Sequence[str]) -> float:
    wanted_pa = round(_USUAL_POINTS[point % len(_USUAL_POINTS)] * _range_pa(session.values, *sensors), -4)
    what = f"Hold about {shown().whole(wanted_pa)} on them." if wanted_pa else "Open them to the air."
    session.instruct(what, lambda simulator: (simulator.event(mode="off"), simulator.manifold(wanted_pa)))
    return wanted_pa


def fit_sensors(
    values: Mapping[str, int], points: Sequence[tuple[float, Readings]], converter_error: float = 0.0
) -> Fit:
    """Each point is a true pressure and what the sensors read at it, with the calibration in `values`.

    Points near 0 alone give the zero, points near one pressure the gain, and a spread of them both.
    `converter_error` is the share of the range by which the board's converter may add to the zero.
    """
    true = np.array([reference for reference, _ in points])
    fit = Fit("kPa")
    for sensor in points[0][1]:
        name, who, say = f"p_{sensor}", IN_WORDS[f"p_{sensor}"], said()
        range_pa = _range_pa(values, sensor)
        most_zero_pa = (_MOST_ZERO + converter_error) * range_pa
        zero, gain = values[f"{name}_zero"], values[f"{name}_gain"] / 1e6
        read = np.array([readings[sensor] for _, readings in points])
        raw = read / gain + zero
        if np.ptp(true) >= _LEAST_SPREAD * _range_pa(values, *points[0][1]):
            slope, zero = np.polyfit(true, raw, 1)
        elif true.any():
            _require_pressure(true.max(), range_pa)
            slope = true @ (raw - zero) / (true @ true)
        else:
            slope, zero = 1 / gain, raw.mean()
        if slope < 0.1:
            raise ImplausibleError(f"{who} did not follow the pressure; is it connected to the same source?")
        after = (raw - zero) / slope

        fit.points += [Point(name, *map(float, row)) for row in np.column_stack([true, read, after]) / 1000]
        fit.values |= {f"{name}_zero": round(float(zero)), f"{name}_gain": round(1e6 / float(slope))}
        fit.require(
            abs(zero) <= most_zero_pa,
            f"{who} reads {say.whole(zero)} at zero, and the limit is "
            f"{say.pressure(most_zero_pa)}; vent it, check pressure_signal, or else replace it",
        )
        if true.any():
            advice = "check the reference, its unit, and pressure_range"
            fit.require_factor(f"{who}'s span", float(slope), _MOST_GAIN_ERROR, advice)
        worst_pa = np.abs(after - true).max()
        fit.require(
            worst_pa <= _MOST_RESIDUAL * range_pa,
            f"{who} is {say.pressure(round(worst_pa, -2))} off a straight line, and the limit is "
            f"{say.pressure(_MOST_RESIDUAL * range_pa)}; look for a leak or a misread point",
        )
    return fit


def _fit(session: Session, points: Sequence[tuple[float, Readings]]) -> Fit:
    return fit_sensors(session.values, points, (read_health(session.link).converter_error_ua or 0) / 16_000)


def _require_pressure(highest_pa: float, range_pa: float) -> None:
    if highest_pa < _LEAST_SPREAD * range_pa:
        raise ImplausibleError(
            f"{said().whole(highest_pa)} is too little to set a span; "
            f"use at least {said().pressure(_LEAST_SPREAD * range_pa)}"
        )


def zero(session: Session, sensors: Sequence[str]) -> Fit:
    sensors = _fitted(session, sensors)
    session.instruct(f"Stop the pump, and open these sensors to the air: {_listed(sensors)}.")
    readings = _read(session, sensors)
    if session.link.status()["flow_ml_s"]:
        raise ImplausibleError("the unit is flowing, so its sensors are not at zero; stop the pump")
    return _fit(session, [(0.0, readings)])


def span(session: Session, sensors: Sequence[str], gauge_pa: float | None) -> Fit:
    """`gauge_pa` is the pressure on the sensors now. Without it, the points are asked for."""
    if gauge_pa is not None and not sensors:
        raise InputError("--gauge needs --sensor, to say which sensors are at that pressure")
    sensors = _fitted(session, sensors)
    points = []
    if gauge_pa is None:
        session.require_guide("--gauge and --sensor")
        tell(f"Select off. Put a reference gauge and these sensors on one source: {_listed(sensors)}.")
        allowed = Range(0, session.values["pressure_range"] / 1000, "kPa", into="Pa", gauge_only=True)
        for point in session.rounds("pressure", 2, len(_USUAL_POINTS)):
            wanted_pa = _bring_to(session, point, sensors)
            readings = _read(session, sensors)
            true_pa = wanted_pa and session.measure(
                "The gauge reads:", allowed, lambda _, p=wanted_pa: p / 1000
            )
            points.append((true_pa, readings))
    else:
        points.append((gauge_pa, _read(session, sensors)))
    _require_pressure(max(true_pa for true_pa, _ in points), _range_pa(session.values, *sensors))
    return _fit(session, points)


def match(session: Session, sensors: Sequence[str]) -> Fit:
    """With nobody to change the pressure, it takes the one that is there."""
    sensors = _fitted(session, sensors or ["out" if session.is_subsurface else "air"])
    together = ["water", *sensors]
    if session.can_guide:
        tell(f"Select off. Put these sensors on one source: {_listed(together)}.")
        readings = []
        for point in session.rounds("pressure", 2, len(_USUAL_POINTS)):
            _bring_to(session, point, together)
            readings.append(_read(session, together))
    else:
        readings = [_read(session, together)]
    if session.link.status()["regulator_duty"]:
        raise ImplausibleError(
            "the regulator is holding the air above the water; select off, and join the sensors"
        )
    _require_pressure(max(each["water"] for each in readings), _range_pa(session.values, *sensors))
    return _fit(session, [(each["water"], {s: each[s] for s in sensors}) for each in readings])
