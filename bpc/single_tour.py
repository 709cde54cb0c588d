"""The methods of `bpc.route`, and when one hands over to the next."""

from bpc.standing import Standing
from bpc.stock import share_stock
from pricing.arrays import INFINITE
from pricing.oracle import Oracle
from pricing.routing.models.network_flow import NetworkFlowModel
from pricing.routing.policies import OPTIMAL
from pricing.routing.walk import Tour
from pricing.tally import Tally

_SEARCH_NODES = 100_000


def find_tour(method: str, oracle: Oracle, standing: Standing, tally: Tally) -> None:
    batch = tuple(range(oracle.order_count))

    def report(tour: Tour, bound: float) -> bool:
        plan = {batch: tour}
        # A rule's path must follow from the picks alone, which sharing the stock sees to.
        better = standing.offer_plan(
            plan if oracle.policy is OPTIMAL else share_stock(oracle, plan)
        )
        standing.raise_bound(bound, shares_stock=True)
        return better

    # Even the MIP gets one dive, so that there is a tour whenever it is stopped.
    nodes = {"auto": _SEARCH_NODES, "search": INFINITE, "network-flow": 0}[method]
    with tally.account("search") as account:
        tour, bound, standing.nodes = oracle.search(batch, nodes)
        account.found += report(tour, bound if nodes else 0)
    if method != "search" and not (nodes and standing.proven) and not oracle.deadline.expired:
        with tally.account("network-flow") as account:
            better, bound = NetworkFlowModel(oracle, batch).solve(tour)
            account.found += report(better or tour, bound)
