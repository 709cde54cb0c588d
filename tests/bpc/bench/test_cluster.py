"""Campaigns on a real Dask scheduler and real workers, all on the loopback interface."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import replace

import dask
import psutil
import pytest
from click.testing import CliRunner

import bpc
from bpc.bench.cases import Case
from bpc.bench.cluster import connect, run_on_cluster
from bpc.cli import main
from tests.support.paths import ROOT
from tests.support.plans import small_instance
from tests.support.solvers import obey_the_name

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs process groups")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def until(condition):
    deadline = time.monotonic() + 120  # only keeps a broken test from hanging
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


@contextmanager
def cluster(home, workers, *options):
    """Yields a client and the processes, the scheduler first. Their folder is `home`."""
    home.mkdir()
    environment = os.environ | {
        "PYTHONPATH": str(ROOT),
        "DASK_TEMPORARY_DIRECTORY": str(home),
        "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1",
    }
    processes = []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        command += ["--scheduler-file", "scheduler.json"]
        processes.append(
            subprocess.Popen(command, cwd=home, env=environment, start_new_session=True)
        )

    def address():
        with suppress(OSError, ValueError):
            return json.loads((home / "scheduler.json").read_text())["address"]

    try:
        start("scheduler", "--port", "0")
        for _ in range(workers):
            start("worker", "--nthreads", "1", *options)
        with connect(until(address)) as client:
            until(lambda: len(client.nthreads()) == workers)
            yield client, processes
    finally:
        for process in processes:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bpc.write(small_instance(), "a.json")


def campaign(client, *names):
    """The path is relative, so no worker could read it."""
    cases = [Case(name, lambda n=name: replace(bpc.read("a.json"), name=n)) for name in names]
    return run_on_cluster(cases, obey_the_name, client, print)


def bench(address, *arguments):
    return CliRunner().invoke(main, ["bench", "a.json", "--scheduler", address, *arguments])


def test_the_run_of_a_killed_worker_is_repeated_on_the_other(tmp_path):
    with cluster(tmp_path / "far", 2, "--no-nanny") as (client, processes):
        sockets = [own for each in processes for own in psutil.Process(each.pid).net_connections()]
        assert {own.laddr.ip for own in sockets if own.status == "LISTEN"} == {"127.0.0.1"}
        names = ["1", "2", "kill the worker once", "3", "4"]
        runs = list(campaign(client, *names))
        assert sorted((run.instance, run.cost) for run in runs) == [
            (n, 45.8) for n in sorted(names)
        ]
        assert {worker.poll() for worker in processes[1:]} == {None, -signal.SIGKILL}

        result = bench(client.scheduler.address, "--route", "--json", "--out", "r.csv")
        (run,) = json.loads(result.stdout)["runs"]
        assert (result.exit_code, run["status"], run["cost"]) == (0, "optimal", 36.8)
        assert (
            "Resuming: 1 of 1"
            in bench(client.scheduler.address, "--route", "--out", "r.csv").stderr
        )


def test_faults_on_a_cluster(tmp_path, monkeypatch):
    with cluster(tmp_path / "far", 2) as (client, processes):
        # Apart, since so few allowed failures could also be blamed on a neighbour.
        runs = [*campaign(client, "kill the worker"), *campaign(client, "crash", "raise", "good")]
        assert sorted((run.instance, run.note) for run in runs) == [
            ("crash", "the worker process died with exit code 7"),
            ("good", ""),
            ("kill the worker", "one Dask worker after another died while running it"),
            ("raise", "RuntimeError: two lines"),
        ]

        until(lambda: len(client.nthreads()) == 2)
        abandoned = campaign(client, "hang", "good")
        assert next(abandoned).instance == "good"
        mark = tmp_path / "far" / "hanging"
        solving = int(until(lambda: mark.exists() and mark.read_text()))
        abandoned.close()
        until(lambda: not psutil.pid_exists(solving))

        with monkeypatch.context() as patch:
            patch.setattr("bpc.bench.cluster.version", lambda: "9")
            with pytest.raises(bpc.InputError, match=r"a worker runs version .*this is 9"):
                list(campaign(client, "good"))

        cut_off = campaign(client, "hang", "good")
        next(cut_off)
        processes[0].kill()
        with pytest.raises(bpc.InputError, match="scheduler is lost"):
            next(cut_off)


def test_an_unreachable_scheduler_is_one_clear_error():
    with socket.socket() as unused, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        unused.bind(("127.0.0.1", 0))
        result = bench(f"tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "cannot reach a Dask scheduler" in result.stderr


def test_missing_dask_is_one_clear_error(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = bench("")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "pip install distributed" in result.stderr


def test_the_manual_s_recipes_bind_the_status_pages_as_these_tests_do():
    lines = (ROOT / "docs/campaigns.md").read_text("utf-8").splitlines()
    starts = [line for line in lines if line.startswith(("dask ", "srun dask "))]
    assert {" ".join(LOOPBACK[2:]) in line for line in starts} == {True}
