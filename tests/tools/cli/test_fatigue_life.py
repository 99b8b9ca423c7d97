"""The fatigue life, against a hand figure and against the `rainflow` package."""

import tomllib

import h5py
import numpy as np
import pytest
import rainflow

WEIGHT = 1000 * 9.80665
# The line of conftest.py in PVC: its surge of 1 MPa is 10.5 MPa of hoop stress, on a mean diameter of 315 mm.
PVC = "pipe.line.material=PVC", "pipe.line.thickness=15 mm", "limits.design_life=50 years"
STRESS_PER_PRESSURE = 315 / 30


def sets(*settings):
    return [f"--set={setting}" for setting in settings]


def bowman(megapascals):
    return 2.85e8 * megapascals**-3.35


def square_wave_damage(periods, surge=10.5):
    """Up by the surge, 2 x periods - 1 half cycles of twice that, and back. The valve itself ends on the last low."""
    return 1 / bowman(surge) + (periods - 0.5) / bowman(2 * surge)


def life(scenario):
    return next(check for check in scenario["checks"] if check["rule"] == "fatigue_life")


def says(scenario, words):
    return any(words in note for note in scenario["notes"])


def run(surgeline, case, *settings):
    return surgeline.json("run", case, "-o", "out.h5", *sets(*settings))["scenarios"]


def test_the_life_under_a_square_wave_is_the_hand_figure(surgeline, line, tmp_path):
    settings = *PVC, "limits.events_per_day=2", "settings.duration=40"
    result = run(surgeline, line, *settings)["base"]
    years = 1 / (365.25 * 2 * square_wave_damage(10))
    assert life(result)["value"] == pytest.approx(years, rel=1e-3)
    assert (life(result)["status"], life(result)["unit"], life(result)["limit"]) == ("fail", "years", 50)
    assert not result["passed"] and result["governing_rule"] == "fatigue_life"
    assert says(result, "Bowman")
    assert not result["settled"] and says(result, "of its fatigue damage")
    with h5py.File(tmp_path / "out.h5") as file:
        envelope = file["scenarios/base/envelope"]
        assert envelope["fatigue_damage"][-1] == pytest.approx(square_wave_damage(10) - 0.5 / bowman(10.5), rel=1e-3)
        assert envelope["fatigue_life"][()].min() == pytest.approx(years, rel=1e-3)
        assert envelope["fatigue_life"][0] == np.inf and list(envelope["fails"][()][[0, -1]]) == [0, 1]
    shown = f"{life(result)['value']:.3g} years"
    assert shown in surgeline("run", line, "-o", "out.h5", *sets(*settings)).stdout
    surgeline("report", "out.h5", "-o", "out.html")
    assert shown in (tmp_path / "out.html").read_text().replace("\u00a0", " ")


@pytest.mark.parametrize("exponent", [1, 3.35, 8])
def test_the_damage_is_that_of_an_independent_count(surgeline, line, tmp_path, exponent):
    """A rough line behind a valve that moves at random. Its middle is compared with a gauge's in a second run."""
    openings = [
        [0.7 * i, 1 if i == 0 else x] for i, x in enumerate(np.random.default_rng(3).uniform(0.4, 1, 80).tolist())
    ]
    curve = f"pipe.line.fatigue_curve=[['10 MPa', 1e4], ['1 MPa', {1e4 * 10**exponent}]]"
    line.write_text(line.read_text().split("close_at")[0] + f"schedule = {openings}\n")
    settings = *PVC, curve, "limits.events_per_day=1", "pipe.line.friction_factor=0.02", "settings.duration=60"

    def damage_of(file, kind):
        series = file["scenarios/base/series"]
        names = list(zip(series["kind"].asstr(), series["id"].asstr(), series["quantity"].asstr(), strict=True))
        heads = file["scenarios/base/history"][:, names.index((*kind, "head"))]
        cycles = rainflow.count_cycles(heads * WEIGHT * STRESS_PER_PRESSURE / 1e6)
        assert sum(count for _, count in cycles) > 20
        return sum(count / (1e4 * (stress / 10) ** -exponent) for stress, count in cycles)

    run(surgeline, line, *settings, "settings.output_interval=0.01")
    with h5py.File(tmp_path / "out.h5") as file:
        envelope = file["scenarios/base/envelope"]
        assert envelope["fatigue_damage"][-1] == pytest.approx(damage_of(file, ("node", "end")), rel=1e-5)
        middle = np.interp(500, envelope["chainage"], envelope["fatigue_damage"])
    run(surgeline, line, *settings, "settings.output_interval=0.01", "gauge.G.pipe=line", "gauge.G.chainage=500")
    with h5py.File(tmp_path / "out.h5") as file:
        assert middle == pytest.approx(damage_of(file, ("gauge", "G")), rel=0.01)


