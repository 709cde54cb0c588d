"""A node of the search: the items taken and left out, and the lines that the open ones claim."""

import numpy as np

from pricing.carts import has_room
from pricing.cut import completes
from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.bitsets import intersect, lowest_bit
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.exact.offers import (
    NO,
    OPEN,
    WANTED,
    YES,
    Offers,
    answer_for,
    list_offers,
    visit_needed_spots,
)
from pricing.search.items import Items, gain_of, shift_loads, worth

CHOICES, CANDIDATES, SPARE = range(3)  # entries of `Node.counts`
LINE, ARTICLE = range(2)  # columns of `Node.claims`; the article counts among the active ones


class Node(Record):
    counts: Ints
    answer: Ints  # by item
    choices: Ints  # the items decided on the way to this node
    profit: Floats  # by the number of choices made
    batch: Ints  # bit set
    room: Ints  # by further limit
    is_wanted: Ints  # by article
    rivals: Ints  # by step: open items that would complete it
    # By candidate, which is an open item.
    item: Ints
    hope: Floats  # at least what it can earn, in scaled units
    first_claim: Ints
    claims: Ints  # its lines that nothing supplies yet


def build_node(items: Items, offers: Offers) -> Node:
    orders, words = items.orders.shape
    return Node(
        counts=np.array([0, 0, items.capacity], np.int64),
        answer=ints(orders),
        choices=ints(orders),
        profit=np.full(orders + 1, items.batch_profit),
        batch=ints(words),
        room=items.room.copy(),
        is_wanted=ints(len(offers.quantity)),
        rivals=ints(len(items.step_profit)),
        item=ints(orders),
        hope=np.zeros(orders),
        first_claim=ints(orders + 1),
        claims=ints(len(offers.demand.lines), 2),
    )


@inlined
def fits(node: Node, items: Items, item: int) -> bool:
    is_light = items.weight[item] <= node.counts[SPARE] and has_room(node.room, items.load[item])
    return bool(is_light and not intersect(items.apart[item], node.batch))


@routine
def choose(node: Node, items: Items, item: int, answer: int) -> None:
    made = node.counts[CHOICES]
    node.choices[made], node.answer[item], node.counts[CHOICES] = item, answer, made + 1
    node.profit[made + 1] = node.profit[made]
    if answer == YES:
        node.profit[made + 1] += gain_of(items, item)
        _load(node, items, item, 1)


@routine
def take_back(node: Node, items: Items, made: int) -> None:
    while node.counts[CHOICES] > made:
        node.counts[CHOICES] -= 1
        item = node.choices[node.counts[CHOICES]]
        if node.answer[item] == YES:
            _load(node, items, item, -1)
        node.answer[item] = OPEN


@inlined
def _load(node: Node, items: Items, item: int, sign: int) -> None:
    shift_loads(items, item, sign)
    node.counts[SPARE] -= sign * items.weight[item]
    for limit in range(len(node.room)):
        node.room[limit] -= sign * items.load[item, limit]
    for word in range(len(node.batch)):
        node.batch[word] ^= items.orders[item, word]


@routine
def list_node(node: Node, items: Items, offers: Offers) -> int:
    """Fill in the offers, candidates and claims. Returns about their number, or -1 for no tour."""
    for index in range(offers.counts[WANTED]):
        node.is_wanted[offers.wanted[index]] = 0
    offers.counts[WANTED] = 0
    for line in range(_list_lines(node, offers, node.batch, 0)):
        article = _want(node, offers, node.claims[line, LINE])
        offers.quantity[article] += offers.demand.lines[node.claims[line, LINE], 1]
    if not visit_needed_spots(offers):
        return -1
    count = 0
    _count_rivals(node, items)
    for item in items.names:
        if node.answer[item] == OPEN:
            first, (_, most, charge) = node.first_claim[count], worth(items, item, node.rivals)
            end = _list_lines(node, offers, items.orders[item], first)
            if most > 0 and fits(node, items, item) and _can_supply(node, offers, first, end):
                for claim in range(first, end):
                    _want(node, offers, node.claims[claim, LINE])
                node.item[count], node.hope[count] = item, (most + charge) * offers.scale
                count += 1
                node.first_claim[count] = end
            else:
                choose(node, items, item, NO)
    node.counts[CANDIDATES] = count
    return list_offers(offers) + _keep_open_claims(node, offers) + count


@inlined
def _list_lines(node: Node, offers: Offers, orders: Ints, end: int) -> int:
    """As claims from `end` on. Returns the new end."""
    for word in range(len(orders)):
        bits = orders[word]
        while bits:
            order = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            for line in range(offers.demand.first_line[order], offers.demand.first_line[order + 1]):
                node.claims[end, LINE] = line
                end += 1
    return end


@inlined
def _want(node: Node, offers: Offers, line: int) -> int:
    article = offers.demand.lines[line, 0]
    if not node.is_wanted[article]:
        node.is_wanted[article], offers.quantity[article] = 1, 0
        offers.wanted[offers.counts[WANTED]] = article
        offers.counts[WANTED] += 1
    return int(article)


@inlined
def _count_rivals(node: Node, items: Items) -> None:
    steps = items.steps
    for step in range(len(node.rivals)):
        node.rivals[step] = 0
    for item in items.names:
        for share in range(steps.first[item], steps.first[item + 1] * (node.answer[item] == OPEN)):
            node.rivals[steps.shares[share, 0]] += completes(steps, share)


@inlined
def _can_supply(node: Node, offers: Offers, first: int, end: int) -> bool:
    demand = offers.demand
    for claim in range(first, end):
        article, short = demand.lines[node.claims[claim, LINE]]
        for source in range(demand.first_source[article], demand.first_source[article + 1]):
            short -= demand.sources[source, 1] * (
                answer_for(offers, demand.sources[source, 0]) != NO
            )
        if short > 0:
            return False
    return True


@inlined
def _keep_open_claims(node: Node, offers: Offers) -> int:
    """A line counts as supplied if the tour passes any of its article."""
    kept = first = 0
    for candidate in range(node.counts[CANDIDATES]):
        for claim in range(first, node.first_claim[candidate + 1]):
            line = node.claims[claim, LINE]
            article = offers.demand.lines[line, 0]
            node.claims[kept, LINE], node.claims[kept, ARTICLE] = line, offers.active_index[article]
            kept += (offers.active_index[article] >= 0) & (offers.quantity[article] == 0)
        first, node.first_claim[candidate + 1] = node.first_claim[candidate + 1], kept
    return kept
