from functools import partial

import bpc.running.run
from bpc.methods.exact import solve_exactly


def run(instance, settings, policy="optimal"):
    """A solve with settings that `bpc.solve` does not offer."""
    return bpc.running.run.run(instance, partial(solve_exactly, settings), policy)
