"""Telemetry in words and numbers, metric or US."""

from dataclasses import dataclass

from foamctl.monitor.watch import View
from foamctl.remote.link import Frame
from foamfw.core.alarm_table import ALARMS, WATER_LOST, WORD_BITS, Alarm
from foamfw.core.params import SUBSURFACE
from foamfw.core.signals import HOLDS, MARGIN_HOLDS, MODES

UNKNOWN = "---"
_PA_PER_PSI = 6894.757
_ML_PER_GALLON = 3785.412
_ML_PER_CUBIC_FOOT = 28_316.85


@dataclass(frozen=True)
class Scale:
    unit: str
    per: float  # of the firmware's unit in one of this
    decimals: int = 0
    offset: float = 0.0

    def number(self, value: float | None) -> str:
        return UNKNOWN if value is None else f"{value / self.per + self.offset:z.{self.decimals}f}"

    def show(self, value: float | None) -> str:
        return UNKNOWN if value is None else f"{self.number(value)} {self.unit}".rstrip()


@dataclass(frozen=True)
class Units:
    pressure: Scale
    flow: Scale
    volume: Scale
    temperature: Scale
    air: Scale


METRIC = Units(
    Scale("kPa", 1000), Scale("l/s", 1000, 1), Scale("l", 1000, 1), Scale("°C", 1), Scale("l/s", 1000, 1)
)
US = Units(
    Scale("psi", _PA_PER_PSI),
    Scale("gpm", _ML_PER_GALLON / 60),
    Scale("gal", _ML_PER_GALLON, 1),
    Scale("°F", 5 / 9, offset=32),
    Scale("cfm", _ML_PER_CUBIC_FOOT / 60),
)
EXPANSION = Scale("", 100, 1)
PERCENT = Scale("%", 10_000, 2)


@dataclass(frozen=True)
class Gauge:
    name: str
    field: str
    scale: Scale


def is_generator(view: View) -> bool:
    return view.settings["kind"] == SUBSURFACE


def is_pumping(view: View) -> bool:
    return (view.frame.get("p_water_pa") or 0) >= view.settings["running_pressure"]


def gauges(view: View, units: Units) -> list[Gauge]:
    flow = Gauge("Flow", "flow_ml_s", units.flow)
    if is_generator(view):
        inlet, back = Gauge("Inlet", "p_water_pa", units.pressure), Gauge("Back", "p_out_pa", units.pressure)
        return [inlet, back, flow, Gauge("Margin", "margin_pa", units.pressure)]
    water, air = Gauge("Water", "p_water_pa", units.pressure), Gauge("Air", "p_air_pa", units.pressure)
    return [water, air, flow, Gauge("Expansion", "expansion_x100", EXPANSION)]


def remark(gauge: Gauge, view: View) -> str:
    frame = view.frame
    if gauge.field == "expansion_x100" and frame:
        error = frame["expansion_error_x100"]
        doubt = (
            "measured, " if frame.get("air_ml_s") is not None else f"±{error / 100:.1f}, " if error else ""
        )
        return doubt + f"set {view.settings['expansion'] / 100:g}"
    if frame.get(gauge.field) is None:
        return "unknown"
    return "estimated" if gauge.field == "flow_ml_s" and frame["flow_estimated"] else ""


def _word(words: tuple[str, ...], index: int | None) -> str:
    """A later firmware may have more of them."""
    return words[index] if index is not None and index < len(words) else "unknown"


def state(frame: Frame) -> str:
    air = ", air on" * (frame["air_open"] or 0)
    if frame["hold"]:
        reason = _word(HOLDS, frame["hold"])
        listed = reason in (alarm.text.lower() for alarm in alarms(frame))
        air = ", air held" + f": {reason}" * (not listed)
    if (margin_hold := frame.get("margin_hold")) is not None:
        air += f", margin hold: {_word(MARGIN_HOLDS, margin_hold)}"
    return _word(MODES, frame["mode"]).upper() + air + ", starting" * (frame.get("starting") or 0)


def details(view: View, units: Units) -> list[str]:
    frame, items = view.frame, []
    if view.settings["has_dosing"]:
        setting = f"{view.settings['concentrate'] / PERCENT.per:g}"
        items.append(f"Concentrate {PERCENT.show(frame.get('concentrate_ppm'))} (set {setting})")
        left_s = frame.get("time_left_s")
        lasts = "" if left_s is None else f", {left_s // 60} min" if left_s >= 120 else f", {left_s} s"
        items.append(f"{units.volume.show(frame.get('tank_ml'))} left{lasts}")
    if not is_generator(view):
        items.append(f"Back {units.pressure.show(frame.get('p_out_pa'))}")
        if frame.get("temperature_c") is not None:
            items.append(units.temperature.show(frame["temperature_c"]))
        if frame.get("air_ml_s") is not None:
            items.append(f"Air {units.air.show(frame['air_ml_s'])}")
    return items


def alarm_bits(frame: Frame, field: str) -> int:
    """Both words of it, as one number."""
    return (frame.get(field) or 0) | (frame.get(f"{field}_2") or 0) << WORD_BITS


def alarms(frame: Frame) -> list[Alarm]:
    """Those active or unacknowledged: the most urgent first, and among equals the cause."""
    active = alarm_bits(frame, "alarms_active")
    shown = active | alarm_bits(frame, "alarms_unacknowledged")
    cause = active & WATER_LOST or alarm_bits(frame, "first_alarm")
    listed = [alarm for alarm in ALARMS if alarm.bit & shown]
    return sorted(listed, key=lambda alarm: (alarm.priority, alarm.bit != cause))


def plain_line(view: View, units: Units) -> str:
    """For output that is not a terminal."""
    if not view.frame:
        return f"{view.time_s:7.1f} s  NO DATA  {view.trouble}".rstrip()
    values = [f"{g.name.lower()} {g.scale.show(view.frame[g.field])}" for g in gauges(view, units)]
    active = [
        alarm.name for alarm in alarms(view.frame) if alarm.bit & alarm_bits(view.frame, "alarms_active")
    ]
    return "  ".join([f"{view.time_s:7.1f} s", state(view.frame), *values, *active])
