"""The exact method: a rising bound, then branch, price and cut, in turns with local search."""

import math
from dataclasses import replace

from bpc.heuristics.construction import best_fit
from bpc.master.few_batches import settle_if_few
from bpc.methods.bounds.radial import raise_radial_bound
from bpc.methods.proof import Proof
from bpc.methods.settings import Settings
from bpc.methods.turns import Turns
from bpc.relaxation.batch_limits import batch_limits
from bpc.relaxation.dense.start import Start
from bpc.relaxation.node import Node
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.routing.policies import OwnPolicy

_SMALL_WAVE, _EASY_TOUR = 150, 30  # orders, and nodes of the search over positions
_FEW_ORDERS = 20  # with more, the early bounds of the ascent are worth more


def solve_exactly(settings: Settings, oracle: Oracle, standing: Standing) -> None:
    if (
        isinstance(oracle.policy, OwnPolicy)
        and oracle.is_slow
        and oracle.order_count <= _FEW_ORDERS
    ):
        # Each length is a search in Python, and pricing asks for far fewer than lists do.
        settings = replace(settings, shortcuts=False)
    turns = first_plan(oracle, standing, settings.seed if settings.heuristics else None)
    least = raise_radial_bound(oracle, standing)
    if turns:
        turns.before_the_proof()
    root, listed = Node(batch_limits(oracle)), None
    if settings.shortcuts and not standing.is_over:
        listed = _take_shortcuts(root, oracle, standing)
    if settings.heuristics and not (turns or standing.proven):
        (turns := Turns(oracle, standing, settings.seed)).before_the_proof()
    Proof(settings, oracle, standing, least, turns).run(root, listed)
    if turns:
        turns.finish()


def first_plan(oracle: Oracle, standing: Standing, seed: int | None) -> Turns | None:
    """By local search with that seed, unless listing may settle the wave before that is set up."""
    if seed is None or (oracle.order_count <= _SMALL_WAVE and oracle.card.is_exact):
        batches = best_fit(oracle)
        if seed is None or oracle.hardness(max(batches, key=len)) <= _EASY_TOUR:
            standing.offer(batches)
            return None
    return Turns(oracle, standing, seed)


def _take_shortcuts(root: Node, oracle: Oracle, standing: Standing) -> Start | None:
    listed = None
    if oracle.is_subadditive and len(standing.batching) == 1:
        # All orders fit one cart, and one tour is never longer than several.
        standing.offer(standing.batching)
        whole = standing.value_of(oracle.units([range(oracle.order_count)])[0], 1)
        if standing.value == whole and not oracle.deadline.expired:
            root.bound = math.inf
            standing.raise_bound(math.inf)
    else:
        listed = settle_if_few(root, oracle, standing)
    standing.root_bound = standing.bound
    return listed
