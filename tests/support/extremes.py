"""Settings and inputs at and beyond every limit, for running the core somewhere else beside CPython."""

from random import Random

from foamfw.core.params import PARAMS
from foamfw.core.settings import Settings
from foamfw.core.signals import TIME_MASK


def extreme_settings(rng: Random, kind):
    settings = Settings({"kind": kind})
    for name, _, low, high, default, _, _ in PARAMS:
        if name != "kind":
            try:
                settings.update({name: rng.choice((low, high, default, rng.randint(low, high)))})
            except ValueError:
                continue
    return settings.values()


def extreme_inputs(rng: Random, ticks):
    """Rows of Inputs.FIELDS. Each state lasts long enough for the filters and the interlock to follow it."""
    time_ms = TIME_MASK - 1000
    while ticks > 0:
        levels = [rng.choice((11_400, 11_915, 61_000, rng.randint(11_400, 61_000))) for _ in range(4)]
        if rng.random() < 0.6:  # in the order that lets air in
            levels[:3] = sorted(levels[:3], reverse=True)
        if rng.random() < 0.2:
            levels[rng.randrange(4)] = rng.choice((None, 0, 65_535, 2**30 - 9))
        flow, concentrate = (rng.choice((0, 1, 3, 50, 65_535)) for _ in range(2))
        selector = rng.choice((None, 3, 3, 3, 4, rng.randrange(7)))
        buttons = [rng.random() < 0.3, rng.random() < 0.7]
        system = rng.choice((0, 0, 0, 0, 0, 2**30 - 1))
        step_ms = rng.choice((10, 10, 50, 50, 400))
        for _ in range(min(rng.choice((3, 40, 80)), ticks)):
            ticks -= 1
            time_ms = (
                time_ms + (step_ms if rng.random() < 0.97 else rng.choice((0, 1, 2000, 2**29))) & TIME_MASK
            )
            counts = [level and level + rng.randrange(8) for level in levels]
            pulses = [None if rng.random() < 0.005 else flow, concentrate]
            yield [
                time_ms,
                *counts,
                *pulses,
                int(buttons[0]),
                selector,
                *map(int, buttons),
                system,
                int(buttons[1]),
                counts[3],
            ]
