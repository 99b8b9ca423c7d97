"""Whatever goes wrong, the user's files stay as they were and no litter is left."""

import os
import pty
import resource
import signal

import pytest

TOWN = "[JUNCTIONS]\nJ 0 1\n[RESERVOIRS]\nR 50\n[PIPES]\nline R J 1000 300 120\n[OPTIONS]\nUNITS LPS\n[END]\n"
ENDLESS = ["--set", "settings.time_step=1e-5", "--set", "settings.duration=5000"]


def limit(which, amount):
    return lambda: resource.setrlimit(which, (amount, amount))


@pytest.fixture
def earlier(surgeline, line):
    """The results of an earlier run, which the test must leave as they were."""
    surgeline("run", line)
    results = line.with_suffix(".h5")
    before = results.read_bytes()
    yield results
    assert results.read_bytes() == before
    assert surgeline.files() == ["line.h5", "line.toml"]


@pytest.mark.parametrize(
    "words",
    [
        "run top.toml -o top.toml",
        "run top.toml -o ./town.inp",
        "run top.toml -o survey.csv",
        "run top.toml -o link.h5",
        "run top.toml --report survey.csv",
        "run top.toml -o same --report same",
        "convert top.toml -o top.toml",
        "sweep top.toml --vary pipe.line.length=1000 -o survey.csv",
        "closure top.toml --valve V -o top.toml",
    ],
)
def test_an_output_may_not_be_an_input(surgeline, tmp_path, words):
    (tmp_path / "survey.csv").write_text("0,0\n1000,0\n")
    (tmp_path / "town.inp").write_text(TOWN)
    (tmp_path / "top.toml").write_text('network = "town.inp"\npipe.line.profile = "survey.csv"\n')
    (tmp_path / "link.h5").symlink_to("top.toml")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert "another name" in surgeline(*words.split(), status=2).stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_report_may_not_replace_its_results(surgeline, earlier):
    assert "another name" in surgeline("report", earlier, "-o", earlier.name, status=2).stderr


def test_an_example_does_not_replace_a_different_file(surgeline, tmp_path):
    case, survey = (tmp_path / name for name in surgeline.json("example", "rising_main")["files"])
    surgeline("example", "rising_main")
    case.unlink()
    survey.write_text("my own survey")
    assert survey.name in surgeline("example", "rising_main", status=2).stderr
    assert survey.read_text() == "my own survey" and not case.exists()


@pytest.mark.parametrize("words", ["-o absent/a.h5", "-o .", "--report absent/a.html"])
def test_an_output_that_cannot_be_written_is_found_before_the_run(surgeline, line, words):
    assert "cannot write" in surgeline("run", line, *ENDLESS, *words.split(), status=1).stderr
    assert surgeline.files() == ["line.toml"]


def test_a_write_that_runs_out_of_room(surgeline, line, earlier):
    done = surgeline("run", line, status=1, preexec_fn=limit(resource.RLIMIT_FSIZE, earlier.stat().st_size // 2))
    assert "cannot write line.h5" in done.stderr


def test_a_summary_that_cannot_be_written(surgeline, line):
    with open("/dev/full", "w") as full:
        assert "standard output" in surgeline("steady", line, status=1, stdout=full).stderr


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="the address sanitizer cannot run under a cap on memory")
def test_out_of_memory(surgeline, line, earlier):
    large = ["--set", "settings.time_step=5e-8", "--set", "settings.duration=1"]
    done = surgeline("run", line, *large, status=1, preexec_fn=limit(resource.RLIMIT_AS, 300 << 20))
    assert "out of memory" in done.stderr


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_run_on_a_terminal_shows_progress_and_can_be_stopped(surgeline, line, earlier, how):
    screen, terminal = pty.openpty()
    process = surgeline.start("run", line, *ENDLESS, stderr=terminal)
    try:
        shown = b""
        while b"left" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(how)
        assert process.wait(timeout=30) == -how
    finally:
        process.kill()
        os.close(screen)
        os.close(terminal)
