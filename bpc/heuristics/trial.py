"""Puts a batch together inside a kernel and measures its tour.

`trial` is a bit set of orders. A list of orders is its first one, and `following` links the rest.
"""

from pricing.kernels.arrays import Ints
from pricing.kernels.bitsets import toggle, unite
from pricing.kernels.compilation import inlined, routine
from pricing.lengths.oracle_kernels import CompiledOracle, loaded_length

END = -1  # of a list of orders


@inlined
def begin(oracle: CompiledOracle, trial: Ints) -> None:
    for word in range(len(oracle.query.spots)):
        oracle.query.spots[word] = 0
    for word in range(len(trial)):
        trial[word] = 0


@routine
def add_order(oracle: CompiledOracle, trial: Ints, order: int) -> None:
    toggle(trial, order)
    unite(oracle.query.spots, oracle.query.fixed[order], oracle.query.spots)


@routine
def add_list(oracle: CompiledOracle, trial: Ints, following: Ints, order: int, but: int) -> None:
    while order != END:
        if order != but:
            add_order(oracle, trial, order)
        order = following[order]


@routine
def measure(oracle: CompiledOracle, trial: Ints, cutoff: int) -> int:
    """A result of `cutoff` or more is only a lower bound."""
    return loaded_length(oracle, trial, 0, cutoff)
