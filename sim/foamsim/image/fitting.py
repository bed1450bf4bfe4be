"""A unit's profile on a particular board: what the pin map leaves out, and which choices are weak."""

from collections.abc import Iterator
from dataclasses import replace

from foamfw.core.params import RATIOMETRIC
from foamsim.files.errors import InputError
from foamsim.image.pin_map import PULSE_PINS, PinMap
from foamsim.profile import Profile

# The setting that says that a part is fitted, one of that part's pins, and what it means to go without.
_PARTS = {
    "has_display": ("display_sda", "only the lamp and the horn will show an alarm"),
    "has_tank_switch": ("tank_ok", "the tank's level will be counted down, but not sensed"),
    "has_dosing": ("dosing", "the unit will neither dose concentrate nor miss it"),
    "has_modbus": ("uart_tx", "a control room will see nothing"),
}
_CAFS_PARTS = {
    "has_temperature": ("adc_sda", "a hot compressor will go unseen"),
    "has_wet_dry": ("wet_dry", "water_valve_area will be taken for a fixed nozzle"),
    "has_air_meter": ("adc_sda", "the air valve will be set by the model alone"),
}
_PICOS_OWN_GPIO = (23, 24, 25, 29)


def fit(pin_map: PinMap, profile: Profile) -> tuple[Profile, list[str]]:
    """The profile as it will run on this board, and the warnings that go with it."""
    settings, is_cafs = profile.settings(), not profile.is_subsurface
    for pin in ("air_open", "dosing") if settings.has_dosing else ("air_open",):
        if is_cafs and pin not in pin_map.pins:
            raise InputError(
                f"{profile.name} is a CAFS and needs the pin {pin}, which {pin_map.name} leaves out"
            )

    changes: dict[str, int] = {}
    warnings: list[str] = []
    for name, (pin, consequence) in (_PARTS | _CAFS_PARTS if is_cafs else _PARTS).items():
        if settings.get(name) and pin not in pin_map.pins:
            changes[name] = 0
            warnings.append(f"{pin_map.name} has no {pin} pin, so {name} is turned off: {consequence}")

    for pin in (pin_map.throttle_pins()[0], "preset"):
        if profile.holds_margin and pin not in pin_map.pins and "has_throttle" not in changes:
            changes["has_throttle"] = 0
            name = pin.replace("air_open", "throttle_raise")
            warnings.append(
                f"{pin_map.name} has no {name} pin, so has_throttle is turned off: there is no margin hold"
            )

    if "p_water" not in pin_map.pins or (is_cafs and "p_air" not in pin_map.pins):
        if "adc_sda" not in pin_map.pins:
            raise InputError(f"{profile.name} is a CAFS and needs the pin p_air, or an ADS1115")
        changes["adc"] = 1
    elif settings.adc and "adc_sda" not in pin_map.pins:
        changes["adc"] = 0
        warnings.append(f"{pin_map.name} has no ADS1115, so the chip's own converter will read the pressures")
    fitted = replace(profile, values={**profile.values, **changes})
    return fitted, warnings + list(_weaknesses(pin_map, fitted))


def _weaknesses(pin_map: PinMap, profile: Profile) -> Iterator[str]:
    is_esp32 = pin_map.chip.name == "esp32"
    better = f"--board {'esp32' if is_esp32 else 'pico'}-recommended"
    if "heartbeat" not in pin_map.pins:
        held = "throttle's switches" if profile.holds_margin else "air"
        yield (
            f"{pin_map.name} has no heartbeat pin, so a hang holds the {held} and dosing on for "
            f"{'about 3 s' if is_esp32 else '1 s'}; fit the heartbeat circuit and use {better}"
        )
    if is_esp32 and not profile.settings().adc:
        yield (
            f"the ESP32's own converter may misread the pressures by {60 / 16 / pin_map.shunt_ohms:.1%} of "
            f'their range until they are calibrated; fit an ADS1115 and set adc = "ads1115", or use {better}'
        )
        if profile.settings().pressure_signal == RATIOMETRIC:
            yield (
                "the ESP32's own converter cannot tell a 0.5-4.5 V sensor at rest from a broken wire, so it "
                "may call a sound sensor dead; read them with an ADS1115"
            )
    for pin, gpio in pin_map.pins.items():
        if pin in (*PULSE_PINS, "uart_rx") and gpio in pin_map.chip.low_at_reset:
            yield f"{pin} rests high, and GPIO {gpio} must be low at a reset; swap it with a button's pin"
        if not is_esp32 and gpio in _PICOS_OWN_GPIO:
            yield f"{pin} is on GPIO {gpio}, which a Pico uses itself and a Pico W uses for its radio"
