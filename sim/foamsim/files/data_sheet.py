"""Two quantities that data sheets give in terms of their own: a valve's size, and a foam's expansion."""

import re
from dataclasses import dataclass

from foamsim.files.errors import InputError
from foamsim.files.numerals import UnclearError, split_quantity
from foamsim.files.quantities import Range, parse_quantity
from foamsim.files.unit_names import convert

# The effective area that passes 1 gpm at 1 psi, and 1 m3/h at 1 bar, of water of 999.1 kg/m3.
COEFFICIENT_MM2 = {"Cv": 16.982, "Kv": 19.633}
_COEFFICIENT = re.compile(r"([ck])vs?\s*[=:]?\s*(\S+)|(\S+?)\s*([ck])vs?", re.IGNORECASE)

_GALLONS_A_CUBIC_FOOT = 1728 / 231
_PLAIN = r"(\d[\d.,]*|[.,]\d+)"
_LABELLED = re.compile(rf"{_PLAIN}(?:\s*:\s*{_PLAIN})?\s*\(?(gpm|s?cfm)\s*(?:[:/]|per)\s*(gpm|s?cfm)\)?")
_EACH_LABELLED = re.compile(rf"{_PLAIN}\s*(gpm|s?cfm)\s*(?:[:/]|to|per)\s*{_PLAIN}\s*(gpm|s?cfm)")
_BARE = re.compile(rf"{_PLAIN}\s*:\s*{_PLAIN}")
_CAFS_EXPANSIONS = (4, 20)


@dataclass(frozen=True)
class ValveArea(Range):
    """An effective area, or a flow coefficient: `Cv 45` or `Kv 39`."""

    def _read(self, given: object) -> tuple[float, str]:
        if match := _COEFFICIENT.fullmatch(str(given).strip()[:80]):
            name = (match[1] or match[4]).upper() + "v"
            figure = match[2] or match[3]
            figure = (
                re.sub(r"^([1-9]\d{0,2}),(\d{3})$", r"\1\2", figure) if name == "Cv" else figure
            )  # a US term
            area_mm2 = parse_quantity(figure, "") * COEFFICIENT_MM2[name]
            return convert(area_mm2, "mm2", self.unit), name
        try:
            return super()._read(given)
        except UnclearError as error:
            bare = str(given).strip()
            raise UnclearError(
                error.problem, error.lead, [*error.meanings, f"Cv {bare}", f"Kv {bare}"]
            ) from None
        except InputError as error:
            raise InputError(f"{error}; a valve may also be given by its Cv or Kv, as in 'Cv 45'") from None

    def in_unit(self, value: float, unit: str) -> float:
        if unit in COEFFICIENT_MM2:
            return convert(value, self.unit, "mm2") / COEFFICIENT_MM2[unit]
        return super().in_unit(value, unit)

    def spell(self, figure: str, unit: str) -> str:
        return f"{unit} {figure}" if unit in COEFFICIENT_MM2 else super().spell(figure, unit)


@dataclass(frozen=True)
class Expansion(Range):
    """Foam over solution, as `8` or `8:1`, or water to air, as `2:1 gpm:cfm`."""

    def _read(self, given: object) -> tuple[float, str]:
        text = str(given).strip().lower()[:80]
        if match := _EACH_LABELLED.fullmatch(text):
            return _from_ratio(given, {match[2][-3:]: match[1], match[4][-3:]: match[3]}), "gpm:cfm"
        if match := _LABELLED.fullmatch(text):
            return _from_ratio(given, {match[3][-3:]: match[1], match[4][-3:]: match[2] or "1"}), "gpm:cfm"
        if match := _BARE.fullmatch(text):
            return self._bare_ratio(given, match[1], match[2])
        return super()._read(given)

    def _bare_ratio(self, given: object, first: str, second: str) -> tuple[float, str]:
        """It is water to air only where that gives a CAFS's foam, and nothing else would fit."""
        as_water_to_air = _from_ratio(given, {"gpm": first, "cfm": second})
        as_expansion = parse_quantity(first, "") / parse_quantity(second, "")
        if not _CAFS_EXPANSIONS[0] - 0.02 <= as_water_to_air <= _CAFS_EXPANSIONS[1]:
            return as_expansion, ""
        if self.low <= as_expansion <= self.high:
            raise InputError(f"{given!r} is ambiguous; write {as_expansion:g} or '{first}:{second} gpm:cfm'")
        return as_water_to_air, "gpm:cfm"

    def limits(self, unit: str) -> str:
        if unit != "gpm:cfm" or self.low <= 1:
            return super().limits("")
        wettest, driest = _GALLONS_A_CUBIC_FOOT / (self.low - 1), (self.high - 1) / _GALLONS_A_CUBIC_FOOT
        return f"{wettest // 0.01 / 100:g}:1 to 1:{driest // 0.01 / 100:g} gpm:cfm, or an expansion of {self}"


def _from_ratio(given: object, parts: dict[str, str]) -> float:
    amounts = {name: split_quantity(text)[0] for name, text in parts.items()}
    if len(amounts) < 2 or not all(amounts.values()):
        raise InputError(f"{given!r} must give both the water and the air, as in '2:1 gpm:cfm'")
    expansion = 1 + _GALLONS_A_CUBIC_FOOT * amounts["cfm"] / amounts["gpm"]
    return round(expansion, 1) if abs(expansion - _CAFS_EXPANSIONS[0]) < 0.02 else expansion  # 2.5:1 is 3.99
