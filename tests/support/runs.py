from functools import partial

from bpc.methods.exact import solve_exactly
from bpc.running.run import Task
from bpc.running.run import run as run_task
from pricing.routing.policies import policy_named


def run_method(instance, method, policy="optimal", time_limit=None):
    return run_task(Task(instance, method), policy_named(policy), time_limit)


def run(instance, settings, policy="optimal"):
    """A solve with settings that `bpc.solve` does not offer."""
    return run_method(instance, partial(solve_exactly, settings), policy)
