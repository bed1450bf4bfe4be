"""Drawing one random case. A case is a scenario's TOML content, so any of them can be saved and run again."""

from math import pi, sqrt
from random import Random
from typing import Any

from foamsim.campaign.plants import draw_options, draw_plant
from foamsim.profile import Profile
from foamsim.reference.friction import Hose, friction_gradient
from foamsim.reference.nozzles import solution_flow
from foamsim.reference.portable import PORTABLE_PUMP_PA
from foamsim.scenario.faults import FAULTS

Case = dict[str, Any]
Events = list[tuple[float, dict[str, Any]]]

DURATION_S = 40
_FAULT_FREE_SHARE = 0.2
_HOLDING_SHARE = 0.7  # of a unit with a throttle: the hold is engaged, and the back pressure climbs
# Hoses and tips in mm: a portable unit's, and an engine's, which grow with a compressor of over 100 l/s.
_PORTABLE_LINES = (51, 66, 77), (13, 24, 38)
_ENGINE_LINES = (44.5, 63.5, 76), (24, 35, 51)
_ENGINE_AIR_ML_S = (40_000, 100_000)
# How these turn out depends on their size, so they are drawn from slight to gross.
_WIDE_FAULTS = ("noisy", "chattering", "sagging", "rising")
# What a pump that is stopped with foam selected may raise, and for how long after it is back.
_STOP_ALARMS = {
    "cafs": ["WATER_LOST"],
    "subsurface": [
        "WATER_LOST", "CAVITATION_LOST", "CAVITATION_MARGIN_LOW", "INLET_PRESSURE_LOW", "GENERATOR_FLOW_LOW",
    ],
}  # fmt: skip
_HOLD_STOP_ALARMS = ["THROTTLE_NO_EFFECT", "HOLD_LIMITED", "HOLD_DROPPED"]
_RESTART_S = 2.0


def draw_case(profile: Profile, seed: int, number: int) -> Case:
    """One fault at most, at any moment among the operator's actions."""
    rng = Random(f"{seed}/{number}")
    plant, settings = draw_plant(profile, rng)
    plant |= draw_options(profile, rng)
    holds = profile.holds_margin and rng.random() < _HOLDING_SHARE
    operator = (_Holding if holds else _Subsurface if profile.is_subsurface else _Cafs)(profile, rng)
    start = operator.start(plant)
    events: Events = []
    if rng.random() < 0.4 and not holds:
        events.append((rng.uniform(0, 2), {"pump": start["pump"], "over": operator.run_up()}))
        start["pump"] = "0 kPa"
    at_s = rng.uniform(3, 8) + 5 * len(events)
    while at_s < DURATION_S - 4:
        for delay_s, action in operator.act():
            at_s += delay_s
            events.append((at_s, action))
        at_s += rng.uniform(1, 9)
    stops = _careless_stops(events)

    onset_s = DURATION_S
    if rng.random() >= _FAULT_FREE_SHARE:
        fault = rng.choice([fault for fault in FAULTS.values() if _can_happen(fault.name, profile)])
        # Often right on top of an action, where the gaps between two guards are.
        at_s = rng.choice(events)[0] + rng.uniform(-0.5, 0.5) if rng.random() < 0.3 else rng.uniform(0, 25)
        at_s = max(at_s, 0)
        strength = 10 ** rng.uniform(-0.7, 0.69) if fault.name.endswith(_WIDE_FAULTS) else rng.uniform(0.5, 2)
        strength *= rng.choice((-1, 1)) if fault.name.endswith("drifting") else 1
        # Drawn apart, so that it leaves the rest of the case as it would have been.
        if fault.name == "reset" and Random(f"{seed}/{number}/hang").random() < 0.5:
            fault, plant["heartbeat"] = FAULTS["hang"], True
        events.append((at_s, {"fault": fault.name, "strength": round(strength, 2)}))
        if not fault.momentary and rng.random() < 0.5:
            events.append((at_s + rng.uniform(2, 15), {"clear": fault.name}))
        onset_s = min(round(at_s, 2) - 0.01, DURATION_S)

    settings |= {"altitude": f"{rng.choice((0, 0, 1000, 2000))} m", "has_tank_switch": rng.random() < 0.5}
    stop_alarms = _STOP_ALARMS[profile.kind] + _HOLD_STOP_ALARMS * profile.holds_margin
    notices = ["SIGNAL_ROUGH"] * any(key.endswith("ripple") for key in plant)
    return {
        "format": 1,
        "description": f"Case {number} of the campaign with seed {seed}",
        "duration": f"{DURATION_S} s",
        "seed": rng.randrange(2**32),
        "settings": settings,
        "plant": plant,
        "start": start,
        "event": [
            {"at": f"{at_s:.2f} s", **action}
            for at_s, action in sorted(events, key=lambda e: e[0])
            if at_s < DURATION_S
        ],
        "expect": _quiet_times(stops, onset_s, notices, stop_alarms),
    }


