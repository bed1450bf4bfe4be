"""The units that a column's header shows, wherever they stand in it.

Only listed spellings count, since a header is free text: to a library of units, "Pin" is a pico-inch.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from foamsim.files.unit_names import converts

PRESSURE, FLOW, TIME, SHARE, ELECTRIC, OTHER = "pressure", "flow", "time", "share", "electric", "other"


def _list(text: str) -> dict[str, str]:
    """`unit=alias=alias, unit`, as each spelling's unit."""
    entries = [entry.strip().split("=") for entry in text.split(",")]
    return {name: names[0] for names in entries for name in names}


_PRESSURES = _list(
    "Pa=pascal=pascals=Па, hPa=гПа, kPa=kilopascal=kilopascals=kilo pascal=k Pa=кПа, "
    "MPa=megapascal=megapascals=mega pascal=МПа, "
    "bar=bars=бар, mbar=millibar=milli bar=мбар, psi=lb/in2=lbf/in2, "
    "atm=атм, at=ат, kN/m2=кН/м2, N/m2, N/mm2, MN/m2, "
    "kgf/cm2=kg/cm2=kp/cm2=кгс/см2=кг/см2, mH2O=m H2O=mWS=mWC=м вод ст, mmH2O=mm H2O=mmWC=мм вод ст, "
    "cmH2O=cm H2O, inH2O=in H2O=inWC=in WC, ftH2O=ft H2O, inHg=in Hg, mmHg=mm Hg=torr=мм рт ст"
)
_VOLUMES = _list(
    "l=litre=liter=litres=liters=ltr=dm3=л, ml=мл, m3=м3, ft3, gal=gallon=gallons=US gal, imp gal=UK gal, "
    "Nm3=нм3, Nl"
)
_PERIODS = _list("s=sec=second=с=сек, min=minute=mn=мин, h=hr=hour=ч=час")
_FLOWS = {
    f"{volume}{per}{period}": f"{_VOLUMES[volume]}/{_PERIODS[period]}"
    for volume, per, period in product(_VOLUMES, (" ", " per "), _PERIODS)
} | _list("l/s=lps, l/min=lpm=lmin=l/m, l/h=lph, gpm=usgpm=US gpm, imp gpm=igpm=UK gpm, gph, cfm=scfm")
_SPELLINGS = {
    PRESSURE: _PRESSURES,
    FLOW: _FLOWS,
    TIME: _list(
        "s=sec=secs=second=seconds=с=сек=秒, ms=msec=millis=millitm=millisecond=milliseconds=мс=毫秒, "
        "us=μs=usec=micros=microseconds=мкс, ns, min=mins=minute=minutes=мин, h=hr=hrs=hour=hours=ч, "
        "d=day=days=сут"
    ),
    SHARE: _list("%=pct=percent"),
    ELECTRIC: _list("mA=mADC=milliamps=мА, V=volt=volts=VDC=В, mV=мВ"),
    OTHER: _list(
        "°C=degC=deg C=°С, °F=degF=deg F, rpm, Hz, counts=count=ADC=raw, psid, kg/s, kg/h, m, ft, mm"
    )
    | {
        f"{unit}/{period}": f"{unit}/{period}" for unit in ("bar", "kPa", "MPa", "psi") for period in _PERIODS
    },
}
# These are everyday words too, so they are units only where a header's part ends.
_WEAK = frozenset(_list("at, pa, ат, в, v, ma, s, с, us, ns, min, h, ч, d, day, m, mm, raw"))
_ABSOLUTE = re.compile(r"p?abs|absol[uú]\w*|абс\w*|.*[绝絶][压対對].*")
_GAUGE = re.compile(r"gauge|gage|rel(?:ative)?|изб\w*")
_LETTER_AFTER = {"a": True, "а": True, "g": False, "ü": False, "и": False}

_WORD = re.compile(r"[a-zà-ɏμ]+|[а-яё]+|\d+|[%°]|[^\W\d_a-zа-яё]+")
_BREAK = re.compile(r"[][(){}<>,;:|]")
_CAMEL = re.compile(r"(?<=[a-z]{3})(?=[A-Z])(?!(?<=[kh])Pa)")
_GLUED = re.compile(
    r"\b(p?(?:water|air|out|inlet|outlet|back)|flow|time|elapsed)(k?pa|mpa|bar|psi|lp[sm]|gpm|m?s)\b"
)
_SERIAL_NUMBER = re.compile(r"(?:lgr |sen )?s/n:? ?\w*|\blbl:")  # as HOBO writes it
_RANGE = re.compile(r"(?<![^\W_])(\d+(?:[.,]\d+)?) ?(?:-|–|~|\.\.+|to) ?(\d+(?:[.,]\d+)?)")
_RANGE_WORD = "ranging"
_FACTOR = re.compile(
    r"(?<![a-z])[x×*] ?(?:10+|0[.,]0*1)(?!\d)|(?<![a-z\d])10+ ?[x×*](?![a-z])|10 ?\^|/ ?10+(?!\d)|\b1e[-+]?\d"
    r"|(?:^|[(\[,])\s*(?:0[.,]0*1|10+|10[-−]?[1-6]) ?[^\W\d]"
)
_OWN_NAME = re.compile(r"(p ?water|p ?air|p ?out|flow|time)[ ,(\[]+([a-z][a-z\d /]{1,30})[)\]]?")
_LONGEST = 200


