"""The wave's order lines, and the bins that can serve them."""

import math
from itertools import chain

import numpy as np

from instances.counting import origin_of, spare_units
from instances.demand import pick_list_of
from instances.model import Instance
from pricing.kernels.arrays import INFINITE, Indices, Ints, Shorts, flatten
from pricing.kernels.records import Record
from pricing.routing.sites import Sites

_MANY_BINS, _STRAY_BINS = 20, 0.05  # of a line; so few further ones are as good as none


class Lines(Record):
    """An article's bins at one point count as one. It is contested if one of them can run out."""

    usual_bins: int  # of a line
    first_line: Ints  # by order
    # By line.
    order: Indices
    article: Indices
    quantity: Ints
    first_pick: Indices  # a line that may be split owns several picks
    line_of: Indices  # by pick
    # By article.
    first_bin: Indices
    first_rival: Ints  # only contested articles have any
    rivals: Ints  # their lines
    # By bin.
    point: Indices
    stock: Ints  # and then what each pool may give
    pool: Ints  # its place there; empty if no bin is owed. The bins that are not share one.

    def nearest(self, away: Shorts) -> Shorts:
        """By line: the least of what is given by bin."""
        return np.asarray(np.minimum.reduceat(away, self.first_bin[:-1])[self.article])


def build_lines(instance: Instance, sites: Sites) -> Lines:
    number = {point: index for index, point in enumerate(sites.points)}
    demand = pick_list_of(instance)
    bins = [[(number[at], held) for at, held in stock.items()] for _, stock in demand.values()]
    index, spare = {sku: article for article, sku in enumerate(demand)}, spare_units(instance)
    pools = [[0] * len(some) for some in bins] if spare else []  # the first has no limit
    for pool, sku in enumerate(spare, start=1):
        stored = instance.locations_of[sku]
        bins[index[sku]] = [(number[at.place], at.stock or 0) for at in stored]
        pools[index[sku]] = [pool * (not origin_of(instance, at).is_owed) for at in stored]
    is_contested = [
        min(held for _, held in some) < wanted
        for some, (wanted, _) in zip(bins, demand.values(), strict=True)
    ]
    first_line, lines = flatten(
        [[(index[sku], quantity) for sku, quantity in order.lines] for order in instance.orders]
    )
    first_bin, held = flatten(bins)
    (article, quantity), (point, units) = lines.T.copy(), held.T.copy()
    contested = np.array(is_contested)[article]
    picks = np.where(contested, np.minimum(quantity, np.diff(first_bin)[article]), 1)
    rivals = np.flatnonzero(contested)[np.argsort(article[contested], kind="stable")]
    return Lines(
        math.ceil(np.diff(first_bin)[article].clip(max=_MANY_BINS).mean() - _STRAY_BINS),
        first_line,
        np.repeat(np.arange(len(instance.orders), dtype=np.int32), np.diff(first_line)),
        article.astype(np.int32),
        quantity,
        first_pick=np.append(0, picks.cumsum()).astype(np.int32),
        line_of=np.repeat(np.arange(len(picks), dtype=np.int32), picks),
        first_bin=first_bin.astype(np.int32),
        first_rival=np.searchsorted(article[rivals], np.arange(len(bins) + 1)),
        rivals=rivals,
        point=point.astype(np.int32),
        stock=np.append(units, [INFINITE, *spare.values()]),
        pool=len(units) + np.array([*chain.from_iterable(pools)], np.int64),
    )
