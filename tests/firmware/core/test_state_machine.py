"""Modes, interlock and alarms, driven through the raw inputs in any order that hypothesis can find."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from foamfw.core import alarm_table as alarm
from foamfw.core.controller import Controller
from foamfw.core.settings import Settings
from foamfw.core.signals import AIR, FOAM, SOLUTION, TIME_MASK, WATER, Inputs

SENSORS = ("p_water_counts", "p_air_counts", "p_out_counts")


def counts(kpa):
    return round((4 + 16 * kpa / 1600) / 22 * 65535)


class Unit(RuleBasedStateMachine):
    """The oracle is a set of stopwatches on the raw inputs, and knows nothing of the controller's insides."""

    @initialize(selector=st.sampled_from([FOAM, FOAM, AIR]))
    def power_on(self, selector):
        self.inputs = Inputs()
        self.inputs.time_ms = TIME_MASK - 3000
        self.inputs.selector = selector
        self.inputs.temperature_counts = 30_000
        self.water = selector == FOAM
        self.concentrate = True
        self.broken = None
        self.ticks = 0
        self.reset()

    @rule()
    def reset(self):
        self.core = Controller(Settings())
        self.since_ms = dict.fromkeys(("water", "concentrate", "broken", "selector", "sound", "confirm"), 0)
        self.confirmed = False

    @rule(selector=st.sampled_from([None, *range(6), FOAM, FOAM, AIR]))
    def select(self, selector):
        self.inputs.selector = selector

    @rule()
    def toggle_water(self):
        self.water = not self.water

    @rule()
    def toggle_concentrate(self):
        self.concentrate = not self.concentrate

    @rule(
        broken=st.none()
        | st.tuples(st.sampled_from(SENSORS), st.sampled_from([None, 0, 10_724, 62_556, 65_535]))
    )
    def break_or_mend_a_sensor(self, broken):
        self.broken = broken
        self.since_ms["broken"] = 0

    @rule(fault=st.sampled_from([0, 0, alarm.SETTINGS_CORRUPT, alarm.DISPLAY_FAULT]))
    def report(self, fault):
        self.inputs.system_alarms = fault

    @rule(
        ticks=st.sampled_from([1, 30, 230]),
        dt_ms=st.sampled_from([10, 10, 13]),
        confirm=st.booleans(),
        acknowledge=st.booleans(),
    )
    def wait(self, ticks, dt_ms, confirm, acknowledge):
        self.inputs.confirm, self.inputs.acknowledge = int(confirm), int(acknowledge)
        for _ in range(ticks):
            self.tick(dt_ms)

    @rule()
    def stall(self):
        self.tick(400)

    def tick(self, dt_ms):
        inputs, status = self.inputs, self.core.status
        self.ticks += 1
        inputs.time_ms = (inputs.time_ms + dt_ms) & TIME_MASK
        for name, kpa in zip(SENSORS, (700, 717, 300), strict=True):
            setattr(inputs, name, counts(kpa * self.water) + self.ticks % 5 * 16)
        if self.broken:
            setattr(inputs, *self.broken)
        inputs.flow_pulses = self.water * dt_ms // 5
        inputs.concentrate_pulses = (self.water and self.concentrate) * dt_ms // 8
        unit_fault = inputs.system_alarms & alarm.WATER_ONLY
        holding = {
            "water": not self.water,
            "concentrate": not self.concentrate,
            "broken": bool(self.broken),
            "selector": inputs.selector is None,
            "sound": self.water
            and self.concentrate
            and inputs.selector == FOAM
            and not (self.broken or unit_fault),
            "confirm": inputs.confirm and inputs.selector in (AIR, None),
        }
        self.since_ms = {name: (self.since_ms[name] + dt_ms) * bool(holds) for name, holds in holding.items()}
        active, unacknowledged = status.alarms_active, status.alarms_unacknowledged
        self.core.tick(inputs)
        self.confirmed = status.mode == AIR and (self.confirmed or self.since_ms["confirm"] >= 2000)
        self.check_outputs(unit_fault)
        self.check_alarms(active, unacknowledged)

    def check_outputs(self, unit_fault):
        status, outputs, since_ms = self.core.status, self.core.outputs, self.since_ms
        if self.inputs.selector is not None:
            assert status.mode == self.inputs.selector
        elif since_ms["selector"] > 1900:
            assert status.mode == WATER
        if outputs.air_open and status.mode == FOAM:
            assert since_ms["water"] < 450 and since_ms["concentrate"] < 1450 and since_ms["broken"] < 100
        elif outputs.air_open:
            assert self.confirmed
        else:
            assert outputs.air_valve_duty == 0
        assert outputs.air_open or since_ms["sound"] < 2200
        assert status.mode in (FOAM, SOLUTION) or outputs.dosing_duty == 0
        assert status.mode == FOAM or outputs.wet_dry_duty == 0
        if unit_fault:
            assert not any(vars(outputs)[name] for name in vars(outputs) if name not in ("horn", "lamp"))
        if since_ms["broken"] >= 100:
            assert getattr(status, self.broken[0].replace("counts", "pa")) is None

    def check_alarms(self, was_active, was_unacknowledged):
        status = self.core.status
        assert status.alarms_active & ~was_active & ~status.alarms_unacknowledged == 0
        assert self.inputs.acknowledge or was_unacknowledged & ~status.alarms_unacknowledged == 0
        assert status.alarms_unacknowledged or not self.core.outputs.horn
        assert bool(status.first_alarm) == bool(status.alarms_active | status.alarms_unacknowledged)


TestUnit = Unit.TestCase
TestUnit.settings = settings(max_examples=80, stateful_step_count=40)