def _words(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(text))


_UNITS = {
    _words(spelling.casefold()): (unit, kind, None)
    for kind, spellings in _SPELLINGS.items()
    for spelling, unit in spellings.items()
} | {
    _words(spelling.casefold() + letter): (unit, PRESSURE, is_absolute)
    for (spelling, unit), (letter, is_absolute) in product(
        _PRESSURES.items(), (*_LETTER_AFTER.items(), ("abs", True))
    )
}
_MOST_WORDS = max(map(len, _UNITS))


class Mention(NamedTuple):
    unit: str  # as `conversion` takes it, unless its kind is OTHER
    kind: str
    is_range: bool  # as in "Inlet 0-16 bar [mA]", which is not in bar
    is_sure: bool


@dataclass(frozen=True)
class Header:
    words: tuple[str, ...]  # all but the units
    mentions: tuple[Mention, ...]
    references: frozenset[bool]  # True if it says absolute, False if gauge
    has_factor: bool  # "x10" may mean multiply or divide

    @property
    def is_unit(self) -> bool:
        return bool(self.mentions) and not self.words

    @property
    def units(self) -> list[Mention]:
        """Those that its values may be in. "Sensor V (bar)" and "0-16 bar (mA)" each have one."""
        plain = [mention for mention in self.mentions if not mention.is_range] or self.mentions
        sure = {mention.kind for mention in plain if mention.is_sure}
        return [mention for mention in plain if mention.kind in sure or not sure]


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    plain = _CAMEL.sub(" ", unicodedata.normalize("NFKC", text[:_LONGEST])).casefold().replace("_", " ")
    plain = _GLUED.sub(r"\1 \2", _RANGE.sub(f" {_RANGE_WORD} ", _SERIAL_NUMBER.sub(" ", plain)))
    words: list[str] = []
    mentions: list[Mention] = []
    references: set[bool | None] = set()
    after_pressure = False
    for part in map(_words, _BREAK.split(plain)):
        start = 0
        while start < len(part):
            word, length = part[start], _unit_at(part, start)
            if length:
                unit, kind, reference = _UNITS[part[start : start + length]]
                before = part[start - 1] if start else ""
                is_sure = length > 1 or word not in _WEAK or len(part) == 1
                mentions.append(Mention(unit, kind, before == _RANGE_WORD, is_sure))
                references.add(reference)
                if before == "in" and words[-1:] == ["in"] and len(words) > 1:  # "Inlet in bar"
                    words.pop()
            elif after_pressure and word in _LETTER_AFTER:
                references.add(_LETTER_AFTER[word])
            elif _ABSOLUTE.fullmatch(word) or _GAUGE.fullmatch(word):
                references.add(bool(_ABSOLUTE.fullmatch(word)))
            elif word != _RANGE_WORD:
                words.append(word)
            after_pressure = bool(length) and mentions[-1].kind == PRESSURE
            start += length or 1
    said = frozenset(each for each in references if each is not None)
    header = Header(tuple(words), tuple(mentions), said, bool(_FACTOR.search(plain)))
    return _in_a_rarer_unit(plain, header) or header


def stated_ranges(text: str) -> list[tuple[float, float, str]]:
    """Each range in a header that has a unit after it, such as "0-25 bar", as its ends and that unit."""
    found = []
    for match in _RANGE.finditer(text[:_LONGEST].replace("_", " ")):
        after = parse_header(_BREAK.split(text[match.end() :])[0])
        if after.mentions:
            found.append((*(float(end.replace(",", ".")) for end in match.groups()), after.mentions[0].unit))
    return found


def _in_a_rarer_unit(plain: str, header: Header) -> Header | None:
    """After one of foamctl's own names there is no free text, so any unit will do: `flow_cc_min`."""
    match = _OWN_NAME.fullmatch(plain)
    if not match or header.references or len(header.words) <= len(name := _words(match[1])):
        return None
    unit = "/".join(match[2].replace(" per ", " ").replace("/", " ").split())
    kind, base = {"flow": (FLOW, "l/s"), "time": (TIME, "s")}.get(match[1], (PRESSURE, "kPa"))
    mention = Mention(unit, kind, is_range=False, is_sure=True)
    return Header(name, (mention,), frozenset(), False) if converts(unit, base) else None


def _unit_at(part: tuple[str, ...], start: int) -> int:
    """How many words make the unit that starts here, or 0."""
    for length in range(min(_MOST_WORDS, len(part) - start), 0, -1):
        if part[start : start + length] in _UNITS:
            rest = (word for word in part[start + 1 :] if not _ABSOLUTE.fullmatch(word))
            return 0 if length == 1 and part[start] in _WEAK and any(rest) else length
    return 0