SCENARIOS = """
[scenario.full]
limits.events_per_day = 0.04
[scenario.half]
limits.events_per_day = 0.4
valve.V.initial_flow = 0.035342917352885175
settings.time_step = "0.025 s"
[scenario.shown]
limits.events_per_day = 0
"""
FULL, HALF = 365.25 * 0.04 * square_wave_damage(10), 365.25 * 0.4 * square_wave_damage(10, 5.25)


def test_scenarios_that_pass_alone_fail_together(surgeline, line):
    line.write_text(line.read_text() + SCENARIOS)
    settings = *PVC, "settings.duration=40"
    assert 1 / (FULL + HALF) < 50 < min(1 / FULL, 1 / HALF)
    for scenario in run(surgeline, line, *settings).values():
        assert life(scenario)["value"] == pytest.approx(1 / (FULL + HALF), rel=1e-3)
        assert not scenario["passed"] and says(scenario, f"full (0.04 a day, {100 * FULL / (FULL + HALF):.0f} %), half")
    alone = surgeline.json("run", line, "--scenario", "half", *sets(*settings))["scenarios"]["half"]
    assert alone["passed"] and life(alone)["value"] == pytest.approx(1 / HALF, rel=1e-3)
    surgeline("sweep", line, "-o", "sweep.h5", "--vary", "limits.design_life=36,39", *sets(*settings))
    with h5py.File(line.parent / "sweep.h5") as file:
        assert 36 < 1 / (FULL + HALF) < 39 and list(file["sweep/passed"]) == [1, 0]


def test_size_counts_a_scenario_that_its_variable_does_not_affect(surgeline, line):
    """Each run lasts until its next event, 40 s on, so it has settled."""
    line.write_text(line.read_text() + "[scenario.a]\n[scenario.b]\npipe.line.thickness = '30 mm'\n")
    settings = "pipe.line.material=PVC", "limits.design_life=0.01", "limits.events_per_day=2160", "settings.duration=40"
    found = surgeline.json("size", line, "--vary", "scenario.a.pipe.line.thickness=20 mm:100 mm", *sets(*settings))
    wall = 1e3 * found["value"]
    damage = square_wave_damage(10, (300 + wall) / (2 * wall)) + square_wave_damage(10, 330 / 60)
    assert 1 / (365.25 * 2160 * damage) == pytest.approx(0.01, rel=0.01)


def test_a_run_with_no_duration_goes_on_until_the_damage_is_done(surgeline, line):
    line.write_text(line.read_text().replace('duration = "6 s"', ""))
    rough = "pipe.line.friction_factor=0.03"
    settings = *PVC, rough, "limits.events_per_day=10"
    settled, long = run(surgeline, line, *settings)["base"], run(surgeline, line, *settings, "settings.duration=4000")
    assert settled["settled"] and settled["duration"] > run(surgeline, line, rough)["base"]["duration"]
    assert life(settled)["value"] == pytest.approx(life(long["base"])["value"], rel=0.03)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ((*PVC, "limits.events_per_day=1", "pipe.line.material=PE100"), "fatigue_curve"),
        (("pipe.line.material=PVC", "limits.design_life=50", "limits.events_per_day=1"), "thickness"),
        (PVC, "limits.events_per_day"),
        (("pipe.line.fatigue_curve=[['1 MPa', 1e8], ['9 MPa', 1e4]]",), "limits.design_life"),
    ],
)
def test_what_is_missing_is_named(surgeline, line, tmp_path, settings, words):
    result = run(surgeline, line, *settings)["base"]
    assert life(result)["status"] == "not made" and words in life(result)["reason"]
    assert any(note.startswith("warning") and words in note and "fatigue" in note for note in result["notes"])
    with h5py.File(tmp_path / "out.h5") as file:
        assert "fatigue_damage" not in file["scenarios/base/envelope"]


