"""`settings.scheme = "whamo"`. The validation suite holds it to WHAMO's own results."""

import csv
import math
import re

import h5py
import pytest

SCHEME = ("--set", "settings.scheme=whamo")
CAVEAT = "a design that passes here may fail"
FOOT = 0.3048
IMPEDANCE = 4000 / (32.2 * math.pi)  # s/ft2


def write_deck(folder, control, conduit="DIAM 2", schedule="T 0 Q 10 T 0.01 Q 0 T 99 Q 0"):
    (folder / "main.inp").write_text(f"""A frictionless main whose flow stops
SYSTEM EL HW AT 1 EL C1 LINK 1 2 EL FB AT 2 FINISH
RESERVOIR ID HW ELEV 3000 FINISH
CONDUIT ID C1 LENGTH 2000 CELERITY 4000
 {conduit} FINISH
FLOWBC ID FB QSCHEDULE 1 FINISH
SCHEDULE QSCHEDULE 1 {schedule} FINISH
CONTROL
 {control}
FINISH
GO
""")
    return "main.inp"


def sets(*settings):
    return [word for setting in settings for word in ("--set", setting)]


def history(path, series_id, quantity):
    """Pairs of time and value."""
    with h5py.File(path) as file:
        run = file["scenarios/base"]
        names = list(zip(run["series/id"].asstr()[:], run["series/quantity"].asstr()[:], strict=True))
        return list(zip(run["time"][:], run["history"][:, names.index((series_id, quantity))], strict=True))


def base(surgeline, *words):
    return surgeline.json("run", *words, "-o", "out.h5")["scenarios"]["base"]


def test_one_segment_rings_and_decays_by_the_closed_form_as_its_step_changes(surgeline, tmp_path):
    """H + iBQ turns at w = 2a/L, and each step multiplies it by (1 - (1 - theta) i w dt) / (1 + theta i w dt)."""
    control = "THETA 0.7 DTCOMP 0.1 TMAX 0.95 DTCOMP 0.25 TMAX 2\n DTCOMP 0.02 TMAX 2.1"
    run = base(surgeline, write_deck(tmp_path, control), *SCHEME)
    assert (run["scheme"], run["steps"], run["time_step"]) == ("whamo", 19, 0.25)
    heads, flows = history(tmp_path / "out.h5", "2", "head"), history(tmp_path / "out.h5", "C1", "flow_from")
    steps = [0.1] * 10 + [0.25] * 4 + [0.02] * 5
    assert [time for time, _ in heads] == pytest.approx([sum(steps[:n]) for n in range(20)])
    states = [complex(h / FOOT - 3000, IMPEDANCE * q / FOOT**3) for (_, h), (_, q) in zip(heads, flows, strict=True)]
    assert abs(states[1]) > 100
    for step, before, after in zip(steps[1:], states[1:-1], states[2:], strict=True):
        assert after == pytest.approx(before * (1 - 0.3j * 4 * step) / (1 + 0.7j * 4 * step), abs=1e-3)


def test_with_no_damping_and_a_step_to_each_segment_it_gives_joukowsky(surgeline, line, tmp_path):
    run = base(surgeline, line, *SCHEME, *sets("settings.whamo_theta=0.5"))
    assert run["grid_points"] == 101
    assert run["pressure_max"] / 9806.65 == pytest.approx(251.97, abs=0.01)
    with h5py.File(tmp_path / "out.h5") as file:
        envelope = file["scenarios/base/envelope"]
        assert envelope["chainage"][:] == pytest.approx(range(0, 1001, 10))
        assert envelope["head_min"][1:] == pytest.approx([48.03] * 100, abs=0.01)


def test_a_taper_has_the_inertia_of_its_segments_ends_in_that_scheme_alone(surgeline, tmp_path):
    """The flow falls at 0.5 cfs a second, so the head rises by 0.5 / g times the integral of dx / A."""
    deck = write_deck(
        tmp_path,
        "THETA 1 DTCOMP 0.1 TMAX 25",
        "VARIABLE DISTANCE 0 AREA 2 D 2000 A 8 FRICTION 0.000001",
        "DELT 5 Q 20 17.5 15 12.5 10 7.5 5 2.5 0",
    )
    base(surgeline, deck, *SCHEME)
    rise = history(tmp_path / "out.h5", "2", "head")[-1][1] / FOOT - 3000
    assert rise == pytest.approx(0.5 / 32.2 * 2000 * (1 / 2 + 1 / 8) / 2, rel=2e-3)
    base(surgeline, deck, *sets("settings.duration=30"))
    ringing = [head / FOOT - 3000 for time, head in history(tmp_path / "out.h5", "2", "head") if time > 5]
    assert sum(ringing) / len(ringing) == pytest.approx(0.5 / 32.2 * 2000 * math.log(4) / 6, rel=0.02)


