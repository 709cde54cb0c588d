"""Puts a batch together inside a kernel, as the bit set `trial`, and measures its tour."""

from bpc.heuristics.batching import END, Batching
from pricing.kernels.arrays import Ints
from pricing.kernels.bitsets import toggle, unite
from pricing.kernels.compilation import inlined, routine
from pricing.lengths.oracle_kernels import CompiledOracle, loaded_length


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
def add_cart(oracle: CompiledOracle, trial: Ints, plan: Batching, cart: int, but: int) -> int:
    """Returns how many orders it has added."""
    order, count = plan.first[cart], 0
    while order != END:
        if order != but:
            add_order(oracle, trial, order)
            count += 1
        order = plan.following[order]
    return count


@routine
def length_after(
    oracle: CompiledOracle,
    trial: Ints,
    plan: Batching,
    cart: int,
    leaving: int,
    joining: int,
    cutoff: int,
) -> int:
    """Either order may be END."""
    begin(oracle, trial)
    count = add_cart(oracle, trial, plan, cart, leaving)
    if joining != END:
        add_order(oracle, trial, joining)
    return loaded_length(oracle, trial, 0, cutoff) if count or joining != END else 0
