"""The solver's front door: checks the arguments and wires the parts."""

from collections.abc import Callable
from functools import partial
from numbers import Integral, Real

from bpc.result import Progress, Result
from bpc.warm_up import warm_up
from instances.errors import InputError, shown
from instances.model import Instance
from pricing.routing.policies import policy_named


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int = 1,
    policy: str = "optimal",
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Batch the orders and route the batches, so that the total length is least.

    Stops with a proof, after `time_limit` seconds, or at Ctrl-C, and returns the best plan and
    bound in any case. A run that ends with a proof gives the same plan for the same `seed`.
    `threads` is an upper limit; the search uses one. `on_progress` is called on the caller's
    thread at each improvement, five times a second, and at the end.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"{shown(instance)} is not an instance. Load a file with bpc.read first.")
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
        raise InputError(f"the time limit is {shown(time_limit)}. Give seconds, zero or more.")
    for name, value, least in ("seed", seed, 0), ("threads", threads, 1):
        if not (isinstance(value, Integral) and value >= least):
            raise InputError(f"{name} is {shown(value)}. Give a whole number from {least} up.")
    policy = policy_named(policy).name

    warm_up()
    # Imported late, so that reading and checking plans does not wait for numba and SCIP.
    from bpc.exact import Settings, solve_exactly
    from bpc.run import run

    return run(
        instance, partial(solve_exactly, Settings(seed=int(seed))), policy, time_limit, on_progress
    )
