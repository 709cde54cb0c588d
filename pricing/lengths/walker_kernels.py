"""What stands in for `cached_length` where a walker makes the tours."""

from pricing.kernels.arrays import Ints
from pricing.kernels.compilation import kernel
from pricing.lengths.oracle_kernels import ROUTE, CompiledOracle
from pricing.routing.walkers.bins import walk_for
from pricing.routing.walkers.walker import NO_RULE


@kernel
def walked_length(oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int, asked: int) -> int:
    # Insertion is too slow to try other positions for every batch that a search looks at.
    return walk_for(
        oracle.router, oracle.walker, batch, asked == ROUTE or oracle.walker.rule != NO_RULE
    )
