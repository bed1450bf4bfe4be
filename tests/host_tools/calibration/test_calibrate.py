"""Each procedure is given a plant with a hidden error, and has to find it."""

import threading

import pytest

from foamctl.calibration.air_valve import fit_valve
from foamctl.calibration.fit import ImplausibleError
from foamctl.calibration.generator import Sample, loss_at_knee, loss_at_mark
from foamsim import load_profile
from foamsim.plant.world import ActiveFault
from support.checkout import ROOT


def misreading_pa(unit, sensor, pressure_pa):
    unit.plant.world.mode, unit.plant.manifold_pa = "off", pressure_pa
    unit.run(0.5)
    readings = [unit.step() or getattr(unit.status, f"p_{sensor}_pa") for _ in range(100)]
    return sum(readings) / 100 - pressure_pa


def test_zero(plug_in, on_unit):
    hidden = {"p_water_offset": "25kPa", "p_air_offset": "-12kPa", "p_out_offset": "7kPa"}
    plug_in(**hidden)
    result = on_unit("calibrate", "zero", "--yes", "--json").json
    assert [point["before_kpa"] for point in result["points"]] == pytest.approx([25, -12, 7], abs=0.6)
    unit = plug_in(**hidden)
    assert [misreading_pa(unit, s, 0) for s in ("water", "air", "out")] == pytest.approx([0] * 3, abs=900)


def test_span_finds_gain_and_zero_over_an_earlier_calibration(plug_in, on_unit):
    unit = plug_in("gpv-10", p_out_gain=1.06, p_out_offset="20kPa", p_water_gain=0.95)
    on_unit("config", "set", "p_out_gain=108%", "p_out_zero=-9kPa")
    assert on_unit("calibrate", "span", "--yes").code == 0
    assert unit.settings["p_out_gain"] == pytest.approx(1e6 / 1.06, rel=0.002)
    assert unit.settings["p_out_zero"] == pytest.approx(20e3, abs=800)
    assert unit.plant.manifold_pa is None
    assert misreading_pa(unit, "water", 1200e3) == pytest.approx(0, abs=1500)


def test_span_by_flags_takes_the_pressure_that_is_there(plug_in, on_unit):
    unit = plug_in(
        "cafs-portable", "mode=water", "pump=8bar", "tip=shut", p_water_gain=1.05, p_water_offset=0
    )
    unit.pass_for_real()
    assert on_unit("calibrate", "span", "--sensor", "water", "--gauge", "116psi", "--yes").code == 0
    assert unit.settings["p_water_gain"] == pytest.approx(1e6 / 1.05, rel=0.002)


def test_match_makes_air_agree_with_water_even_if_both_are_wrong(plug_in, on_unit):
    unit = plug_in(p_water_gain=1.02, p_air_gain=0.97, p_air_offset="15kPa")
    assert on_unit("calibrate", "match", "--yes").code == 0
    for pressure_pa in (300e3, 1000e3):
        water, air = (misreading_pa(unit, sensor, pressure_pa) for sensor in ("water", "air"))
        assert water > 8e3 and air == pytest.approx(water, abs=1200)


@pytest.mark.parametrize(
    ("unit", "procedure", "error", "parameter", "stated"),
    [
        ("cafs-portable", "flowmeter", "flowmeter_gain", "flowmeter_k", 10_000),
        ("gpv-10", "concentrate", "concentrate_meter_gain", "concentrate_k", 20_000),
    ],
)
def test_meters(plug_in, on_unit, unit, procedure, error, parameter, stated):
    virtual = plug_in(unit, **{error: 1.08})
    assert on_unit("calibrate", procedure, "--yes").code == 0
    assert virtual.settings[parameter] == pytest.approx(1.08 * stated, rel=0.005)


def test_a_person_at_a_real_unit_catches_water(plug_in, on_unit, answers):
    unit = plug_in("cafs-portable", "mode=water", flowmeter_gain=0.9)
    unit.pass_for_real()

    def run_the_pump():
        start_s = unit.time_s
        unit.on_step = lambda: setattr(unit.plant.world, "pump", 500e3 * (1 < unit.time_s - start_s < 22))

    answers(run_the_pump, "lots", lambda: f"{unit.plant.measure()['water_passed'] * 264.172} gal", "n", "y")
    result = on_unit("calibrate", "flowmeter")
    assert result.code == 0 and "'lots' is not a number" in result.err
    assert unit.settings["flowmeter_k"] == pytest.approx(9000, rel=0.005)


