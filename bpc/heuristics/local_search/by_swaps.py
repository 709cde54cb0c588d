"""Annealing by moves and swaps of orders, on the oracle's tours."""

from dataclasses import replace

from bpc.heuristics.local_search.annealer import Annealer, Outline
from bpc.heuristics.local_search.chain import Chain
from bpc.heuristics.local_search.swaps import Prints, Swap, describe_carts, swap_orders
from pricing.kernels.arrays import Ints, ints
from pricing.kernels.bitsets import word_count
from pricing.oracle import Oracle
from pricing.routing.sites import PRINT_WORDS

_MOST_SCANNED = 1000  # orders, for one partner


class SwapAnnealer(Annealer):
    hot, cold = 0.009, 0.0025

    def __init__(self, oracle: Oracle, seed: int, remembered: int, footprints: Ints) -> None:
        super().__init__(oracle, seed, remembered)
        self._footprints = footprints

    def best_plan(self) -> None:
        return None

    def _measure(self, outline: Outline, copies: int) -> None:
        oracle, count, threads = self.oracle, self.oracle.order_count, len(self._plans)
        lengths, fixed = oracle.units(list(outline)), oracle.demand.fixed
        scan, swaps = min(_MOST_SCANNED, count // 5), []
        for plan in self._plans[:copies]:
            plan.length[: len(outline)] = lengths + self.toll
            prints = Prints(self._footprints, ints(count, PRINT_WORDS), ints(count), ints(count))
            visits = ints(len(plan.first), 3, fixed.shape[1])
            work = oracle.engine.pass_work // 2
            swaps.append(Swap(prints, visits, scan, work, self.toll, ints(0), ints(0)))
            describe_carts(fixed, plan, swaps[-1])
        self._swaps = [
            replace(swap, moved=ints(3), trial=ints(word_count(count)))
            for swap in swaps * (threads // copies)
        ]

    def _try(self, thread: int, chain: Chain, work: int, heat: float) -> None:
        compiled = self.oracle.compiled(thread)
        swap_orders(compiled, self._plans[thread], self._swaps[thread], chain, work, heat)
