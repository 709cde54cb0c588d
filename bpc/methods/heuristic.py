"""The heuristic method: the best plan in the time given, with no attempt at a bound."""

from bpc.master.few_batches import settle_if_few
from bpc.methods.exact import first_plan
from bpc.methods.turns import Turns
from bpc.relaxation.batch_limits import batch_limits
from bpc.relaxation.node import Node
from bpc.running.standing import Standing
from pricing.oracle import Oracle

_MOST_LISTED = 300  # orders


def solve_heuristically(seed: int, oracle: Oracle, standing: Standing) -> None:
    if turns := first_plan(oracle, standing, seed):
        turns.first_run()
        turns.pause()
    if oracle.order_count <= _MOST_LISTED and oracle.card.is_exact and not oracle.is_slow:
        settle_if_few(Node(batch_limits(oracle)), oracle, standing)
    if not standing.proven:
        if turns is None:
            (turns := Turns(oracle, standing, seed)).first_run()
        turns.finish()
