"""A logger's file, however it is saved, gives the same comparison. The record is Joukowsky's square wave."""

from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest

G, SHIFT = 9.80665, 7.3
RISE = 1000 / G
GAUGE = '[gauge.G]\nnode = "end"\n'
START = datetime(2026, 3, 4, 23, 59, 52)  # the date changes during the event


def square_wave(time, period=4):
    """The head at the valve of conftest's line, which shuts at 0.5 s."""
    since = np.asarray(time) - 0.5
    return 150 + np.where(since < 0, 0, np.where(since % period < period / 2, RISE, -RISE))


TIMES = np.arange(150) / 10
HEADS = square_wave(TIMES - SHIFT - 0.05)  # the fronts fall between readings
BAR = HEADS * G / 100


def stamps(pattern):
    return [(START + timedelta(seconds=time)).strftime(pattern) for time in TIMES.tolist()]


def table(head, *columns, separator=",", decimal="."):
    def cell(value):
        return value if isinstance(value, str) else f"{value:.15g}".replace(".", decimal)

    return head + "".join(separator.join(map(cell, row)) + "\n" for row in zip(*columns, strict=True))


def newest_first(text):
    head, *rows = text.splitlines(keepends=True)
    return head + "".join(reversed(rows))


ISO = stamps("%Y-%m-%d %H:%M:%S.%f")
STAMPED = "Timestamp,Pressure (bar)\n"
FILES = {
    "ISO": table(STAMPED, ISO, BAR),
    "ISO with a zone": table(STAMPED, stamps("%Y-%m-%dT%H:%M:%S.%f+05:30"), BAR),
    "day first": table(STAMPED, stamps("%d/%m/%Y %H:%M:%S.%f"), BAR),
    "month first, AM and PM": table(STAMPED, stamps("%m/%d/%y %I:%M:%S.%f %p"), BAR),
    "short year first": table(STAMPED, stamps("%y-%m-%d %H:%M:%S.%f"), BAR),
    "the month's name": table(STAMPED, stamps('"%a, %b %d, %Y %H:%M:%S.%f"'), BAR),
    "no date": table(STAMPED, stamps("%H:%M:%S.%f"), BAR),
    "minutes and seconds": table(STAMPED, stamps("%M:%S.%f"), BAR),
    "whole seconds": table(STAMPED, stamps("%Y-%m-%d %H:%M:%S"), BAR),
    "newest first": newest_first(table(STAMPED, ISO, BAR)),
    "two columns, decimal commas": table(
        "Datum;Zeit;Druck [bar]\n", stamps("%d.%m.%Y"), stamps("%H:%M:%S,%f"), BAR, separator=";", decimal=","
    ),
    "between blanks": table("Timestamp   Pressure (bar)\n", stamps("%m/%d/%Y %I:%M:%S.%f %p"), BAR, separator=" "),
    "serial days": table(STAMPED, 46085 + (86392 + TIMES) / 86400, BAR),
    "Unix seconds": table(STAMPED, 1772668792 + TIMES, BAR),
    "Unix milliseconds": table("time,p_bar\n", 1772668792000 + 1000 * TIMES, BAR),
    "milliseconds, tabs": table("No\tTime (ms)\tPressure (kPa)\n", range(150), 1000 * TIMES, 100 * BAR, separator="\t"),
    "psi": table("Time (s),Pressure (psig)\n", TIMES, BAR / 0.06894757),
    "psia": table("Time (s),Pressure (psia)\n", TIMES, (BAR + 1.01325) / 0.06894757),
    "bar abs": table("Time (s),P [bar abs]\n", TIMES, BAR + 1.01325),
    "bar(a)": table("Time (s),Pressure (bar(a))\n", TIMES, BAR + 1.01325),
    "cmH2O": table("Time (s),Pressure (cmH2O)\n", TIMES, 100 * HEADS),
    "head in feet": table("t,Head (ft)\n", TIMES, HEADS / 0.3048),
    "a preamble and other columns": table(
        "Logger,PL-200\nSerial,104233\nStarted,2026-03-04 23:59:52\nRate,10,Hz\n\n"
        "Record,Date Time,Temperature (C),Pressure (MPa),Battery (V)\n",
        *(range(150), ISO, [11.5] * 150, BAR / 10, [3.6] * 150),
    ),
    "units beneath": table('"TIMESTAMP","RECORD","Main"\n"TS","RN","bar"\n"","","Smp"\n', ISO, range(150), BAR),
    "units above": table("Units: bar\nTime,Value\n", ISO, BAR),
    "units beside": table("Time,Value,Unit\n", ISO, BAR, ["bar"] * 150),
}


