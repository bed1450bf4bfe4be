"""The air valve's area, or the air meter's gain, from weighed samples of foam."""

from collections.abc import Mapping, Sequence
from statistics import fmean

from foamctl.calibration.fit import Fit, ImplausibleError, Point
from foamctl.calibration.session import Session
from foamctl.printing import tell
from foamfw.core.signals import FOAM, HOLDS
from foamsim.files.errors import InputError
from foamsim.files.quantities import Range
from foamsim.reference.properties import ATMOSPHERE_PA, WATER, atmosphere_pa

CONTAINER = Range(0.1, 1000, "l")
MASS = Range(0.005, 1000, "kg")
LEAST_SAMPLES = 3
# The parameter that is fitted, the one that it corrects, and how far out that may be.
_VALVE = ("air_valve_gain", "air_valve_area", 0.35)
_METER = ("air_meter_gain", "air_meter_range", 0.25)
_MOST_RESIDUAL = 0.10
_MOST_UNCERTAINTY = 0.10  # of the expansion shown: near balance it rests on the sensors, not on the valve
_DRIFT_X100 = 10
_SIMULATED_CONTAINER_L = 10
_SIMULATED_SETTLING_S = 6
_TRIMMING_S = 6  # more, with an air meter


def _shown_expansion(session: Session) -> float:
    frame = session.link.status()
    if frame["mode"] != FOAM or not frame["air_open"]:
        why = f"air held: {HOLDS[frame['hold']]}" if frame["hold"] else "foam is not selected"
        raise ImplausibleError(f"the unit is not making foam ({why})")
    if session.values.get("has_air_meter") and frame["air_ml_s"] is None:
        raise ImplausibleError("the air meter gives no reading; see the unit's alarms with foamctl monitor")
    means = session.steady({"expansion_x100": _DRIFT_X100, "expansion_error_x100": 10 * _DRIFT_X100})
    expansion, error = means["expansion_x100"] / 100, means["expansion_error_x100"] / 100
    if error > _MOST_UNCERTAINTY * expansion:
        raise ImplausibleError(
            f"the unit knows its expansion only to {expansion:.1f} +/- {error:.1f}; "
            "use a larger tip or a shorter hose, for more drop across the air valve"
        )
    return expansion


def fit_valve(values: Mapping[str, int], container_l: float, samples: Sequence[tuple[float, float]]) -> Fit:
    """Each sample is the expansion that the unit showed, and the foam's mass in kg.

    The air is the expansion less one, and the unit counts it as at sea level. It takes it from the air meter
    if it has one, and else from the valve.
    """
    thinning = atmosphere_pa(values["altitude"]) / ATMOSPHERE_PA
    ratios = [(shown - 1, (container_l / 1000 * WATER.density / kg - 1) * thinning) for shown, kg in samples]
    factor = fmean(weighed / shown for shown, weighed in ratios)
    points = [
        Point(f"sample {n}", 1 + weighed, 1 + shown, 1 + shown * factor)
        for n, (shown, weighed) in enumerate(ratios, 1)
    ]
    gain, size, most = _METER if values.get("has_air_meter") else _VALVE
    fit = Fit("", points, {gain: round(values[gain] * factor)})
    advice = f"check the container's volume and tare, and {size}"
    fit.require_factor("the air flow", factor * values[gain] / 1e6, most, advice)
    fit.require_agreement("samples", _MOST_RESIDUAL, "fill to the brim with no voids, and wipe the outside")
    return fit


def _guided(session: Session, container_l: float | None) -> Fit:
    session.require_guide("--container and three --sample")
    litres = container_l or session.measure(
        "Volume of the container:", CONTAINER, lambda _: _SIMULATED_CONTAINER_L
    )
    settling_s = _SIMULATED_SETTLING_S + _TRIMMING_S * session.values.get("has_air_meter", 0)
    session.instruct(
        "Make steady foam through a short hose and a large tip. Tare the scales with the container.",
        lambda simulator: (simulator.event(mode="foam", pump="700kPa"), session.watch(settling_s)),
    )
    samples = []
    for number in session.rounds("sample", LEAST_SAMPLES, LEAST_SAMPLES):
        session.instruct(f"Sample {number + 1}: get ready to fill the container, with foam flowing.")
        shown = _shown_expansion(session)
        tell(f"The unit shows an expansion of {shown:.2f}. Fill the container to the brim, and weigh it.")
        kg = session.measure(
            "Mass of the foam:", MASS, lambda sim: sim.measure("foam_density") * litres / 1000
        )
        samples.append((shown, kg))
    return fit_valve(session.values, litres, samples)


def require_part(session: Session, meter: bool) -> None:
    unit, has_meter = session.settings.identity.unit, bool(session.values.get("has_air_meter"))
    if session.is_subsurface:
        raise InputError(f"{unit} is a generator and has no air {'meter' if meter else 'valve'}")
    if meter and not has_meter:
        raise InputError(f"{unit} has no air meter; set has_air_meter, or calibrate air-valve")
    if has_meter and not meter:
        raise InputError(
            f"{unit} shows what its air meter measures; calibrate air-meter, or first turn has_air_meter off"
        )


def calibrate(
    session: Session, container_l: float | None, masses: Sequence[float], shown: float | None
) -> Fit:
    """`shown` is the expansion displayed as `masses` were sampled. Without it, foam must still flow."""
    if not masses and shown is None:
        return _guided(session, container_l)
    if len(masses) < LEAST_SAMPLES:
        raise InputError(f"give --sample at least {LEAST_SAMPLES} times, not {len(masses)}")
    if container_l is None:
        raise InputError("--sample needs --container, the volume that was weighed")
    shown = shown or _shown_expansion(session)
    return fit_valve(session.values, container_l, [(shown, kg) for kg in masses])
