"""Mean tour lengths by routing and storage policy, in the design of Lüke et al. (2024)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from statistics import fmean

from instances import generate
from pricing.routing.policies import POLICIES

STORAGES = ("uniform", "within-aisle", "across-aisle", "perimeter", "diagonal")
ROUTINGS = ("optimal", "composite", "combined", "largest-gap", "midpoint", "return", "traversal")
# Seeds follow from the position in this list.
CLASSES = tuple(product(STORAGES, ((1, 1, 3), (2, 2, 2), (6, 1, 1)), (5, 15, 50)))


@dataclass(frozen=True)
class Cell:
    """One class of pick lists, with its mean tour length under each routing policy."""

    storage: str
    scatter: tuple[int, int, int]
    lines: int
    means: dict[str, float]


def measure_cells(lists: int, zone_sizes: str = "pairs", seed: int = 0) -> Iterator[Cell]:
    """Each of a class's pick lists has a warehouse of its own, and is routed exactly."""
    from bpc.running.warm_up import loading_kernels
    from pricing.oracle import Oracle

    for index, (storage, scatter, lines) in enumerate(CLASSES):
        instances = [
            generate(
                orders=1,
                capacity=None,
                order_size=lines,
                storage=storage,
                scatter=scatter,
                zone_sizes=zone_sizes,
                seed=(seed << 32) + number * len(CLASSES) + index,
            )
            for number in range(lists)
        ]
        with loading_kernels():
            means = {
                name: fmean(Oracle(one, policy=POLICIES[name]).cost([0]) for one in instances)
                for name in ROUTINGS
            }
        yield Cell(storage, scatter, lines, means)


def overall_means(cells: Sequence[Cell]) -> dict[str, dict[str, float]]:
    """By routing policy, then storage policy."""
    return {
        routing: {
            storage: fmean(cell.means[routing] for cell in cells if cell.storage == storage)
            for storage in STORAGES
        }
        for routing in ROUTINGS
    }
