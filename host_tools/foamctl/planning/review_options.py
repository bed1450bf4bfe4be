"""The margin hold and the air meter, held against the rest of a unit."""

from collections.abc import Iterator
from math import ceil, floor

from foamctl.planning.findings import Finding, found
from foamctl.planning.sizing import Job, as_text

_LEAST_RATE_PA_S = 40_000  # which follows 10 kPa/s of back pressure
_LEAST_GAP_PERMILLE = 50


def throttle(job: Job) -> Iterator[Finding]:
    needs, say, settings = job.needs, job.display, job.needs.settings
    most_pa, top_pa = settings.max_inlet_pa, settings.pressure_range_pa * 15 / 16
    for name, source in (
        ("max_inlet", "the lowest rating among the pump, the hoses and the generator"),
        ("throttle_rate", "what you measure with raise held on"),
    ):
        if name not in needs.profile.values:
            value = say.text(settings.get(name) / 1000, "kPa" if name == "max_inlet" else "kPa/s")
            yield Finding(name, f"{name} = {value} (assumed) may not suit your engine; give {source}")
    if settings.throttle_rate_pa_s < _LEAST_RATE_PA_S:
        problem = f"is too slow to follow a back pressure that rises by {say.text(10, 'kPa/s')}"
        yield found(
            job,
            "throttle_rate",
            problem,
            would_do=as_text("throttle_rate", _LEAST_RATE_PA_S / 1000, say, 2, ceil),
        )
    # The hold may keep back a second of raising, and needs as much again to be of use.
    if most_pa - max(0.1 * most_pa, 2 * settings.throttle_rate_pa_s) <= needs.pump_pa:
        yield Finding(
            "max_inlet",
            f"max_inlet = {say.pressure(most_pa)} leaves the margin hold no room above the inlet's "
            f"{say.pressure(needs.pump_pa)}; raise it if every part is rated for more, or slow the throttle",
        )
    if most_pa > top_pa:
        problem = f"stops the margin hold at {say.pressure(top_pa)}, short of max_inlet"
        yield found(
            job, "pressure_range", problem, would_do=as_text("pressure_range", most_pa / 900, say, 2, ceil)
        )
    if settings.margin_target_permille < settings.margin_warning_permille + _LEAST_GAP_PERMILLE:
        enough = as_text("margin_target", settings.margin_warning_permille / 10 + 10, say, 2, floor)
        yield found(
            job, "margin_target", "is not clear of margin_warning, so the horn will sound", would_do=enough
        )


def air_meter(job: Job) -> Iterator[Finding]:
    needs, say = job.needs, job.display
    span = needs.profile.air_meter_range()
    if not needs.settings.air_meter_range_ml_s:
        yield Finding(
            "air_meter_range",
            f"air_meter_range is taken to be {say.air(span)}; give the meter's own, or the foam is wrong",
        )
    elif not 1.3 * needs.air <= span <= 5 * needs.air:
        size = "too short for" if span < 1.3 * needs.air else "too long to measure well"
        enough = as_text("air_meter_range", 1500 * needs.air_capacity, say, 2, ceil)
        yield found(
            job, "air_meter_range", f"is {size} the foam's {say.air(needs.air)}", span < needs.air, enough
        )