@pytest.mark.parametrize(
    ("seconds", "fault", "cause"), [(5, "", "at least 20 s"), (30, "flowmeter-jammed", "free it")]
)
def test_a_poor_run_is_refused(plug_in, on_unit, seconds, fault, cause):
    unit = plug_in("cafs-portable", "mode=water")
    unit.run(3)

    def operate():
        unit.plant.world.pump = 500e3 * (10 < unit.time_s < 10 + seconds)
        if fault and unit.time_s > 14:
            unit.plant.faults[fault] = ActiveFault()

    unit.on_step = operate
    result = on_unit("calibrate", "flowmeter", "--caught", "20l", "--yes")
    assert result.code == 1 and cause in result.out


def test_air_valve(plug_in, on_unit):
    unit = plug_in(air_valve_gain=0.8)
    assert len(on_unit("calibrate", "air-valve", "--yes", "--json").json["points"]) == 3
    assert unit.settings["air_valve_gain"] == pytest.approx(800_000, rel=0.02)
    unit.plant.world.pump = 700e3
    unit.run(8)
    assert 1 + unit.plant.truth.air / unit.plant.truth.flow == pytest.approx(8, rel=0.03)


def test_foam_weighed_at_altitude_holds_thinner_air():
    values = load_profile("cafs-portable").settings().values() | {"altitude": 2000}
    kg = 9.982 / (1 + 7 * 101.325 / 79.5)
    assert fit_valve(values, 10, [(8, kg)] * 3).values["air_valve_gain"] == pytest.approx(1e6, rel=0.002)


def test_a_generator_that_draws_air_is_marked_by_a_person_and_errs_low(plug_in, on_unit, answers):
    unit = plug_in("gpv-10", "pump=900kPa", "back_pressure=300kPa", limit_gain=0.88)
    unit.pass_for_real()
    noticed, readers, lost_at = threading.Event(), [], []

    def close_the_valve():
        unit.plant.world.back_pressure += 100
        if not unit.plant.truth.cavitating:
            lost_at.append(unit.time_s)
        if len(lost_at) == 40:
            unit.on_step = lambda: None
            while not readers:
                noticed.wait(0.001)
            noticed.set()
            readers[0].join()

    def listen():
        readers.append(threading.current_thread())
        noticed.wait()

    def stop_and_agree():
        unit.plant.world.pump = 0
        return "yes"

    answers(lambda: setattr(unit, "on_step", close_the_valve), listen, "n", stop_and_agree)
    assert on_unit("calibrate", "generator").code == 0
    assert 0.43e6 < unit.settings["measured_ratio"] <= 0.44e6


def test_a_calibrated_generator_alarms_at_its_own_limit(plug_in, on_unit):
    unit = plug_in("gpv-10", limit_gain=0.8)
    assert on_unit("calibrate", "generator", "--yes").code == 0
    unit.plant.world.pump, unit.plant.world.back_pressure = 900e3, 100e3
    unit.run(2)
    assert 0.95 * unit.plant.truth.limit < unit.status.limit_pa <= unit.plant.truth.limit


def test_a_water_only_venturi_shows_its_limit_in_its_flow(plug_in, on_unit, answers):
    unit = plug_in("lab-venturi", limit_gain=0.9)
    answers("", "n", "y")
    assert on_unit("calibrate", "generator").code == 0
    k_cr, vacuum_kpa = 0.9 * 0.84784, 101.325 - 2.339
    limit_kpa = k_cr * (2450 + vacuum_kpa) - vacuum_kpa
    assert unit.settings["measured_ratio"] / 1e6 == pytest.approx(limit_kpa / 2450, abs=0.006)


def test_poor_sweeps_are_refused():
    def sweep(pa_s, flow=lambda n: 10_000):
        return [Sample(n / 10, 900e3, 200e3 + pa_s * n / 10, flow(n)) for n in range(100)]

    with pytest.raises(ImplausibleError, match="rose 40 kPa/s"):
        loss_at_mark(sweep(40e3))
    with pytest.raises(ImplausibleError, match="hardly risen"):
        loss_at_mark(sweep(1e3))
    with pytest.raises(ImplausibleError, match="no clear knee"):
        loss_at_knee(sweep(20e3, lambda n: 10_000 if n < 99 else 0), 99e3)


SAMPLES = "air-valve --container 10l --shown 8 --sample 1.2kg --sample 1.21kg"


