"""Waves as warehouses have them: every article scattered, small orders, and a cart of totes.

Each of the five families leaves the published suites in one direction.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from itertools import accumulate

from instances.arguments import as_seed
from instances.errors import InputError
from instances.generators.arguments import check_size, check_wave_size
from instances.generators.draws import Draws
from instances.generators.storage import AISLE_GAP
from instances.model import Instance, Layout, Location, Order
from instances.values import as_count, as_weight

_CELLS, _AISLES, _ARTICLES = 40, 20, 2000
_STOCK_AISLES, _STOCK_ARTICLES = 10, 300
_POPULARITY = -0.8  # the power of an article's rank
_SMALL_ORDERS = (50, 25, 12, 7, 4, 2)  # per cent with one line, with two, ...
_MEDIUM_ORDERS = (0, 0, 1, 1, 1, 1, 1)
_PAIRS, _FULLEST_BIN = 0.15, 3  # with stock: the share of lines that ask for two units


def scatter_wave(*, orders: int = 48, bins: int = 3, seed: int = 0) -> Instance:
    """Orders of three to seven lines, six on a cart, and so many `bins` for every article."""
    return _Wave(f"scatter_k{bins}", orders, seed, sizes=_MEDIUM_ORDERS).with_bins(bins, 6)


def totes_wave(
    *, orders: int = 100, max_orders: int = 20, bins: int = 3, seed: int = 0
) -> Instance:
    return _Wave(f"totes_c{max_orders}_k{bins}", orders, seed).with_bins(bins, max_orders)


def blocks_wave(*, orders: int = 40, blocks: int = 4, bins: int = 3, seed: int = 0) -> Instance:
    return _Wave(f"blocks_b{blocks}_k{bins}", orders, seed, blocks=blocks).with_bins(bins, 8)


def large_wave(*, orders: int = 1000, bins: int = 3, seed: int = 0) -> Instance:
    return _Wave(f"large_k{bins}", orders, seed).with_bins(bins, 8)


def stock_wave(*, orders: int = 48, supply: float = 1, seed: int = 0) -> Instance:
    """An article gets two or more small bins, until they hold `supply` times its demand."""
    if (supply := as_weight(supply, "supply")) < 1:
        raise InputError(f"supply is {supply}, too little for the orders. Give 1 or more.")
    wave = _Wave(f"stock_x{supply:g}", orders, seed, _STOCK_AISLES, _STOCK_ARTICLES, pairs=_PAIRS)
    check_size("supply times the units ordered", supply * wave.demand.total())

    def stocks(wanted: int) -> list[int | None]:
        held: list[int | None] = []
        lacking = supply * wanted
        while lacking > 0 or len(held) < 2:
            held.append(units := wave.draws.between(1, _FULLEST_BIN))
            lacking -= units
        return held

    return wave.stored(stocks, 6)


class _Wave:
    def __init__(
        self,
        family: str,
        orders: int,
        seed: int,
        aisles: int = _AISLES,
        articles: int = _ARTICLES,
        blocks: int = 1,
        sizes: tuple[int, ...] = _SMALL_ORDERS,
        pairs: float = 0,
    ) -> None:
        check_wave_size(as_count(orders, "orders", 1), len(sizes))
        if as_count(blocks, "blocks", 1) > _CELLS:
            raise InputError(f"an aisle has {_CELLS} cells. Give at most {_CELLS} blocks.")
        self._name, self._aisles, self._blocks = f"{family}_n{orders}_seed{seed}", aisles, blocks
        self.draws = draws = Draws(as_seed(seed))
        # Whole numbers, since the last digit of a power may differ between platforms.
        odds = list(accumulate(round(1e6 * rank**_POPULARITY) for rank in range(1, articles + 1)))
        self.orders, self.demand = [], Counter[str]()
        for number in range(orders):
            lines, size = dict[str, int](), 1 + draws.weighted(sizes)
            while len(lines) < size:
                sku = f"S{bisect_right(odds, draws.between(0, odds[-1] - 1))}"
                lines[sku] = 1 + (draws.fraction() < pairs)
            self.orders.append(Order(f"O{number}", lines))
            self.demand.update(lines)

    def with_bins(self, bins: int, max_orders: int) -> Instance:
        check_size("bins times articles", as_count(bins, "bins", 1) * len(self.demand))
        return self.stored(lambda wanted: [None] * bins, max_orders)

    def stored(self, stocks: Callable[[int], list[int | None]], max_orders: int) -> Instance:
        """`stocks` gives an article's bins for its demand. Each lies at a random place."""
        blocks, locations = self._blocks, []
        for sku, wanted in self.demand.items():
            for stock in stocks(wanted):
                aisle, cell = (self.draws.between(0, end - 1) for end in (self._aisles, _CELLS))
                y = 1 + cell + cell * blocks // _CELLS
                locations.append(Location(sku, AISLE_GAP * aisle, y, stock=stock))
        cross_aisles = [block - (-block * _CELLS // blocks) for block in range(blocks + 1)]
        layout = Layout(range(0, AISLE_GAP * self._aisles, AISLE_GAP), cross_aisles, (0, 0))
        return Instance(layout, locations, self.orders, name=self._name, max_orders=max_orders)