def _careless_stops(events: Events) -> list[tuple[float, float]]:
    """From each stop of the pump with foam selected until it is up again."""
    stops, mode, stopped_s = [], "foam", None
    for at_s, action in events:
        mode = action.get("mode", mode)
        if action.get("pump") == "0 kPa" and mode == "foam":
            stopped_s = at_s
        elif "pump" in action and stopped_s is not None:
            stops.append((stopped_s, at_s + float(action["over"].split()[0]) + _RESTART_S))
            stopped_s = None
    return stops


def _quiet_times(
    stops: list[tuple[float, float]], onset_s: float, notices: list[str], stop_alarms: list[str]
) -> list[dict[str, Any]]:
    """The expectations that say what a false alarm is: any before the fault that nothing has earned."""
    edges = [0.0, *(time_s for stop in stops for time_s in stop), DURATION_S]
    expect = []
    for index, from_s in enumerate(edges[:-1]):
        to_s, due = min(edges[index + 1], onset_s), notices + stop_alarms * (index % 2)
        if from_s < to_s:
            window = {"from": f"{from_s:.2f} s", "to": f"{to_s:.2f} s"}
            expect.append({"alarm": "none", **window, **({"except": due} if due else {})})
    return expect


def _can_happen(fault: str, profile: Profile) -> bool:
    settings = profile.settings()
    needs = {"concentrate": settings.has_dosing, "dosing": settings.has_dosing, "wet": settings.has_wet_dry}
    needs["temperature"] = settings.has_temperature
    option = FAULTS[fault].needs
    if FAULTS[fault].at_pins or fault == "hang" or (option and not settings.get(option)):
        return False
    return profile.kind in FAULTS[fault].kinds and bool(needs.get(fault.split("-")[0], True))


Steps = list[tuple[float, dict[str, Any]]]  # each action, and the delay before it
_ENGAGE: Steps = [(0, {"press": "preset", "over": "2.2 s"})]
_SPARING = 0.78  # of max_inlet, which leaves room for hunting and for the quickest engine


class _Operator:
    """Asks only for what the unit is rated to give, so with no fault there should be no alarm."""

    def __init__(self, profile: Profile, rng: Random) -> None:
        self.settings = profile.settings()
        self.rng = rng

    def pump(self) -> str:
        raise NotImplementedError

    def run_up(self) -> str:
        return f"{self.rng.uniform(0, 4):.1f} s"

    def concentrate(self, most_flow_ml_s: float) -> str:
        most_pct = 0.05 * self.settings.dosing_flow_ul_s / most_flow_ml_s  # half the pump's delivery
        return f"{self.rng.uniform(0.1, min(max(most_pct, 0.1), 6)):.2f} %"

    def common_actions(self) -> list[Steps]:
        rng = self.rng
        stop = {"pump": "0 kPa", "over": f"{rng.choice((0, rng.uniform(0, 4))):.1f} s"}
        restart = {"pump": self.pump(), "over": self.run_up()}
        quiet_stop: Steps = [(0, {"mode": rng.choice(("off", "water"))}), (rng.uniform(0.2, 1), stop)]
        quiet_stop += rng.choice(
            (
                [(rng.uniform(7, 9), {"mode": "foam"}), (rng.uniform(0, 2), restart)],
                [(rng.uniform(4, 6), restart), (rng.uniform(0, 5), {"mode": "foam"})],
            )
        )
        return [
            quiet_stop,
            [(0, {"pump": self.pump(), "over": f"{rng.uniform(0, 3):.1f} s"})],
            [(0, stop), (rng.uniform(5, 8), restart)],
            [
                (0, {"mode": rng.choice(("off", "water", "solution", "air", "flush"))}),
                (rng.uniform(0.2, 6), {"mode": "foam"}),
            ],
            [(0, {"press": "acknowledge"})],
        ]


