"""A column in a trace's own unit, and what the profile's sensors could have read."""

from math import isclose

import numpy as np

from foamctl.replay.reading.names import PRESSURES, SIGNALS
from foamctl.replay.reading.sources import Source
from foamctl.replay.reading.units import stated_ranges
from foamfw.core.flow import MAX_FLOW_ML_S
from foamsim.files.errors import InputError
from foamsim.files.unit_names import conversion, convert, converts
from foamsim.profile import Profile
from foamsim.profile.parameters import PARAMETERS
from foamsim.reference.properties import atmosphere_pa
from foamsim.trace import Column

_FAULT_SPANS = ((3.6 - 4) / 16, (21 - 4) / 16)  # the loop currents that a unit takes for a fault
_SHORT_RANGE_TOP = (19.9 - 4) / 16  # the same, for a back pressure sensor of a shorter range
_SIGNALS = {"4-20 mA": (4, 20, "mA"), "0.5-4.5 V": (0.5, 4.5, "V"), "1-5 V": (1, 5, "V")}


def sensor_ranges(profile: Profile) -> dict[str, tuple[float, float]]:
    """For each of a trace's measured columns. At or beyond these, a unit takes a reading for a fault."""
    settings = profile.settings()
    ranges = {"flow_lps": (-settings.min_flow_ml_s / 1000, MAX_FLOW_ML_S / 1000)}
    for key in PRESSURES:
        span_pa = profile.sensor_range_pa(key)
        top = _SHORT_RANGE_TOP if span_pa < settings.pressure_range_pa else _FAULT_SPANS[1]
        ranges[SIGNALS[key].column] = _FAULT_SPANS[0] * span_pa / 1000, top * span_pa / 1000
    return ranges


def signal_of(profile: Profile) -> str:
    return PARAMETERS["pressure_signal"].words[profile.settings().pressure_signal]


def could_be_signal(values: Column, profile: Profile) -> bool:
    """Whether most of these numbers are what the profile's sensors could put out."""
    low, high, _ = _SIGNALS[signal_of(profile)]
    share = (values[np.isfinite(values)] - low) / (high - low)
    return bool(2 * np.sum((share > _FAULT_SPANS[0]) & (share < _FAULT_SPANS[1])) > len(share))


def check_signal(key: str, source: Source, profile: Profile) -> None:
    """A raw signal is scaled by the profile's sensor, so the header must not describe another."""
    if not source.is_electric:
        return
    signal, top_kpa = signal_of(profile), profile.sensor_range_pa(key) / 1000
    low, high, unit = _SIGNALS[signal]
    ranges = stated_ranges(source.header)
    if source.unit[-1] != unit[-1] or any(each[2] == unit and each[:2] != (low, high) for each in ranges):
        raise InputError(
            f"{source.called} is in {source.unit}, but the sensors of {profile.name} put out {signal}; "
            "set pressure_signal in a copy of the profile"
        )
    for start, end, stated in ranges:
        if converts(stated, "kPa") and (
            start or not isclose(convert(end, stated, "kPa"), top_kpa, rel_tol=0.005)
        ):
            raise InputError(
                f"{source.called} is from a sensor of {start:g} to {end:g} {stated}, "
                f"but that of {profile.name} reads 0 to {convert(top_kpa, 'kPa', stated):.4g} {stated}; "
                "set its range in a copy of the profile"
            )


def scaled(key: str, values: Column, source: Source, profile: Profile) -> Column:
    """A sensor's raw signal is calibrated as the unit would do it. A pressure is so already."""
    if source.is_electric:
        low, high, unit = _SIGNALS[signal_of(profile)]
        settings = profile.settings()
        share = (values / (1000 if source.unit != unit else 1) - low) / (high - low)
        return (
            (share * profile.sensor_range_pa(key) - settings.get(f"{key}_zero"))
            * settings.get(f"{key}_gain")
            / 1e9
        )
    if not source.unit:
        return values
    values = values * conversion(source.unit, SIGNALS[key].unit)[0]
    return values - atmosphere_pa(profile.altitude_m) / 1000 if source.is_absolute else values