def test_samples_keep_their_interval_and_water_its_volume_as_the_step_changes(surgeline, tmp_path):
    deck = write_deck(tmp_path, "DTCOMP 0.05 TMAX 2 DTCOMP 0.2 TMAX 8", "DIAM 2 NUMSEG 10", "T 0 Q 10 T 6 Q 0")
    run = base(surgeline, deck, *SCHEME, *sets("settings.output_interval=0.5"))
    flows = history(tmp_path / "out.h5", "C1", "flow_to")
    assert [time for time, _ in flows] == pytest.approx([0.5 * i for i in range(17)])
    assert flows[6][1] / FOOT**3 == pytest.approx(5)
    assert run["volume_error"] < 1e-3


def test_a_converted_deck_and_a_stored_case_keep_the_grid(surgeline, tmp_path):
    deck = write_deck(tmp_path, "THETA 0.55 DTCOMP 0.05 TMAX 2 DTCOMP 0.2 TMAX 8", "DIAM 2 NUMSEG 7")
    surgeline("convert", deck, "-o", "main.toml")
    direct = base(surgeline, deck, *SCHEME)
    with h5py.File(tmp_path / "out.h5") as file:
        (tmp_path / "stored.toml").write_text(file["case"].asstr()[...].item())
    assert (direct["steps"], direct["grid_points"]) == (70, 8)
    for again in (base(surgeline, "main.toml", *SCHEME), base(surgeline, "stored.toml")):
        assert (again["steps"], again["pressure_max"]) == (70, direct["pressure_max"])
    assert base(surgeline, "main.toml")["scheme"] == "characteristics"


@pytest.mark.parametrize(
    ("control", "steps"),
    [
        ("DTCOMP 0.1 TMAX 1 TMAX 2 DTCOMP 0.5 TMAX 4", 24),
        ("TMAX 1 DTCOMP 0.1 TMAX 4 DTCOMP 0.5", 16),
        ("DTCOMP 0.1 TMAX 4 DTCOMP 0.5 TMAX 4", 40),
    ],
)
def test_each_tmax_finds_its_step(surgeline, tmp_path, control, steps):
    assert base(surgeline, write_deck(tmp_path, control), *SCHEME)["steps"] == steps


def test_a_grid_that_the_scheme_cannot_use_does_not_stop_a_deck(surgeline, tmp_path):
    deck = write_deck(tmp_path, "THETA 0.3 DTCOMP 0 TMAX 2", "DIAM 2 NUMSEG 2.5")
    warnings = surgeline("run", deck).stderr
    assert all(f"{word} is not" in warnings for word in ("THETA", "DTCOMP", "NUMSEG"))
    assert "the case gives none" in surgeline("run", deck, *SCHEME, status=2).stderr


def test_a_step_longer_than_the_run_is_refused(surgeline, tmp_path):
    deck = write_deck(tmp_path, "DTCOMP 0.1 TMAX 2 DTCOMP 50 TMAX 8")
    assert "longer than the duration" in surgeline("run", deck, *SCHEME, status=2).stderr
    assert base(surgeline, deck, *SCHEME, *sets("settings.duration=2"))["steps"] == 20


def test_what_a_case_does_not_give_is_listed(surgeline, line):
    notes = "\n".join(base(surgeline, line, *SCHEME)["notes"])
    for words in ("lowers peaks", "whamo_theta 0.6", "pipe.line: no whamo_segments", 'cavitation "none"'):
        assert words in notes
    assert '"gas"' not in notes


def test_a_run_with_no_duration_settles(surgeline, line):
    line.write_text(line.read_text().replace('duration = "6 s"', ""))
    run = base(surgeline, line, *SCHEME)
    assert run["settled"]
    assert 4 < run["duration"] < 100