@pytest.mark.parametrize(
    ("unit", "command", "cause"),
    [
        ("cafs-portable pump=700kPa tip=shut", "zero --sensor water", "vent it"),
        ("cafs-portable pump=40kPa", "zero", "flowing"),
        ("cafs-portable pump=700kPa tip=shut", "span --sensor water --gauge 9bar", "span is out by -2"),
        ("cafs-portable pump=100kPa tip=shut", "span --sensor water --gauge 1bar", "too little"),
        ("cafs-portable", "span --sensor air --gauge 7bar", "did not follow"),
        ("cafs-portable pump=700kPa tip=shut", "match", "regulator"),
        ("cafs-portable", "flowmeter --metered 100l --caught 100gal", "out by -73.6 %"),
        ("cafs-portable", "concentrate --metered 1l --caught 1l --metered 1l --caught 1.1l", "disagree"),
        ("cafs-portable pump=700kPa", "flowmeter --caught 100l", "already started"),
        ("cafs-portable", f"{SAMPLES} --sample 1.9kg", "disagree"),
        ("cafs-portable", f"{SAMPLES} --sample 1.2kg --container 20l", "out by"),
        ("cafs-portable", "air-valve --container 1l" + " --sample 120g" * 3, "no pump pressure"),
        ("gpv-10", "generator --inlet 900kPa --outlet 760kPa", "outside 30 to 60 %"),
        ("gpv-10", "generator --inlet 900kPa --outlet 400kPa --outlet 470kPa", "disagree"),
    ],
)
def test_an_implausible_fit_is_refused(plug_in, on_unit, unit, command, cause):
    virtual = plug_in(*unit.split())
    virtual.pass_for_real()
    before = virtual.settings
    result = on_unit("calibrate", *command.split(), "--yes", "--json")
    assert (result.code, result.json["saved"], virtual.settings) == (1, False, before)
    assert cause in " ".join(result.json["refused"])


@pytest.mark.parametrize(("fault", "cause"), [("p-out-open", "unknown"), ("p-out-drifting", "steady")])
def test_a_faulty_sensor_is_not_zeroed(plug_in, on_unit, fault, cause):
    plug_in("gpv-10").plant.faults[fault] = ActiveFault()
    result = on_unit("calibrate", "zero", "--yes")
    assert result.code == 1 and cause in result.out


@pytest.mark.parametrize(
    ("unit", "command", "cause"),
    [
        ("cafs-portable", SAMPLES, "at least 3"),
        ("cafs-portable", "flowmeter", "give --caught"),
        ("cafs-portable", "flowmeter --metered 5l", "one --caught for each"),
        ("cafs-portable", "span --gauge 7bar", "--sensor"),
        ("cafs-portable", "generator", "no generator"),
        ("gpv-10", "air-valve", "no air valve"),
        ("gpv-10", "zero --sensor air", "no air sensor"),
        ("gpv-10", "generator --inlet 9bar", "together"),
        ("lab-venturi", "concentrate", "no concentrate meter"),
    ],
)
def test_what_cannot_be_done_is_bad_input(plug_in, on_unit, unit, command, cause):
    plug_in(unit).pass_for_real()
    assert cause in on_unit("calibrate", *command.split(), "--yes").refusal


@pytest.mark.parametrize("typed", [["n"], [""], []])
def test_nothing_is_sent_without_a_yes(plug_in, on_unit, answers, typed):
    unit = plug_in()
    answers(*typed)
    result = on_unit("calibrate", "flowmeter", "--metered", "105l", "--caught", "100l")
    assert result.code == 1 and "105 /l" in result.out
    assert not [request for request in unit.requests if request.startswith(("set", "save"))]


METERED = str(ROOT / "examples/metered-cafs.toml")


def test_the_air_meters_zero_and_gain_make_the_foam_right(plug_in, on_unit):
    unit = plug_in(METERED, air_meter_offset="2%", air_meter_gain=1.12, air_valve_gain=0.8)
    assert on_unit("calibrate", "air-zero", "--yes").code == 0
    assert unit.settings["air_meter_zero"] == pytest.approx(0.02 * 30_000, abs=40)
    assert on_unit("calibrate", "air-meter", "--yes").code == 0
    assert unit.settings["air_meter_gain"] == pytest.approx(1e6 / 1.12, rel=0.02)
    unit.plant.world.pump = 700e3
    unit.run(10)
    assert 1 + unit.plant.truth.air / unit.plant.truth.flow == pytest.approx(8, rel=0.03)


def test_a_leak_is_not_taken_for_the_air_meters_zero(plug_in, on_unit):
    unit = plug_in(METERED, air_meter_offset="5%")
    result = on_unit("calibrate", "air-zero", "--yes", "--json")
    assert (result.code, unit.settings["air_meter_zero"]) == (1, 0) and "leak" in result.json["refused"][0]


@pytest.mark.parametrize(
    ("unit", "procedure", "cause"),
    [
        (METERED, "air-valve", "calibrate air-meter"),
        ("cafs-portable", "air-meter", "set has_air_meter"),
        ("gpv-10", "air-zero", "no air meter"),
    ],
    ids=["metered", "unmetered", "generator"],
)
def test_the_air_is_calibrated_where_it_is_measured(plug_in, on_unit, unit, procedure, cause):
    plug_in(unit)
    assert cause in on_unit("calibrate", procedure, "--yes").refusal
