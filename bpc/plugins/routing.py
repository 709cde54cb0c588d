"""Turns what the user gives as `policy`, a name or a routing of their own, into a policy."""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, Protocol

from bpc.plugins.blame import blaming
from bpc.plugins.loading import made
from instances.arguments import is_flag
from instances.errors import InputError, shown
from instances.floors.forms import Floor
from instances.values import as_text
from pricing.routing.policies import ALIASES, POLICIES, OwnPolicy, Policy, policy_named
from pricing.tally import name_of


class Routing(Protocol):
    @property
    def is_monotone(self) -> bool:
        """Whether a further stop never shortens a tour."""

    def tour(self, layout: Any, stops: list[Any], /) -> Iterable[Any]:
        """The path from the depot past all stops to the end: points, or the names of nodes."""


AnyPolicy = str | Routing | type[Routing] | Policy


def policy_of(given: object) -> Policy:
    if isinstance(given, Policy):
        return given
    if isinstance(given, str) and ":" not in given:
        return policy_named(given)
    plugin = made(given, "routing policy", "tour")
    name = as_text(name_of(plugin), "the name of the routing")
    if name in (*POLICIES, *ALIASES):
        raise InputError(
            f"the routing is called {shown(name)}, and its plans would pass for those of the "
            "built-in policy. Give it another name."
        )
    with blaming(name):
        is_monotone = getattr(plugin, "is_monotone", None)
    if not is_flag(is_monotone):
        raise InputError(
            f"the routing {name} does not say whether it is monotone. Set its is_monotone to True "
            "if a further stop never shortens its tour, or else to False."
        )

    def path(floor: Floor, stops: Sequence[object]) -> object:
        with blaming(name):
            found = plugin.tour(floor, stops)
            is_path = isinstance(found, Iterable) and not isinstance(found, str | Mapping | Set)
            return list(found) if is_path else found  # generators run, and may raise, only now

    return OwnPolicy(name, None, is_monotone=bool(is_monotone), path=path)
