"""Units by the names that the trade gives them, and the conversions between them."""

import re
import unicodedata
from contextlib import suppress
from functools import cache
from typing import Any

from foamsim.files.errors import InputError

# Names with small powers, and no arithmetic: pint would evaluate that.
_UNIT = re.compile(r"(?:1?/)?[a-zμ]+(?:\^?[23])?(?:[/* ][a-zμ]+(?:\^?[23])?){0,3}")


def _spelled(**units: str) -> dict[str, str]:
    return {name: unit for unit, names in units.items() for name in names.split(",")}


# Each is in lower case, with no dots. Nobody here means millipascals or megalitres.
_SPELLINGS = {
    **_spelled(
        Pa="pa,па",
        hPa="hpa,гпа",
        kPa="kpa,кпа,kn/m2,кн/м2",
        MPa="mpa,мпа,mn/m2,n/mm2",
        bar="бар",
        mbar="мбар",
        atm="атм",
        at="ат,kg/cm2,kgf/cm2,kp/cm2,кг/см2,кгс/см2",  # the technical atmosphere
        psi="lb/in2,lbf/in2",
        meter_H2O="mh2o,m h2o,mwc,mwk,mws,м вод ст",
        millimeter_H2O="mmh2o,mm h2o,mmwc,мм вод ст",
        centimeter_H2O="cmh2o,cm h2o",
        inch_H2O="inh2o,in h2o,inwc,in wc",
        foot_H2O="fth2o,ft h2o",
        inHg='inhg,in hg,"hg',
        mmHg="mmhg,mm hg,мм рт ст",
        meter="м",
        centimeter="см",
        millimeter="мм",
        foot="'",
        inch="\",''",
        liter="л,ltr",
        milliliter="мл",
        gallon="usgal,us gal",
        imperial_gallon="impgal,imp gal,ukgal,uk gal",
        fluid_ounce="oz,floz,fl oz",
        normal_liter="nl,нл",
        normal_cubic_meter="nm3,нм3",
        kilogram="кг",
        second="с,сек",
        millisecond="мс,millis",
        microsecond="мкс,micros",
        minute="мин",
        hour="ч,час",
        percent="%,pct",
        degree="°",
        degC="c,°c,° c,degc,deg c,°с",
        degF="f,°f,° f,degf,deg f",
        kelvin="k",
        centipoise="cp",
        Hz="hz,гц",
    ),
    **dict.fromkeys(("gpm", "usgpm", "us gpm"), "gallon/minute"),
    **dict.fromkeys(("igpm", "imp gpm", "ukgpm"), "imperial_gallon/minute"),
    **dict.fromkeys(("lpm", "l/m", "slpm"), "liter/minute"),
    **dict.fromkeys(("cfm", "scfm"), "foot**3/minute"),
    **dict.fromkeys(("pa s", "pa*s"), "Pa*s"),
    **dict.fromkeys(("mpa s", "mpa*s"), "mPa*s"),
    "gph": "gallon/hour",
    "lps": "liter/second",
    "lph": "liter/hour",
    "m3h": "meter**3/hour",
    "n/m2": "Pa",
    "м2": "meter**2",
    "мм2": "millimeter**2",
    "м3": "meter**3",
}
_MARKS = str.maketrans({"·": "*", "º": "°", "′": "'", "’": "'", "″": '"', "”": '"', "“": '"'})
_TO_CYRILLIC = str.maketrans("acekmop", "асекмор")  # as in л/c, typed with a Latin c
_REFERENCES = {
    **dict.fromkeys(("absolute", "abs", "a", "абс", "а"), True),
    **dict.fromkeys(("gauge", "gage", "g", "ü", "изб", "и"), False),
}
_REFERENCE = re.compile(rf"(.+?)[ _,-]?[(\[]?({'|'.join(_REFERENCES)})\.?[)\]]?", re.IGNORECASE)
_US = re.compile(r"psi|gallon|foot|inch|pound|ounce|yard|mile|Fahrenheit")


@cache
def _registry() -> Any:
    import pint  # a third of a second, so not before a unit is met

    registry = pint.UnitRegistry()
    for name, size in (("normal_liter", "liter"), ("normal_cubic_meter", "meter**3")):
        registry.define(f"{name} = 293.15 / 273.15 * {size}")  # at 0 °C, where free air is at 20 °C
    return registry


def _plain(text: str) -> str:
    name = unicodedata.normalize("NFKC", text.translate(_MARKS)).lower().replace(".", " ")
    name = re.sub(r" ?/ ?| per ", "/", " ".join(name.split())).replace("^", "")
    return name.translate(_TO_CYRILLIC) if re.search("[а-я]", name) else name


@cache
def _unit(text: str) -> Any:
    name = _plain(text)
    parts = [name] if name in _SPELLINGS else name.split("/")
    if not _UNIT.fullmatch("/".join("x" if part in _SPELLINGS else part for part in parts)) and text:
        raise InputError(f"unknown unit {text!r}")
    spelled = (_SPELLINGS.get(part) or re.sub("([23])", r"**\1", part) or "1" for part in parts)
    try:
        unit = _registry().parse_units("/".join(spelled) if text else "")
        _registry().get_root_units(unit)
    except Exception:  # pint lets out whatever its tokenizer and its arithmetic raise
        raise InputError(f"unknown unit {text!r}") from None
    return unit


@cache
def conversion(source: str, target: str) -> tuple[float, float]:
    """The (factor, offset) that takes a value in unit `source` to unit `target`."""
    if source == target:
        return 1.0, 0.0
    given, wanted = _unit(source), _unit(target)
    # pint takes angles and percentages both for plain numbers; their root units tell them apart.
    if _registry().get_root_units(given)[1] == _registry().get_root_units(wanted)[1]:
        with suppress(TypeError):  # as for a difference of temperatures
            zero, one = (_registry().Quantity(x, given).to(wanted).magnitude for x in (0.0, 1.0))
            return float(one - zero), float(zero)
    raise InputError(f"{source!r} does not convert to {target or 'a plain number'}")


def convert(value: float, source: str, target: str) -> float:
    factor, offset = conversion(source, target)
    return value * factor + offset


def converts(source: str, target: str) -> bool:
    try:
        conversion(source, target)
    except InputError:
        return False
    return True


def pressure_reference(text: str) -> tuple[str, bool | None]:
    """A unit without its (a) or (g), and whether that said absolute. None is a unit that does not say."""
    match = _REFERENCE.fullmatch(text)
    if match and not converts(text, "kPa") and converts(match[1], "kPa"):
        return match[1], _REFERENCES.get(match[2].lower(), False)
    return text, None


def is_us(text: str) -> bool:
    try:
        return bool(_US.search(str(_unit(pressure_reference(text)[0]))))
    except InputError:
        return False
