"""The air side of a CAFS: compressor, receiver, regulator, shut-off and metering valve."""

from collections import deque

from foamfw.core.settings import Settings
from foamfw.core.signals import FULL_DUTY, Outputs
from foamsim.plant.parts import STEP_S, Lag, Truth, Valve, open_share
from foamsim.plant.world import Deviations, Faults, World
from foamsim.reference.nozzles import free_air_flow
from foamsim.reference.properties import ATMOSPHERE_PA, ROOM_K, ZERO_CELSIUS_K

_REGULATOR_LAG_S = 0.18
_REGULATOR_DEAD_S = 0.06
_BACKLASH_PA = 2e3  # each way
_DROOP_PA = 12e3  # at the compressor's full delivery
_METERING_STROKE_S = 0.6
_SHUT_OFF_STROKE_S = 0.04
_RECEIVER_S = 0.5  # its volume, as time at the compressor's delivery
_UNLOADING_SHARE = 0.8  # of the regulator's range: 1120 kPa on the portable unit
_UNLOADING_HEADROOM = 1.08  # or over the pump's pressure, if that is more
_BYPASS_SHARE = 0.25  # of the compressor's delivery
_OVERHEATED_K = ZERO_CELSIUS_K + 135


class AirSupply:
    def __init__(self, settings: Settings, deviations: Deviations, atmosphere_pa: float) -> None:
        self._atmosphere_pa = atmosphere_pa
        self._delivery = settings.compressor_flow_ml_s * 1e-6 * atmosphere_pa / ATMOSPHERE_PA
        self._unloading_pa = self._receiver_pa = max(
            _UNLOADING_SHARE * settings.regulator_range_pa, _UNLOADING_HEADROOM * settings.pump_pressure_pa
        )
        self._range_pa = settings.regulator_range_pa * deviations.regulator_gain
        self._in_transit = deque([0.0] * round(_REGULATOR_DEAD_S * deviations.lag / STEP_S))
        self._spool_pa = 0.0
        self._pressure = Lag(_REGULATOR_LAG_S * deviations.lag)
        stiction = max(deviations.air_valve_stiction, settings.air_valve_stiction_permille / 1000)
        self._metering = Valve(_METERING_STROKE_S * deviations.lag, "air-valve-stuck", stiction)
        self._rangeability = settings.air_valve_rangeability_x100 / 100
        self._shut_off = Valve(_SHUT_OFF_STROKE_S * deviations.lag, "shut-off-stuck")
        stated_area = settings.air_valve_area_mm2_x100 * 1e-8 * settings.air_valve_gain_ppm * 1e-6
        self._full_area = stated_area * deviations.air_valve_gain

    def step(self, outputs: Outputs, world: World, faults: Faults, truth: Truth) -> float:
        """Sets the air's pressure and temperature, and returns the area open to the mixer."""
        starved = faults.get("compressor-starved")
        delivery = self._delivery * (0.35 ** abs(starved.strength) if starved else 1)
        charge_pa = (delivery - truth.air) * STEP_S * ATMOSPHERE_PA / (_RECEIVER_S * self._delivery)
        self._receiver_pa = max(0.0, min(self._receiver_pa + charge_pa, self._unloading_pa))

        self._in_transit.append(outputs.regulator_duty / FULL_DUTY * self._range_pa)
        command_pa = self._in_transit.popleft()
        if "regulator-stuck" not in faults:
            self._spool_pa = max(command_pa - _BACKLASH_PA, min(self._spool_pa, command_pa + _BACKLASH_PA))
        wanted_pa = self._spool_pa - _DROOP_PA * truth.air / self._delivery
        self._pressure.value = truth.p_air = min(self._pressure.step(max(wanted_pa, 0.0)), self._receiver_pa)

        truth.temperature = world.air_temperature
        if hot := faults.get("compressor-overheating"):
            truth.temperature = min(truth.temperature + 10 * abs(hot.strength) * hot.age_s, _OVERHEATED_K)

        metering = open_share(
            self._metering.step(outputs.air_valve_duty / FULL_DUTY, faults), self._rangeability
        )
        return self._full_area * min(metering, self._shut_off.step(outputs.air_open, faults))

    def leak(self, mixer_pa: float, faults: Faults, truth: Truth) -> float:
        """The air that a bypass lets from the receiver into the mixer, whose pressure is absolute."""
        if not (bypass := faults.get("air-bypass-open")):
            return 0.0
        full_pa, now_pa = (each + self._atmosphere_pa for each in (self._unloading_pa, self._receiver_pa))
        area = _BYPASS_SHARE * self._delivery / free_air_flow(1.0, full_pa, self._atmosphere_pa, ROOM_K)
        return free_air_flow(area * abs(bypass.strength), now_pa, mixer_pa, truth.temperature)
