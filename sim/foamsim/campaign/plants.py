"""Drawing a case's plant: always off nominal, and most often rough as well."""

from collections.abc import Iterator
from random import Random
from typing import Any

from foamsim.profile import Profile

Keys = dict[str, Any]

_SMOOTH_SHARE = 0.1
_EACH_SHARE = 0.4  # of the rest has any one disturbance
_AWKWARD_HZ = (3, 4.4, 7, 47, 50, 99.5, 100, 200)  # the slowest, the worst for the mean, and those that alias


def draw_plant(profile: Profile, rng: Random) -> tuple[Keys, Keys]:
    """A scenario's [plant], and the [settings] that a user would state for it."""
    gains = ("regulator_gain", "air_valve_gain", "water_valve_gain", "dosing_gain")
    plant: Keys = {
        **{name: round(rng.uniform(0.8, 1.2), 3) for name in gains},
        **{f"p_{name}_offset": f"{rng.uniform(-6, 6):.1f} kPa" for name in ("water", "air", "out")},
        "lag": round(2 ** rng.uniform(-1, 1), 2),
    }
    settings: Keys = {}
    if rng.random() < _SMOOTH_SHARE:
        return plant, settings
    for disturbance in _disturbances(profile, rng):
        if rng.random() < _EACH_SHARE:
            plant |= disturbance
    if not profile.is_subsurface:
        if rng.random() < _EACH_SHARE:
            settings["air_valve_rangeability"] = round(_up_to(rng, 10, 50))
        for key in ("air_valve_stiction", "water_valve_rangeability"):  # which a user may not know
            if key in plant and rng.random() < 0.5:
                settings[key] = plant[key]
    return plant, settings


def draw_options(profile: Profile, rng: Random) -> Keys:
    """More of [plant], for the options that are fitted."""
    if profile.holds_margin:
        lag_s, gain = (rng.choice((low, high, rng.uniform(low, high))) for low, high in ((0.5, 3), (0.5, 2)))
        return {"engine_lag": f"{lag_s:.2f} s", "throttle_gain": round(gain, 2)}
    if profile.meters_air:
        return {
            "air_valve_gain": round(rng.choice((0.7, 1.3, rng.uniform(0.7, 1.3))), 3),
            "air_meter_gain": round(rng.uniform(0.98, 1.02), 3),
            "air_meter_offset": f"{rng.uniform(-0.5, 0.5):.2f} %",
            "air_meter_lag": f"{_up_to(rng, 0.05, 1):.2f} s",
        }
    return {}


def _up_to(rng: Random, least: float, worst: float) -> float:
    """Often the very worst that the unit is meant to bear."""
    return worst if rng.random() < 0.3 else rng.uniform(least, worst)


def _disturbances(profile: Profile, rng: Random) -> Iterator[Keys]:
    for tapping in ("p_water", "p_out") if profile.is_subsurface else ("p_water", "p_air", "p_out"):
        rate_hz = rng.choice(_AWKWARD_HZ) if rng.random() < 0.4 else 3 * (200 / 3) ** rng.random()
        yield {
            f"{tapping}_ripple": f"{_up_to(rng, 1, 10):.1f} %",
            f"{tapping}_ripple_rate": f"{rate_hz:.1f} Hz",
        }
    yield {"hunting": f"{_up_to(rng, 1, 5):.1f} %", "hunting_rate": f"{rng.uniform(0.2, 1):.2f} Hz"}
    yield {"dosing_strokes": f"{_up_to(rng, 5, 1):.2f} Hz"}
    yield {"concentrate_delay": f"{_up_to(rng, 0.1, 1):.2f} s"}
    yield {"damping": f"{_up_to(rng, 0.05, 1):.2f} s"}
    yield {"update_rate": f"{_up_to(rng, 50, 10):.0f} Hz"}
    yield {"noise": f"{rng.choice((0, 0.2, 1, 3))} kPa"}
    yield {"flowmeter_inertia": f"{_up_to(rng, 0.05, 0.5):.2f} s"}
    yield {"friction_factor": round(2 ** rng.uniform(-1, 1), 2)}
    yield {"starts_empty": True}
    if not profile.is_subsurface:
        yield {"water_valve_stiction": f"{_up_to(rng, 1, 5):.1f} %"}
        yield {"air_valve_stiction": f"{_up_to(rng, 1, 5):.1f} %"}
        yield {"water_valve_rangeability": round(_up_to(rng, 10, 50))}
