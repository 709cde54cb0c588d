from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import bpc
from bpc.bench.performance_profile import write_profile
from bpc.bench.runs import Run
from bpc.bench.versus import ratios_to_fastest
from bpc.cli import main
from tests.support.plans import small_instance

ODD = r"--pricing $\oops$<b>.py:A"
SETUPS = {"": {}, ODD: {}}
RUNS = [
    Run("a", "optimal", seconds=1),
    Run("a", "optimal", seconds=3, versus=ODD),
    Run("b", "optimal", seconds=8),
    Run("b", "optimal", seconds=4, versus=ODD),
    Run("c", "optimal", seconds=9),
    Run("c", "feasible", seconds=1, versus=ODD),
    Run("d", "failed"),
    Run("d", "feasible", seconds=1, versus=ODD),
    Run("unfinished", "optimal", seconds=1),
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bpc.write(small_instance(), "a.json")


def bench(*arguments):
    return CliRunner().invoke(main, ["bench", ".", "--route", *arguments])


def test_only_proofs_count_and_only_instances_that_all_settings_ran():
    assert ratios_to_fastest(RUNS, SETUPS) == (4, {"": [1, 1, 2], ODD: [1, 3]})


def test_the_users_text_stays_text():
    write_profile(Path("p.svg"), RUNS, SETUPS)
    assert f"{ODD} (2 proven)" in ElementTree.parse("p.svg").getroot().itertext()


@pytest.mark.parametrize("runs", [RUNS, []])
def test_the_suffix_chooses_the_format(runs):
    write_profile(Path("p.PDF"), runs, SETUPS)
    assert Path("p.PDF").read_bytes().startswith(b"%PDF")


def test_a_campaign_draws_its_profile_and_takes_no_picture_for_an_instance():
    Path("old.png").touch()
    assert bench("--versus", "--method search", "--profile", "new/p.png").exit_code == 0
    assert Path("new/p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["p.gif"], ".png, .svg or .pdf"),
        (["a.json/p.png"], "a file stands where"),
        (["p.png", "--out", "p.png"], "already uses this file"),
    ],
)
def test_a_bad_path_is_refused_before_any_run(arguments, message):
    result = bench("--versus", "--method search", "--profile", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
