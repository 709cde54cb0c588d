"""Replays recorded pricing problems against pricers."""

from bpc.plugins import catalogue
from bpc.plugins.routing import AnyPolicy, policy_of
from bpc.plugins.testbench.recording import Recording, open_recording
from bpc.plugins.testbench.report import Best, PricerReport, measure
from bpc.running.warm_up import warm_up
from instances.arguments import usable_threads
from instances.errors import InputError
from instances.files import FilePath
from pricing.exercises import exercise_pricers, exercise_prizes
from pricing.kernels.arrays import INFINITE
from pricing.kernels.bitsets import unpack
from pricing.problem import PricingProblem
from pricing.searches import enumerate_batches


def replay(
    recording: FilePath,
    pricers: object = "search",
    *,
    threads: int = 1,
    policy: AnyPolicy | None = None,
) -> tuple[PricerReport, ...]:
    """Run each pricer on its own over the problems that `solve(record=...)` saved.

    `pricers` and `threads` are as for `solve`. Each starts with an empty cache of tour lengths.
    `policy` is needed if the solve had a routing of your own.
    """
    threads = usable_threads(threads)
    recorded, listed = _opened(recording, policy), catalogue.pricers(pricers)
    if not listed:
        raise InputError("no pricer is listed. Name at least one.")
    bests = [_best(problem) for problem in recorded.problems]
    return tuple(measure(pricer, recorded.afresh(threads), bests) for pricer in listed)


def read_recording(
    recording: FilePath, *, policy: AnyPolicy | None = None
) -> list[tuple[PricingProblem, tuple[int, ...]]]:
    """Each problem that `solve(record=...)` saved, with its batch of least reduced cost.

    That batch is empty if none improves. `policy` is as for `replay`.
    """
    return [(problem, _best(problem).batch) for problem in _opened(recording, policy).problems]


def _opened(path: FilePath, policy: AnyPolicy | None) -> Recording:
    recorded = open_recording(path, None if policy is None else policy_of(policy))
    if recorded.problems:
        warm_up(recorded.instance, recorded.policy, [exercise_pricers, exercise_prizes])
    return recorded


def _best(problem: PricingProblem) -> Best:
    harvest = enumerate_batches(problem, -problem.tolerance, 1, INFINITE, all_or_none=False)
    if not len(harvest.pool):
        return Best()
    return Best(unpack(harvest.pool.batches)[0], float(harvest.reduced[0]))
