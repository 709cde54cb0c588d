from functools import partial

import bpc.run
from bpc.exact import solve_exactly


def run(instance, settings, policy="optimal"):
    """A solve with settings that `bpc.solve` does not offer."""
    return bpc.run.run(instance, partial(solve_exactly, settings), policy)
