"""Which policies and MIPs a layout allows."""

from instances.errors import InputError
from instances.floors.forms import Floor, features_of, is_plain, require_plain
from instances.floors.open_floor import OpenFloor
from instances.model import Layout
from pricing.routing.engine import TourEngine
from pricing.routing.grid import Grid
from pricing.routing.policies import (
    HMEA,
    OPTIMAL,
    POLICIES,
    SEQUENCE,
    OwnPolicy,
    Policy,
    is_one_plain_block,
)
from pricing.routing.space.layers import estimated_states, frontier_fits

_MOST_FLOW_STATES = 100_000  # over all subaisles; a MIP has about three variables for each


def has_state_space(layout: Floor, policy: Policy) -> bool:
    """Whether the policy's tours are the shortest paths of a state space. If not, a walker runs."""
    if not is_plain(layout):
        return False
    if policy is OPTIMAL:
        return frontier_fits(layout)
    return policy.moves is not None and is_one_plain_block(layout)


def has_flow_model(layout: Floor, policy: Policy) -> bool:
    """Whether that state space is small enough to be written as a MIP."""
    if not is_plain(layout):
        return False
    states = estimated_states(layout) * len(layout.aisles) * layout.blocks
    return has_state_space(layout, policy) and (layout.blocks == 1 or states <= _MOST_FLOW_STATES)


def grid_of(engine: TourEngine) -> Grid:
    assert isinstance(engine.sites, Grid)
    return engine.sites


def supports(layout: Floor, policy: Policy) -> bool:
    return not _obstacle(layout, policy)


def require_policy(layout: Floor, policy: Policy) -> None:
    if policy not in (OPTIMAL, SEQUENCE) and not isinstance(policy, OwnPolicy):
        require_plain(layout, f"the policy {policy.name}", "Use optimal or sequence.")
    if obstacle := _obstacle(layout, policy):
        able = [
            name
            for name, other in POLICIES.items()
            if other is not SEQUENCE and supports(layout, other)
        ]
        either = " or ".join(filter(None, (", ".join(able[:-1]), able[-1])))
        raise InputError(f"the policy {policy.name} does not support {obstacle}. Use {either}.")


def require_flow_model(floor: Floor, policy: Policy, what: str, remedy: str) -> None:
    layout = require_plain(floor, what, remedy)
    require_policy(layout, policy)
    if not has_flow_model(layout, policy):
        obstacle = (
            size_of(layout) if policy is OPTIMAL else f"the policy {policy.name} on this layout"
        )
        raise InputError(f"{what} does not support {obstacle}. {remedy}")


def _obstacle(layout: Floor, policy: Policy) -> str | None:
    if policy in (OPTIMAL, SEQUENCE):
        return None
    if isinstance(policy, OwnPolicy):  # among obstacles, rounding could undercut a shortest way
        return features_of(layout) if isinstance(layout, OpenFloor) else None
    if not is_plain(layout):
        return features_of(layout)
    if is_one_plain_block(layout):
        return None
    if layout.end_depots:
        return "end depots"
    if layout.depot_distances and policy.rule in (None, HMEA):
        return "a depot with its own way to each aisle"
    if policy.rule is None:
        return "several blocks"
    return size_of(layout) if policy.rule == HMEA and not frontier_fits(layout) else None


def size_of(layout: Layout) -> str:
    return f"{len(layout.aisles)} aisles with {len(layout.cross_aisles)} cross aisles"
