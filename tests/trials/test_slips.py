"""Slips that a new user makes, each of which still describes a system that can be solved."""

import html
import re
from pathlib import Path

import pytest

HERE = Path(__file__).parent


def sets(*settings):
    return [f"--set={setting}" for setting in settings]


def notes(surgeline, case, *settings):
    return surgeline.json("run", case, "-o", "out.h5", *sets(*settings))["scenarios"]["base"]["notes"]


def warnings(surgeline, case, *settings):
    return "\n".join(note for note in notes(surgeline, case, *settings) if note.startswith("warning"))


def words_of(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", "", page.read_text())).split())


def test_a_bare_number_in_a_us_case(surgeline, line):
    assert "has no unit" not in warnings(surgeline, line, "pipe.line.thickness=0.01")
    said = warnings(surgeline, line, "units=US", "pipe.line.thickness=0.01")
    assert "pipe.line.thickness: has no unit, so it is read in m," in said
    assert "valve.V.initial_flow: has no unit, so it is read in m3/s," in said
    assert "elevation" not in said  # 0 is 0 in any unit
    with_units = "units=US", "fluid.density=62.4 lb/ft3", "valve.V.initial_flow=1000 gpm", "valve.V.close_at=1"
    assert "has no unit" not in warnings(surgeline, line, *with_units)
    rows = notes(surgeline, line, *with_units, "pipe.line.profile=[[0, 0], [1000, 0]]")
    assert any(note.startswith("assumed: pipe.line.profile: its numbers with no unit") for note in rows)


def test_a_limit_below_a_perfect_vacuum(surgeline, line):
    assert 'did you mean "-2 m"?' in surgeline("run", line, *sets("limits.min_pressure=-2"), status=2).stderr
    assert 'did you mean "-0.5 bar"?' in surgeline("run", line, *sets("limits.min_pressure=-0.5"), status=2).stderr
    for address in ("limits.min_pressure", "pipe.line.min_pressure"):
        assert f"{address}: is below a perfect vacuum" in warnings(surgeline, line, f"{address}=-1.02 bar")
        assert "perfect vacuum" not in warnings(surgeline, line, f"{address}=-1.01 bar")


def test_a_tank_that_draws_down_below_its_pipe(surgeline, line):
    """The main shares its momentum with 25 m of water in a tank of its own area, which then swings by
    V L / sqrt(g (L + 25 m)) = 9.97 m about a level of 5 m."""
    tank = "surge_tank.T.node=end", "surge_tank.T.diameter=0.3", "reservoir.top.level=5", "settings.duration=60"
    said = re.search(r"its level falls to (\S+) m, below", warnings(surgeline, line, *tank, "surge_tank.T.bottom=-20"))
    assert float(said[1]) == pytest.approx(5 - 9.97, abs=0.1)
    assert "below the pipe" not in warnings(surgeline, line, *tank)


def test_a_gate_valve_that_is_sized_by_a_small_flow(surgeline, line):
    """K = 2 g H / V^2."""
    gate = "".join(notes(surgeline, line, "valve.V.closure_time=2", "valve.V.type=gate"))
    assert re.search("K = 2942 fully open, .* acts as a fixed orifice", gate)
    assert "fixed orifice" not in "".join(notes(surgeline, line, "valve.V.closure_time=2"))


def test_a_stretch_of_the_survey_that_no_pipe_covers(surgeline):
    def gap(start):
        case = (HERE / "trunk/booster.toml").read_text()
        pipe = re.findall(r"^\[pipe\.(\w+)\]", case, flags=re.M)[-1]
        words = sets(f'pipe.{pipe}.chainage_range=["{start}", "918+60"]')
        return "no pipe covers the survey" in surgeline("steady", HERE / "trunk/booster.toml", *words).stderr

    assert gap("495+61") and not gap("459+61")


@pytest.mark.parametrize(
    ("setting", "remedy"),
    [
        ("pipe.line.thickness=5/16 in", "write it with a decimal point"),
        ("pipe.line.c_factor=130", 'did you mean "hazen_williams"?'),
        ("valve.V.K=2", 'did you mean "loss_coefficient"?'),
    ],
)
def test_the_remedy(surgeline, line, setting, remedy):
    assert remedy in surgeline("run", line, *sets(setting), status=2).stderr


def test_a_refusal_is_in_the_units_of_the_case(surgeline, line):
    tank = "surge_tank.T.node=end", "surge_tank.T.diameter=3 ft", "surge_tank.T.bottom=500 ft"
    error = surgeline("run", line, *sets("units=US", "reservoir.top.level=400 ft", *tank), status=2).stderr
    assert "is at 500 ft, above the steady head of 400 ft" in error


def test_a_route_given_as_the_case(surgeline):
    assert 'profile = "route.kml"' in surgeline("steady", HERE / "files/route.kml", status=2).stderr


def test_screening_finds_a_summit_from_which_the_main_runs_part_full(surgeline):
    asked = surgeline.json("screen", HERE / "sewage/summit_above_manhole.toml")["questions"][0]
    assert asked["answer"] == "yes" and "at 2650 m" in asked["evidence"]


def test_the_least_closure_warns_of_a_vacuum_that_no_limit_covers(surgeline, line):
    study = "closure", line, "--valve", "V", *sets("reservoir.top.level=30", "pipe.line.friction_factor=0.05")
    assert "Take care: the pressure falls to -" in surgeline(*study).stdout
    assert "the pressure falls to" not in surgeline(*study, *sets("limits.min_pressure=-5 m")).stdout


def test_the_report_of_a_closure_in_two_stages_gives_both(surgeline, tmp_path):
    words = "--valve", "BFV", "--stages", "2", *sets("control_valve.PRV.stroke_time=10")
    printed = surgeline("closure", HERE / "gravity/reducing_valve.toml", *words, "-o", "study.h5").stdout
    change, opening = map(float, re.search(r"schedule=\[\[0, 1\], \[([\d.]+), ([\d.]+)\]", printed).groups())
    surgeline("report", "study.h5", "-o", "study.html")
    text = words_of(tmp_path / "study.html")
    assert re.search("The shortest closure time .{,60}, in two stages", text)
    assert f"Move from 100 % to {100 * opening:.0f} % in {change:g} s, then to 0 % in" in text
    assert "Regulate with a whole stroke in 10 s." in text


def test_a_vessels_air_is_given_with_its_pressure(surgeline, line, tmp_path):
    """By Boyle's law, 16 m3 of free air fill 1.03 m3 under 150 m of water, and 1.94 m3 under 75 m."""
    vessel = "air_vessel.A.node=end", "air_vessel.A.volume=5", "air_vessel.A.free_air_volume=16"
    levels = "scenario.high.reservoir.top.level=150", "scenario.low.reservoir.top.level=75"
    line.write_text(line.read_text() + "[scenario.high]\n[scenario.low]\n")
    surgeline("run", line, *sets(*vessel, *levels), "--report", "out.html")
    assert "1.03 m³ of air at 14.71 bar and 1.94 m³ at 7.35 bar" in words_of(tmp_path / "out.html")


def test_a_station_that_cycles_says_how_many_starts_its_fatigue_life_is_for(surgeline, root, tmp_path):
    """The well's 3.2 m3 fill in 210 s and are pumped out in about 160 s, so it starts near 30, 400 and 750 s."""
    case = tmp_path / "station.toml"
    case.write_text(
        (root / "cases/duty_assist.toml").read_text()
        + 'design_life = "50 years"\n[scenario.rare]\nlimits.events_per_day = 0.001\n'
        + "pump.duty.running = true\npump.duty.trip_at = 1\n[scenario.cycling]\n"
    )

    def run(per_day):
        given = "pipe.main.fatigue_curve=[['1 MPa', 1e6], ['10 MPa', 1e3]]", "settings.duration=900"
        words = sets(*given, f"scenario.cycling.limits.events_per_day={per_day}")
        return surgeline.json("run", case, "-o", "out.h5", *words)

    def note(result):
        return next(one for one in result["scenarios"]["cycling"]["notes"] if "counts whole runs" in one)

    assert re.match("assumed: .* 3 starts of pump.duty in 900 s, .* for 288 starts a day", note(run(96)))
    too_many = run(150)
    assert re.match("warning: .* for 450 starts a day.* 96 of this length", note(too_many))
    # The rare trip has the highest pressure, but does next to none of the damage.
    assert too_many["governing_scenario"] == "cycling"
    surgeline("report", "out.h5", "-o", "out.html")
    assert "Load case cycling governs" in words_of(tmp_path / "out.html")
