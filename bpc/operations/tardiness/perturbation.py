"""Iterated local search: rebuild a part of the schedule, and descend around it."""

from collections.abc import Callable
from random import Random

import numpy as np

from bpc.operations.tardiness.draft import Draft
from bpc.operations.tardiness.moves import WORK_WEIGHT
from bpc.operations.tardiness.queues import ANYONE

_MOST_TAKEN = 5
_NEAR = 30  # orders that end at about the same time, among which those are drawn
_TEMPERATURE = 0.3  # the mean loss that is accepted, as a share of the tardiness per order
_WORK_TEMPERATURE = 0.02  # and of the work per order


def iterate(draft: Draft, seed: int, goes_on: Callable[[], bool], is_brief: bool = False) -> None:
    """`goes_on` is asked after each round. It also ends once nothing has helped for long."""
    draw, count = Random(seed), len(draft.due)
    current, score, least = draft.snapshot(), draft.score, draft.score
    fruitless, least_late = 0, draft.tardiness
    while fruitless < (5 * count if is_brief else 100 + 3 * count**3):
        _perturb(draft, draw)
        _settle(draft)
        if not goes_on():
            return
        fruitless = 0 if draft.beats(least) else fruitless + 1
        least, least_late = min(least, draft.score), min(least_late, draft.tardiness)
        heat = _TEMPERATURE * least_late + _WORK_TEMPERATURE * WORK_WEIGHT * draft.work
        if draft.score < score + draw.expovariate(1) * heat / count:
            current, score = draft.snapshot(), draft.score
        else:
            draft.restore(current)


def _perturb(draft: Draft, draw: Random) -> None:
    """Take out some orders. One goes to a random place nearby, the others to their best."""
    queues = draft.queues
    queues.touched[:] = 0
    ends, centre = queues.end[queues.plan.cart_of], draw.randrange(len(draft.due))
    distances = np.abs(ends - ends[centre])
    if queues.home[centre] != ANYONE:
        distances[queues.home != queues.home[centre]] = np.inf
    nearest = np.argsort(distances, kind="stable")[:_NEAR]
    near = nearest[np.isfinite(distances[nearest])].tolist()
    taken = draw.sample(near, draw.randint(1, min(len(near), _MOST_TAKEN)))
    for order in taken:
        draft.take_out(order)
    places = [draft.slot_of(order) for order in near if order not in taken]
    home = int(queues.home[centre])
    places.append(draw.randrange(draft.pickers) if home == ANYONE else home)
    draft.put_at(taken[0], draw.choice(places), joins=draw.random() < 0.8)
    for order in taken[1:]:
        draft.put_best(order)


def _settle(draft: Draft) -> None:
    """Try the orders whose batches have changed, and those batches, until none gains."""
    touched, least = draft.queues.touched, draft.score
    waiting = set(np.flatnonzero(touched).tolist())
    while waiting and not draft.oracle.deadline.expired:
        order = waiting.pop()
        touched[:] = 0
        draft.swap_order(order)
        draft.move_order(order)
        draft.exchange_batch(draft.slot_of(order))
        draft.move_batch(draft.slot_of(order))
        if draft.beats(least):
            least = draft.score
            waiting.update(np.flatnonzero(touched).tolist())
