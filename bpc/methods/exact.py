"""The exact method: a rising bound, then branch, price and cut, in turns with local search."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from bpc.bounds.ascent import Ascent, can_ascend
from bpc.bounds.known_batches import KnownBatches, KnownRoutes
from bpc.bounds.radial import raise_radial_bound
from bpc.branching.rule import BranchingRule
from bpc.cuts.family import CutFamily
from bpc.enumeration.few_batches import settle_if_few
from bpc.heuristics.construction import best_fit
from bpc.heuristics.integer_master import IntegerMaster
from bpc.heuristics.plan_search import WORK_PER_SECOND
from bpc.heuristics.rebatching import Rebatching
from bpc.linear.master import MOST_ORDERS
from bpc.linear.start import Start
from bpc.master.batch_limits import batch_limits
from bpc.master.node import Node
from bpc.master.parts import NodeHeuristic, Parts
from bpc.master.routes import RouteBook
from bpc.master.tree import branch_price_and_cut, with_single_orders
from bpc.methods.turns import Turns, work_so_far
from bpc.plugins import catalogue
from bpc.running.standing import Standing
from pricing.kernels.arrays import Floats
from pricing.kernels.bitsets import unpack
from pricing.oracle import Oracle
from pricing.problem import Pricer, PricingProblem
from pricing.search.pricers import ExactSearch
from pricing.tally import Tally

_SMALL_WAVE, _EASY_TOUR = 150, 30  # orders, and nodes of the search over positions
_WORK_WITHOUT_STOCK = 1e8  # for a proof that may not need its rows


@dataclass(frozen=True)
class Settings:
    """Any choice here proves the same optimum, only not as fast."""

    pricers: Sequence[Pricer] = field(default_factory=lambda: catalogue.pricing_hierarchy(None))
    cuts: Sequence[CutFamily] = field(default_factory=lambda: catalogue.cut_families(None))
    branching: Sequence[BranchingRule] = field(
        default_factory=lambda: catalogue.branching_rules(None)
    )
    enumeration: bool = True
    heuristics: bool = True
    strong_branching: bool = True
    shortcuts: bool = False
    """Whether bounds may be proven without the master, and so without these parts."""
    seed: int = 0
    on_pricing: Callable[[PricingProblem], None] | None = None
    most_work: float = math.inf
    """After so much, the proof is given up."""


def solve_exactly(settings: Settings, oracle: Oracle, standing: Standing, tally: Tally) -> None:
    turns = None
    if settings.heuristics and not is_quick_to_list(oracle):
        turns = Turns(oracle, standing, tally, settings.seed)
    else:
        standing.offer(best_fit(oracle))
    least = raise_radial_bound(oracle, standing, tally)
    if turns:
        turns.before_the_proof()
    root, listed = Node(batch_limits(oracle)), None
    if settings.shortcuts and not standing.is_over:
        listed = _take_shortcuts(root, oracle, standing, tally)
    if settings.heuristics and not (turns or standing.proven):
        (turns := Turns(oracle, standing, tally, settings.seed)).before_the_proof()
    Proof(settings, oracle, standing, tally, least, turns).run(root, listed)
    if turns:
        turns.finish()


def is_quick_to_list(oracle: Oracle) -> bool:
    """If so, a wave with few batches is settled sooner than local search has been set up."""
    is_small = oracle.order_count <= _SMALL_WAVE and oracle.is_exact
    return is_small and oracle.hardness(max(best_fit(oracle), key=len)) <= _EASY_TOUR


def _take_shortcuts(root: Node, oracle: Oracle, standing: Standing, tally: Tally) -> Start | None:
    listed = None
    if oracle.is_subadditive and len(standing.batching) == 1:
        # All orders fit one cart, and one tour is never longer than several.
        standing.offer(standing.batching)
        whole = oracle.cost(range(oracle.order_count))
        if standing.cost == whole and not oracle.deadline.expired:
            root.bound = math.inf
            standing.raise_bound(math.inf)
    else:
        listed = settle_if_few(root, oracle, standing, tally)
    standing.root_bound = standing.bound
    return listed


class _OutOfWorkError(Exception):
    pass


@dataclass(frozen=True)
class Proof:
    """`least` is a floor for each order's own tour."""

    settings: Settings
    oracle: Oracle
    standing: Standing
    tally: Tally
    least: Floats
    turns: Turns | None

    def run(self, root: Node, listed: Start | None = None) -> None:
        """First each batch sees the whole stock, which is quicker and often enough."""
        standing, start = self.standing, work_so_far(self.oracle, self.tally)

        def pause() -> None:
            if self.turns:
                self.turns.pause()
            work = work_so_far(self.oracle, self.tally) - start
            if work > (_WORK_WITHOUT_STOCK if standing.lacks_stock else self.settings.most_work):
                raise _OutOfWorkError

        if self.oracle.has_scarce_stock and not (standing.lacks_stock or standing.is_over):
            standing.offer(standing.batching)  # which shows whether the stock binds
        with suppress(_OutOfWorkError):
            if root.bound < math.inf:
                self._search(root, listed, None, pause)
        if standing.lacks_stock and self.oracle.has_choices and self.oracle.has_state_space:
            standing.share_stock()
            self._search(Node(root.decisions), None, RouteBook(self.oracle), pause)

    def _search(
        self, root: Node, listed: Start | None, book: RouteBook | None, pause: Callable[[], None]
    ) -> None:
        oracle, standing, batches = self.oracle, self.standing, []
        if self.settings.shortcuts and listed is None and not standing.is_over:
            if not can_ascend(
                oracle.order_count, WORK_PER_SECOND * oracle.deadline.remaining_for_now
            ):
                return
            seen = self.turns.carts_seen if self.turns else None
            known = (
                KnownRoutes(book, standing, self.least, seen)
                if book
                else KnownBatches(oracle, standing, self.least, seen)
            )
            ascent = Ascent(known, root.decisions, standing, self.tally)
            if not ascent.run(pause):
                return
            batches = unpack(ascent.columns().batches)
            if ascent.duals:
                root.duals, root.bound = ascent.duals, ascent.duals.value
        if not standing.is_over:
            columns = listed or with_single_orders([*standing.batching, *batches], oracle)
            parts = self._parts(pause)
            branch_price_and_cut(oracle, standing, parts, root, columns, self.tally, book)

    def _parts(self, pause: Callable[[], None]) -> Parts:
        settings, standing, pricers = self.settings, self.standing, self.settings.pricers
        # Dives, listed nodes and strong branching need the dense LP.
        is_small = self.oracle.order_count <= MOST_ORDERS
        searching = is_small and catalogue.has_search(pricers) and not standing.shares_stock
        if standing.shares_stock and not catalogue.has_search(pricers):
            pricers = [*pricers, ExactSearch()]  # the only exact pricer that knows the prices
        heuristics: list[NodeHeuristic] = []
        if settings.heuristics and is_small:
            heuristics.append(IntegerMaster(standing, searching, self.tally))
        if settings.heuristics and searching:
            heuristics.append(Rebatching(standing, settings.seed, self.tally))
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
