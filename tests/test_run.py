"""When run.py installs. That the installation itself works is shown by .ci/run."""

import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.paths import ROOT


class Checkout:
    """A copy of run.py whose subprocesses are recorded instead of started."""

    def __init__(self, folder, monkeypatch):
        self.folder = folder
        self.failing = None
        shutil.copy(ROOT / "run.py", folder)
        (folder / "pyproject.toml").write_text("first")
        self.script = runpy.run_path(str(folder / "run.py"))["main"].__globals__
        self.script["hand_over"] = lambda command: 0
        monkeypatch.setattr(subprocess, "call", self._call)
        monkeypatch.chdir(folder)

    def _call(self, command, **_):
        if "--clear" in command:
            self.steps.append("venv")
            python = Path(self.script["PYTHON"])
            python.parent.mkdir(parents=True, exist_ok=True)
            python.touch()
        elif "install" in command:
            self.steps.append(command[-1])
        return int(self.failing in command)

    def run(self, *arguments):
        self.steps = []
        self.script["main"](list(arguments))
        return self.steps


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    return Checkout(tmp_path, monkeypatch)


def test_it_installs_only_what_is_missing(checkout, capsys):
    assert checkout.run("solve") == ["venv", "."]
    assert checkout.run("solve") == []
    assert checkout.run("test") == [".[dev]"]
    assert checkout.run("test") == checkout.run("solve") == []
    (checkout.folder / "pyproject.toml").write_text("second")
    assert checkout.run("solve") == ["."]
    assert capsys.readouterr().out == ""


def test_an_installation_that_broke_off_starts_afresh(checkout):
    checkout.run("solve")
    checkout.failing = "install"
    with pytest.raises(checkout.script["SetupError"], match="pip could not install"):
        checkout.run("test")
    checkout.failing = None
    assert checkout.run("solve") == ["venv", "."]


def test_a_python_without_venv_is_told_what_to_install(checkout):
    checkout.failing = "import venv, ensurepip"
    with pytest.raises(checkout.script["SetupError"], match=r"apt install python3\.\d+-venv"):
        checkout.run("solve")


def test_an_old_python_is_told_so(checkout, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 9, 2))
        with pytest.raises(checkout.script["SetupError"], match=r"3\.11 or newer.* is 3\.9"):
            checkout.run("solve")


def test_an_installer_s_output_shows_when_it_ends_but_not_after_ctrl_c(
    checkout, monkeypatch, capfd
):
    def call(command, stderr, **_):
        stderr.write(command[0])
        if command[0] == "Traceback":
            raise KeyboardInterrupt
        return 1

    monkeypatch.setattr(subprocess, "call", call)
    assert checkout.script["fails"](["No network"])
    with pytest.raises(KeyboardInterrupt):
        checkout.script["fails"](["Traceback"])
    assert capfd.readouterr().err == "No network"
