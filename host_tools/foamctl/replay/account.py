"""What was taken from a file, and what was not judged."""

from collections.abc import Iterator

from foamctl.replay.reading.names import SIGNALS
from foamctl.replay.reading.scaling import signal_of
from foamctl.replay.reading.sources import Source
from foamctl.replay.run import Replay
from foamsim.files.display import METRIC, Display
from foamsim.reference.properties import atmosphere_pa

_LABELS = {"clock": "clock", "fraction": "parts of a second"} | {
    key: each.label for key, each in SIGNALS.items()
}
_COARSE_S = 0.45


def setting(run: Replay) -> str:
    recording = run.recording
    step_s = recording.step_s
    rate = f"one reading in {step_s:.3g} s" if step_s > 1.5 else f"{float(f'{1 / step_s:.3g}'):g} Hz"
    start = f", from {recording.clock(float(recording.trace['time_s'][0]))}" if recording.clock else ""
    return f"Unit {run.profile.name}, {recording.rows} rows over {run.duration_s:.10g} s, about {rate}{start}"


def _sources(run: Replay) -> dict[str, Source]:
    return {key: source for key, source in run.recording.sources.items() if key != "trace_format"}


def columns_as_json(run: Replay) -> dict[str, dict[str, object]]:
    return {
        key: {
            "column": each.index + 1,
            "header": each.header,
            "unit": each.unit or None,
            "absolute": each.is_absolute,
        }
        for key, each in _sources(run).items()
    }


def columns_in_words(run: Replay, display: Display = METRIC) -> Iterator[str]:
    for key, source in _sources(run).items():
        label = _LABELS[key].replace("water or inlet", "inlet" if run.profile.is_subsurface else "water")
        text = f"{label.capitalize()}: column {source.index + 1}" + f", {source.header!r}" * bool(
            source.header
        )
        if source.unit:
            text += f", in {'days' if source.unit == 'd' else source.unit}"
        if source.is_absolute:
            text += " absolute"
        if source.is_electric:
            top = display.text(run.profile.sensor_range_pa(key) / 1000, "kPa")
            text += f", where {signal_of(run.profile)} is 0 to {top}, with the profile's calibration"
        yield text


def remarks(run: Replay, display: Display = METRIC) -> Iterator[str]:
    recording = run.recording
    if any(source.is_absolute for source in recording.sources.values()):
        air = display.text(atmosphere_pa(run.profile.altitude_m) / 1000, "kPa")
        yield f"Absolute pressures were made gauge by taking off {air}, the air's at the profile's altitude."
    yield from recording.notes
    for key, why in recording.unused.items():
        yield f"The {_LABELS[key]} was not read: {why}."
    for column, marks in recording.marks.items():
        listed = ", ".join(f"{count} of {mark!r}" for mark, count in marks.most_common())
        yield f"Marks in place of a reading of {column}: {listed}."


def coarseness(run: Replay) -> Iterator[str]:
    if (step_s := run.recording.step_s) > _COARSE_S:
        yield (
            f"The readings are {step_s:.3g} s apart, so an alarm's time may be out by that much, "
            "and anything briefer may be missed."
        )


def not_judged(run: Replay) -> list[str]:
    subjects = [] if "flow_lps" in run.recording.trace else ["flow"]
    if not run.profile.is_subsurface:
        subjects += ["expansion", "compressor", "interlock"]
    return [*subjects, "dosing", "frozen or noisy sensors"]
