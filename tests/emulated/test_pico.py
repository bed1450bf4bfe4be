"""The official MicroPython image on an emulated RP2040. It runs about thirty times slower than the chip."""

import json
import os
from dataclasses import replace
from random import Random

import pytest
from pymodbus.framer.rtu import FramerRTU

from foamctl.remote.mpremote import mpremote
from foamfw.core.alarm_table import RESTARTED
from foamfw.core.controller import Controller
from foamfw.core.params import PARAMS
from foamfw.core.settings import Settings
from foamfw.core.signals import Inputs, Outputs, Status
from foamsim import load_profile, load_scenario, simulate
from foamsim.engines.emulator.chip import Pico
from foamsim.engines.emulator.port import serial_port
from foamsim.engines.emulator.wiring import Wiring
from foamsim.engines.pico import PicoEngine
from foamsim.image.build import build
from foamsim.image.pin_map import load_pin_map
from foamsim.image.protocol import frame
from foamsim.plant.assembly import Plant
from foamsim.plant.heartbeat import Heartbeat
from foamsim.plant.world import Deviations, World
from foamsim.scenario.reading import default_world
from support.checkout import ROOT
from support.extremes import extreme_inputs, extreme_settings

pytestmark = pytest.mark.skipif(not os.environ.get("FOAMCTL_PICO_UF2"), reason="FOAMCTL_PICO_UF2 is not set")


def files_of(unit):
    return dict(build(load_pin_map("pico"), load_profile(unit)).files)


def test_deploy_onto_blank_flash_and_then_onto_the_running_unit(foamctl):
    pico = Pico()
    Wiring(pico, load_pin_map("pico")).apply(Inputs())
    pico.run_until(lambda: pico.connections, 5)
    with serial_port(pico) as port:
        first = foamctl("deploy", "--board", "pico", "--unit", "cafs-portable", "--port", port)
        assert first.code == 0, first
        assert pico.mcu.watchdog.timer.enable
        second = foamctl("deploy", "--board", "pico", "--unit", "gpv-10", "--port", port)
        assert second.code == 0 and "Stopping cafs-portable" in second.out, second
    found = pico.files()
    assert {name: content for name, content in found.items() if not name.startswith("data/")} == files_of(
        "gpv-10"
    )
    assert b"boot,power-on" in found["data/events.log"]
    pico.reset(keep_power=False)
    reset_s = pico.now_s
    pico.run_until(lambda: pico.mcu.watchdog.timer.enable, 2.3)  # which leaves the time to prove the flow
    print(f"the deployed firmware booted in {pico.now_s - reset_s:.2f} s")


def test_plain_mip_installs_a_build_that_boots(foamctl, tmp_path):
    package = foamctl("build", "--board", "pico", "--unit", "gpv-10", "--out", tmp_path, "--json").json[
        "package"
    ]
    pico = Pico()
    Wiring(pico, load_pin_map("pico"))
    pico.run_until(lambda: pico.connections, 5)
    with serial_port(pico) as port:
        mpremote(port, "mip", "install", package, "+", "reset")
    pico.run_until(lambda: pico.mcu.watchdog.timer.enable, 5)
    assert pico.files() == files_of("gpv-10")


CAFS = {
    "unit": "cafs-portable",
    "duration": "9.5 s",
    "start": {"hose_length": "20 m"},
    "event": [
        {"at": "1 s", "pump": "1000 kPa", "over": "0.5 s"},
        {"at": "7 s", "fault": "concentrate-empty"},
    ],
    "expect": [{"target": name, "to": "7 s"} for name in ("balance", "expansion", "dosing")]
    + [{"alarm": "NO_CONCENTRATE"}],
}
SUBSURFACE = {
    "unit": "gpv-10",
    "duration": "8.3 s",
    "settings": {"adc": "ads1115"},
    "start": {"back_pressure": "350 kPa"},
    # Any sooner, and the rise would be taken for the line filling.
    "event": [{"at": "2.5 s", "back_pressure": "466 kPa", "over": "5.8 s"}],
    "expect": [{"target": "early-warning"}, {"target": "loss-alarm"}],
}


@pytest.mark.parametrize("content", [CAFS, SUBSURFACE], ids=["cafs", "subsurface"])
def test_closed_loop(content):
    scenario = load_scenario(content)
    run = simulate(scenario, PicoEngine(scenario.profile))
    assert run.failures == []


