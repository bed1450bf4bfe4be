"""Drawing one random case. A case is a scenario's TOML content, so any of them can be saved and run again."""

from random import Random
from typing import Any

from foamsim.faults import FAULTS
from foamsim.profile import Profile

Case = dict[str, Any]

DURATION_S = 40
_FAULT_FREE_SHARE = 0.2
_TIPS_MM = (13, 24, 38)
_BORES_MM = (51, 66, 77)


def draw_case(profile: Profile, seed: int, number: int) -> Case:
    """One fault at most, at any moment among the operator's actions."""
    rng = Random(f"{seed}/{number}")
    operator = _Subsurface(profile, rng) if profile.is_subsurface else _Cafs(profile, rng)
    start = operator.start()
    events, at_s = [], rng.uniform(3, 8)
    while at_s < DURATION_S - 4:
        for delay_s, action in operator.act():
            at_s += delay_s
            events.append((at_s, action))
        at_s += rng.uniform(1, 9)

    if rng.random() >= _FAULT_FREE_SHARE:
        fault = rng.choice([fault for fault in FAULTS.values() if _can_happen(fault.name, profile)])
        # Often right on top of an action, where the gaps between two guards are.
        at_s = rng.choice(events)[0] + rng.uniform(-0.5, 0.5) if rng.random() < 0.3 else rng.uniform(0, 25)
        strength = rng.uniform(0.5, 2) * (rng.choice((-1, 1)) if fault.name.endswith("drifting") else 1)
        events.append((at_s, {"fault": fault.name, "strength": round(strength, 2)}))
        if not fault.momentary and rng.random() < 0.5:
            events.append((at_s + rng.uniform(2, 15), {"clear": fault.name}))

    settings = {"altitude": f"{rng.choice((0, 0, 1000, 2000))} m", "has_tank_switch": rng.random() < 0.5}
    return {
        "format": 1,
        "description": f"Case {number} of the campaign with seed {seed}",
        "duration": f"{DURATION_S} s",
        "seed": rng.randrange(2**32),
        "settings": settings,
        "plant": _deviations(rng),
        "start": start,
        "event": [
            {"at": f"{at_s:.2f} s", **action}
            for at_s, action in sorted(events, key=lambda e: e[0])
            if at_s < DURATION_S
        ],
    }


def _can_happen(fault: str, profile: Profile) -> bool:
    settings = profile.settings()
    needs = {"concentrate": settings.has_dosing, "dosing": settings.has_dosing, "wet": settings.has_wet_dry}
    needs["temperature"] = settings.has_temperature
    return profile.kind in FAULTS[fault].kinds and bool(needs.get(fault.split("-")[0], True))


def _deviations(rng: Random) -> dict[str, Any]:
    gains = ("regulator_gain", "air_valve_gain", "water_valve_gain", "dosing_gain")
    return {
        **{name: round(rng.uniform(0.8, 1.2), 3) for name in gains},
        **{f"p_{name}_offset": f"{rng.uniform(-6, 6):.1f} kPa" for name in ("water", "air", "out")},
        "lag": round(2 ** rng.uniform(-1, 1), 2),
    }


Steps = list[tuple[float, dict[str, Any]]]  # each action, and the delay before it


class _Operator:
    """Asks only for what the unit is rated to give, so with no fault there should be no alarm."""

    def __init__(self, profile: Profile, rng: Random) -> None:
        self.settings = profile.settings()
        self.rng = rng

    def pump(self) -> str:
        raise NotImplementedError

    def concentrate(self, most_flow_ml_s: float) -> str:
        most_pct = 0.05 * self.settings.dosing_flow_ul_s / most_flow_ml_s  # half the pump's delivery
        return f"{self.rng.uniform(0.1, min(max(most_pct, 0.1), 6)):.2f} %"

    def common_actions(self) -> list[Steps]:
        rng = self.rng
        stop = {"pump": "0 kPa", "over": f"{rng.choice((0, rng.uniform(0, 4))):.1f} s"}
        restart = {"pump": self.pump(), "over": f"{rng.uniform(0, 4):.1f} s"}
        return [
            [(0, {"pump": self.pump(), "over": f"{rng.uniform(0, 3):.1f} s"})],
            [(0, stop), (rng.uniform(5, 8), restart)],
            [
                (0, {"mode": rng.choice(("off", "water", "solution", "air", "flush"))}),
                (rng.uniform(0.2, 6), {"mode": "foam"}),
            ],
            [(0, {"press": "acknowledge"})],
        ]


class _Cafs(_Operator):
    def pump(self) -> str:
        return f"{self.settings.regulator_range_pa / 1400e3 * self.rng.uniform(276, 1033):.0f} kPa"

    def tip(self) -> str:
        return f"{self.rng.choice(_TIPS_MM)} mm"

    def foam(self) -> dict[str, Any]:
        return {
            "expansion": round(self.rng.uniform(4, 20), 1),
            "concentrate": self.concentrate(1.3 * self.settings.pump_flow_ml_s),
        }

    def start(self) -> dict[str, Any]:
        rng = self.rng
        return {
            "pump": self.pump(),
            "hose_length": f"{20 * rng.randint(1, 10)} m",
            "hose_diameter": f"{rng.choice(_BORES_MM)} mm",
            "tip": self.tip(),
            "air_temperature": f"{rng.uniform(-30, 100):.0f} degC",
            **self.foam(),
        }

    def act(self) -> Steps:
        rng = self.rng
        tools: Steps = [
            (0, {"mode": "air", "pump": "0 kPa"}),
            (1.5, {"press": "confirm", "over": f"{rng.uniform(1, 3):.1f} s"}),
            (rng.uniform(3, 5), {"pump": self.pump()}),
            (rng.uniform(0, 2), {"mode": "foam"}),
        ]
        shut: Steps = [(0, {"tip": "shut"}), (rng.uniform(0.5, 15), {"tip": self.tip()})]
        return rng.choice(
            [*self.common_actions(), [(0, self.foam())], [(0, {"tip": self.tip()})], shut, shut, tools]
        )


class _Subsurface(_Operator):
    def __init__(self, profile: Profile, rng: Random) -> None:
        super().__init__(profile, rng)
        self._generator = profile.generator()
        self._lowest_pa = max(self.settings.rated_inlet_pa * 8 / 9, self.settings.min_inlet_pa * 1.06)

    def pump(self) -> str:
        return f"{self._lowest_pa / 1000 * self.rng.uniform(1, 1.25):.0f} kPa"

    def start(self) -> dict[str, Any]:
        outside_pa = self._generator.atmosphere_pa
        limit_pa = self._generator.limit_pa(self._lowest_pa + outside_pa) - outside_pa
        return {
            "pump": self.pump(),
            "back_pressure": f"{limit_pa / 1000 * self.rng.uniform(0.1, 0.75):.0f} kPa",
            "concentrate": self.concentrate(0.8 * self.settings.rated_flow_ml_s),
        }

    def act(self) -> Steps:
        return self.rng.choice(self.common_actions())
