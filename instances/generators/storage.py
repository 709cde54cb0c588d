"""Class-based scattered storage, after Lüke, Heßler & Irnich (2024)."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise, product

from instances.errors import InputError
from instances.generators.draws import Draws
from instances.model import Layout, Location

CLASSES = "ABC"
CLASS_SHARES = (20, 30, 50)  # per cent of the articles
AISLE_GAP = 3  # in cell lengths
ARTICLES_PER_CELL = 20  # two racks of ten

Cell = tuple[int, int]  # the aisle, and the place in it counted from the front


@dataclass(frozen=True)
class Grid:
    """Evenly spaced aisles and cells, with the depot at the front of the first aisle."""

    aisles: int
    cells: int

    def layout(self) -> Layout:
        aisles = [AISLE_GAP * aisle for aisle in range(self.aisles)]
        return Layout(aisles, cross_aisles=(0, self.cells + 1), depot=(0, 0))

    def location(self, sku: str, cell: Cell) -> Location:
        aisle, place = cell
        return Location(sku, AISLE_GAP * aisle, place + 1, bin=f"{aisle}-{place}")


def _perimeter_layer(grid: Grid, aisle: int, place: int) -> int:
    """Layers alternate from the outside in: the ends of all aisles, then the outer two aisles."""
    from_end = min(place, grid.cells - 1 - place)
    from_side = min(aisle, grid.aisles - 1 - aisle)
    return min(2 * from_end, 2 * from_side + 1)


# A policy ranks the cells: zone A takes the lowest ranks and zone C the highest.
_RANKS: dict[str, Callable[[Grid, int, int], int]] = {
    "within-aisle": lambda grid, aisle, place: aisle * grid.cells + place,
    "across-aisle": lambda grid, aisle, place: place,
    "diagonal": lambda grid, aisle, place: AISLE_GAP * aisle + place,
    "perimeter": _perimeter_layer,
}
STORAGE_POLICIES: tuple[str, ...] = ("uniform", *_RANKS)


def split(total: int, shares: Sequence[int]) -> list[range]:
    """Cut `range(total)` in proportion to the shares, leaving no part empty."""
    cuts = [0]
    for index, share in enumerate(accumulate(shares), 1):
        nearest = (2 * total * share + sum(shares)) // (2 * sum(shares))
        cuts.append(min(max(nearest, cuts[-1] + 1), total - (len(shares) - index)))
    return [range(start, end) for start, end in pairwise(cuts)]


def article_classes(articles: int) -> list[list[str]]:
    """The SKUs of each class: A0, A1, ..., B0, ..."""
    return [
        [f"{name}{number}" for number in range(len(part))]
        for name, part in zip(CLASSES, split(articles, CLASS_SHARES), strict=True)
    ]


def zones(grid: Grid, policy: str, shares: Sequence[int], draws: Draws) -> list[list[Cell]]:
    """The cells open to each class. Chance decides between cells of equal rank."""
    cells = list(product(range(grid.aisles), range(grid.cells)))
    if policy == "uniform":
        return [cells for _ in CLASSES]
    if len(cells) < len(CLASSES):
        raise InputError(f"{policy} storage needs a cell for each of three zones. Add cells.")
    cells.sort(key=lambda cell: (_RANKS[policy](grid, *cell), draws.fraction()))
    return [cells[part.start : part.stop] for part in split(len(cells), shares)]


def store(
    classes: Sequence[Sequence[str]],
    pairs: Sequence[int],
    class_zones: Sequence[Sequence[Cell]],
    draws: Draws,
) -> dict[str, list[Cell]]:
    """The cells of each SKU, with so many (article, cell) pairs for each class."""
    cells_of: dict[str, list[Cell]] = {}
    load: Counter[Cell] = Counter()
    for name, skus, count, zone in zip(CLASSES, classes, pairs, class_zones, strict=True):
        if count > len(skus) * len(zone):
            raise InputError(
                f"class {name} is to have {count / len(skus):g} positions per article, but its "
                f"zone has only {len(zone)} cell(s). Lower scatter, or add aisles or cells."
            )
        with_room = [cell for cell in zone if load[cell] < ARTICLES_PER_CELL]
        for sku, copies in _copies(skus, count, len(zone), draws).items():
            held: set[Cell] = set()
            while len(held) < copies:
                # A zone that is too small for its articles is overfilled rather than refused.
                cell = draws.choice(zone if all(c in held for c in with_room) else with_room)
                if cell not in held:
                    held.add(cell)
                    load[cell] += 1
                    if load[cell] == ARTICLES_PER_CELL:
                        with_room.remove(cell)
            cells_of[sku] = sorted(held)
    return cells_of


def _copies(skus: Sequence[str], pairs: int, most: int, draws: Draws) -> dict[str, int]:
    """One position for each SKU, and the rest at random."""
    copies = dict.fromkeys(skus, 1)
    spare = pairs - len(skus)
    while spare:
        sku = draws.choice(skus)
        if copies[sku] < most:
            copies[sku] += 1
            spare -= 1
    return copies
