"""`protect`, and `size` with several values."""

import tomllib

import pytest


def test_the_written_case_passes_and_needs_its_device(surgeline, root, tmp_path):
    case = [root / "cases/rising_main.toml", "--scenario", "unprotected", "--with", "vessel"]
    answer = surgeline.json("protect", *case, "-o", "safe.toml")
    best = answer["options"][0]
    assert answer["passed"] and best["passed"] and answer["files"] == ["safe.toml"]
    (device,) = best["devices"]
    written = tomllib.loads((tmp_path / "safe.toml").read_text())
    assert written["air_vessel"][device["id"]] == tomllib.loads(best["toml"])["air_vessel"][device["id"]]
    assert written["air_vessel"][device["id"]]["volume"] == f"{device['volume']:g} m3"
    surgeline("run", "safe.toml", "--strict")
    surgeline("run", "safe.toml", "--strict", "--set", f"{device['address']}.enabled=false", status=3)


def test_with_no_answer_it_writes_no_case_and_says_why(surgeline, root):
    case = [root / "cases/rising_main.toml", "--set", "pipe.main.rating=2 bar"]
    done = surgeline("protect", *case, "-o", "safe.toml", status=3)
    assert "the rating check fails already in the steady state" in done.stdout
    assert surgeline.files() == []
    assert [option["passed"] for option in surgeline.json("protect", *case, status=3)["options"]] == [False]


def test_bad_requests_are_refused(surgeline, root, line):
    case = root / "cases/rising_main.toml"
    assert 'did you mean "air_valves"' in surgeline("protect", case, "--with", "air_valve", status=2).stderr
    assert "vessel_per_m3" in surgeline("protect", case, "--set", "costs.vesel_per_m3=1", status=2).stderr
    assert (
        "no check can be made"
        in surgeline("protect", line, "--set", "limits.allow_column_separation=true", status=2).stderr
    )


def test_two_vessels_are_sized_for_their_least_sum(surgeline, root):
    case = [root / "cases/booster.toml", "--scenario", "with_switch", "--set", "settings.time_step=0.05"]
    addresses = ["air_vessel.at_works.volume", "air_vessel.at_booster.volume"]
    answer = surgeline.json("size", *case, *(f"--vary={address}=1:40" for address in addresses))
    assert list(answer["values"]) == sorted(addresses)
    assert sum(answer["values"].values()) == pytest.approx(answer["value"], rel=1e-3)
    sets = [f"--set={address}={value}" for address, value in answer["values"].items()]
    surgeline("run", *case, *sets, "--strict")
    for address, value in answer["values"].items():
        surgeline("run", *case, *sets, f"--set={address}={0.9 * value}", "--strict", status=3)


def test_a_case_that_needs_no_protection_is_told_that_its_peak_was_not_checked(surgeline, line):
    summary = surgeline("protect", line).stdout
    assert "The case meets the limits as it stands" in summary
    assert "the highest pressure was not checked" in summary
