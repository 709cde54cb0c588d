"""Knapsack tables, which bound what a node's candidates can still earn.

A table is a row with a cell for each spare capacity. Large capacities share cells: weights are
then rounded down, which keeps the bound valid.
"""

import numpy as np

from pricing.kernels.arrays import Floats
from pricing.kernels.compilation import inlined
from pricing.kernels.lanes import WIDTH, greater, greatest, lesser, load, padded, spread, store
from pricing.kernels.records import Record
from pricing.search.items import Items

_MOST_CELLS = 256
_MOST_ENTRIES = 1 << 24


class Knapsack(Record):
    tables: Floats  # [depth, k]: the most that the first k candidates earn within a capacity
    margin: int  # cells of minus infinity before each table, read when an item does not fit
    shift: int  # a weight shifted right by this counts cells
    # The most that the candidates measured so far earn, by the capacity that they leave.
    gross: Floats
    net: Floats  # less the detour that the dearest of them needs


def build_knapsack(items: Items, depths: int) -> Knapsack:
    orders = len(items.orders)
    most_cells = max(2, min(_MOST_CELLS, _MOST_ENTRIES // (depths * orders)))
    shift = (items.capacity // most_cells).bit_length()
    cells = padded((items.capacity >> shift) + 1)
    margin = padded(int(items.weight[items.names].max(initial=0)) >> shift)
    tables = np.empty((depths, orders + 1, margin + cells))
    tables[:, :, :margin] = -np.inf
    tables[:, 0, margin:] = _load_profits(items, cells, shift)
    return Knapsack(tables, margin, shift, np.empty(cells + margin), np.empty(cells + margin))


def _load_profits(items: Items, cells: int, shift: int) -> Floats:
    """By cell of spare capacity, the most that a finished batch earns for its load."""
    spare = np.arange(cells)[:, np.newaxis] << shift
    counted = spare <= items.full_within
    if shift:  # weights were rounded down, so the true spare capacity may be less, even none
        counted = (items.full_profit > 0) | (spare + (1 << shift) - 1 <= items.full_within)
    profits: Floats = (counted * items.full_profit).sum(axis=1)
    return profits


@inlined
def most_profit(sack: Knapsack, depth: int, candidates: int, spare: int) -> float:
    return float(sack.tables[depth, candidates, sack.margin + (spare >> sack.shift)])


@inlined
def extend(sack: Knapsack, depth: int, rank: int, spare: int, weight: int, profit: float) -> None:
    """Fill the table that includes the candidate `rank`, from the one before."""
    table, following = sack.tables[depth, rank], sack.tables[depth, rank + 1]
    taken, earned = weight >> sack.shift, spread(profit)
    for cell in range(sack.margin, sack.margin + (spare >> sack.shift) + 1, WIDTH):
        store(following, cell, greater(load(table, cell), load(table, cell - taken) + earned))


@inlined
def clear_measured(sack: Knapsack, spare: int) -> None:
    for cell in range(0, (spare >> sack.shift) + 1 + sack.margin, WIDTH):
        store(sack.gross, cell, spread(-np.inf))
        store(sack.net, cell, spread(-np.inf))
    sack.gross[spare >> sack.shift] = sack.net[spare >> sack.shift] = 0.0


@inlined
def add_measured(sack: Knapsack, spare: int, weight: int, profit: float, detour: float) -> None:
    taken, earned, paid = weight >> sack.shift, spread(profit), spread(detour)
    for cell in range(0, (spare >> sack.shift) + 1, WIDTH):
        gross = load(sack.gross, cell + taken)
        net = lesser(load(sack.net, cell + taken), gross - paid)
        store(sack.gross, cell, greater(load(sack.gross, cell), gross + earned))
        store(sack.net, cell, greater(load(sack.net, cell), net + earned))


@inlined
def most_beside(
    sack: Knapsack, depth: int, candidates: int, spare: int, weight: int
) -> tuple[float, float]:
    """What the measured and the first candidates earn beside that weight: gross and net."""
    table, taken = sack.tables[depth, candidates], weight >> sack.shift
    gross = net = spread(-np.inf)
    for cell in range(0, (spare >> sack.shift) + 1, WIDTH):
        others = load(table, sack.margin + cell)
        gross = greater(gross, load(sack.gross, cell + taken) + others)
        net = greater(net, load(sack.net, cell + taken) + others)
    return greatest(gross), greatest(net)
