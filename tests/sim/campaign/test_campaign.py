import re

import pytest

from foamfw.core import interlock
from foamsim import load_profile
from foamsim.campaign import run as campaign
from foamsim.campaign.cases import draw_case
from foamsim.plant.world import DEVIATION_KEYS
from foamsim.scenario.faults import FAULTS
from support.checkout import ROOT


@pytest.mark.parametrize(
    ("unit", "runs"),
    [
        ("cafs-portable", 40),
        ("cafs-engine", 16),
        ("gpv-10", 12),
        ("lab-venturi", 6),
        ("examples/held-generator.toml", 8),
        ("examples/metered-cafs.toml", 8),
    ],
)
def test_a_seeded_slice_breaks_no_rule(foamctl, tmp_path, monkeypatch, unit, runs):
    monkeypatch.chdir(ROOT)
    done = foamctl("campaign", "--unit", unit, "--runs", runs, "--seed", 7, "--out", tmp_path, "--json")
    assert done.json["failures"] == []
    assert (done.code, done.json["runs"], done.json["violations"], done.json["false_alarms"]) == (
        0,
        runs,
        0,
        0,
    )
    assert sum(row["runs"] for row in done.json["faults"].values()) == runs


def test_the_cases_reach_every_fault_and_the_edges_of_the_plant():
    profiles = [load_profile("cafs-portable")] * 500 + [load_profile("gpv-10")] * 200
    profiles += [
        load_profile(ROOT / f"examples/{name}.toml") for name in ("held-generator", "metered-cafs")
    ] * 150
    cases = [draw_case(profile, 1, number) for number, profile in enumerate(profiles)]
    assert {event["fault"] for case in cases for event in case["event"] if "fault" in event} == {
        name for name, fault in FAULTS.items() if not fault.at_pins
    }
    for key, low, high in (("lag", 0.5, 2), ("air_valve_gain", 0.8, 1.2), ("regulator_gain", 0.8, 1.2)):
        drawn = [case["plant"][key] for case in cases[:700]]
        assert (min(drawn), max(drawn)) == pytest.approx((low, high), rel=0.02)
    rough = [
        case
        for case in cases
        if {"hunting", "dosing_strokes", "damping", "p_water_ripple"} & {*case["plant"]}
    ]
    assert len(rough) > 0.7 * len(cases)
    sensor_gains = {
        key for key in DEVIATION_KEYS if re.fullmatch("(flowmeter|concentrate_meter|p_.*)_gain", key)
    }
    undrawn = {*DEVIATION_KEYS} - {key for case in cases for key in case["plant"]}
    assert undrawn == sensor_gains | {
        "limit_gain",
        "input_filter",
        "sensor_supply",
        "saturating",
        "generator_expansion",
    }
    assert {"20 m", "200 m"} <= {case["start"].get("hose_length") for case in cases}


def test_a_broken_interlock_is_found_and_the_saved_case_reproduces_it(foamctl, monkeypatch, tmp_path):
    monkeypatch.setattr(interlock, "LEAST_CONCENTRATE_PPM", 0)
    profile = load_profile("cafs-portable")
    emptied = (
        n
        for n in range(1, 2000)
        if any(e.get("fault") == "concentrate-empty" for e in draw_case(profile, 1, n)["event"])
    )
    outcome = next(outcome for n in emptied if (outcome := campaign.run_case(profile, 1, n)).failed)
    assert "air without concentrate" in outcome.breaches[0]
    done = foamctl("sim", campaign.save_case(profile, 1, outcome.number, tmp_path), "--json")
    assert [f"{c['name']}: {c['detail']}" for c in done.json["checks"] if not c["passed"]] == list(
        outcome.breaches
    )
