"""The unit that a column is in, from its header and from the user. The two must agree."""

from dataclasses import dataclass
from math import isclose

from foamctl.replay.reading.layout import Title
from foamctl.replay.reading.mapping import UNIT
from foamctl.replay.reading.names import PRESSURES, SIGNALS
from foamctl.replay.reading.units import ELECTRIC, OTHER, Header, Mention, parse_header
from foamsim.files.errors import InputError
from foamsim.files.unit_names import conversion


@dataclass(frozen=True)
class Source:
    index: int
    header: str
    unit: str = ""  # empty if nothing says
    is_absolute: bool = False
    is_electric: bool = False

    @property
    def called(self) -> str:
        return repr(self.header[:60]) if self.header else f"column {self.index + 1}"


class DoubtError(InputError):
    """One that `--column` can settle. `name` and `index` make the pair that would."""

    def __init__(self, problem: str, name: str, index: int | None = None) -> None:
        super().__init__(problem)
        self.name = name
        self.index = index


def _same(one: Mention, other: Mention) -> bool:
    if one.unit == other.unit or one.kind != other.kind or one.kind in (ELECTRIC, OTHER):
        return one.unit == other.unit
    return isclose(conversion(one.unit, other.unit)[0], 1)


def source(key: str, index: int, title: Title, name: str = "") -> Source:
    """`name` is the user's for it, which may have a unit."""
    bare, kinds = Source(index, title.text), SIGNALS[key].kinds
    if not kinds:
        return bare
    header, given = parse_header(title.text), parse_header(name)
    shown = [each for each in header.units if each.is_sure or each.kind in kinds]
    if header.has_factor:
        raise InputError(
            f"{bare.called} may hold a scaled value; save it in a plain unit, and say which in its header"
        )
    said = " and ".join(dict.fromkeys(each.unit for each in shown))
    if given.units:
        unit = given.units[0]
        if not all(each.is_range for each in shown) and not any(_same(unit, each) for each in shown):
            advice = f"; to go by the header, write --column {key}={index + 1}" * (shown[0].kind in kinds)
            raise InputError(f"--column says {unit.unit} but the header {bare.called} says {said}{advice}")
    elif not shown:
        return bare
    elif not any(each.kind in kinds for each in shown):
        raise InputError(f"{bare.called} is in {said}, so it cannot be the {SIGNALS[key].label}")
    elif not all(_same(shown[0], each) for each in shown):
        raise DoubtError(f"{bare.called} shows both {said}", f"{key}_{UNIT}", index)
    else:
        unit = shown[0]
    is_absolute = key in PRESSURES and _is_absolute(bare, header, given, unit)
    return Source(index, title.text, unit.unit, is_absolute, unit.kind == ELECTRIC)


def _is_absolute(bare: Source, header: Header, given: Header, unit: Mention) -> bool:
    references = header.references | given.references
    if len(references) > 1:
        raise InputError(f"{bare.called} is said to be both absolute and gauge")
    if True in references and unit.kind == ELECTRIC:
        raise InputError(
            f"{bare.called} is from an absolute sensor, and the profile's are gauge; save it as a pressure"
        )
    return True in references


def contradicts(header: str, source: Source) -> bool:
    """Whether this header states another unit for the column."""
    stated = parse_header(header)
    units = {each.unit for each in stated.units if each.is_sure and each.kind != OTHER}
    is_other = (
        bool(units)
        and source.unit not in units
        and units != {each.unit for each in parse_header(source.header).units}
    )
    return is_other or (not source.is_absolute) in stated.references
