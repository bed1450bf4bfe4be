import json
from types import SimpleNamespace

import pytest
from junitparser import JUnitXml

from foamctl.remote.in_the_loop import BenchEngine
from foamctl.remote.link import Link
from foamfw.core.controller import Controller
from foamfw.link import bench as bench_verbs
from foamfw.link import bench as firmware_bench
from foamfw.link.unit import TELEMETRY_FIELDS
from foamsim import load_profile
from foamsim.plant.world import ActiveFault
from support.checkout import ROOT

SHORT = """
unit = "cafs-portable"
duration = "4 s"
event = [{ at = "1 s", expansion = 12 }, { at = "1.5 s", fault = "reset" }]
"""


@pytest.fixture
def scenario(tmp_path):
    (path := tmp_path / "short <&>.toml").write_text(SHORT)
    return path


def cases(path):
    return {(suite.name, case.name): case for suite in JUnitXml.fromfile(str(path)) for case in suite}


def test_it_gives_what_sim_gives_and_the_real_outputs_stay_dead(
    plug_in, on_unit, foamctl, scenario, tmp_path
):
    unit = plug_in("gpv-10")
    unit.plant.faults["p-out-open"] = ActiveFault()
    unit.run(3.3)
    assert unit.hardware.pins.horn
    before, driven = unit.settings, []
    unit.on_request = lambda text: (
        text.startswith("bench tick") and driven.extend(vars(unit.hardware.pins).values())
    )

    (result,) = on_unit("bench", scenario, "--junit", tmp_path / "bench.xml", "--json").json["scenarios"]
    simulated = foamctl("sim", scenario, "--json").json
    assert (result["passed"], result["differences"], result["ticks"]) == (True, [], 301)  # a boot takes 1 s
    assert result["checks"][:-1] == simulated["checks"]
    assert result["events"] == simulated["events"] != []
    assert 0 < result["median_tick_us"] <= result["p99_tick_us"] <= result["worst_tick_us"]
    assert driven and not any(driven)
    assert (unit.settings, unit.requests[-2]) == (before, "bench stop")

    reported = cases(tmp_path / "bench.xml")
    assert list(reported) == [("short <&>", check["name"]) for check in result["checks"]]
    assert all(case.is_passed for case in reported.values())


def test_a_board_that_differs_on_one_tick_fails(plug_in, on_unit, scenario, tmp_path, monkeypatch):
    class Flawed(Controller):
        ticks = 0

        def tick(self, inputs):
            super().tick(inputs)
            self.outputs.lamp ^= Flawed.ticks == 70
            Flawed.ticks += 1

    monkeypatch.setattr(bench_verbs, "Controller", Flawed)
    plug_in()
    result = on_unit("bench", scenario, "--junit", tmp_path / "bench.xml")
    assert result.code == 1 and "differ at tick 70: lamp 1 not 0" in result.out
    (failed,) = [case for case in cases(tmp_path / "bench.xml").values() if not case.is_passed]
    assert "On 1 of 301 ticks, the board differed" in failed.result[0].message


def test_a_real_board_must_keep_its_period(plug_in, on_unit, tmp_path, monkeypatch):
    slow = SimpleNamespace(ticks_us=iter(range(0, 10**9, 10_500)).__next__, lock_heap=lambda locked: None)
    monkeypatch.setattr(
        firmware_bench, "Bench", lambda _, refusal, real=firmware_bench.Bench: real(slow, refusal)
    )
    plug_in().pass_for_real()
    (scenario := tmp_path / "moment.toml").write_text('unit = "gpv-10"\nduration = "0.1 s"')
    result = on_unit("bench", scenario, scenario)
    assert (
        result.code == 1
        and "FAIL  The longest tick took 10.50 ms" in result.out
        and "FAILED: moment" in result.out
    )


@pytest.mark.parametrize(("tip", "cause"), [("24mm", "flowing"), ("shut", "charged")])
def test_a_unit_in_service_refuses(plug_in, on_unit, scenario, tip, cause):
    plug_in("cafs-portable", "pump=700kPa", f"tip={tip}").run(6)
    assert cause in on_unit("bench", scenario).refusal


@pytest.mark.parametrize("mishap", ["pump", "cable"])
def test_a_run_cut_short_is_an_error_in_the_report(plug_in, on_unit, scenario, tmp_path, mishap):
    unit = plug_in()

    def interfere():
        if unit.time_s > 4:
            unit.plant.world.pump, unit.plugged_in = 700e3 * (mishap == "pump"), mishap != "cable"

    unit.on_step = interfere
    refusal = on_unit("bench", scenario, "--junit", tmp_path / "bench.xml").refusal
    assert ("put to work" if mishap == "pump" else "connection was lost") in refusal
    assert JUnitXml.fromfile(str(tmp_path / "bench.xml")).errors == 1


def test_it_ends_when_the_host_goes_quiet(plug_in):
    unit = plug_in()
    with Link("unit") as link:
        BenchEngine(link, load_profile("gpv-10"))
        unit.run(2)
        assert link.status()["mode"] == 0
        unit.run(1.5)
        assert link.status()["mode"] == 3


def test_bad_arguments_are_refused_before_the_board_is_touched(plug_in, on_unit, scenario):
    unit = plug_in()
    assert "cafs-attack" in on_unit("bench", scenario, "cafs-atack").refusal
    assert "overwrite" in on_unit("bench", scenario, "--junit", scenario).refusal
    assert (unit.requests, scenario.read_text()) == ([], SHORT)


def test_a_tick_with_only_the_first_releases_inputs_still_runs(plug_in):
    released = json.loads((ROOT / "tests/fixtures/format-1/link.json").read_text())["inputs"]
    plug_in().run(3)
    with Link("unit") as link:
        link.ask("bench start")
        link.ask("bench boot")
        assert len(link.ask("bench tick" + " 0" * len(released))) == len(TELEMETRY_FIELDS)
