"""How the program shows peaks after a cavity's collapse, and long cavities."""

import html
import re

import h5py
import pytest

# One cavity forms at the valve of the line. Wave tracing gives a peak of 23.4 bar after its collapse.
PARTS = ["--set", "reservoir.top.level=60", "--set", "settings.duration=7.5", "--set", "settings.cavitation=vapour"]
LIMITED = [*PARTS, "--set", "limits.allow_column_separation=true", "--set", "limits.max_pressure=25 bar"]


def words_of(page):
    return html.unescape(re.sub(r"<script.*?</script>|<style.*?</style>|<[^>]*>", " ", page.read_text(), flags=re.S))


def test_the_summary_and_the_report_give_a_range_and_never_the_figure(surgeline, line, tmp_path):
    done = surgeline("run", line, *LIMITED, "--report", "page.html")
    for text in (done.stdout, words_of(tmp_path / "page.html")):
        assert "17 to 30 bar" in text and "about 23 bar" in text and "allowance of 25 %" in text
        assert not re.search(r"\b23\.[34]|\b238\.\d", text)
    for text in (done.stderr, words_of(tmp_path / "page.html")):
        assert "max_pressure check passes as computed, but not at the top" in text
    assert "psi against a limit of 363 psi" in surgeline("run", line, *LIMITED, "--set", "units=US").stderr


def test_the_measured_range_is_in_the_json_the_file_and_a_later_report(surgeline, line, tmp_path):
    scenario = surgeline.json("run", line, *PARTS, "--refine")["scenarios"]["base"]
    low, high = scenario["uncertainty"]["collapse_low"], scenario["uncertainty"]["collapse_high"]
    assert low < scenario["pressure_max"] < high
    assert scenario["pressure_max_range"] == {"low": low, "high": high, "measured": True}
    with h5py.File(tmp_path / "line.h5") as file:
        stored = file["scenarios/base"].attrs
        assert (stored["collapse_low"], stored["collapse_high"]) == (low, high)
    surgeline("report", "line.h5", "-o", "page.html")
    assert "range is measured over" in words_of(tmp_path / "page.html")
    alone = surgeline.json("run", line, *PARTS, "--refine", "--threads", "1")["scenarios"]["base"]
    assert alone["uncertainty"] == scenario["uncertainty"]


def test_a_main_that_stays_full_has_no_range(surgeline, line):
    scenario = surgeline.json("run", line, "--refine")["scenarios"]["base"]
    assert scenario["pressure_max_range"] is None and scenario["uncertainty"]["collapse_high"] is None


def test_a_sweep_shows_ranges_and_warns_of_doubtful_passes(surgeline, line, tmp_path):
    done = surgeline("sweep", line, *LIMITED, "--vary", "pipe.line.rating=22bar,40bar", "-o", "sweep.h5")
    surgeline("report", "sweep.h5", "-o", "page.html")
    for text in (done.stdout + done.stderr, words_of(tmp_path / "page.html")):
        assert "17 to 30 bar" in text and "2 of 2 points pass as computed, but would fail" in text


def test_the_booster_that_runs_on_is_warned_of_its_cavity(surgeline, shared, tmp_path):
    done = surgeline("run", shared / "trials/trunk/booster.toml", "--scenario", "main_trips")
    length = re.search(r"pipe\.reach1: the cavity at chainage \d+\+\d\d grows (\d+) ft long", done.stderr)
    assert length and int(length[1]) == pytest.approx(1800, rel=0.1)


@pytest.mark.parametrize(
    "name", ["duty_assist", "gravity_main", "plastic_main", "protection", "pump_station", "rising_main", "town"]
)
def test_the_examples_get_neither_warning(surgeline, root, name):
    warnings = surgeline("run", root / f"cases/{name}.toml").stderr
    assert "cavity" not in warnings
