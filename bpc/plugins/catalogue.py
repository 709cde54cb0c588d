"""Turns what the user lists, by name, reference, class or object, into parts of the solver."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from bpc.branching.batch_count import BatchCountBranching
from bpc.branching.load import LoadBranching
from bpc.branching.rule import BranchingRule
from bpc.branching.ryan_foster import RyanFosterBranching
from bpc.branching.zone import ZoneBranching
from bpc.cuts.capacity import CapacityCuts
from bpc.cuts.family import CutFamily
from bpc.cuts.rounding import RoundingCuts
from bpc.cuts.subset_row import SubsetRowCuts
from bpc.plugins.guarded_branching import GuardedBranching
from bpc.plugins.guarded_cuts import GuardedCuts
from bpc.plugins.guarded_heuristic import GuardedHeuristic
from bpc.plugins.guarded_pricer import GuardedPricer
from bpc.plugins.loading import made
from instances.errors import InputError, shown, suggestion
from pricing.mip import ExactMip, published_hierarchy
from pricing.problem import Pricer
from pricing.searches import ExactSearch, NarrowSearch
from pricing.tally import name_of
from pricing.vnd import Descent

Names = Mapping[str, Sequence[object]]
"""Built-in names, each with the parts that it stands for."""
_OURS = "built-in"


def pricers(listed: object) -> list[Pricer]:
    search, mip = [Descent(), NarrowSearch(), ExactSearch()], published_hierarchy()
    ours: Names = {"search": search, "mip": mip, **_named(*search, *mip)}
    return _parts(listed, "pricer", "price", ours, GuardedPricer)


def pricing_hierarchy(listed: object) -> list[Pricer]:
    """The pricers, with the exact search behind them unless one of ours is exact."""
    hierarchy = pricers("search" if listed is None else listed)
    if not any(isinstance(pricer, ExactSearch | ExactMip) for pricer in hierarchy):
        hierarchy.append(ExactSearch())
    return hierarchy


def has_search(hierarchy: Iterable[Pricer]) -> bool:
    return any(isinstance(pricer, ExactSearch) for pricer in hierarchy)


def cut_families(listed: object, searching: bool = True) -> list[CutFamily]:
    """Only the search over orders prices a rounding cut quickly."""
    listed = "rounding," * searching + "capacity,subset-row" if listed is None else listed
    ours = {**_named(RoundingCuts(), CapacityCuts(), SubsetRowCuts()), "none": []}
    return _parts(listed, "cut family", "separate", ours, GuardedCuts)


def branching_rules(listed: object) -> list[BranchingRule]:
    """The rules, with Ryan-Foster behind them: it applies to every fractional solution."""
    listed = "batch-count,load,zone" if listed is None else listed
    ours = _named(BatchCountBranching(), LoadBranching(), ZoneBranching(), RyanFosterBranching())
    rules = _parts(listed, "branching rule", "branch", ours, GuardedBranching)
    if not any(isinstance(rule, RyanFosterBranching) for rule in rules):
        rules.append(RyanFosterBranching())
    return rules


def primal_heuristics(listed: object) -> tuple[bool, list[GuardedHeuristic]]:
    """Whether ours are listed, and the user's."""
    parts = _parts(listed, "primal heuristic", "propose", {_OURS: [_OURS]}, GuardedHeuristic)
    return _OURS in parts, [part for part in parts if part is not _OURS]


def _named(*parts: object) -> Names:
    return {name_of(part): [part] for part in parts}


def _parts(
    listed: object, kind: str, method: str, ours: Names, guard: Callable[[Any, str], Any]
) -> list[Any]:
    parts: list[Any] = []
    for entry in _entries(listed, method):
        if isinstance(entry, str) and entry in ours:
            parts += ours[entry]
            continue
        if isinstance(entry, str) and ":" not in entry:
            raise InputError(
                f"the {kind} {shown(entry)} is unknown. {suggestion(entry, ours)} "
                "Your own is named module:Class."
            )
        plugin = made(entry, kind, method)
        name, taken = name_of(plugin), {*ours, *map(name_of, parts)}
        parts.append(guard(plugin, f"{name} ({len(parts) + 1})" if name in taken else name))
    return parts


def _entries(listed: object, method: str) -> list[object]:
    if isinstance(listed, str):
        return [entry.strip() for entry in listed.split(",")]
    if isinstance(listed, Iterable) and not hasattr(listed, method):
        return list(listed)
    return [listed]
