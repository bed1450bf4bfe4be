import os
import signal
import subprocess
import sys

import pytest

from foamctl.remote.link import Link, RefusedError
from foamctl.remote.telemetry import follow
from foamctl.remote.virtual_controls import Simulator
from foamfw.core import alarm_table as alarm

needs_terminal = pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no pseudo-terminals")


@needs_terminal
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_it_serves_one_program_after_another_and_ends_cleanly(foamctl, tmp_path, ending):
    command = [sys.executable, "-m", "foamctl", "virtual", "--unit", "gpv-10", "--speed", "20"]
    with subprocess.Popen(
        [*command, "--data", tmp_path / "data"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            port = server.stdout.readline().strip()
            assert foamctl("config", "set", "altitude=900m", "--port", port).code == 0
            with Link(port) as link:
                assert link.ask("get altitude") == ["900"]
                assert "in use" in foamctl("log", tmp_path / "log", "--port", port).refusal
        finally:
            server.send_signal(ending)
        assert "Traceback" not in server.communicate()[1]
    assert server.returncode == 0
    assert b'"altitude": 900' in (tmp_path / "data/settings.json").read_bytes()
    assert "no such port" in foamctl("config", "show", "--port", tmp_path / "gone").refusal


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ((), "--unit"),
        (("--unit", "gpv-10", "--start", "tip=shut"), "only a cafs unit"),
        (("--unit", "gpv-10", "--start", "pump"), "KEY=VALUE"),
        (("--unit", "gpv-10", "--plant", "limit_gian=0.9"), "limit_gain"),
        (("--unit", "gpv-10", "--plant", "limit_gain=9"), "0.5 to 1.15"),
    ],
)
def test_bad_options_are_refused(foamctl, options, cause):
    assert cause in foamctl("virtual", *options).refusal


def test_it_starts_at_rest_without_alarms(plug_in):
    for name in ("cafs-portable", "gpv-10", "lab-venturi"):
        unit = plug_in(name)
        unit.run(5)
        assert (unit.status.flowing, unit.status.alarms_unacknowledged) == (0, 0), name


def test_options_are_laid_over_a_scenario(plug_in):
    unit = plug_in(None, "pump=8bar", "expansion=12", scenario="cafs-attack", p_water_offset="30kPa")
    unit.run(4)
    assert (unit.plant.world.hose_length, unit.settings["expansion"]) == (40, 1200)
    assert unit.plant.truth.p_water == pytest.approx(800e3, rel=0.02)
    assert unit.status.p_water_pa - unit.plant.truth.p_water == pytest.approx(30e3, abs=4e3)


def test_a_reset_in_mid_fire_gives_water_and_then_foam_again(plug_in):
    unit = plug_in("cafs-portable", "pump=700kPa")
    unit.run(3)
    with Link("unit") as link:
        link.ask("set expansion 1200")
        unit.run(0.2)
        Simulator(link).event(fault="reset")
        unit.run(0.5)
        assert not any(vars(unit.hardware.pins).values())
        unit.run(4)
        assert link.status()["alarms_unacknowledged"] & alarm.RESTARTED
        assert (unit.hardware.pins.air_open, link.ask("get expansion")) == (1, ["1200"])


def test_a_restart_boots_again_from_flash(plug_in):
    unit = plug_in()
    unit.run(3)
    with Link("unit") as link:
        link.ask("set altitude 500")
        link.ask("restart")
        unit.run(2)
        assert (link.identify().boot, link.ask("get altitude")) == (2, ["0"])


def test_sim_lines_never_reach_the_firmware_or_split_its_replies(plug_in):
    plug_in("gpv-10")
    with Link("unit") as link:
        link.stream(100)
        simulator = Simulator.behind(link)
        for elapsed_s, _ in follow(link):
            simulator.event(pump=f"{100 * elapsed_s:.0f}kPa")
            if elapsed_s > 2:
                break
        times = [frame["time_ms"] for frame in link.frames()]
        assert len(times) >= (times[-1] - times[0]) // 100 >= 18
        assert simulator.measure("p_water") > 150e3
        for command in (
            "sim event tip=shut",
            "sim event fault=gremlins",
            "sim event",
            "sim manifold 5",
            "sim x",
        ):
            with pytest.raises(RefusedError):
                link.ask(command)


def test_a_host_that_stops_reading_costs_neither_memory_nor_control(plug_in):
    unit = plug_in("cafs-portable", "pump=700kPa")
    with Link("unit") as link:
        link.stream(100)
        unit.run(10)
        assert len(unit.console.sent) < 5000
        assert unit.hardware.pins.air_open
        assert link.identify().unit == "cafs-portable"