def test_a_curve_with_a_knee_is_read_from_a_file(surgeline, line, tmp_path):
    (tmp_path / "sn.csv").write_text("Stress range (MPa),Cycles\n42,1000\n10.5,16000\n5,1e12\n")
    settings = *PVC, "pipe.line.fatigue_curve=sn.csv", "limits.events_per_day=1", "settings.duration=40"
    years = 1 / (365.25 * (1 / 16000 + 9.5 / 4000))
    assert life(run(surgeline, line, *settings)["base"])["value"] == pytest.approx(years, rel=1e-3)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("pipe.line.fatigue_curve=[['5 MPa', 1e6]]", "two rows or more"),
        ("pipe.line.fatigue_curve=[['5 MPa', 1e6], ['9 MPa', 1e7]]", "fewer cycles"),
        ("pipe.line.fatigue_curve=[[5, 1e6], [9, 1e5]]", "means 5 Pa"),
        ("limits.design_life=50 s", "years"),
    ],
)
def test_bad_input_is_refused(surgeline, line, setting, words):
    assert words in surgeline("run", line, *sets(setting), status=2).stderr


FORCE_MAIN = """
units = "US"
[settings]
friction = "unsteady"
[reservoir.well]
level = "10 ft"
[node.h]
elevation = 0
[reservoir.out]
level = "140 ft"
elevation = "30 ft"
[pump.P]
from = "well"
to = "h"
rated_flow = "900 gpm"
rated_head = "145 ft"
rated_speed = "1780 rpm"
efficiency = 0.75
[pipe.fm]
from = "h"
to = "out"
length = "6000 ft"
material = "PVC"
nominal_size = "10 in"
sdr = 25
[limits]
design_life = 3
events_per_day = 96
[scenario.day]
pump.P.trip_at = 1
[scenario.night]
pump.P.trip_at = 1
"""


def test_protect_mends_scenarios_that_fail_only_together(surgeline, tmp_path):
    (tmp_path / "main.toml").write_text(FORCE_MAIN)
    surgeline("run", "main.toml", "--strict", "--scenario", "day")
    surgeline("run", "main.toml", "--strict", status=3)
    assert surgeline.json("protect", "main.toml", "--with", "flywheel", "-o", "safe.toml")["options"][0]["devices"]
    assert 3 <= life(run(surgeline, "safe.toml")["day"])["value"] < 6


def test_protect_sums_fatigue_place_by_place_as_a_run_does(surgeline, tmp_path):
    """Two mains, each tired by its own scenario. Their worst damages together would use up the life."""
    case = tomllib.loads(FORCE_MAIN)
    twins = "".join(
        f"[{kind}.{name}2]\n"
        + "".join(f"{key} = {value + '2' if key in ('from', 'to') else value!r}\n" for key, value in keys.items())
        for kind in ("reservoir", "node", "pump", "pipe")
        for name, keys in case[kind].items()
    )
    (tmp_path / "main.toml").write_text(FORCE_MAIN.replace("night]\npump.P.", "night]\npump.P2.") + twins)
    assert 3 <= life(run(surgeline, "main.toml")["day"])["value"] < 6
    assert surgeline.json("protect", "main.toml", "--with", "flywheel")["options"][0]["devices"] == []
