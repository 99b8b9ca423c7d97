"""closure, size and sweep, on threads and on MPI ranks."""

import signal

import h5py
import numpy as np
import pytest

WEIGHT = 1000 * 9.80665
LIMIT = ["--set", "limits.max_pressure=170 m"]
VESSEL = ["--vary", "air_vessel.vessel.volume=0.5 m3:20 m3"]
HYPERCUBE = [
    *["--vary", "valve.V.closure_time=0:8", "--vary", "reservoir.top.level=20 m:150 m"],
    *["--vary", "pipe.line.diameter=-0.1:0.5", "--samples", 60, "--seed", 7],
]
# Points of about 10 ms, so that every rank gets some, and there is time to kill the sweep.
SLOW = ["--set", "settings.duration=200"]


def sweep_in(path):
    with h5py.File(path) as file:
        return {name: column[()] for name, column in file["sweep"].items()}


def settings(texts):
    return [word for text in texts for word in ("--set", text)]


def test_closure_lengthens_the_run_and_its_answer_passes_when_rerun(surgeline, line, tmp_path):
    answer = surgeline.json("closure", line, *LIMIT, "--valve", "V", "-o", "study.h5")
    time = answer["closure_time"]
    assert time > 6 and answer["schedule"] == [[0.5, 1], [pytest.approx(0.5 + time), 0]]
    assert (answer["governing_rule"], answer["still_growing"]) == ("max_pressure", False)
    surgeline("run", line, *LIMIT, *settings(answer["settings"]), "--strict")
    surgeline(
        "run",
        line,
        *LIMIT,
        *settings([f"valve.V.closure_time={0.99 * time}", "settings.duration=30"]),
        "--strict",
        status=3,
    )
    trials = sweep_in(tmp_path / "study.h5")
    assert trials["values"][trials["passed"] > 0].min() == time
    with h5py.File(tmp_path / "study.h5") as file:
        assert file["scenarios/base"].attrs["duration"] > time + 8


def test_two_stages_are_quicker_for_a_gate_valve_and_pass_when_rerun(surgeline, line):
    line.write_text(line.read_text() + 'type = "gate"\n[limits]\nmax_pressure = "190 m"\n')
    answer = surgeline.json("closure", line, "--valve", "V", "--stages", 2)
    assert answer["closure_time"] < 0.8 * surgeline.json("closure", line, "--valve", "V")["closure_time"]
    assert len(answer["schedule"]) == 3
    surgeline("run", line, *settings([f"valve.V.schedule={answer['schedule']}", "settings.duration=100"]), "--strict")


def test_a_closure_that_cannot_pass_exits_3(surgeline, line):
    words = ["closure", line, *LIMIT, "--valve", "V", "--range", "1:5"]
    assert "The nearest miss is 5 s" in surgeline(*words, status=3).stdout
    answer = surgeline.json(*words, status=3)
    assert (answer["closure_time"], answer["schedule"], answer["nearest_miss"]) == (None, None, 5)


def test_size_finds_the_vessel_of_the_example_and_3_percent_less_fails(surgeline, root):
    case = [root / "cases/rising_main.toml", "--scenario", "protected"]
    volume = surgeline.json("size", *case, *VESSEL)["value"]
    assert surgeline.files() == []
    surgeline("run", *case, "--set", f"air_vessel.vessel.volume={volume}", "--strict")
    surgeline("run", *case, "--set", f"air_vessel.vessel.volume={0.97 * volume}", "--strict", status=3)


def test_the_verdicts_of_coarse_and_stopped_trials_are_those_of_full_runs(surgeline, root, tmp_path):
    case = [root / "cases/rising_main.toml", "--scenario", "protected"]
    trials = surgeline.json("size", *case, *VESSEL, "-o", "study.h5")["trials"]
    stored = sweep_in(tmp_path / "study.h5")
    assert list(stored["coarse"]) == [trial["coarse"] for trial in trials]
    assert list(np.isnan(stored["stopped_at"])) == [trial["stopped_at"] is None for trial in trials]
    whole = (stored["coarse"] == 0) & np.isnan(stored["stopped_at"])
    assert 0 < whole.sum() < stored["coarse"].sum() and (stored["stopped_at"] < 60).any()

    values = ",".join(map(str, stored["values"][:, 0]))
    surgeline("sweep", *case, "--vary", f"air_vessel.vessel.volume={values}", "-o", "full.h5")
    full = sweep_in(tmp_path / "full.h5")
    assert list(stored["passed"]) == list(full["passed"])
    assert list(stored["pressure_min"][whole]) == list(full["pressure_min"][whole])
    surgeline("report", "study.h5")
    for text in (surgeline("size", *case, *VESSEL).stdout, (tmp_path / "study.html").read_text()):
        assert "coarse step" in text and "stopped at" in text


def test_threads_do_not_change_a_closure_of_two_stages(surgeline, line):
    line.write_text(line.read_text() + 'type = "gate"\n[limits]\nmax_pressure = "190 m"\n')
    one, three = (surgeline.json("closure", line, "--valve", "V", "--stages", 2, "--threads", n) for n in (1, 3))
    assert (one["schedule"], one["trials"]) == (three["schedule"], three["trials"])


def test_size_says_so_when_a_scenario_without_the_device_fails(surgeline, root):
    case = root / "cases/rising_main.toml"
    text = surgeline("size", case, *VESSEL, "--set", "scenario.unprotected.comparison=false", status=3).stdout
    for part in ["Scenario unprotected FAILS at every value", "add --scenario protected", "in the other scenarios: "]:
        assert part in text
    assert "disabled" in surgeline("size", case, *VESSEL, "--scenario", "unprotected", status=2).stderr


