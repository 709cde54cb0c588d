"""Which engine serves a layout and a policy."""

from instances.model import Instance, Layout
from pricing.routing.engine import Card, TourEngine
from pricing.routing.engines.state_space import StateSpaceEngine
from pricing.routing.engines.walking import InsertionEngine, RuleEngine
from pricing.routing.policies import Policy
from pricing.routing.support import require_policy

ENGINES: list[type[TourEngine]] = [StateSpaceEngine, InsertionEngine, RuleEngine]
"""The first that takes them is chosen."""


def engine_for(layout: Layout, policy: Policy) -> type[TourEngine]:
    require_policy(layout, policy)
    return next(engine for engine in ENGINES if engine.takes(layout, policy))


def card_of(instance: Instance, policy: Policy) -> Card:
    return engine_for(instance.layout, policy).card_for(instance, policy)
