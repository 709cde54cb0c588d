"""Replays recorded pricing problems against pricers."""

from bpc.plugins import catalogue
from bpc.plugins.testbench.recording import read_recording
from bpc.plugins.testbench.report import Best, PricerReport, measure
from bpc.running.warm_up import warm_up
from instances.arguments import usable_threads
from instances.errors import InputError
from instances.files import FilePath
from pricing.exercises import exercise_pricers, exercise_prizes
from pricing.kernels.arrays import INFINITE
from pricing.kernels.bitsets import unpack
from pricing.problem import PricingProblem
from pricing.routing.policies import policy_named
from pricing.searches import enumerate_batches


def replay(
    recording: FilePath, pricers: object = "search", *, threads: int = 1
) -> tuple[PricerReport, ...]:
    """Run each pricer on its own over the problems that `solve(record=...)` saved.

    `pricers` and `threads` are as for `solve`. Each starts with an empty cache of tour lengths.
    """
    threads = usable_threads(threads)
    recorded, listed = read_recording(recording), catalogue.pricers(pricers)
    if not listed:
        raise InputError("no pricer is listed. Name at least one.")
    if recorded.problems:
        warm_up(
            recorded.instance, policy_named(recorded.policy), [exercise_pricers, exercise_prizes]
        )
    bests = [_best(problem) for problem in recorded.problems]
    return tuple(measure(pricer, recorded.afresh(threads), bests) for pricer in listed)


def _best(problem: PricingProblem) -> Best:
    harvest = enumerate_batches(problem, -problem.tolerance, 1, INFINITE, all_or_none=False)
    if not len(harvest.pool):
        return Best()
    return Best(unpack(harvest.pool.batches)[0], float(harvest.reduced[0]))
