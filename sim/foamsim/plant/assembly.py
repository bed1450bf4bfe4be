"""A whole simulated unit, as seen from the board's terminals."""

from random import Random

from foamfw.core.signals import FULL_DUTY, MODES, Inputs, Outputs
from foamsim.plant.cafs import Cafs
from foamsim.plant.instruments import SIGNALS, PulseMeter, Response, Transmitter
from foamsim.plant.parts import STEP_S, DosingPump, Truth
from foamsim.plant.subsurface import Subsurface
from foamsim.plant.world import Deviations, Faults, World
from foamsim.profile import Profile
from foamsim.reference.properties import ZERO_CELSIUS_K

_TEMPERATURE_NOISE_K = 0.3
_AIR_METER_RANGE_PA = 1.6e6  # it is as noisy, for its range, as a pressure sensor of this one


class Plant:
    """Built as the profile describes it, calibration included, and then off by `deviations`.

    Change `world` and `faults` at any time. `truth` is what is really happening.
    """

    def __init__(self, profile: Profile, deviations: Deviations, world: World, seed: int) -> None:
        self.world = world
        self.faults: Faults = {}
        self.truth = Truth()
        self._settings = settings = profile.settings()
        self._is_cafs = not profile.is_subsurface
        self._process = (
            Cafs(profile, deviations, world) if self._is_cafs else Subsurface(profile, deviations, world)
        )
        self._dosing = DosingPump(settings, deviations)
        rng = Random(seed)

        def pressure_sensor(name: str) -> Transmitter:
            span = profile.sensor_range_pa(name)
            gain = getattr(deviations, f"{name}_gain") * 1e6 / settings.get(f"{name}_gain")
            offset = getattr(deviations, f"{name}_offset") + settings.get(f"{name}_zero")
            noise = deviations.noise * max(1, span / 1.6e6)
            ripple = (getattr(deviations, f"{name}_ripple"), getattr(deviations, f"{name}_ripple_rate"))
            response = Response(
                *ripple,
                deviations.damping,
                deviations.update_rate,
                deviations.input_filter,
                SIGNALS[settings.pressure_signal],
                deviations.sensor_supply,
                deviations.saturating,
            )
            return Transmitter(name.replace("_", "-"), (0, span), (gain, offset), noise, response, rng)

        self._p_water, self._p_air, self._p_out = map(pressure_sensor, ("p_water", "p_air", "p_out"))
        low, high = settings.temperature_low_c, settings.temperature_high_c
        self._temperature = Transmitter(
            "temperature", (low + ZERO_CELSIUS_K, high - low), (1, 0), _TEMPERATURE_NOISE_K, Response(), rng
        )
        self._air_meter = None
        if profile.meters_air:
            span = profile.air_meter_range()
            gain = deviations.air_meter_gain * 1e6 / settings.air_meter_gain_ppm
            offset = deviations.air_meter_offset * span + settings.air_meter_zero_ml_s * 1e-6
            ripple = (deviations.p_air_ripple, deviations.p_air_ripple_rate)
            response = Response(*ripple, deviations.air_meter_lag, filter_s=deviations.input_filter)
            noise = deviations.noise * span / _AIR_METER_RANGE_PA
            self._air_meter = Transmitter("air-meter", (0, span), (gain, offset), noise, response, rng)
        self._flowmeter = PulseMeter(
            "flowmeter",
            settings.flowmeter_k_per_l_x100 * 10 * deviations.flowmeter_gain,
            deviations.flowmeter_inertia,
            rng,
        )
        self._concentrate_meter = PulseMeter(
            "concentrate-meter",
            settings.concentrate_k_per_l_x100 * 10 * deviations.concentrate_meter_gain,
            0.0,
            rng,
        )

    def step(self, outputs: Outputs) -> None:
        """Advance by STEP_S."""
        faults, truth = self.faults, self.truth
        self._process.step(outputs, self.world, faults, truth)
        dosed = self._dosing.step(outputs.dosing_duty / FULL_DUTY, faults, truth)
        self._flowmeter.turn(max(truth.flow - dosed, 0.0), faults)
        self._concentrate_meter.turn(dosed, faults)
        water_pa, air_pa, out_pa = self._at_the_transmitters()
        self._p_water.follow(water_pa, faults)
        self._p_out.follow(out_pa, faults)
        if self._is_cafs:
            self._p_air.follow(air_pa, faults)
            self._temperature.follow(truth.temperature, faults)
        if self._air_meter:
            self._air_meter.follow(truth.air, faults)
        for fault in faults.values():
            fault.age_s += STEP_S

    def _at_the_transmitters(self) -> tuple[float, float, float]:
        truth = self.truth
        if "sensors-swapped" in self.faults:
            return truth.p_out, truth.p_air, truth.p_water
        return truth.p_water, truth.p_air, truth.p_out

    def sense(self, inputs: Inputs) -> None:
        """Fill in the sensors and the selector. The pulses are those since the last call."""
        faults, truth, settings = self.faults, self.truth, self._settings
        inputs.p_water_counts = self._p_water.read(faults)
        inputs.p_out_counts = self._p_out.read(faults)
        if self._is_cafs:
            inputs.p_air_counts = self._p_air.read(faults)
            inputs.temperature_counts = self._temperature.read(faults)
        if self._air_meter:
            inputs.air_flow_counts = self._air_meter.read(faults)
        if "i2c-stuck" in faults:  # the ADS1115 always has the temperature, and may have the pressures
            inputs.temperature_counts = inputs.air_flow_counts = None
            if settings.adc:
                inputs.p_water_counts = inputs.p_air_counts = inputs.p_out_counts = None
        inputs.flow_pulses = self._flowmeter.collect()
        inputs.concentrate_pulses = self._concentrate_meter.collect()
        inputs.tank_low = int(settings.has_tank_switch and truth.tank * 1e6 < settings.tank_low_volume_ml)
        inputs.selector = MODES.index(self.world.mode)
