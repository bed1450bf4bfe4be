"""The pages' pin tables. A page marks each with <!-- pins: BOARD BOARD --> and <!-- end -->."""

import re

from foamsim.image.pin_map import PWM_PINS, PinMap, load_pin_map

from .signals import GOES_TO, MODULES

_MARKED = re.compile(r"(<!-- pins: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)


def _cell(pin_map: PinMap, signal: str) -> str:
    if signal not in pin_map.pins:
        return "none"
    module, gpio = MODULES[pin_map.chip.name], pin_map.pins[signal]
    place = module.header.get(module.name(gpio))
    return f"{gpio} (pin {place})" if place else str(gpio)


def _table(names: list[str]) -> str:
    pin_maps = [load_pin_map(name) for name in names]
    header = ["Signal", *(f"GPIO in `{name}`" for name in names), "Goes to"]
    rows = [
        [
            f"`{signal}`",
            *(_cell(pin_map, signal) for pin_map in pin_maps),
            part + ", by PWM" * (signal in PWM_PINS),
        ]
        for signal, part in GOES_TO.items()
    ]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def refreshed(page: str) -> str:
    return _MARKED.sub(lambda match: match[1] + _table(match[2].split()) + match[3], page)