class _Cafs(_Operator):
    def __init__(self, profile: Profile, rng: Random) -> None:
        super().__init__(profile, rng)
        self._pump_pa = profile.pump_pressure_pa()
        air_ml_s = self.settings.compressor_flow_ml_s
        size = sqrt(max(air_ml_s / _ENGINE_AIR_ML_S[1], 1))
        lines = _ENGINE_LINES if air_ml_s > _ENGINE_AIR_ML_S[0] else _PORTABLE_LINES
        self._bores_mm, self._tips_mm = ([min(size * each, 250) for each in sizes] for sizes in lines)

    def pump(self) -> str:
        size = self._pump_pa / PORTABLE_PUMP_PA[1]
        return f"{size * self.rng.uniform(*PORTABLE_PUMP_PA) / 1000:.0f} kPa"

    def tip(self) -> str:
        return f"{self.rng.choice(self._tips_mm):.4g} mm"

    def foam(self) -> dict[str, Any]:
        open_ml_s = 1e6 * solution_flow(self.settings.water_valve_area_mm2_x100 * 1e-8, self._pump_pa, 0)
        return {
            "expansion": round(self.rng.uniform(4, 20), 1),
            "concentrate": self.concentrate(min(1.3 * self.settings.pump_flow_ml_s, open_ml_s)),
        }

    def start(self, plant: dict[str, Any]) -> dict[str, Any]:
        rng = self.rng
        if rng.random() < 0.3:
            plant["hose_rise"] = f"{rng.uniform(-5, 12):.0f} m"
        return {
            "pump": self.pump(),
            "hose_length": f"{20 * rng.randint(1, 10)} m",
            "hose_diameter": f"{rng.choice(self._bores_mm):.4g} mm",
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

    def start(self, plant: dict[str, Any]) -> dict[str, Any]:
        """The line, the tank and a bursting disc together take up to three quarters of the limit."""
        rng, outside_pa = self.rng, self._generator.atmosphere_pa
        limit_pa = self._generator.limit_pa(self._lowest_pa + outside_pa) - outside_pa
        back_pa = limit_pa * rng.uniform(0.1, 0.75)
        self._lowest_limit_pa, self._friction_pa = limit_pa, 0.0
        start = {"pump": self.pump(), "concentrate": self.concentrate(0.8 * self.settings.rated_flow_ml_s)}
        if rng.random() < 0.7:
            flow = self._generator.choked_flow(self._lowest_pa + outside_pa)
            bore = max(sqrt(4 * flow / pi / rng.uniform(0.5, 3)), 0.01)
            line = Hose(bore, 0, friction_factor=plant.get("friction_factor", 1.0))
            per_m = friction_gradient(
                line, flow, 3.5 * bool(self._generator.rated_ratio), outside_pa + back_pa / 2
            )
            length = min(back_pa * rng.uniform(0.05, 0.5) / per_m, 150)
            start |= {"line_diameter": f"{1000 * bore:.0f} mm", "line_length": f"{length:.1f} m"}
            self._friction_pa = length * per_m
            back_pa -= self._friction_pa
        if plant.get("starts_empty") and "line_length" in start and rng.random() < 0.5:
            disc_pa = back_pa * rng.uniform(0.1, 0.5)
            plant["bursting_disc"] = f"{disc_pa / 1000:.0f} kPa"
            back_pa -= disc_pa
        return start | {"back_pressure": f"{back_pa / 1000:.0f} kPa"}

    def act(self) -> Steps:
        return self.rng.choice(self.common_actions() + [_ENGAGE, _ENGAGE] * self.settings.has_throttle)


class _Holding(_Subsurface):
    """Engages the hold, and leaves the pump to it while the back pressure climbs within its reach."""

    def start(self, plant: dict[str, Any]) -> dict[str, Any]:
        plant.pop("starts_empty", None)  # a filling line would add its own rise to the climb
        start = super().start(plant)
        rng, settings, outside_pa = self.rng, self.settings, self._generator.atmosphere_pa
        top_pa = _SPARING * min(settings.max_inlet_pa, 0.8 * settings.pressure_range_pa)
        limit_pa = self._generator.limit_pa(top_pa + outside_pa) - outside_pa
        friction_pa = self._friction_pa * top_pa / self._lowest_pa  # it grows with the flow
        most_pa = max(limit_pa * (1 - settings.margin_target_permille / 1000) - friction_pa, 0)
        rate_pa_s = rng.choice((1, rng.uniform(0.2, 1))) * settings.throttle_rate_pa_s / 10
        from_pa = max(rng.uniform(0.55, 0.72) * self._lowest_limit_pa - self._friction_pa, 0)
        to_pa = min(most_pa, from_pa + 22 * rate_pa_s)
        climb = {
            "back_pressure": f"{to_pa / 1000:.0f} kPa",
            "over": f"{max(to_pa - from_pa, 0) / rate_pa_s:.1f} s",
        }
        self._script = [[(0, {"press": "acknowledge"})], [*_ENGAGE, (rng.uniform(2.5, 4), climb)]]
        pump_kpa = self._lowest_pa / 1000 * rng.uniform(1, 1.1)
        return start | {"pump": f"{pump_kpa:.0f} kPa", "back_pressure": f"{from_pa / 1000:.0f} kPa"}

    def act(self) -> Steps:
        return self._script.pop() if len(self._script) > 1 else self._script[0]
