"""The least work among the schedules that meet all deadlines, by the master.

Its LP gets rows for each deadline, which treat the pickers' time as one. Batchings that the
pickers still cannot share out are branched away. Only listed nodes know of all that, so the bound
ends at the horizon of the longest list.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from bpc.heuristics.integer_master import IntegerMaster
from bpc.master.beginning import with_single_orders
from bpc.master.listed_tree import ListedTree
from bpc.master.listing import Lister, Listing
from bpc.master.parts import Parts
from bpc.master.root_cuts import RootCuts
from bpc.master.strong_branching import Chooser
from bpc.methods.bounds.ascent import Ascent
from bpc.methods.bounds.known_batches import KnownBatches
from bpc.operations.tardiness.least_work import WorkStanding, in_turn
from bpc.operations.tardiness.timetable import Timetabler
from bpc.operations.tardiness.urgency import enumerate_by_urgency
from bpc.plugins import catalogue
from bpc.relaxation.batch_limits import batch_limits
from bpc.relaxation.dense.master import MOST_ORDERS
from bpc.relaxation.node import Node
from bpc.relaxation.solution import FractionalSolution
from bpc.running.standing import Standing
from pricing.cut import Cut
from pricing.decisions import Decisions
from pricing.kernels.arrays import Flags, Ints
from pricing.kernels.bitsets import unpack
from pricing.oracle import Oracle
from pricing.workloads import Workloads

_MOST_ROWS = 24
_FIRST_WORK, _GROWTH = 300, 4  # of `Tally.work` for each order, on one list; from list to list


def suits_master(oracle: Oracle) -> bool:
    return oracle.order_count <= MOST_ORDERS and oracle.is_monotone and not oracle.is_slow


def search_on_time(timetabler: Timetabler, seconds: float) -> None:
    """From the timetabler's schedule, which must be punctual."""
    standing = _Punctual(timetabler, seconds)
    standing.run(lambda oracle, _: _search(oracle, standing), math.inf)


class _Punctual(WorkStanding):
    """Only batchings that are on time count. Each batch sees the whole stock."""

    def __init__(self, timetabler: Timetabler, seconds: float) -> None:
        super().__init__(timetabler, seconds)
        self.workloads = _workloads(timetabler, self.setup)
        self.oracle.workloads = replace(self.workloads, slots=self.workloads.slots + np.inf)
        self.doubt = math.inf
        """The least cost of a batching that may have been on time, and was passed over."""
        plan = timetabler.incumbent.solution.plan
        self._keep_batching(plan)
        Standing.keep(self, self.value_of_plan(plan), plan)

    def offer(self, batches: Sequence[Collection[int]]) -> bool:
        oracle, listed = self.oracle, [tuple(sorted(batch)) for batch in batches]
        if self.value_of(oracle.units(listed).sum(), len(listed)) >= self.value:
            return False
        if (queues := self.turns_for(listed, oracle.costs(listed).tolist()).queues) is None:
            return False
        tours = oracle.tours(listed)
        self._keep_batching(tours)
        if is_better := Standing.keep(self, self.value_of_plan(tours), tours):
            self.timetabler.offer(in_turn(listed, queues), oracle)
        return is_better

    def raise_bound(self, bound: float, shares_stock: bool = False) -> None:
        super().raise_bound(min(bound, self.doubt))

    def can_be_on_time(self, batches: Ints) -> Flags:
        """Even as the first of a picker."""
        listed, timetabler = unpack(batches), self.timetabler
        minutes = np.array([*map(timetabler.minutes, listed, self.oracle.costs(listed).tolist())])
        return np.asarray(minutes <= [timetabler.deadlines[[*at]].min() + 1e-9 for at in listed])

    def ways_around(self, solution: FractionalSolution) -> list[Decisions] | None:
        """Children that hold every punctual plan but lack this late one.

        More orders only make a batch slower and more urgent. So one of the culprits must be broken
        up, or two must share a cart.
        """
        oracle, batches = self.oracle, solution.batches
        lengths = oracle.costs(batches)
        turns = self.turns_for(batches, lengths.tolist())
        if turns.queues is not None:
            return None
        if not turns.is_certain:
            self.doubt = min(self.doubt, lengths.sum() + oracle.tour_cost * len(batches))
        culprits, children, so_far = [batches[at] for at in turns.culprits], [], Decisions()
        for batch in (batch for batch in culprits if len(batch) > 1):
            broken = Cut(batch, (1,) * len(batch), (len(batch),), upper=0)
            children.append(so_far & Decisions(rows=(broken,)))
            so_far &= Decisions(together=tuple(pairwise(batch)))
        for one, other in combinations(culprits, 2):
            if oracle.fits(one + other):
                children.append(so_far & Decisions(together=((one[0], other[0]),)))
                so_far &= Decisions(apart=((one[0], other[0]),))
        return children


