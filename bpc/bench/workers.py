"""Solve cases in worker processes, so that a crash costs one run and no more.

The standard library's pools do not fit: one dead worker breaks or hangs the whole pool, and
they cannot say which task it held.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from multiprocessing.connection import Connection, wait

from bpc.bench.cases import Case
from bpc.bench.provenance import environment, fingerprint
from bpc.bench.runs import Run
from bpc.plans.result import Result
from instances import InputError

Solver = Callable[..., Result]
"""Takes an instance and a case's settings."""


def run_cases(cases: Sequence[Case], solver: Solver, jobs: int) -> Generator[Run, None, None]:
    """Yield each run as it ends. `solver` is picklable. Closing the generator ends the workers."""
    waiting = deque(cases)
    workers: list[Worker] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < jobs:
                workers.append(Worker(solver))
                workers[-1].begin(waiting.popleft())
            ready = wait([worker.pipe for worker in workers])
            for worker in [worker for worker in workers if worker.pipe in ready]:
                try:
                    run = worker.collect()
                except WorkerDiedError as error:
                    run = replace(Run.failed(worker.case, str(error)), **environment())
                # A failure may have left SCIP or the kernels in any state, so start afresh.
                if waiting and run.status != "failed":
                    worker.begin(waiting.popleft())
                else:
                    worker.stop()
                    workers.remove(worker)
                yield run
    finally:
        for worker in workers:
            worker.stop()


class WorkerDiedError(Exception):
    pass


class Worker:
    """A process that solves one case after another."""

    def __init__(self, solver: Solver) -> None:
        # Spawned on every platform: forking a process that has loaded LLVM and BLAS is unsafe.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, solver), daemon=True)
        with _ignoring_ctrl_c():
            self._process.start()
        far_end.close()

    def begin(self, case: Case) -> None:
        self.case = case
        with suppress(ConnectionError):  # a dead worker shows in `collect`
            self.pipe.send(case)

    def collect(self) -> Run:
        try:
            run: Run = self.pipe.recv()
        except (EOFError, OSError):
            self._process.join()
            code = self._process.exitcode or 0
            how = f"signal {-code}" if code < 0 else f"exit code {code}"
            raise WorkerDiedError(f"the worker process died with {how}") from None
        return run

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """A child inherits this, so Ctrl-C cannot raise a traceback while it is importing."""
    if threading.current_thread() is not threading.main_thread():
        yield  # only the main thread may set handlers
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(pipe: Connection, solver: Solver) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows does not inherit it
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    sys.stdout = sys.stderr  # plug-ins may print
    with suppress(EOFError, ConnectionError):  # the campaign is gone
        while True:
            pipe.send(_run(pipe.recv(), solver))
            # Scanning all that numba has loaded would otherwise add to some run's time.
            gc.collect()
            gc.freeze()


def _exit_with_parent() -> None:
    """A killed campaign must not leave a solve running for hours."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(case: Case, solver: Solver) -> Run:
    origin = dict(environment())
    try:
        instance = case.load()
        origin["fingerprint"] = fingerprint(instance)
        run = Run.of(case, solver(instance, **case.settings))
    except Exception as error:
        run = Run.failed(case, cause_of(error))
    return replace(run, **origin)


def cause_of(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
