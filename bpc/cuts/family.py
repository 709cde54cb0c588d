"""The protocol of a cut family."""

from collections.abc import Iterable
from typing import Protocol

from bpc.relaxation.solution import FractionalSolution
from pricing.cut import Cut


class CutFamily(Protocol):
    def separate(self, solution: FractionalSolution) -> Iterable[Cut]:
        """Cuts that every plan satisfies and that `solution` violates."""
        ...
