"""The air meter's zero. The unit reads gain * (raw - zero), and `air_valve` fits the gain."""

from foamctl.calibration.fit import Fit, ImplausibleError, Point
from foamctl.calibration.session import Session
from foamctl.showing import said
from foamsim.files.display import AIR
from foamsim.profile import Profile

# Shares of its range.
_MOST_ZERO = 0.03
_MOST_DRIFT = 0.002


def zero(session: Session) -> Fit:
    values = session.values
    range_ml_s = 1e6 * Profile("", values).air_meter_range()
    session.instruct(
        "Select off, and shut the air supply by hand.", lambda simulator: simulator.event(mode="off")
    )
    read_ml_s = session.steady({"air_ml_s": _MOST_DRIFT * range_ml_s})["air_ml_s"]
    if session.link.status()["air_open"]:
        raise ImplausibleError("the air is open; select off")
    zero_ml_s = round(values["air_meter_zero"] + read_ml_s * 1e6 / values["air_meter_gain"])
    fit = Fit(AIR, [Point("no air", 0, read_ml_s / 1000, 0)], {"air_meter_zero": zero_ml_s})
    fit.require(
        abs(zero_ml_s) <= _MOST_ZERO * range_ml_s,
        f"the air meter reads {said().air(zero_ml_s / 1e6)} with no air, and the limit is "
        f"{100 * _MOST_ZERO:g} % of its range; look for a leak, and check its wiring",
    )
    return fit