AIR_VALVE = ("air_valve.A.node=end", "air_valve.A.inflow_diameter=50 mm", "air_valve.A.outflow_diameter=5 mm")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (sets("settings.cavitation=gas"), "has no cavities"),
        (sets("settings.friction=unsteady"), "has no unsteady friction"),
        (sets("settings.reach_steps=4"), "has no reaches"),
        (sets("settings.air_pockets=spreading"), "has only full pipes"),
        (sets("pipe.line.thickness=10 mm", "pipe.line.creep=[[1e-10, 0.5]]"), "the creep of pipe.line"),
        (sets(*AIR_VALVE), "the air of air_valve.A"),
        (sets("settings.time_step=1e-7"), "the limit is 1 million"),
        (sets("settings.time_step=1e-9", "pipe.line.whamo_segments=2"), "the limit is 1 billion"),
        (["--refine"], "--refine cannot measure"),
    ],
)
def test_what_the_scheme_cannot_honour_is_refused(surgeline, line, options, words):
    assert words in surgeline("run", line, *SCHEME, *options, status=2).stderr


def test_an_air_valve_works_with_its_air_at_a_point(surgeline, line):
    low_head = sets("reservoir.top.level=60 m", "settings.air_pockets=point", *AIR_VALVE)
    assert "air_valve" in {event["kind"] for event in base(surgeline, line, *SCHEME, *low_head)["events"]}


@pytest.mark.parametrize(
    "command",
    [
        ("run",),
        ("closure", "--valve", "V"),
        ("size", "--vary", "valve.V.closure_time=1:20"),
        ("sweep", "--vary", "valve.V.closure_time=1,2"),
    ],
)
def test_every_verdict_says_that_its_peaks_are_damped(surgeline, line, tmp_path, command):
    case = (command[0], line, *command[1:], "-o", "out.h5", *sets("limits.max_pressure=40 bar"))
    assert CAVEAT in surgeline(*case, *SCHEME, *sets("settings.time_step=0.1")).stdout
    surgeline("report", "out.h5", "-o", "out.html")
    page = (tmp_path / "out.html").read_text()
    assert CAVEAT in page
    assert 'class="verdict pass"' not in page
    assert CAVEAT not in surgeline(*case).stdout


def test_a_pass_on_damped_peaks_is_no_pass(surgeline, line):
    with line.open("a") as file:
        file.write("".join(f"[scenario.{name}]\n" for name in "abcd"))
    case = (
        "run",
        line,
        "--strict",
        *sets("limits.max_pressure=40 bar", "valve.V.closure_time=3", "settings.duration=60"),
    )
    assert "damped" not in surgeline(*case).stdout
    summary = surgeline(*case, *SCHEME, *sets("settings.time_step=0.1"), status=3).stdout
    assert re.findall(r"^  (\w) +passes, but on damped peaks", summary, re.MULTILINE) == list("abcd")


def test_a_sweep_of_the_scheme_itself_says_that_peaks_are_damped(surgeline, line):
    vary = ("--vary", "settings.scheme=characteristics,whamo")
    assert CAVEAT in surgeline("sweep", line, *vary, *sets("settings.time_step=0.1")).stdout


def test_a_damped_comparison_does_not_taint_the_verdict(surgeline, line):
    with line.open("a") as file:
        file.write('[scenario.design]\n[scenario.whamo]\ncomparison = true\nsettings.scheme = "whamo"\n')
    done = surgeline("run", line)
    assert "lowers peaks" in done.stderr
    assert CAVEAT not in done.stdout


def test_the_export_has_the_summary_that_whamo_prints(surgeline, root, tmp_path):
    """The headings and node 501 are from WHAMO 3.1's report of this deck."""
    deck = root / "validation/programs/whamo/simple_tank_rejection.inp"
    surgeline("run", deck, *SCHEME, *sets("settings.record=all"), "-o", "out.h5")
    surgeline("export", "out.h5", "--to", "out")
    headings, *rows = csv.reader((tmp_path / "out/base-whamo_summary.csv").read_text("utf-8-sig").splitlines())
    assert ",".join(headings) == (
        "NODE NUMBER,MAXIMUM ENERGY ELEV. (ft),TIME (s),MINIMUM ENERGY ELEV. (ft),TIME (s),"
        "MAXIMUM DISCHARGE (cfs),TIME (s),MINIMUM DISCHARGE (cfs),TIME (s)"
    )
    ours = [float(cell) for cell in next(row for row in rows if row[0] == "501")[1:]]
    assert ours[0:4:2] == pytest.approx([1025.4, 977.9], abs=0.5)
    assert ours[4::2] == pytest.approx([1600.0, -1362.5], rel=0.01)
    assert ours[1::2] == pytest.approx([67.4, 178.6, 0, 120.4], abs=1)
