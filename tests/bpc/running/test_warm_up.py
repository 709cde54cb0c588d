import sys

from numba.core.dispatcher import Dispatcher

import bpc
from bpc.heuristics.baselines.catalogue import BASELINES
from bpc.operations.blocking.replay import warm_up_blocking
from bpc.operations.delivery.deliver import METHODS as DELIVERY_METHODS
from bpc.operations.delivery.methods import loaded_search
from bpc.operations.tardiness.schedule import warm_up_schedule
from bpc.running.warm_up import warm_up, warm_up_baseline, warm_up_layout
from pricing.routing.policies import POLICIES


def test_every_kernel_is_loaded_before_the_clock_starts():
    """Otherwise a solve would stall on compiling, beyond the reach of its time limit."""
    warm_up.__wrapped__()
    bpc.solve(bpc.generate(orders=25, capacity=20))
    for blocks, policy in (2, "combined"), (2, "aisle-by-aisle"), (2, "hmea"), (12, "optimal"):
        warm_up_layout(bpc.Layout([0], range(blocks + 1), (0, 0)), POLICIES[policy])
    for name in BASELINES:
        warm_up_baseline(name)
    warm_up_schedule()
    warm_up_blocking()
    for method in DELIVERY_METHODS:
        loaded_search(method)
    kernels = {
        value
        for name, module in list(sys.modules.items())
        if name.startswith(("bpc.", "pricing."))
        for value in vars(module).values()
        if isinstance(value, Dispatcher) and value.targetoptions.get("nogil")
    }
    assert len(kernels) > 5
    assert {kernel.__name__: len(kernel.signatures) for kernel in kernels} == {
        kernel.__name__: 1 for kernel in kernels
    }
