"""Deep trees against enumeration. With everything switched on, small instances end at the root."""

from itertools import count
from random import Random

import pytest

import bpc
from bpc.branching.batch_count import BatchCountBranching
from bpc.branching.load import LoadBranching
from bpc.branching.ryan_foster import RyanFosterBranching
from bpc.cuts.capacity import CapacityCuts
from bpc.cuts.subset_row import SubsetRowCuts
from bpc.master import listed_tree, listing, tree
from bpc.methods.settings import Settings
from bpc.relaxation.dense.master import LinearMaster
from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE
from pricing.kernels.bitsets import unpack
from pricing.searches import ExactSearch
from tests.support.brute_force import optimum
from tests.support.runs import run
from tests.support.strategies import random_instance, random_shape


class Watched:
    """A branching rule that notes how many pairs were decided where it was asked."""

    def __init__(self):
        self.deepest = 0

    def branch(self, solution):
        decisions = solution.decisions
        self.deepest = max(self.deepest, 1 + len(decisions.together) + len(decisions.apart))
        return RyanFosterBranching().branch(solution)


class OneCut:
    """Too few cuts to close the root, so that cuts and decisions meet in pricing."""

    def __init__(self, family):
        self.family = family

    def separate(self, solution):
        return list(self.family.separate(solution))[-1:]


class LoadFirst(LoadBranching):
    """Branches on loads wherever it can, and notes how many such rows a node had."""

    accepts_rivals, deepest = False, 0

    def branch(self, solution):
        self.deepest = max(self.deepest, len(solution.decisions.rows))
        return super().branch(solution)


def shrink_lists(monkeypatch, size):
    """Lists then arise below the root and end at a horizon, as on large instances."""
    for name, value in (
        ("_EARLY_SIZE", 10),
        ("_FIRST_SIZE", size),
        ("_LAST_SIZE", size),
        ("_STRETCH", 1),
    ):
        monkeypatch.setattr(listing, name, value)
    monkeypatch.setattr(listed_tree, "_COVER_STEPS", 300)


@pytest.fixture(scope="module")
def solved():
    instances = [
        random_instance(Random(seed), 12, skus=9, weights="whole", per_cart=3) for seed in range(20)
    ]
    for rng in map(Random, range(5)):
        instances.append(
            random_instance(rng, 12, skus=9, weights="whole", per_cart=3, **random_shape(rng, 3))
        )
    return [(instance, optimum(instance)) for instance in instances]


@pytest.mark.parametrize(
    ("cuts", "count_rule", "enumerate_", "heuristics"),
    [
        (False, False, False, False),
        (True, False, False, False),
        (False, True, False, True),
        (False, False, True, False),
        (True, False, True, False),
    ],
)
def test_deep_trees(solved, monkeypatch, cuts, count_rule, enumerate_, heuristics):
    shrink_lists(monkeypatch, 60)
    monkeypatch.setattr(tree.cut_loop, "_DEEP_CUT_PATIENCE", (1, 1.0))
    watched, added_cuts = Watched(), 0
    settings = Settings(
        pricers=[ExactSearch()],
        cuts=[OneCut(SubsetRowCuts()), OneCut(CapacityCuts())] if cuts else [],
        branching=[BatchCountBranching(), watched] if count_rule else [watched],
        enumeration=enumerate_,
        heuristics=heuristics,
    )
    for instance, best in solved:
        result = run(instance, settings)
        assert (result.status, result.cost, result.bound) == ("optimal", best, best)
        added_cuts += result.statistics.cuts
    assert watched.deepest >= 3
    assert (added_cuts > 0) == cuts


@pytest.mark.parametrize("size", [None, 30, 1000])
@pytest.mark.parametrize("cuts", [[], [OneCut(SubsetRowCuts()), OneCut(CapacityCuts())]])
def test_deep_trees_of_load_branchings(solved, monkeypatch, cuts, size):
    """A row of one node must not reach its sibling, by way of SCIP, a basis or a suggestion."""
    shrink_lists(monkeypatch, size)
    monkeypatch.setattr(tree.cut_loop, "_DEEP_CUT_PATIENCE", (1, 1.0))
    monkeypatch.setattr(tree.cut_loop, "_POOL_PATIENCE", (1, 1.0))
    rules = [LoadFirst(), RyanFosterBranching()]
    settings = Settings([ExactSearch()], cuts, rules, size is not None, heuristics=False)
    for instance, best in solved:
        result = run(instance, settings)
        assert (result.status, result.cost, result.bound) == ("optimal", best, best)
    assert rules[0].deepest >= 2  # so the tree had three levels


