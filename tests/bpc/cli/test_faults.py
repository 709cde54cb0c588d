"""Whatever ends or hinders a command, no file is left half written, and the best plan is kept."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from bpc.cli.keeping import PlanKeeper
from bpc.report.folder import FILES
from tests.support.paths import FIXTURES
from tests.support.processes import COMMAND, linux_only, posix_only, run_limited

OUT = Path("out")
ENDLESS = ["solve", "wave.json", "--method", "exact", "--time-limit", "600", "--out", "out"]


@pytest.fixture(autouse=True)
def wave(tmp_path, monkeypatch):
    """Far too large to prove."""
    monkeypatch.chdir(tmp_path)
    bpc.write(wave := bpc.generate(orders=150, capacity=100), "wave.json")
    return wave


def run(*arguments):
    return CliRunner().invoke(main, list(arguments), catch_exceptions=False)


def contents():
    return {file.name: file.read_bytes() for file in OUT.iterdir()}


@contextmanager
def solving(*options, **keywords):
    with subprocess.Popen([*COMMAND, *ENDLESS, "--quiet", *options], **keywords) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, process):
    while not condition():
        assert process.poll() is None
        time.sleep(0.02)


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
def test_a_request_to_stop_ends_with_the_best_plan(wave, name):
    number = getattr(signal, name)
    with solving(
        "--json",
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        wait_until((OUT / "plan.json").exists, process)
        earlier = bpc.read_plan(OUT / "plan.json")
        for _ in range(1 if name == "SIGINT" else 2):  # as `timeout` does
            process.send_signal(number)
            time.sleep(0.05)
        printed = process.communicate()[0]
    assert process.returncode == 0
    assert sorted(contents()) == sorted(FILES)
    assert printed == contents()["plan.json"]
    bpc.check(wave, OUT / "plan.json")
    assert json.loads(printed)["cost"] <= earlier.cost


def test_a_killed_solve_leaves_its_best_plan_and_goes_on_from_there(wave):
    assert run("solve", "--example", "--out", "out").exit_code == 0
    first = bpc.solve(wave, method="exact", time_limit=0)
    with solving() as process:
        wait_until(lambda: not (OUT / FILES[-1]).exists(), process)
        wait_until(lambda: bpc.read_plan(OUT / "plan.json").cost < first.cost, process)
    assert [name for name in contents() if name[0] != "."] == ["plan.json"]  # no other plan's lists
    saved = bpc.read_plan(OUT / "plan.json")
    bpc.check(wave, saved)
    again = run(*ENDLESS, "--initial", "out/plan.json", "--time-limit", "0", "--json")
    assert json.loads(again.stdout)["cost"] <= saved.cost
    assert set(FILES) <= set(contents())


def test_a_new_start_keeps_the_earlier_plan_until_it_is_beaten():
    example = bpc.example()
    worst, earlier, best = (bpc.solve(example, method=m) for m in ("single-order", "fcfs", "exact"))
    bpc.write_report(example, earlier, OUT)
    before, keep = contents(), PlanKeeper(example, OUT)
    keep(worst)
    assert contents() == before
    keep(best)
    assert list(contents()) == ["plan.json"]
    assert bpc.read_plan(OUT / "plan.json").cost == best.cost


def test_a_plan_that_cannot_be_kept_is_warned_of_once(capsys):
    keep, plan = PlanKeeper(bpc.example(), Path("gone")), bpc.solve(bpc.example())
    keep(plan)
    keep(plan)
    assert capsys.readouterr().err.count("Warning: the best plan so far is not saved. gone") == 1


@posix_only
@pytest.mark.parametrize(
    "command", ["solve", "route", "schedule --pickers 2", "deliver --pickers 1 --vehicles 2"]
)
def test_a_request_to_stop_during_the_last_check_loses_no_plan(command, monkeypatch):
    checked = []

    def check(instance, result):
        if not checked and bool(result.shift) == ("pickers" in command):
            checked.append(result)
            signal.raise_signal(signal.SIGTERM)
        bpc.check(instance, result)

    monkeypatch.setattr("bpc.running.incumbent.check", check)
    file = str(FIXTURES / "instance-timed-format-1.json")
    assert run(*command.split(), file, "--time-limit", "1", "--out", "out").exit_code == 0
    assert bpc.read_plan(OUT / "plan.json").batches == checked[0].batches


def test_files_are_replaced_where_modes_cannot_be_set(monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EPERM, os.strerror(errno.EPERM))

    monkeypatch.setattr(Path, "chmod", refuse)
    bpc.write(bpc.example(), "wave.json")
    assert bpc.read("wave.json") == bpc.example()


@posix_only
def test_a_request_to_stop_before_there_is_a_plan(monkeypatch):
    monkeypatch.setattr(bpc, "read", lambda *_, **__: signal.raise_signal(signal.SIGTERM))
    result = run("solve", "wave.json")
    assert (result.exit_code, result.stderr) == (143, "Terminated.\n")
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


@posix_only
def test_a_request_to_stop_while_saving_waits_for_that(monkeypatch):
    solved = bpc.solve(bpc.example())
    monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(signal.SIGTERM))
    monkeypatch.setattr(bpc, "solve", lambda *_, **__: solved)
    assert run("solve", "--example", "--out", "out").exit_code == 0
    assert sorted(contents()) == sorted(FILES)


@linux_only
def test_a_kill_in_the_middle_of_writing_leaves_no_draft():
    OUT.mkdir()
    try:
        os.close(os.open(OUT, os.O_TMPFILE | os.O_WRONLY))
    except OSError:
        pytest.skip("this file system has no unnamed files")
    (OUT / "wave.json").write_text("old")
    script = "import os, bpc; os.fsync = lambda _: os.kill(os.getpid(), 9)"
    script += "; bpc.write(bpc.example(), 'out/wave.json')"
    assert subprocess.run([sys.executable, "-c", script]).returncode == -9
    assert contents() == {"wave.json": b"old"}


@linux_only
def test_a_full_disk_keeps_the_old_files_and_prints_the_plan():
    assert run("solve", "--example", "--out", "out").exit_code == 0
    before = contents()
    full = run_limited([*ENDLESS, "--time-limit", "1", "--json", "--quiet"], RLIMIT_FSIZE=4000)
    assert full.returncode == 2
    assert full.stderr.splitlines()[-1].startswith("Error: out/plan.json: cannot write the file")
    assert json.loads(full.stdout)["status"] == "feasible"
    assert contents() == before


@pytest.mark.parametrize("room", range(len(FILES)))
def test_a_disk_that_fills_up_leaves_the_files_of_one_plan(room, monkeypatch):
    assert run("solve", "--example", "--out", "out").exit_code == 0
    before, written = contents(), []

    def fsync(file):
        if len(written) == room:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        written.append(file)

    monkeypatch.setattr(os, "fsync", fsync)
    monkeypatch.setattr("bpc.running.checkpoints.FIRST_SECONDS", 600)
    result = run("solve", "--example", "--max-orders", "1", "--out", "out")
    assert result.exit_code == 2
    assert f"{FILES[room]}: cannot write the file (No space left on device)" in result.stderr
    if room:
        assert sorted(contents()) == sorted(FILES[:room])
        assert not contents().items() & before.items()
    else:
        assert contents() == before


@linux_only
def test_an_unwritable_folder_is_found_before_solving(monkeypatch):
    monkeypatch.delattr(bpc, "solve")
    result = run("solve", "wave.json", "--out", "/proc/self")  # closed even to root
    assert result.exit_code == 2
    assert "/proc/self: cannot write to this folder" in result.stderr


@linux_only
@pytest.mark.parametrize(
    ("redirection", "code"),
    [(">&{}", 141), ("2>&{}", 0), (">&{0} 2>&{0}", 141), (">/dev/full", 2), (">&- 2>&-", 0)],
)
def test_output_that_nobody_takes_costs_no_plan(redirection, code):
    reading, writing = os.pipe()
    os.close(reading)
    shell = ["bash", "-c", f'exec "$@" {redirection.format(writing)}', "-"]
    arguments = ["solve", "--example", "--method", "heuristic", "--out", "out"]
    ended = subprocess.run([*shell, *COMMAND, *arguments], capture_output=True, pass_fds=[writing])
    os.close(writing)
    assert ended.returncode == code
    assert b"Traceback" not in ended.stderr
    assert sorted(contents()) == sorted(FILES)
    bpc.check(bpc.example(), OUT / "plan.json")
