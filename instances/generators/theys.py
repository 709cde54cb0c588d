"""Pick lists in the classes of Theys et al. (2010), as Pansart et al. (2018) describe them."""

from itertools import product

from instances.arguments import as_seed
from instances.generators.arguments import check_size
from instances.generators.draws import Draws
from instances.generators.storage import split
from instances.model import Instance, Layout, Location, Order
from instances.values import as_count, check_choice

STORAGES = ("random", "volume")
DEPOTS = ("central", "corner")

_GAP = 5  # between aisles, and between the positions of an aisle
_POSITION_SHARES = (20, 80)  # per cent for the fast movers and for the rest
# These two give the sizes of the Steiner graphs in Table 2 of Pansart et al.
_PLACES = 4  # positions in a subaisle
_DEMAND_SHARES = (90, 10)


def theys(
    aisles: int,
    cross_aisles: int,
    picks: int,
    storage: str = "random",
    depot: str = "central",
    seed: int = 0,
) -> Instance:
    """One pick list of distinct SKUs, of which several may lie at one position.

    "volume" storage keeps the fast movers next to the front cross aisle. The depot is at the front
    of the middle aisle or of the first one, and does not change the picks.
    """
    aisles, picks = as_count(aisles, "aisles", 1), as_count(picks, "picks", 1)
    blocks, seed = as_count(cross_aisles, "cross_aisles", 2) - 1, as_seed(seed)
    check_choice("storage", storage, STORAGES)
    check_choice("depot", depot, DEPOTS)
    check_size("the number of positions", aisles * blocks * _PLACES)
    check_size("picks", picks)

    draws = Draws(seed)
    positions = draws.shuffled(product(range(aisles), range(blocks * _PLACES)))
    if storage == "volume":
        positions.sort(key=lambda position: position[1])  # the shuffle breaks the ties
        classes = split(len(positions), _POSITION_SHARES)
        ranks = [draws.choice(classes[draws.weighted(_DEMAND_SHARES)]) for _ in range(picks)]
    else:
        ranks = [draws.between(0, len(positions) - 1) for _ in range(picks)]
    locations = [_location(str(sku), *positions[rank]) for sku, rank in enumerate(ranks)]
    layout = Layout(
        [_GAP * aisle for aisle in range(aisles)],
        [_GAP * (_PLACES + 1) * block for block in range(blocks + 1)],
        (_GAP * ((aisles - 1) // 2) if depot == "central" else 0, 0),
    )
    name = f"theys_{storage}_{depot}_m{aisles}_h{blocks + 1}_p{picks}_seed{seed}"
    return Instance(layout, locations, [Order("0", [each.sku for each in locations])], name=name)


def _location(sku: str, aisle: int, place: int) -> Location:
    cross_aisles_before = place // _PLACES + 1
    return Location(sku, _GAP * aisle, _GAP * (place + cross_aisles_before), f"{aisle}-{place}")
