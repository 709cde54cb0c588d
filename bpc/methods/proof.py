"""The dual ascent and then the tree: first on ample stock, and if need be on shared stock."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from bpc.heuristics.integer_master import IntegerMaster
from bpc.heuristics.rebatching import Rebatching
from bpc.master.beginning import with_single_orders
from bpc.master.parts import NodeHeuristic, Parts
from bpc.master.tree import branch_price_and_cut
from bpc.methods.bounds.ascent import Ascent, can_ascend
from bpc.methods.bounds.known_batches import KnownBatches, KnownRoutes
from bpc.methods.settings import Settings
from bpc.methods.turns import Turns, work_so_far
from bpc.plans.stock import units_of
from bpc.plugins import catalogue
from bpc.plugins.guarded_heuristic import Proposing
from bpc.relaxation.dense.master import MOST_ORDERS
from bpc.relaxation.dense.start import Start
from bpc.relaxation.node import Node
from bpc.relaxation.routes import RouteBook
from bpc.running.standing import Standing
from pricing.kernels.arrays import Floats
from pricing.kernels.bitsets import unpack
from pricing.oracle import Oracle
from pricing.routing.stock import StockRouting
from pricing.searches import ExactSearch
from pricing.tally import WORK_PER_SECOND

_WORK_WITHOUT_STOCK = 1e8  # for a proof that may not need its rows


class _OutOfWorkError(Exception):
    pass


@dataclass(frozen=True)
class Proof:
    """`least` is a floor for each order's own tour."""

    settings: Settings
    oracle: Oracle
    standing: Standing
    least: Floats
    turns: Turns | None

    def run(self, root: Node, listed: Start | None = None) -> None:
        """First each batch sees the whole stock, which is quicker and often enough."""
        standing = self.standing
        start = work_so_far(self.oracle, standing.tally)

        def pause() -> None:
            if self.turns:
                self.turns.pause()
            work = work_so_far(self.oracle, standing.tally) - start
            if work > (_WORK_WITHOUT_STOCK if standing.lacks_stock else self.settings.most_work):
                raise _OutOfWorkError

        looks_short = self._looks_short_of_stock()
        with suppress(_OutOfWorkError):
            if root.bound < math.inf and not looks_short:
                self._search(root, listed, None, pause)
        if (looks_short or standing.lacks_stock) and self._can_share_stock():
            standing.share_stock()
            with suppress(_OutOfWorkError):
                self._search(Node(root.decisions), None, RouteBook(self.oracle), pause)

    def _can_share_stock(self) -> bool:
        oracle = self.oracle
        return (
            oracle.has_scarce_stock
            and oracle.has_choices
            and isinstance(oracle.engine, StockRouting)
        )

    def _looks_short_of_stock(self) -> bool:
        """Routes the plan's batches on ample stock. On a large wave, that alone decides."""
        oracle, standing = self.oracle, self.standing
        if not self._can_share_stock() or standing.lacks_stock or standing.is_over:
            return False
        if oracle.order_count <= MOST_ORDERS:
            standing.offer(standing.batching)
            return False
        has_time = can_ascend(
            oracle.order_count, WORK_PER_SECOND * oracle.deadline.remaining_for_now
        )
        return has_time and bool(oracle.units(standing.batching).sum() < units_of(standing.plan))

    def _search(
        self, root: Node, listed: Start | None, book: RouteBook | None, pause: Callable[[], None]
    ) -> None:
        oracle, standing, batches = self.oracle, self.standing, []
        if self.settings.shortcuts and listed is None and not standing.is_over:
            if (ascent := self._ascend(root, book, pause)) is None:
                return
            batches = unpack(ascent.columns().batches)
            if ascent.duals:
                root.duals, root.bound = ascent.duals, ascent.duals.value
        if not standing.is_over:
            columns = listed or with_single_orders([*standing.batching, *batches], oracle)
            parts = self._parts(pause)
            branch_price_and_cut(oracle, standing, parts, root, columns, book)

    def _ascend(
        self, root: Node, book: RouteBook | None, pause: Callable[[], None]
    ) -> Ascent | None:
        """None if it does not get far enough in the time, since a master would get less far."""
        oracle, standing = self.oracle, self.standing
        if not can_ascend(oracle.order_count, WORK_PER_SECOND * oracle.deadline.remaining_for_now):
            return None
        sources = standing, self.least, self.turns.carts_seen if self.turns else None
        known = KnownRoutes(book, *sources) if book else KnownBatches(oracle, *sources)
        ascent = Ascent(known, root.decisions, standing)
        return ascent if ascent.run(pause) else None

    def _parts(self, pause: Callable[[], None]) -> Parts:
        settings, standing, pricers = self.settings, self.standing, self.settings.pricers
        # Dives, listed nodes and strong branching need the dense LP.
        is_small = self.oracle.order_count <= MOST_ORDERS
        searching = is_small and catalogue.has_search(pricers) and not standing.shares_stock
        if standing.shares_stock and not catalogue.has_search(pricers):
            pricers = [*pricers, ExactSearch()]  # the only exact pricer that knows the prices
        heuristics: list[NodeHeuristic] = [
            Proposing(own, self.oracle, standing) for own in settings.own_heuristics
        ]
        if settings.heuristics and is_small:
            heuristics.append(IntegerMaster(standing, searching))
        if settings.heuristics and searching:
            heuristics.append(Rebatching(standing, settings.seed))
        return Parts(
            pricers,
            settings.cuts,
            settings.branching,
            heuristics,
            settings.enumeration and is_small,
            settings.strong_branching and is_small,
            searching,
            settings.on_pricing,
            pause,
            thrifty=settings.shortcuts,
            before_listing=self.turns.before_listing if self.turns else lambda: None,
        )
