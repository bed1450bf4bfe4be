"""What `foamctl unit new` asks."""

import warnings

from foamctl.printing import input_is_over, read_answer, tell
from foamsim.files.absolute import AbsolutePressureWarning
from foamsim.files.errors import InputError
from foamsim.profile.parameters import PARAMETERS

# The question for each parameter, and an example of an answer.
_DOSING = {
    "concentrate": ("Share of concentrate, from the drum's label", "0.5 % or 3 %"),
    "dosing_flow": ("Dosing pump's full delivery", "5 gpm or 20 l/min"),
    "tank_volume": ("Concentrate tank's volume", "30 gal or 100 l"),
    "concentrate_k": ("Concentrate meter's pulses", "4000 /gal or 1000 /l"),
}
_SENSORS = {
    "pressure_signal": ("Pressure sensors' signal", "4-20 mA, 0.5-4.5 V or 1-5 V"),
    "pressure_range": ("Top of their range", "300 psi or 16 bar"),
    "p_out_range": ("Top of the back pressure sensor's range, if it differs", "200 psi or 10 bar"),
    "flowmeter_k": ("Flowmeter's pulses", "100 /gal or 20 /l"),
    "altitude": ("Height above sea level", "5280 ft or 850 m"),
}
FACTS = {
    "cafs": {
        "pump_flow": ("Water pump's rated flow", "1250 gpm or 3000 l/min"),
        "pump_pressure": ("Its highest working pressure with foam", "150 psi or 10 bar"),
        "compressor_flow": ("Compressor's free air", "200 cfm or 3000 l/min"),
        "regulator_range": ("Air regulator's pressure at full drive", "200 psi or 14 bar"),
        "water_valve_area": ("Wet/dry valve's size", "Cv 45, Kv 39 or 760 mm2"),
        "air_valve_area": ("Air valve's size", "Cv 10, Kv 8.6 or 170 mm2"),
        **_DOSING,
        **_SENSORS,
    },
    "subsurface": {
        "rated_flow": ("Generator's rated flow", "350 gpm or 20 l/s"),
        "rated_inlet": ("The inlet pressure for that flow", "150 psi or 9 bar"),
        "rated_ratio": ("Highest back pressure, as a share of the inlet", "40 %"),
        "has_dosing": ("Does this controller dose the concentrate?", "yes or no"),
        **_DOSING,
        **_SENSORS,
    },
}
# A generator's limit is never guessed: one that is too high would let the foam die with no alarm.
REQUIRED = {"cafs": ("pump_flow",), "subsurface": ("rated_flow", "rated_inlet", "rated_ratio")}


def checked_text(name: str, given: object) -> str:
    """A quantity as it was typed, or a word as the manual spells it."""
    row = PARAMETERS[name]
    with warnings.catch_warnings(
        action="ignore", category=AbsolutePressureWarning
    ):  # until the altitude is known
        value = row.parse(given)
    return row.show(value) if row.words else " ".join(str(given).split())


def missing(texts: dict[str, str]) -> list[str]:
    known = {*texts, *["rated_ratio"] * ("k_cr" in texts)}
    return [name for name in REQUIRED.get(texts.get("kind", ""), ("kind",)) if name not in known]


def interview(name: str | None, usual_name: str, given: dict[str, str]) -> tuple[str | None, dict[str, str]]:
    """Ask for what has not been given, for as long as there are answers."""
    texts = dict(given)
    if input_is_over():
        return name, texts
    tell("Give each value with its unit. Press Enter for one that you do not know, and it is sized for you.")
    try:
        _ask(texts, "kind", "Kind of unit", "cafs or subsurface")
        name = name or _next_answer(f"Its name [{usual_name}]:")
        for key, (question, example) in FACTS[texts["kind"]].items():
            if key not in _DOSING or texts.get("has_dosing") != "no":
                _ask(texts, key, question, example)
    except EOFError:
        pass
    return name, texts


def _next_answer(question: str) -> str:
    answer = read_answer(question)
    if answer is None:
        raise EOFError
    return answer


def _ask(texts: dict[str, str], name: str, question: str, example: str) -> None:
    while name not in texts:
        answer = _next_answer(f"{question} ({example}):")
        if not answer and name not in missing(texts):
            return
        try:
            if name == "rated_ratio" and name in missing(texts) and not PARAMETERS[name].parse(answer):
                raise InputError("This one is needed, and must be at least 10 %.")
            texts[name] = checked_text(name, answer)
        except InputError as error:
            tell(str(error) if answer else "This one is needed.")
