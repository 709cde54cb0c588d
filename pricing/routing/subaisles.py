"""Sites whose spots lie along stretches of walkway, as a state space needs them."""

from collections.abc import Sequence

import numpy as np

from instances.model import Point
from pricing.kernels.arrays import Ints
from pricing.kernels.bitsets import word_count
from pricing.routing.sites import Sites


class Subaisles(Sites):
    """A subaisle runs from one junction, its front, to the next.

    A spot's depth is its distance from there. Each subaisle owns `words` words of a bit set of
    spots, shallow spots first.
    """

    subaisles: int
    length: Ints
    """By subaisle."""

    def subaisle_of(self, spot: int) -> int:
        return spot // (64 * self.words)

    def _number_along(self, points: Sequence[Point], subaisles: Ints, depths: Ints) -> None:
        order = np.lexsort((depths, subaisles))
        subaisles = subaisles[order]
        ranks = np.arange(len(points)) - np.searchsorted(subaisles, subaisles)
        self.words = word_count(int(ranks.max(initial=0)) + 1)
        self.size = 64 * self.words * self.subaisles
        spots = 64 * self.words * subaisles + ranks
        self.point_of = dict(
            zip(spots.tolist(), (points[at] for at in order.tolist()), strict=True)
        )
        self.spot_at = {point: spot for spot, point in self.point_of.items()}
        self.depth = np.repeat(self.length, 64 * self.words)
        """By spot. It rises within each subaisle, through the unused numbers too."""
        self.depth[spots] = depths[order]
