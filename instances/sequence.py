"""Under the policy sequence, bins at one place are separate stops unless their numbers agree."""

import math
from copy import copy

from instances.errors import InputError
from instances.model import Instance, Location, Place
from instances.values import freeze


class _InSequence(Location):
    @property
    def place(self) -> Place:
        """Bins without a number come last."""
        return *super().place, math.inf if self.sequence is None else self.sequence


def has_sequence(instance: Instance) -> bool:
    return any(at.sequence is not None for at in instance.locations)


def in_sequence(instance: Instance) -> Instance:
    """The same, but each bin's place ends with its sequence number."""
    if isinstance(instance.locations[0], _InSequence):
        return instance
    locations, numbered = [object.__new__(_InSequence) for _ in instance.locations], copy(instance)
    for new, old in zip(locations, instance.locations, strict=True):
        vars(new).update(vars(old))  # all of it is valid already
    vars(numbered).pop("locations_of", None)
    freeze(numbered, locations=tuple(locations))
    return numbered


def require_sequence(instance: Instance) -> None:
    if not has_sequence(instance):
        raise InputError(
            "the policy sequence needs the bins' sequence numbers, and none has one. "
            "Add a column sequence to the locations, or use the policy optimal."
        )