@pytest.fixture
def compare(surgeline, line, tmp_path):
    line.write_text(line.read_text() + GAUGE)

    def run(text, *words, status=0):
        (tmp_path / "log.csv").write_text(text)
        if status:
            return surgeline("compare", line, "log.csv", *words, status=status).stderr
        found = surgeline.json("compare", line, "log.csv", *words)
        warnings = [note for note in found["notes"] if note.startswith(("warning: log.csv", "warning: gauge"))]
        return found["comparisons"][0] | {"notes": "\n".join(found["notes"]), "warnings": "\n".join(warnings)}

    return run


def agrees(found, shift=SHIFT + 0.05):
    assert found["time_shift"] == pytest.approx(shift, abs=0.06)
    assert found["reference_max"] == pytest.approx(150 + RISE, abs=0.01)
    assert found["rms"] < 0.3 and abs(found["max_error"]) < 0.3 and abs(found["min_error"]) < 0.3


@pytest.mark.parametrize("form", FILES)
def test_each_form_of_file_gives_the_same_comparison(compare, form):
    found = compare(FILES[form])
    agrees(found)
    assert found["series"] == "gauge.G.head" and found["samples"] in (60, 61) and found["warnings"] == ""


def test_a_workbook_is_read_too(surgeline, line, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Site", "Mill Lane"])
    sheet = book.create_sheet("Log")
    sheet.append(["Timestamp", "Pressure (bar)"])
    for time, pressure in zip(TIMES.tolist(), BAR.tolist(), strict=True):
        sheet.append([START + timedelta(seconds=time), pressure])
    book.save(tmp_path / "log.xlsx")
    line.write_text(line.read_text() + GAUGE + 'measured = "log.xlsx"\n')
    agrees(surgeline.json("compare", line)["comparisons"][0])
    assert "`log.xlsx#SHEET` chooses another" in " ".join(surgeline("compare", line).stdout.split())
    assert "Log" in surgeline("compare", line, "--set", "gauge.G.measured=log.xlsx#Lug", status=2).stderr


def test_gaps_and_bad_cells_are_left_out_and_counted(compare):
    cells = [f"{bar:.4f}" for bar in BAR]
    cells[80:84] = ["", "NaN", "-9999", "OVER"]
    rows = table(STAMPED, ISO, cells).splitlines(keepends=True)
    found = compare("".join(rows[:101] + ["Logger paused\n"] + rows[111:]))
    agrees(found)
    assert found["samples"] in (46, 47) and "2 rows are left out, for a missing reading" in found["notes"]
    for words in ("line 84 is left out, for a fault code", "line 85 is left out, for a reading", "line 102 is left"):
        assert words in found["warnings"]


def test_a_bad_first_reading_is_not_taken_for_a_heading(compare):
    found = compare(table(STAMPED, ISO, ["warming up", *BAR[1:]]))
    agrees(found)
    assert "line 2 is left out" in found["warnings"]


def test_a_first_second_with_few_rows_keeps_the_usual_spacing(compare):
    rows = FILES["whole seconds"].splitlines(keepends=True)
    agrees(compare("".join(rows[:1] + rows[8:])), SHIFT + 0.05 - 0.7)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("Time,Value\n", ISO, BAR), "gauge.G.measured_unit"),
        (table("Time,Pressure (bar x 100)\n", ISO, BAR), "gauge.G.measured_unit"),
        (table("Time,Min (bar),Max (bar)\n", ISO, BAR, BAR), '"Min (bar)" or "Max (bar)"'),
        (table(STAMPED, ISO[:90] + ISO[60:120], BAR), "log.csv:92:1: the time goes back"),
        (table(STAMPED, stamps("%H:%M"), BAR), "hours and minutes, or minutes and seconds"),
        (table(STAMPED, ISO, BAR + 0.001, decimal=","), "decimal marks"),
        (table("Time,Channel,Pressure (bar)\n", ISO, ["in", "out"] * 75, BAR), 'more than one "Channel"'),
        (table("Sample,Pressure (bar)\n", range(150), BAR), "no column holds the time"),
        (STAMPED, "no rows of a time and a reading"),
    ],
    ids=lambda value: value[:24].strip(),
)
def test_what_would_need_a_guess_is_refused(compare, text, words):
    assert words in compare(text, status=2)