def _workloads(timetabler: Timetabler, setup: float) -> Workloads:
    shift, deadlines = timetabler.shift, timetabler.deadlines
    work, count = timetabler.incumbent.work, len(timetabler.incumbent.solution.plan)
    dates = np.unique(deadlines[shift.pickers * deadlines < work])
    if len(dates) > _MOST_ROWS:
        dates = dates[np.linspace(0, len(dates) - 1, _MOST_ROWS).round().astype(np.int64)]
    unit = max(work / count * shift.speed, timetabler.oracle.unit)
    spans = (dates + 1e-9) * shift.speed * (1 + 1e-9)
    # A picker ends about so many of today's tours by each deadline.
    tours = np.maximum(1, spans // unit)[:, np.newaxis] + np.arange(2)
    rows, tours = np.arange(len(dates)).repeat(2)[:_MOST_ROWS], tours.ravel()[:_MOST_ROWS]
    return Workloads(
        shift.pickers * np.concatenate([spans / unit, tours]),
        np.searchsorted(dates, deadlines).astype(np.int64),
        timetabler.items * float(shift.item_time * shift.speed),
        float(setup),
        unit,
        spans[rows] / (tours + 1),
        rows,
    )


def _search(oracle: Oracle, standing: _Punctual) -> None:
    # Deadlines may call for carts that are nearly empty.
    root = Node(replace(batch_limits(oracle), max_batches=oracle.order_count))
    ascent = Ascent(
        KnownBatches(oracle, standing, oracle.single_floors(), None), root.decisions, standing
    )
    if not (ascent.run(lambda: None) and ascent.duals) or standing.is_over:
        return
    root.duals, root.bound = ascent.duals, ascent.duals.value
    columns = with_single_orders([*standing.batching, *unpack(ascent.columns().batches)], oracle)
    cuts, rules = catalogue.cut_families(None), catalogue.branching_rules(None)
    dives = IntegerMaster(standing, False, at_once=True)
    parts = Parts((), cuts, rules, [dives], True, True, False, around=standing.ways_around)
    lister = Lister(oracle, standing, search=enumerate_by_urgency)
    with standing.tally.account("root cuts"):
        RootCuts(parts, lister, standing).run(root, root.duals, columns)
    root.history, work = [], float(_FIRST_WORK * oracle.order_count)
    oracle.workloads = standing.workloads  # lists follow the root's duals, which have no slots
    tree = None
    while not standing.is_over and (listing := lister.try_listing(root, cutting=False)):
        start = listing.start.only(standing.can_be_on_time)
        tree = ListedTree(oracle, standing, parts, Chooser(parts, standing))
        tree.add(root, Listing(start, listing.horizon))
        tree.search(listing.horizon)
        standing.raise_bound(min(listing.horizon, tree.bound))
        if listing.horizon == math.inf:
            return
        root.bound = min(listing.horizon, tree.bound)
        # The list may well hold a better plan beyond its horizon, which shortens the next one.
        tree = ListedTree(oracle, standing, parts, Chooser(parts, standing))
        tree.add(root, Listing(start, math.inf))
        tree.search(root.bound, standing.tally.work + work, is_eager=True)
        work *= _GROWTH
    if tree:  # no longer list is in reach
        tree.search(root.bound, is_eager=True)
