"""The signals, and the names that leave no doubt which one a column holds."""

from dataclasses import dataclass
from typing import NamedTuple

from foamctl.replay.reading.units import ELECTRIC, FLOW, PRESSURE, SHARE, TIME, Header, parse_header


@dataclass(frozen=True)
class Signal:
    column: str  # its name in a trace
    label: str
    unit: str = ""
    kinds: tuple[str, ...] = ()  # of the units that it may come in
    names: str = ""  # its everyday ones


_SENSED = (PRESSURE, ELECTRIC)
SIGNALS = {
    "time": Signal(
        "time_s",
        "time",
        "s",
        (TIME,),
        "t,ts,timestamp,time stamp,datetime,date time,elapsed,elapsed time,time elapsed,clock,uptime,epoch,"
        "unix,unix time,x,zeit,время,时间,時間,時刻",
    ),
    "date": Signal("date", "date", names="datum,дата"),
    "p_water": Signal(
        "p_water_kpa",
        "water or inlet pressure",
        "kPa",
        _SENSED,
        "inlet,in,pin,water,water inlet,inlet water,solution,upstream,pump,pump discharge,pump outlet,"
        "eingang,eingangsdruck,вход,входе,воды,入口压力,入口圧力",
    ),
    "p_air": Signal(
        "p_air_kpa", "air pressure", "kPa", _SENSED, "air,luft,luftdruck,воздух,воздуха,空气压力,空気圧力"
    ),
    "p_out": Signal(
        "p_out_kpa",
        "back pressure",
        "kPa",
        _SENSED,
        "back,backpressure,out,outlet,discharge,downstream,ausgang,ausgangsdruck,gegendruck,выход,выходе,"
        "противодавление,背压,背圧,出口压力,出口圧力",
    ),
    "flow": Signal(
        "flow_lps",
        "flow",
        "l/s",
        (FLOW, ELECTRIC),
        "q,flowrate,flowmeter,water flow,solution flow,inlet flow,durchfluss,расход,расход воды,流量",
    ),
    "expansion": Signal("expansion", "expansion"),
    "concentrate": Signal("concentrate_pct", "concentrate", "%", (SHARE,)),
    "air_open": Signal("air_open", "air shut-off"),
    "mode": Signal("mode", "mode"),
    "alarms": Signal("alarms", "recorded alarms"),
    "trace_format": Signal("trace_format", "format"),
}
PRESSURES = ("p_water", "p_air", "p_out")
MEASURED = (*PRESSURES, "flow")

_OWN = {spelling: key for key in SIGNALS for spelling in (key.replace("_", " "), key.replace("_", ""))}
_EVERYDAY = {name: key for key, signal in SIGNALS.items() for name in signal.names.split(",") if name}
_OF_PRESSURE = {"p", "pt", "pres", "press", "pressure", "druck", "давление", "р"}
# Words that leave the meaning as it is. Any other, such as "max" or "setpoint", is a doubt.
_IDLE = {
    *("sensor", "transducer", "transmitter", "meter", "value", "reading", "rate", "measured", "channel"),
    *("ch", "ai", "avg", "ave", "average", "mean", "smp", "sample", "foam", "generator", "venturi", "gpv"),
    *("rig", "at", "the", "of", "на", "utc", "gmt", "local", "iso", "hh", "mm", "ss", "yyyy", "dd", "fff"),
}
# A header's code page is the one in which these appear.
FOREIGN_WORDS = (
    *(name for name in (*_EVERYDAY, *_OF_PRESSURE) if len(name) > 1),
    *("кПа", "МПа", "бар", "кгс", "压力", "圧力", "압력", "ciśnienie", "basınç", "πίεση"),
)


class Named(NamedTuple):
    key: str
    is_own: bool  # by the name that foamctl itself writes


def recognise(text: str) -> Named | None:
    header = parse_header(text)
    words = _telling(header)
    if key := _OWN.get(" ".join(words)):
        return Named(key, True) if suits(key, header) else None
    phrase = " ".join(word for word in words if word not in _OF_PRESSURE)
    if not words:  # "millis" or "gpm"
        key = next((key for key in ("time", "flow") if header.mentions and suits(key, header, 1)), None)
    elif phrase in _EVERYDAY or phrase in _OWN:
        key = _EVERYDAY.get(phrase) or _OWN[phrase]
        if key not in PRESSURES and _OF_PRESSURE & set(words):  # "Flow pressure"
            return None
    return Named(key, False) if key and suits(key, header) else None


def _telling(header: Header) -> list[str]:
    return [word for word in header.words if word not in _IDLE and not word.isdecimal()]


def suits(key: str, header: Header, first_kinds: int | None = None) -> bool:
    """Whether every unit in the header is one that the signal could be in."""
    return all(mention.kind in SIGNALS[key].kinds[:first_kinds] for mention in header.units)


def hinted(text: str) -> set[str]:
    """The signals that some word of a header stands for, whatever else it says."""
    keys = (_EVERYDAY.get(word) or _OWN.get(word) for word in parse_header(text).words if len(word) > 2)
    return {key for key in keys if key}
