import asyncio
import csv
import math
import os

import pytest

from foamctl.commands import monitor as monitor_command
from foamctl.monitor import drawing, readings
from foamctl.monitor import watch as watch_module
from foamctl.monitor.dashboard import Dashboard
from foamctl.monitor.recorder import Recorder
from foamctl.monitor.watch import Watch
from foamctl.remote.link import Link
from foamsim.plant.world import ActiveFault
from support.checkout import ROOT


class Watched:
    """A watch whose host clock is the plant's."""

    def __init__(self, unit):
        self.unit = unit
        self.watch = Watch(lambda: Link("unit"), lambda: unit.time_s)

    def run(self, seconds):
        end_s = self.unit.time_s + seconds
        while self.unit.time_s < end_s:
            self.watch.poll()
            self.unit.step()
        return self.watch.view()


@pytest.fixture
def watched(plug_in, monkeypatch):
    monkeypatch.setattr(watch_module, "_RETRY_S", 0)
    return lambda *args, **hidden: Watched(plug_in(*args, **hidden))


def at_the_dashboard(watched, session, size=(80, 24)):
    """`session` gets a function that presses keys, lets the unit run, and returns the screen."""

    async def drive():
        dashboard = Dashboard(watched.watch, readings.METRIC, math.inf)
        async with dashboard.run_test(size=size) as pilot:

            async def screen(*keys, seconds=0.5):
                await pilot.press(*keys)
                watched.run(seconds)
                dashboard.redraw()
                await pilot.pause()
                return "\n".join(strip.text for strip in dashboard.screen._compositor.render_strips())

            watched.run(2)
            await session(screen)

    asyncio.run(drive())


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def test_the_trainer_works_a_cafs(watched):
    rig = watched("cafs-portable", "pump=700kPa", "hose_length=20m")

    async def session(screen):
        shown = await screen("up", "up", "e", seconds=4)
        assert all(
            words in shown for words in ("FOAM, air on", "In band", "pump 800 kPa", "set 15", "No alarms")
        )
        assert "pump 116 psi" in await screen("u")
        assert "air held: no solution flow" in await screen("t", seconds=8)
        shown = await screen("t", "f", *["down"] * 3, "enter", seconds=5)
        assert "NO CONCENTRATE" in shown and "Refill it" in shown and rig.unit.hardware.pins.horn
        assert shown.lower().count("no concentrate") == 1 and "air held" in shown
        assert "acknowledged" in await screen("space") and not rig.unit.hardware.pins.horn
        assert "No alarms" in await screen("c", seconds=6)
        assert "WATER " in (await screen("m", "down", "enter")).splitlines()[0]

    at_the_dashboard(rig, session)


def test_the_trainer_loses_a_generator_and_a_pulled_cable_leaves_no_number(watched):
    rig = watched("gpv-10", "pump=900kPa", "back_pressure=380kPa")

    async def session(screen):
        assert "Margin good: limit 44" in await screen()
        assert "LOW: limit" in await screen("right", "right", seconds=3)
        shown = await screen("right", "right", seconds=2)
        assert "NO MARGIN" in shown and "NO FOAM TO TANK" in shown and "Inlet needs" in shown
        rig.unit.plugged_in = False
        shown = await screen()
        assert "NO DATA for" in shown and shown.count("unknown") == 5
        assert not any(words in shown for words in ("limit", "max", "No alarms", "┏"))
        await screen("space")
        rig.unit.plugged_in = True
        assert "SPACE acknowledges" in await screen(seconds=1) and rig.unit.hardware.pins.horn

    at_the_dashboard(rig, session)


def test_a_small_window_still_shows_the_alarm(watched):
    async def session(screen):
        assert "NO FOAM TO TANK" in await screen()

    at_the_dashboard(watched("gpv-10", "pump=900kPa", "back_pressure=600kPa"), session, (50, 10))


def test_a_real_unit_has_no_simulator_keys(plug_in):
    (unit := plug_in("gpv-10")).pass_for_real()

    async def session(screen):
        shown = await screen("up", "t", "f", "c")
        assert "SIMULATED" not in shown and "Inject" not in shown and "pump stopped" in shown

    at_the_dashboard(Watched(unit), session)
    assert [request for request in unit.requests if request.startswith(("sim", "refill"))] == ["sim"]


def test_the_recording_is_flushed_and_replays_with_its_gap(watched, foamctl, tmp_path):
    rig = watched("gpv-10", "pump=900kPa", "back_pressure=200kPa")
    rig.watch.recorder = Recorder(path := tmp_path / "run.csv")
    rig.run(3)
    assert len(rows(path)) == pytest.approx(30, abs=1)
    rig.unit.plugged_in = False
    rig.run(4)
    rig.unit.plugged_in, rig.unit.plant.world.back_pressure = True, 600e3
    rig.run(4)
    rig.watch.close()

    (blank,) = [n for n, row in enumerate(rows(path)) if not row["p_out_kpa"]]
    before, _, after = (float(row["time_s"]) for row in rows(path)[blank - 1 : blank + 2])
    assert 4 < after - before < 5
    replayed = foamctl("replay", path, "--unit", "gpv-10", "--json").json
    assert replayed["missing"]
    assert min(e["time_s"] for e in replayed["events"] if e["alarm"] == "CAVITATION_LOST") >= after