def test_a_slow_converter_a_glitch_and_a_pulled_cable_change_nothing():
    events = [
        {"at": "0.5 s", "fault": "converter-slow"},
        {"at": "1.5 s", "fault": "usb-pulled"},
        *({"at": f"{at_s} s", "fault": "i2c-glitch"} for at_s in (1.2, 1.61, 2.02, 2.43)),
        {"at": "3.2 s", "clear": "usb-pulled"},
    ]
    expect = [{"alarm": "none"}, {"signal": "air_open", "min": 1, "from": "1.2 s"}]
    expect.append({"signal": "p_water_kpa", "min": 680, "max": 720, "from": "3.7 s"})
    content = CAFS | {"duration": "4 s", "settings": {"adc": "ads1115"}, "event": events, "expect": expect}
    scenario = load_scenario(content)
    engine = PicoEngine(scenario.profile)
    assert simulate(scenario, engine).failures == []
    _, heartbeat, _, found_busy, *failures, _ = engine.ask("health")
    assert (heartbeat, failures) == ("1", ["12", "12"]) and int(found_busy) > 100
    assert engine.stats()["ticks"] > 400 and engine.pico.connections == 2


def test_a_hang_loses_the_air_in_half_a_second_and_foam_is_back_within_three_of_the_reset():
    profile = load_profile("cafs-portable")
    engine, plant, inputs = PicoEngine(profile), Plant(profile, Deviations(), World(), seed=1), Inputs()
    circuit = Heartbeat()

    def seconds_until(condition, most_s):
        for tick in range(round(most_s * 100)):
            plant.step(circuit.supplied(engine.outputs))
            plant.sense(inputs)
            engine.tick(inputs)
            circuit.step(engine.heartbeat(tick))
            if condition():
                return tick / 100
        raise AssertionError(f"not within {most_s} s")

    seconds_until(lambda: plant.truth.air > 1e-3, 2)
    seconds_until(lambda: engine.pico.now_s > engine.boot_s + 1.2, 2)
    engine.hang()
    shut_s = seconds_until(lambda: plant.truth.air == 0, 0.5)
    assert engine.outputs.air_open, "the pin itself is held"
    assert shut_s + seconds_until(lambda: not engine.running, 0.7) > 0.9
    assert not any(vars(engine.outputs).values())
    print(
        "air shut in",
        shut_s,
        "s; foam back",
        seconds_until(lambda: plant.truth.air > 1e-3, 3),
        "s after the reset",
    )
    assert engine.status.alarms_unacknowledged == RESTARTED
    plant.world.pump = 0
    seconds_until(lambda: not engine.status.flowing, 4)
    seconds_until(lambda: b"boot,watchdog" in engine.pico.files().get("data/events.log", b""), 1)


def test_a_build_that_cannot_load_lights_the_lamp_and_says_why():
    built = build(load_pin_map("pico"), load_profile("gpv-10"))
    pico = Pico({**built.files, f"{built.folder}/foamfw/core/params.mpy": b"M\x07"})
    wiring = Wiring(pico, built.pin_map)
    wiring.apply(Inputs())
    pico.run_until(lambda: b"could not start" in pico.received, 6)
    pico.to_send += frame("7 get expansion")
    pico.run_until(lambda: b"7 error state" in pico.received and pico.received.endswith(b"\n"), 1)
    assert b"params.mpy is damaged" in pico.received.splitlines()[-1]
    assert b"params.mpy is damaged" in pico.files()["data/crash.txt"]
    assert wiring.level("lamp") and wiring.display.lit and pico.watchdog_s is None
    print(f"it gave up after {pico.now_s:.1f} s")
    pico.to_send += frame("8 maintenance")
    pico.run_until(lambda: pico.received.endswith(b">>> "), 1)


ON_THE_CHIP = """
import json
from foamfw.core.controller import Controller
from foamfw.core.settings import Settings
from foamfw.core.signals import Inputs, Outputs, Status
inputs = Inputs()
for line in open("cases"):
    row = json.loads(line)
    if isinstance(row, dict):
        core = Controller(Settings(row))
        continue
    for name, value in zip(Inputs.FIELDS, row):
        setattr(inputs, name, value)
    core.tick(inputs)
    outputs = [getattr(core.outputs, n) for n in Outputs.FIELDS]
    print(json.dumps(outputs + [getattr(core.status, n) for n in Status.FIELDS]))
"""


