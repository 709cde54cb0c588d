"""Plug-ins from the user's own files, as the command line meets them."""

import json
import re
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from tests.support.paths import ROOT

IDLE = "class Idle:\n    def price(self, problem):\n        return []\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])


def command(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_the_manual_s_heuristic_is_short_imports_only_bpc_and_works():
    page = (ROOT / "docs" / "extending.md").read_text("utf-8")
    source = re.search(r"`greedy.py`:\n\n```python\n(.*?)```", page, re.DOTALL)[1]
    assert len(source.splitlines()) < 40
    assert re.findall(r"^\s*(?:import|from) .*", source, re.MULTILINE) == ["import bpc"]
    Path("greedy.py").write_text(source)
    for line in re.search(r"```sh\n(.*?)```", page, re.DOTALL)[1].splitlines():
        assert command(line.removeprefix("bpc ")).exit_code == 0
    plan = json.loads(command("solve --example --json --pricing greedy:Greedy").stdout)
    assert (plan["status"], plan["cost"]) == ("optimal", bpc.solve(bpc.example()).cost)
    found = {part["name"]: part["found"] for part in plan["statistics"]["components"]}
    assert found["pricer Greedy"] > 0
    assert bpc.check_pricer("greedy:Greedy").hit_rate > 0.5


@pytest.mark.parametrize(
    ("file", "reference"),
    [
        ("mine.py", "mine"),
        ("pricing.py", "pricing"),
        ("lab/a.py", "lab/a.py"),
        ("lab/a.py", "lab.a"),
    ],
)
def test_references(file, reference):
    Path(file).parent.mkdir(exist_ok=True)
    Path(file).write_text(IDLE)
    run = command(f"solve --example --statistics --pricing {reference}:Idle,search")
    assert (run.exit_code, "pricer Idle" in run.stdout) == (0, True)


def test_a_package_s_module_may_import_relatively():
    Path("my_lab").mkdir()
    Path("my_lab/__init__.py").write_text("")
    Path("my_lab/base.py").write_text(IDLE)
    Path("my_lab/top.py").write_text("from .base import Idle")
    assert command("solve --example --pricing my_lab.top:Idle").exit_code == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--pricing serch", "Did you mean 'search'?"),
        ("--pricing absent:Idle", "no module 'absent'"),
        ("--pricing absent.py:Idle", "absent.py: there is no such file"),
        ("--pricing mine:Idel", "Did you mean 'Idle'?"),
        ("--pricing :Idle", "no module ''"),
        ("--cuts mine:Idle", "Give it a method `separate`"),
        ("--method compact --pricing mip", "Use the method exact"),
    ],
)
def test_a_wrong_reference_gets_one_message(options, message):
    Path("mine.py").write_text(IDLE)
    run = command(f"solve --example {options}")
    assert (run.exit_code, run.stderr.count("\n")) == (2, 1)
    assert message in run.stderr


@pytest.mark.parametrize(
    ("source", "last_words"),
    [
        (IDLE.replace("return []", "return 1 / 0"), "ZeroDivisionError"),
        (IDLE.replace("return []", "open('absent')"), "FileNotFoundError"),
        (IDLE.replace("return []", "raise SystemExit(0)"), "SystemExit"),
        (IDLE.replace("return []", "return problem.reduced_cost([99])"), "order indices"),
        ("\n\nimport absent_module", "ModuleNotFoundError"),
        ("\n\ndef (", "SyntaxError"),
    ],
)
def test_the_command_shows_the_plug_in_s_own_traceback(source, last_words):
    Path("mine.py").write_text(source)
    run = command("solve --example --quiet --pricing mine:Idle")
    assert run.exit_code == 2
    assert 'mine.py", line 3' in run.stderr
    assert last_words in run.stderr
    assert "supervisor" not in run.stderr


def test_a_plug_in_s_prints_stay_out_of_the_json():
    Path("mine.py").write_text(IDLE.replace("return []", "print('hello'); return []"))
    for line in "solve --example --record r.jsonl", "replay r.jsonl":
        run = command(f"{line} --json --pricing mine:Idle")
        assert json.loads(run.stdout)["format"] == 1
        assert "hello" in run.stderr