def test_size_answers_in_the_unit_of_the_range_and_stores_si(surgeline, line):
    words = ["size", line, "--vary", "pipe.line.rating=100 psi:500 psi"]
    least = (150 + 1000 / 9.80665) * WEIGHT / 1.1
    assert least <= surgeline.json(*words)["value"] <= 1.005 * least
    assert "that meets the limits: 326 psi" in surgeline(*words).stdout


def test_size_with_no_answer_shows_the_nearest_miss(surgeline, line):
    text = surgeline("size", line, "--vary", "pipe.line.rating=6 bar:16 bar", status=3).stdout
    assert "The nearest miss is 16 bar" in text and "rating is 24.71 bar against a limit of 17.6 bar" in text


def test_a_grid_has_every_combination_and_goes_on_past_a_bad_point(surgeline, line, tmp_path):
    grid = ["--vary", "pipe.line.wave_speed=400:1000:4", "--vary", "pipe.line.diameter=300 mm,600 m,0.6 m"]
    summary = surgeline.json("sweep", line, *grid, "--set", "limits.max_pressure=200 m")
    sweep = sweep_in(tmp_path / "line_sweep.h5")
    assert sweep["values"].tolist() == [[a, d] for a in (400, 600, 800, 1000) for d in (0.3, 600, 0.6)]
    speed, bore = sweep["values"].T
    head = np.where(bore < 1, 150 + speed * (0.3 / bore) ** 2 / 9.80665, np.nan)
    np.testing.assert_allclose(sweep["head_max"][:, list(sweep["node_id"]).index(b"end")], head, rtol=1e-5)
    assert [b"diameter" in error for error in sweep["error"]] == list(bore > 1)
    assert list(sweep["passed"]) == list(head <= 200) and summary["share_passed"] == 5 / 12
    assert summary["pressure_max"]["p95"] == pytest.approx(np.nanpercentile(head, 95) * WEIGHT, rel=1e-5)
    assert surgeline.files() == ["line.toml", "line_sweep.h5"]


def test_a_sweep_marks_the_points_whose_run_ended_before_it_settled(surgeline, line, tmp_path):
    sweep = ("sweep", line, "--set", "settings.duration=30", "--vary", "valve.V.close_at=0,29")
    done = surgeline(*sweep)
    assert "at 1 of 2 points the run had not settled" in done.stderr
    assert "2 of 2 points pass (100 %), but 1 of those had not settled." in done.stdout
    assert any("at 1 of 2 points the run had not settled" in note for note in surgeline.json(*sweep)["notes"])
    assert list(sweep_in(tmp_path / "line_sweep.h5")["still_growing"]) == [0, 1]


def test_a_sweep_keeps_its_assumptions_and_says_what_it_does_not_check(surgeline, line, tmp_path):
    done = surgeline("sweep", line, "--vary", "pipe.line.diameter=-1,0.3")
    assert "the highest pressure is not checked" in done.stderr and "water at 20 C" in done.stdout
    surgeline("report", "line_sweep.h5")
    assert "water at 20 C" in (tmp_path / "line_sweep.html").read_text()


def test_a_hypercube_has_one_point_in_each_stratum_and_follows_its_seed(surgeline, line, tmp_path):
    surgeline("sweep", line, *HYPERCUBE, "-o", "a.h5")
    surgeline("sweep", line, *HYPERCUBE[:-1], 8, "-o", "b.h5")
    values = sweep_in(tmp_path / "a.h5")["values"]
    strata = np.floor((values - [0, 20, -0.1]) / [8, 130, 0.6] * 60)
    assert all(sorted(column) == list(range(60)) for column in strata.T)
    assert abs(np.corrcoef(values.T) - np.eye(3)).max() < 0.4
    assert not np.isin(values, sweep_in(tmp_path / "b.h5")["values"]).any()


def test_threads_do_not_change_a_sweep(surgeline, line, tmp_path):
    for threads in (1, 2):
        surgeline("sweep", line, *HYPERCUBE, "--threads", threads, "-o", f"{threads}.h5")
    np.testing.assert_equal(sweep_in(tmp_path / "1.h5"), sweep_in(tmp_path / "2.h5"))


def test_three_mpi_ranks_do_not_change_a_sweep(surgeline, surgeline_mpi, line, tmp_path):
    alone = surgeline.json("sweep", line, *HYPERCUBE, *SLOW)
    expected = sweep_in(tmp_path / "line_sweep.h5")
    (tmp_path / "line_sweep.h5").unlink()
    assert surgeline_mpi.json("sweep", line, *HYPERCUBE, *SLOW) == alone
    np.testing.assert_equal(sweep_in(tmp_path / "line_sweep.h5"), expected)


def test_mpi_reports_bad_input_once(surgeline_mpi, line):
    assert surgeline_mpi("sweep", line, "--vary", "pipe.line.lenth=1,2", status=2).stderr.count("error:") == 1


def test_a_killed_sweep_resumes_to_the_same_numbers(surgeline, line, tmp_path, wait_until):
    words = ["sweep", line, *HYPERCUBE, *SLOW]
    surgeline(*words, "-o", "whole.h5")
    with surgeline.start(*words, "--threads", 1) as process:
        wait_until(lambda: any(path.stat().st_size > 1000 for path in tmp_path.glob("*.resume")))
        process.send_signal(signal.SIGKILL)
    (ledger,) = tmp_path.glob("*.resume")
    ledger.write_bytes(ledger.read_bytes()[:-9])  # as if the kill had come in the middle of a write
    assert surgeline.json(*words, "--set", "settings.duration=1")["points_resumed"] == 0
    assert 0 < surgeline.json(*words)["points_resumed"] < 60
    np.testing.assert_equal(sweep_in(tmp_path / "line_sweep.h5"), sweep_in(tmp_path / "whole.h5"))
    assert not ledger.exists()
