"""Which engine serves a layout and a policy."""

from instances.counting import as_counted
from instances.demand import short_skus
from instances.model import Instance, has_stock_rules
from pricing.routing.engine import Card, TourEngine
from pricing.routing.engines.graph import GraphEngine
from pricing.routing.engines.narrow import NarrowEngine
from pricing.routing.engines.own import OwnEngine
from pricing.routing.engines.state_space import StateSpaceEngine
from pricing.routing.engines.walking import RuleEngine
from pricing.routing.policies import Policy
from pricing.routing.support import require_policy

ENGINES: list[type[TourEngine]] = [
    OwnEngine,
    StateSpaceEngine,
    NarrowEngine,
    GraphEngine,
    RuleEngine,
]
"""The first that takes them is chosen."""


def engine_for(instance: Instance, policy: Policy) -> type[TourEngine]:
    require_policy(instance.layout, policy)
    return next(engine for engine in ENGINES if engine.takes(instance, policy))


def card_of(instance: Instance, policy: Policy) -> Card:
    instance = (
        instance if not has_stock_rules(instance) or short_skus(instance) else as_counted(instance)
    )
    return engine_for(instance, policy).card_for(instance, policy)
