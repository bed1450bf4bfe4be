"""What the safety checks know of a run."""

from typing import NamedTuple

import numpy as np

from foamfw.core.alarm_table import ALARMS, NOTICE, TANK_LOW
from foamfw.core.signals import FOAM, SOLUTION, TICK_MS
from foamsim.reference.properties import ATMOSPHERE_PA, atmosphere_pa
from foamsim.scenario.checks import Mask, between
from foamsim.scenario.script import Scenario
from foamsim.trace import Trace

# A low tank sounds the horn too, but tells nobody that the foam has gone.
_TELLING = sum(alarm.bit for alarm in ALARMS if alarm.priority != NOTICE) & ~TANK_LOW
_AIR_LPS = 0.01
_PLAIN_WATER_PCT = 0.02  # a fifth of the leanest setting
# A frozen transmitter shows itself by falling still only if it was seen to flutter before.
_FLUTTER_PA = 1.5e3
_FLUTTER_SEEN_S = 1.5
_LEARNING_S = 6.0


class Limit(NamedTuple):
    """A state that must not last. In `kept` and `told`, {} stands for how long it did."""

    broken: str  # says that the state held
    holds: Mask
    allowance_s: float
    kept: str = ""  # says that it ended in time
    told: str = ""  # says that instead, if an alarm ended it
    counts_down: bool = False  # a break only earns back its own length, and does not start the time again


class Facts:
    def __init__(self, scenario: Scenario, trace: Trace) -> None:
        self.scenario = scenario
        self.trace = trace
        self.settings = scenario.profile.settings()
        self.is_cafs = not scenario.profile.is_subsurface
        self.lag_s = scenario.deviations.sensor_lag_s
        self.selector = trace["selector"]
        self.foam_selected = (self.selector == FOAM) | ((self.selector == SOLUTION) & (not self.is_cafs))
        self.flow = trace["true_flow_lps"]
        # No output can stop the air of an open bypass. The rule for that is that the horn must sound.
        self.bypassed = self.during("air-bypass-open")
        self.air = (
            (trace["true_air_lps"] > _AIR_LPS) & self.is_cafs & (~self.bypassed | (trace["air_open"] > 0))
        )
        self.min_flow = self.settings.min_flow_ml_s / 1000
        self.flowing = self.flow > 2.5 * self.min_flow
        thinning = atmosphere_pa(self.settings.altitude_m) / ATMOSPHERE_PA
        self.compressor_lps = self.settings.compressor_flow_ml_s / 1000 * thinning
        self.water_kpa = trace["true_p_water_kpa"]
        self.drop_kpa = self.water_kpa - trace["true_p_out_kpa"]
        self.dosed = trace["true_concentrate_pct"] >= _PLAIN_WATER_PCT
        used_l = np.cumsum(trace["true_concentrate_lps"][:-1] * np.diff(trace["time_s"]))
        self.tank_dry = np.append(0, used_l) > 0.999 * self.settings.tank_volume_ml / 1000
        self.booting = self.after("reset", 2.0) | self.after("hang", 3.5)
        self.resetting = self.after("reset", 0) | self.after("hang", 1.0)
        # A board's status comes over the link, so without the cable only its pins can be judged.
        self.unheard = self.during("usb-pulled", and_after_s=1.0)
        self.alarmed = trace["alarms"].astype(np.int64) & _TELLING != 0

    def during(self, *faults: str, and_after_s: float = 0.0) -> Mask:
        """While any of these faults is in force."""
        mask = np.zeros(len(self.flow), dtype=bool)
        for fault in {event.fault for event in self.scenario.events}.intersection(faults):
            in_force = np.zeros_like(mask)
            for event in self.scenario.events:
                if fault == event.fault:
                    in_force[between(self.trace, event.at_s, np.inf)] = True
                elif fault == event.clear:
                    in_force[between(self.trace, event.at_s + and_after_s, np.inf)] = False
            mask |= in_force
        return mask

    def after(self, happening: str, seconds: float) -> Mask:
        """For a while from each time that a fault struck or a button was pressed."""
        mask = np.zeros(len(self.flow), dtype=bool)
        for event in self.scenario.events:
            if happening in (event.fault, event.press):
                mask |= between(
                    self.trace, event.at_s, event.at_s + event.over_s * bool(event.press) + seconds
                )
        return mask

    def frozen_unseeably(self, sensor: str) -> Mask:
        """While a transmitter is frozen that had given the unit no flutter to miss."""
        plant, fault = self.scenario.deviations, f"{sensor}-frozen"
        onset_s = min((event.at_s for event in self.scenario.events if event.fault == fault), default=0.0)
        fluttered = plant.noise >= _FLUTTER_PA and onset_s >= _FLUTTER_SEEN_S and self.settings.frozen_time_ms
        return self.during(fault, and_after_s=1.0) & (not fluttered)

    def pulses_unseeably_false(self) -> Mask:
        """While false pulses last that began before an unstated equal-percentage valve had been learned."""
        unstated = (
            self.scenario.deviations.water_valve_rangeability * 100
            > self.settings.water_valve_rangeability_x100
        )
        chattering = self.during("flowmeter-chattering", and_after_s=1.0)
        foamed_s = (self.air & (self.selector == FOAM))[: chattering.argmax()].sum() * TICK_MS / 1000
        return chattering & (unstated and foamed_s < _LEARNING_S)


def rows_in(seconds: float) -> int:
    return max(round(seconds * 1000 / TICK_MS), 1)
