"""The methods of `bpc.route`, and when one hands over to the next."""

from functools import partial

from bpc.running.run import Method, Task
from bpc.running.standing import Standing
from instances.counting import spare_units, with_owed_bins_kept
from instances.demand import pick_list_of
from instances.errors import InputError
from instances.floors.forms import is_plain, require_plain
from instances.model import Instance
from pricing.kernels.arrays import INFINITE
from pricing.oracle import Oracle
from pricing.routing.engines.walking import InsertionEngine
from pricing.routing.models.catalogue import MODELS, require_support, solve_tour_model
from pricing.routing.models.network_flow import NetworkFlowModel
from pricing.routing.policies import OPTIMAL, SEQUENCE, Policy
from pricing.routing.support import grid_of, has_flow_model, require_flow_model, require_policy
from pricing.routing.tour import Tour
from pricing.routing.tracing import traced

# Each search may take about as long as the next method needs for a case of this difficulty.
_PLAIN_NODES = 1_000
_PRICED_WORK = 2_000_000_000
_FEW_ARCS = 20_000  # a larger state space gets fewer nodes


def tour_task(method: str, instance: Instance, policy: Policy) -> Task:
    layout = instance.layout
    require_policy(layout, policy)
    if method in MODELS:
        if policy is not OPTIMAL:
            raise InputError(
                f"the method {method} does not support the policy {policy.name}. Use auto."
            )
        require_support(
            method,
            require_plain(layout, f"the method {method}", "Use auto."),
            pick_list_of(instance),
        )
    elif method == "network-flow":
        remedy = "Use auto or steiner." if policy is OPTIMAL and is_plain(layout) else "Use auto."
        require_flow_model(layout, policy, "the method network-flow", remedy)
    engine = InsertionEngine if method in MODELS else None  # they need no dynamic program
    return Task(
        with_owed_bins_kept(instance), partial(find_tour, method), engine=engine, whole=instance
    )


def unless_one_cart(method: Method) -> Method:
    """If the best plan is a single tour, look for just that."""

    def chosen(oracle: Oracle, standing: Standing) -> None:
        count = oracle.order_count
        is_one = count == 1 or (oracle.card.is_subadditive and oracle.fits(range(count)))
        is_one &= not spare_units(oracle.instance)  # which no search for one tour knows of
        (partial(find_tour, "auto") if is_one else method)(oracle, standing)

    return chosen


def find_tour(method: str, oracle: Oracle, standing: Standing) -> None:
    batch = tuple(range(oracle.order_count))

    def report(tour: Tour | None, bound: float = 0, nodes: int = 0) -> bool:
        better = tour is not None and standing.offer_plan({batch: tour})
        standing.raise_bound(bound + oracle.tour_cost, shares_stock=True)
        standing.nodes += nodes
        return better

    def budget(nodes: int) -> int:
        return 1 + nodes * _FEW_ARCS // max(_FEW_ARCS, oracle.engine.steps)

    layout, mip = oracle.instance.layout, method
    has_mips = is_plain(layout) and oracle.policy is not SEQUENCE
    if method not in ("auto", "search") or oracle.is_slow:
        # To have one whenever the rest is stopped.
        with standing.tally.account("first-tour") as account:
            account.found += report(oracle.quick.search(batch, 0)[0])
    if method in ("auto", "search"):
        with standing.tally.account("search") as account:
            account.found += report(*oracle.search(batch, budget(_PLAIN_NODES)))
        if not standing.is_over and oracle.card.is_exact:
            with standing.tally.account("priced-search") as account:
                work = _PRICED_WORK if method == "auto" and has_mips else INFINITE
                account.found += report(*oracle.engine.improve(batch, standing.plan[batch], work))
        has_flow = has_flow_model(layout, oracle.policy)
        mip = "network-flow" if has_flow else "steiner"

    if not standing.is_over and mip == "network-flow":
        with standing.tally.account(mip) as account:
            flow = NetworkFlowModel(oracle.engine, batch)
            account.found += report(*flow.solve(standing.plan[batch]))
    elif not standing.is_over and has_mips and oracle.card.is_free:
        with standing.tally.account(mip) as account:
            model = MODELS[mip](grid_of(oracle.engine), pick_list_of(oracle.instance, batch))
            account.found += report(model.first_tour(oracle.deadline))  # the LP may take long
            (start,) = traced(layout, [standing.plan[batch]])
            account.found += report(*solve_tour_model(model, oracle.deadline, start))