def test_the_machine_code_and_cpython_agree_exactly_at_the_extremes():
    rng, inputs = Random(2), Inputs()
    cases, expected = [], []
    for values in [{}, {"kind": 1}] + [extreme_settings(rng, kind) for kind in (0, 0, 0, 1)]:
        core = Controller(Settings(values))
        cases.append(values)
        for row in extreme_inputs(rng, 150):
            vars(inputs).update(zip(Inputs.FIELDS, row, strict=True))
            core.tick(inputs)
            cases.append(row)
            expected.append(
                [getattr(core.outputs, n) for n in Outputs.FIELDS]
                + [getattr(core.status, n) for n in Status.FIELDS]
            )
    files = files_of("cafs-portable") | {"cases": "\n".join(map(json.dumps, cases)).encode()}
    del files["main.py"]
    assert list(map(json.loads, Pico(files).execute(ON_THE_CHIP).splitlines())) == expected


def test_garbage_and_floods_of_the_dearest_requests_cost_no_deadline():
    profile = load_profile("cafs-portable")
    engine, plant, inputs = PicoEngine(profile), Plant(profile, Deviations(), World(), seed=1), Inputs()
    longest = max(range(len(PARAMS)), key=lambda index: len(str(PARAMS[index])))
    requests = (f"describe parameter {longest}", "set display_units 1", "get no_such_name", "status", "id")
    rng = Random(1)
    for tick in range(160):
        if len(engine.to_send) < 100:
            engine.to_send += rng.randbytes(100) if tick < 40 else b"".join(frame(f"0 {r}") for r in requests)
        plant.step(engine.outputs)
        plant.sense(inputs)
        engine.tick(inputs)
    assert engine.outputs.air_open and engine.reply("0")
    stats = engine.stats()
    print(stats)
    assert (stats["overruns"], stats["pauses"], stats["allocated"]) == (0, 0, 0) and stats["rejected_lines"]


@pytest.mark.parametrize("example", ["held-generator", "metered-cafs"])
def test_a_flood_on_the_fastest_bus_costs_no_deadline_and_the_next_request_is_answered(example):
    profile = load_profile(ROOT / f"examples/{example}.toml")
    fastest = next(high for name, _, _, high, *_ in PARAMS if name == "modbus_speed")
    profile = replace(profile, values={**profile.values, "has_modbus": 1, "modbus_speed": fastest})
    engine, plant, inputs = (
        PicoEngine(profile),
        Plant(profile, Deviations(), default_world(profile), 1),
        Inputs(),
    )
    read_all, rng, wiring = bytes.fromhex("01 03 0000 0034 441d"), Random(1), engine.wiring

    def run(ticks, traffic):
        for tick in range(ticks):
            wiring.bus_in += b"" if wiring.bus_in else traffic(tick)
            plant.step(engine.outputs)
            plant.sense(inputs)
            engine.tick(inputs)

    run(60, lambda _: rng.randbytes(104))
    run(
        60, lambda tick: rng.randbytes(300) * (tick % 6 == 0)
    )  # each silence sends it through all that it holds
    assert not wiring.bus_out
    run(40, lambda _: read_all * 13)
    run(100, lambda tick: (rng.randbytes(90) + read_all) * (tick % 3 == 0))
    run(10, lambda _: b"")
    print(len(wiring.bus_out) // 109, "answers")
    wiring.bus_out.clear()
    run(6, lambda tick: read_all * (tick == 0))
    answer, stats = bytes(wiring.bus_out), engine.stats()
    print(stats)
    assert answer[:5] == bytes.fromhex("01 03 68 0001") and FramerRTU.compute_CRC(answer) == 0
    assert int.from_bytes(answer[3 + 2 * 26 : 3 + 2 * 28]) == pytest.approx(plant.truth.p_water, rel=0.02)
    assert (stats["overruns"], stats["pauses"], stats["allocated"]) == (0, 0, 0)
    assert stats["worst_tick_us"] <= 2500 and stats["heap_free"] >= 90_000