def test_it_carries_on_through_a_reset_that_leaves_the_port_open(watched):
    rig = watched("cafs-portable", "pump=700kPa")
    rig.run(2)
    rig.unit._downtime.reset(rig.unit._step)
    view = rig.run(5)
    times = [time_s for time_s, _ in view.history]
    assert times == sorted(times) and view.time_s == pytest.approx(7, abs=0.4)
    assert sum(not frame for _, frame in view.history) == 1
    assert "UNIT RESTARTED" in drawing.alarm_list(view, 4, 78).plain


def test_a_reading_goes_stale_even_if_nothing_polls(watched):
    rig = watched()
    assert rig.run(1).frame
    rig.unit.run(1.1)
    assert not rig.watch.view().frame


def test_another_unit_on_the_cable_is_not_taken_for_this_one(watched, plug_in):
    rig = watched("gpv-10")
    rig.run(1)
    rig.unit.plugged_in = False
    plug_in("gpv-20")
    view = rig.run(0.03)
    assert not view.frame and "this is gpv-20, not gpv-10" in view.trouble


def test_a_dead_sensor_is_unknown_and_not_a_sound_margin(watched):
    rig = watched("gpv-10", "pump=900kPa")
    rig.unit.plant.faults["p-out-open"] = ActiveFault()
    view = rig.run(1)
    assert drawing.margin(view, readings.METRIC, 78).plain.endswith("unknown")
    assert "back ---" in readings.plain_line(view, readings.METRIC)


def test_more_alarms_than_lines_are_counted_with_the_most_urgent_first(watched):
    view = watched().run(1)
    view.frame.update(alarms_active=0b1110001, first_alarm=0b1000000)
    first, second, rest = drawing.alarm_list(view, 3, 78).plain.splitlines()
    assert "NO FOAM" in first and "BACK SENSOR" in second and "2 more" in rest


def test_us_units():
    us = readings.US
    shown = us.pressure.show(689_476), us.flow.show(6309), us.volume.show(18_927), us.temperature.show(100)
    assert shown == ("100 psi", "100 gpm", "5.0 gal", "212 °F")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no /dev/full")
def test_a_full_disk_ends_the_recording_and_not_the_watch(plug_in, on_unit):
    plug_in()
    result = on_unit("monitor", "--csv", "/dev/full", "--duration", "2.5s")
    assert "No space left" in result.refusal and "2.0 s  FOAM" in result.out


def test_the_trainer_needs_no_pseudo_terminal(foamctl, tmp_path, monkeypatch):
    monkeypatch.delattr(os, "openpty", raising=False)
    monkeypatch.setattr(monitor_command, "Pace", lambda: None)
    path = tmp_path / "drill.csv"
    result = foamctl("monitor", "--unit", "gpv-10", "--csv", path, "--display", "us", "--duration", "3s")
    assert result.code == 0 and " psi" in result.out
    assert float(rows(path)[-1]["flow_lps"]) == pytest.approx(10, rel=0.03)
    assert "pseudo-terminals" in foamctl("virtual", "--unit", "gpv-10").refusal


def test_bad_options_are_refused(plug_in, foamctl, on_unit, tmp_path):
    plug_in()
    (path := tmp_path / "fire.csv").write_text("the only copy")
    assert "never overwritten" in on_unit("monitor", "--csv", path).refusal
    assert path.read_text() == "the only copy"
    assert "not both" in on_unit("monitor", "--unit", "gpv-10").refusal
    assert "no such port" in foamctl("monitor", "--port", "other", "--csv", tmp_path / "new.csv").refusal
    assert not (tmp_path / "new.csv").exists()


def test_the_trainer_engages_the_margin_hold_and_lets_it_go(watched):
    rig = watched(str(ROOT / "examples/held-generator.toml"), "pump=900kPa", "back_pressure=380kPa")

    async def session(screen):
        assert "margin hold: off" in await screen()
        assert "margin hold: holding" in await screen("h", seconds=8)
        assert rig.unit.plant.truth.p_water > 920e3
        assert "margin hold: off" in await screen("h", seconds=4)

    at_the_dashboard(rig, session)


def test_an_air_meter_and_its_alarms_are_shown(watched):
    rig = watched(str(ROOT / "examples/metered-cafs.toml"), "pump=700kPa")

    async def session(screen):
        assert "measured, set 8" in await screen(seconds=3)
        rig.unit.plant.faults["air-meter-open"] = ActiveFault()
        shown = await screen(seconds=2)
        assert "measured" not in shown and "AIR METER" in shown

    at_the_dashboard(rig, session)
