"""A clock that is spread over several columns, joined into one."""

import re

from foamctl.replay.reading.clock import is_stamp
from foamctl.replay.reading.layout import Title
from foamctl.replay.reading.sheet import Sheet, rewritten

# Each part's letter, its headers and its cells. Minutes with fractions, or seconds past 60, are no part:
# they are the whole time in that unit.
_SECOND = re.compile(r"([0-5]?\d)([.,]\d+)?")
_PARTS = (
    ("Y", "year|yr|yy|yyyy|jahr|год|年", r"\d\d|\d{4}"),
    ("M", "month|mon|monat|месяц|月", r"\d\d?"),
    ("D", "day|dd|tag|день|日", r"\d\d?"),
    ("h", "hours?|hr|hh?|stunde|часы?|時|时", r"[0-5]?\d"),
    ("m", "minutes?|min|mm?|минут[аы]|мин|分", r"[0-5]?\d"),
    ("s", "seconds?|sec|ss?|sekunde|секунд[аы]|сек|秒", _SECOND.pattern),
    ("c", ".*hhmm.*|hour.?min.*", r"\d{1,4}"),  # hours and minutes together
    ("c", ".*", r"\d\d?:\d\d"),
)
_MM_IN_A_DATE = re.compile(r"(?<=[YD])m(?=[YD])|m(?=DY)")
_CLOCK = re.compile(r"(?:YMD|DMY|MDY)(?:hm|c)s|(?:hm|c)s(?:YMD|DMY|MDY)?|ms")
_HALF_DAY = re.compile(r"[AP]\.?M\.?", re.IGNORECASE)


def with_parts_joined(sheet: Sheet) -> Sheet:
    if not (run := _CLOCK.search(_MM_IN_A_DATE.sub("M", "".join(map(_letter, sheet.titles))))):
        return sheet
    return rewritten(sheet, range(*run.span()), lambda *cells: _stamp(dict(zip(run[0], cells, strict=True))))


def _letter(title: Title) -> str:
    for letter, names, form in _PARTS if title.sample else ():
        if re.fullmatch(names, title.name.casefold()) and all(re.fullmatch(form, c) for c in title.sample):
            return letter
    return " "


def _stamp(part: dict[str, str]) -> str:
    if not all(part.values()) or not (second := _SECOND.fullmatch(part["s"])):
        return " ".join(part.values()).strip()
    if "c" in part:
        both = part["c"].replace(":", "").zfill(4)
        part |= {"h": both[:2], "m": both[2:]}
    stamp = f"{part['m']:0>2}:{second[1]:0>2}{second[2] or '.0'}"
    if "h" in part:
        stamp = f"{part['h']:0>2}:{stamp}"
    if "Y" in part:
        stamp = f"{'20' * (len(part['Y']) == 2)}{part['Y']}-{part['M']:0>2}-{part['D']:0>2} {stamp}"
    return stamp


def with_half_days(sheet: Sheet) -> Sheet:
    """A column of AM and PM belongs to the nearest clock."""
    filled = {at: title.sample for at, title in enumerate(sheet.titles) if title.sample}
    half = next((at for at, sample in filled.items() if all(map(_HALF_DAY.fullmatch, sample))), None)
    if half is None:
        return sheet
    clocks = [at for at, sample in filled.items() if is_stamp(f"{sample[0]} AM")]
    if not clocks:
        return sheet
    nearest = min(clocks, key=lambda at: abs(at - half))
    return rewritten(sheet, [nearest, half], lambda *cells: " ".join(cells).strip())
