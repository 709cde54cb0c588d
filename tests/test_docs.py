"""Every example in the manual runs, page by page in an empty folder, and every link works.

A block whose line above ends in a file's name is saved under that name.
"""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import pytest
from click.testing import CliRunner

import bpc
from bpc.bench.references import read_references
from bpc.cli import main
from instances.tables.layout_file import read_layout_file
from tests.support.hurried import hurried, words_of
from tests.support.paths import ROOT, SHARED
from tests.support.processes import posix_only

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:`([\w-]+\.\w+)`:?\n\n)?^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
# These install or test the project. .ci/run and .ci/install do the same.
SETUP = re.compile(r"python3 run\.py|pip install|JOBPRP_SOAK|\.ci/|source |jupyter ")
# Each script of benchmarks/ at its smallest.
SCRIPTS = {
    "work.py": "--match scattered-600/*_Q50_s5_n20_0",
    "blocking.py": "--classes 1 --waves 1",
    "delivery.py": "--seconds 0",
    "end_depots.py": "--per-class 1",
    "footwear.py": "DATA/footwear shoes --time-limit 4",
    "frontier.py": "--lists 1",
    "large_floor.py": "--side 41 --stops 40 --time-limit 0.2",
    "walkways.py": "--one-way DATA/bahceci/Pr_20_2_10_Store1_01.txt",
    "large_waves.py": "100",
    "memory.py": "--solves 10",
    "parking.py": "--per-class 2",
    "routing_models.py": "--time-limit 0.01",
    "rules.py": "--per-class 1",
    "sequential.py": "scattered --every 30 --time-limit 0.5",
    "steiner_gap.py": "--seeds 0 --timed 1 --time-limit 0.5",
    "tardiness.py": "--time-limit 0",
    "vangils.py": "DATA/vangils --match small/*_8_1*",
}
PRINTED = {
    "footwear.py": r"company +optimal +12 +42,094 ",
    "vangils.py": "1 of 1 on time",
    "walkways.py": "1 of 1 agree",
}
FEWER_CLASSES = {
    "work": {"MOST_GROWTH": 99, "MOST_GROWTH_OF_ONE": 99},  # speed is not for the tests to judge
    "delivery": {"VEHICLES": (10,)},
    "parking": {"AISLES": (5,)},
    "tardiness": {"PICKERS": (5,), "TIGHTNESS": (0.6,)},
}
# A cluster of this one machine, on a free port.
SHELL = """
set -e
bpc() {{ "{python}" -m tests.support.hurried "$@"; }}
dask() {{ "{python}" -m dask "$@" --dashboard-address 127.0.0.1:0; }}
srun() {{ "$@"; }}
hostname() {{ echo 127.0.0.1; }}
seq() {{ echo 0; }}
"""


def run_commands(text):
    """Returns whether the public benchmarks were missing for any."""
    lines = [line for line in text.splitlines() if not SETUP.match(line)]
    lines = [line for line in lines if not line.startswith("python benchmarks/")]  # see SCRIPTS
    if not all(line.startswith("bpc ") for line in lines):
        run_in_a_shell("\n".join(lines))
        return False
    runnable = [line for line in lines if SHARED.exists() or "DATA/" not in line]
    for line in runnable:
        arguments = [word.replace("DATA/", f"{SHARED}/") for word in words_of(line)[1:]]
        assert hurried(arguments) == 0, line
    return runnable != lines


def run_in_a_shell(script):
    with socket.create_server(("127.0.0.1", 0)) as free:
        script = script.replace("8786", str(free.getsockname()[1]))
    command = ["bash", "-c", SHELL.format(python=sys.executable) + script]
    variables = os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": os.getcwd()}
    with subprocess.Popen(command, env=variables, start_new_session=True) as shell:
        try:
            assert shell.wait(600) == 0, script
        finally:
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)


def read_as_file(kind, text):
    Path("example").write_text(text, "utf-8")
    if kind == "json":
        return (bpc.read_plan if '"batches"' in text else bpc.read)("example")
    if kind == "csv":
        return read_references(Path("example"), "optimal")
    return {"toml": read_layout_file}[kind]("example")


@posix_only
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    names, lacks_data = {"__name__": "example"}, False
    for file, kind, text in BLOCK.findall(page.read_text("utf-8")):
        if file:
            Path(file).write_text(text, "utf-8")
        if kind == "python":
            exec(compile(text, page.name, "exec"), names)
        elif kind == "sh":
            lacks_data |= run_commands(text)
        elif kind and not file:  # a block of no kind shows output
            assert read_as_file(kind, text)
    sys.modules.pop("greedy", None)
    if lacks_data:
        pytest.skip("all ran but the examples on public benchmarks, which are not in the project")


@pytest.mark.parametrize("script", sorted((ROOT / "benchmarks").glob("*.py")), ids=lambda s: s.name)
def test_the_scripts_behind_the_figures_run(script, monkeypatch, tmp_path):
    if "DATA/" in SCRIPTS[script.name] and not SHARED.exists():
        pytest.skip("the public benchmarks are not in the project")
    if script.name == "memory.py" and sys.platform != "linux":
        pytest.skip("it reads Linux's own account of the memory")
    module = import_module(f"benchmarks.{script.stem}")
    for name, values in FEWER_CLASSES.get(script.stem, {}).items():
        monkeypatch.setattr(module, name, values)
    monkeypatch.chdir(tmp_path)
    words = [word.replace("DATA/", f"{SHARED}/") for word in SCRIPTS[script.name].split()]
    ended = CliRunner().invoke(module.main, words, catch_exceptions=False)
    assert ended.exit_code == 0, ended.stderr
    assert re.search(PRINTED.get(script.name, r"\d"), ended.stdout)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {"", *(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings)}


@pytest.mark.parametrize("page", [*PAGES, *ROOT.glob("notebooks/*.ipynb")], ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        assert not anchor or anchor in anchors_of(file), f"{target}#{anchor}"


def test_the_manual_names_every_public_name_command_and_option():
    manual = "\n".join(page.read_text("utf-8") for page in PAGES)
    options = {
        (option.secondary_opts or option.opts)[0]
        for command in main.commands.values()
        for option in command.params
        if option.opts[0].startswith("--")
    }
    names = [*bpc.__all__, *options, *(f"bpc {name}" for name in main.commands)]
    assert [name for name in names if not re.search(rf"`{name}\b", manual)] == []