def test_the_keys_say_what_the_file_does_not(compare):
    text = table("", TIMES, BAR * 0, HEADS + 101325 / 1000 / G - 2)
    keys = ["column=3", "unit=m", "as=absolute pressure", "offset=2 m", "shift=7.35 s"]
    found = compare(text, *(f"--set=gauge.G.measured_{key}" for key in keys))
    agrees(found)
    assert found["time_shift"] == 7.35


def test_an_absolute_pressure_that_does_not_say_so_is_pointed_out(compare):
    found = compare(table(STAMPED, ISO, BAR + 1.01325))
    assert found["mean_error"] == pytest.approx(-10.33, abs=0.2) and found["time_shift"] == pytest.approx(
        7.35, abs=0.06
    )
    assert 'measured_as = "absolute pressure"' in found["warnings"]


def test_a_head_is_above_datum_and_a_pressure_above_the_pipe(compare):
    lower = ("--set", "node.end.elevation=-40 m", "--set", "reservoir.top.elevation=-40 m")
    agrees(compare(table("Time (s),Head (m)\n", TIMES, HEADS), *lower))
    agrees(compare(table("Time (s),Pressure head (m)\n", TIMES, HEADS + 40), *lower))
    assert 'measured_as = "pressure"' in compare(table("Time (s),Head (m)\n", TIMES, HEADS + 40), *lower)["warnings"]


def test_the_event_is_found_among_others_in_two_hours(compare):
    times = np.arange(72000) / 10
    heads = 150 + np.random.default_rng(1).normal(0, 2, len(times))
    for start, size in ((900, 2), (2500, -1), (5123.45, 1), (6000, 0.4)):
        heads += size * (square_wave(times - start) - 150) * (times < start + 40)
    found = compare(table("Time (s),Head (m)\n", times, heads))
    assert found["time_shift"] == pytest.approx(5123.45, abs=0.06) and found["warnings"] == ""
    assert found["rms"] == pytest.approx(2, rel=0.25)


def test_two_like_events_are_pointed_out(compare):
    found = compare(table("Time (s),Head (m)\n", np.arange(450) / 10, np.concatenate([HEADS] * 3)))
    assert "fits about as well" in found["warnings"]


@pytest.mark.parametrize("period", [3.4, 4, 4.7])
@pytest.mark.parametrize("lead", [0, 9])
def test_a_periodic_record_is_met_at_its_first_front_whatever_its_period(compare, period, lead):
    times = np.arange(4000) / 50
    text = table("Time (s),Head (m)\n", times, square_wave(times - lead - 0.01, period))
    assert compare(text, "--set", "settings.duration=60")["time_shift"] == pytest.approx(lead, abs=0.03)


def test_a_record_that_is_unlike_the_run_says_so(compare):
    assert "no part of it is" in compare(table(STAMPED, ISO, BAR * 0 + 15))["warnings"]


def test_the_columns_of_one_file_go_to_the_gauges_that_they_name(surgeline, line, tmp_path):
    line.write_text(line.read_text() + GAUGE + '[gauge.inlet]\nnode = "top"\n')
    (tmp_path / "log.csv").write_text(table("Time (s),Inlet head (m),G head (m)\n", TIMES, [151] * 150, HEADS))
    end, inlet = surgeline.json("compare", line, "log.csv")["comparisons"]
    agrees(end)
    assert inlet["rms"] == pytest.approx(1) and inlet["time_shift"] == end["time_shift"]
    (tmp_path / "log.csv").write_text(FILES["ISO"])
    assert "choose G or inlet with --gauge" in surgeline("compare", line, "log.csv", status=2).stderr
    agrees(surgeline.json("compare", line, "log.csv", "--gauge", "G")["comparisons"][0])


def test_a_run_names_the_record_but_neither_reads_nor_replaces_it(surgeline, line, tmp_path):
    line.write_text(line.read_text() + GAUGE + 'measured = "log.html"\n')
    assert "log.html, is not there" in surgeline("run", line).stderr
    (tmp_path / "log.html").write_text("not a record")
    assert "its record stays in log.html" in surgeline("run", line).stdout
    surgeline("run", line, "--report", "log.html", status=2)
    assert (tmp_path / "log.html").read_text() == "not a record"
