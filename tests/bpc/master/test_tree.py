"""Deep trees against enumeration. With everything switched on, small instances end at the root."""

from itertools import count
from random import Random

import pytest

from bpc.branching.batch_count import BatchCountBranching
from bpc.branching.ryan_foster import RyanFosterBranching
from bpc.cuts.capacity import CapacityCuts
from bpc.cuts.subset_row import SubsetRowCuts
from bpc.exact import Settings
from bpc.master import enumeration, tree
from pricing.deadline import Deadline
from pricing.search.pricers import ExactSearch
from tests.support.brute_force import optimum
from tests.support.runs import run
from tests.support.strategies import random_instance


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


@pytest.fixture(scope="module")
def solved():
    instances = [
        random_instance(Random(seed), 12, skus=9, weights="whole", per_cart=3) for seed in range(20)
    ]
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
    # Pools then arise below the root and are priced from, as on large instances.
    monkeypatch.setattr(enumeration, "_GLANCE", 10)
    monkeypatch.setattr(enumeration, "_MOST_BATCHES", 150)
    monkeypatch.setattr(enumeration, "_COVER_STEPS", 300)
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


def test_a_fresh_start_of_the_root_keeps_the_proof(solved, monkeypatch):
    monkeypatch.setattr(tree, "_COLUMNS_PER_ORDER", 1)
    monkeypatch.setattr(tree, "_SPARE_COLUMNS", 0)
    runs = 0
    for instance, best in solved:
        result = run(instance, Settings(enumeration=False, heuristics=False))
        assert (result.status, result.cost) == ("optimal", best)
        runs += sum(part.calls for part in result.statistics.components if part.name == "master")
    assert runs > 1.5 * len(solved)


def test_a_stop_anywhere_in_a_deep_tree_leaves_a_valid_bound(solved, monkeypatch):
    settings = Settings(
        cuts=[], branching=[RyanFosterBranching()], enumeration=False, heuristics=False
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
