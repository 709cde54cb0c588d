"""Solve cases on the workers of a Dask scheduler.

Each thread of a Dask worker hands its runs to a process of its own. A solve that holds the GIL
would otherwise stop the worker's heartbeat, and could not be ended when its campaign is gone.
"""

import logging
import multiprocessing
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from bpc.bench.cases import Case
from bpc.bench.provenance import version
from bpc.bench.runs import Run
from bpc.bench.workers import Solver, Worker, WorkerDiedError, cause_of
from instances import InputError, Instance

_POLL_SECONDS = 0.5
# A batch system that ends a job may reach the solving process before its Dask worker.
_RETRIES = 2
_SAME_INSTALLATION = "Install the same jobprp for this command, the scheduler and all workers."

_thread = threading.local()


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A Dask client of the scheduler at `address`."""
    try:
        from distributed import Client
        from distributed.utils import silence_logging_cmgr
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with: python -m pip install distributed"
        ) from None
    if not address.strip():
        raise InputError("--scheduler is empty. Give an address such as tcp://node1:8786.")
    with silence_logging_cmgr(logging.CRITICAL):  # it logs tracebacks of what we put in words
        try:
            client = Client(address, set_as_default=False)
        except Exception as error:  # Dask has many kinds for a bad address
            raise InputError(
                f"cannot reach a Dask scheduler at {address!r} ({str(error).rstrip('.')}). "
                "Start one with `dask scheduler`, and give the address that it prints."
            ) from None
        try:
            yield client
        finally:
            client.close()


def run_on_cluster(
    cases: Sequence[Case], solver: Solver, client: Any, tell: Callable[[str], None]
) -> Generator[Run, None, None]:
    """Yield each run once, as it ends. Closing the generator ends the runs under way."""
    from distributed import wait

    campaign, waiting, told = uuid.uuid4().hex, deque(cases), False
    running: dict[Any, Case] = {}
    try:
        while waiting or running:
            threads = sum(client.nthreads().values())
            if not threads and not told:
                tell("The scheduler has no workers. Waiting for one to join.")
            told = not threads
            # No more than can run: Dask blames a worker's death on its queued tasks too.
            while waiting and len(running) < threads:
                case = waiting.popleft()
                try:
                    packed = replace(case, load=partial(_given, case.load()))
                except Exception as error:
                    yield Run.failed(case, cause_of(error))
                    continue
                task = partial(_run_on_worker, packed, solver, campaign)
                key = f"bpc-{campaign}-{len(waiting)}"
                running[client.submit(task, key=key, retries=_RETRIES)] = case
            if running:
                with suppress(TimeoutError), client.as_current():
                    wait(list(running), _POLL_SECONDS, return_when="FIRST_COMPLETED")
            elif waiting:
                time.sleep(_POLL_SECONDS)
            for future in [future for future in running if future.done()]:
                yield _collect(future, running.pop(future))
                future.release()
    except Exception as error:
        if client.status == "running" and not isinstance(error, OSError | CancelledError):
            raise
        raise InputError(
            "the connection to the Dask scheduler is lost. Start it again and repeat the "
            "command, which resumes from its --out."
        ) from None
    finally:
        for future in running:
            future.release()


def _collect(future: Any, case: Case) -> Run:
    from distributed import KilledWorker

    try:
        run: Run = future.result()
    except KilledWorker:
        return Run.failed(case, "one Dask worker after another died while running it")
    except WorkerDiedError as error:
        return Run.failed(case, str(error))
    except CancelledError:
        raise
    except Exception as error:  # the solver's own errors have become failed runs by now
        cause = " ".join(cause_of(error).split()).rstrip(".")
        raise InputError(
            f"the cluster cannot run a solve ({cause}). {_SAME_INSTALLATION}"
        ) from None
    if run.version != version():
        raise InputError(
            f"a worker runs version {run.version}, and this is {version()}. {_SAME_INSTALLATION}"
        )
    return run


def _given(instance: Instance) -> Instance:
    return instance


def _run_on_worker(case: Case, solver: Solver, campaign: str) -> Run:
    from distributed import get_worker

    host = get_worker()
    task = host.state.tasks[host.get_current_task()]
    if getattr(_thread, "campaign", None) != campaign:
        _stop_process()
        # Dask's nanny marks its worker as a daemon, which may have no children lest they be
        # orphaned. Ours end with their parent.
        multiprocessing.current_process().daemon = False
        _thread.process, _thread.campaign = Worker(solver), campaign
    process: Worker = _thread.process
    try:
        process.begin(case)
        while not process.pipe.poll(_POLL_SECONDS):
            if task.state == "cancelled":
                raise WorkerDiedError("the run was cancelled")
        run = process.collect()
    except BaseException:
        _stop_process()
        raise
    if run.status == "failed":
        _stop_process()
    return run


def _stop_process() -> None:
    if getattr(_thread, "campaign", None):
        _thread.campaign = None
        _thread.process.stop()