def test_nodes_that_wait_at_their_horizon_lose_no_plan(solved, monkeypatch):
    shrink_lists(monkeypatch, 40)
    waits, create = [], tree._Tree._create_children

    def noting(self, branching):
        waits.append(len(branching) == 1)
        return create(self, branching)

    monkeypatch.setattr(tree._Tree, "_create_children", noting)
    settings = Settings(cuts=[], branching=[RyanFosterBranching()], heuristics=False)
    for instance, best in solved:
        result = run(instance, settings)
        assert (result.status, result.cost) == ("optimal", best)
        assert all((step.bound or 0) <= best for step in result.trace)
    assert sum(waits) >= 5


@pytest.mark.parametrize("trouble", ["memory", "rounding"])
def test_a_listed_tree_in_trouble_keeps_the_proof(solved, monkeypatch, trouble):
    shrink_lists(monkeypatch, 1000)
    if trouble == "memory":
        monkeypatch.setattr(listed_tree, "_MOST_NAMED", -1)
    else:
        solve, calls = LinearMaster.solve, count()
        monkeypatch.setattr(
            LinearMaster, "solve", lambda lp, cutoff: solve(lp, cutoff) if next(calls) % 5 else None
        )
    watched = Watched()
    for instance, best in solved:
        result = run(instance, Settings(cuts=[], branching=[watched], heuristics=False))
        assert (result.status, result.cost) == ("optimal", best)
    assert watched.deepest >= 3


def test_ties_among_six_decimal_lengths_do_not_stall_a_listed_node(monkeypatch):
    budgets, cover = [], listed_tree.best_cover
    monkeypatch.setattr(
        listed_tree, "best_cover", lambda *given: budgets.append(given[-1]) or cover(*given)
    )
    layout = bpc.Layout([0, 7.166667, 14.333333], [0, 86.916667], (0, 0))
    locations = [
        bpc.Location(f"s{k}", layout.aisles[k % 3], 20.277778 * (1 + k % 4)) for k in range(12)
    ]
    instance = bpc.Instance(
        layout, locations, [bpc.Order(f"o{k}", [f"s{k}"]) for k in range(12)], 3
    )
    monkeypatch.setattr("bpc.master.few_batches._COVER_STEPS", 0)
    result = run(instance, Settings(heuristics=False, shortcuts=True))
    assert (result.status, result.cost) == ("optimal", optimum(instance))
    assert 0 < max(budgets) < INFINITE


def test_a_fresh_start_of_the_root_keeps_the_proof(solved, monkeypatch):
    monkeypatch.setattr(tree, "COLUMNS_PER_ORDER", 1)
    monkeypatch.setattr(tree, "_SPARE_COLUMNS", 0)
    runs, create = 0, tree.RestrictedMaster

    def with_all_orders(oracle, limits, start):
        assert set(unpack(start.batches)) >= {(order,) for order in range(oracle.order_count)}
        return create(oracle, limits, start)

    monkeypatch.setattr(tree, "RestrictedMaster", with_all_orders)
    for instance, best in solved:
        result = run(instance, Settings(enumeration=False, heuristics=False))
        assert (result.status, result.cost) == ("optimal", best)
        runs += sum(part.calls for part in result.statistics.components if part.name == "master")
    assert runs > 1.5 * len(solved)


@pytest.mark.parametrize("enumerate_", [False, True])
def test_a_stop_anywhere_in_a_deep_tree_leaves_a_valid_bound(solved, monkeypatch, enumerate_):
    shrink_lists(monkeypatch, 60)
    settings = Settings(
        cuts=[], branching=[RyanFosterBranching()], enumeration=enumerate_, heuristics=False
    )
    unproven_in_tree = 0
    for instance, best in solved[:10]:
        for patience in range(40, 400, 45):
            looks = count()

            def expired(deadline, looks=looks, patience=patience):
                if next(looks) > patience:
                    deadline.expire()
                return bool(deadline.flag[0])

            monkeypatch.setattr(Deadline, "expired", property(expired))
            result = run(instance, settings)
            assert (result.bound or 0) <= best <= result.cost
            unproven_in_tree += result.status == "feasible" and result.statistics.nodes > 1
    assert unproven_in_tree > 0


@pytest.mark.parametrize("part", ["pricers", "cuts", "branching"])
def test_an_exception_inside_scip_reaches_the_caller(solved, part):
    class Broken:
        def price(self, _):
            raise ZeroDivisionError("mine")

        separate = branch = price

    settings = Settings(**{"cuts": [], "enumeration": False, "heuristics": False, part: [Broken()]})
    with pytest.raises(ZeroDivisionError, match="mine"):
        [run(instance, settings) for instance, _ in solved]
