"""The heuristic method: the best plan in the time given, with no attempt at a bound."""

from bpc.heuristics.construction import best_fit
from bpc.master.few_batches import settle_if_few
from bpc.methods.exact import is_quick_to_list
from bpc.methods.single_tour import find_tour
from bpc.methods.turns import Turns
from bpc.relaxation.batch_limits import batch_limits
from bpc.relaxation.node import Node
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.tally import Tally

_MOST_LISTED = 300  # orders


def solve_heuristically(seed: int, oracle: Oracle, standing: Standing, tally: Tally) -> None:
    if route_one_cart(oracle, standing, tally):
        return
    turns = None
    if is_quick_to_list(oracle):
        standing.offer(best_fit(oracle))
    else:
        (turns := Turns(oracle, standing, tally, seed)).first_run()
        turns.pause()
    if oracle.order_count <= _MOST_LISTED and oracle.card.is_exact and not oracle.is_slow:
        settle_if_few(Node(batch_limits(oracle)), oracle, standing, tally)
    if not standing.proven:
        if turns is None:
            (turns := Turns(oracle, standing, tally, seed)).first_run()
        turns.finish()


def route_one_cart(oracle: Oracle, standing: Standing, tally: Tally) -> bool:
    """If the best plan is a single tour, look for that and say so."""
    count = oracle.order_count
    can_join = oracle.card.is_subadditive
    is_one = count == 1 or (can_join and oracle.fits(range(count)))
    if is_one:
        find_tour("auto", oracle, standing, tally)
    return is_one
