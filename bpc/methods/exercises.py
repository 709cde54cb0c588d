"""Small calls that load the kernels of local search and of the master."""

import numpy as np

from bpc.cuts.capacity import CapacityCuts
from bpc.cuts.subset_row import SubsetRowCuts
from bpc.heuristics.local_search.by_stops import StopAnnealer
from bpc.heuristics.local_search.by_swaps import SwapAnnealer
from bpc.heuristics.local_search.clustering import cluster
from bpc.heuristics.local_search.footprints import footprints_of
from bpc.master.exact_cover import best_cover
from bpc.methods.bounds.central_duals import central_duals
from bpc.relaxation.dense.master import LinearMaster
from bpc.relaxation.dense.start import cold_start
from bpc.relaxation.solution import FractionalSolution
from pricing.decisions import Decisions
from pricing.exercises import exercise_pricers, exercise_prizes
from pricing.kernels.arrays import ints
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.tally import Tally


def exercise_heuristics(oracle: Oracle) -> None:
    problem, pool = exercise_pricers(oracle)
    best_cover(pool, problem, 9.0, 9.0, 9)
    LinearMaster(oracle, Decisions(max_batches=2), cold_start(pool, problem), Tally()).solve(9.0)
    prints = footprints_of(oracle)
    for annealer in StopAnnealer(oracle, 0, 0), SwapAnnealer(oracle, 0, 0, prints):
        annealer.start_from(dict.fromkeys(cluster(oracle, prints), ()))
        annealer.cool(0, 0)
    solution = FractionalSolution(oracle, ((0, 1),), np.ones(1), Decisions())
    for family in CapacityCuts(), SubsetRowCuts():
        list(family.separate(solution))


def exercise_bounds(oracle: Oracle) -> None:
    exercise_prizes(oracle)
    pool, no_takes = Pool.of([[0], [1]], oracle), (ints(0), ints(0), ints(0))
    central_duals(pool, no_takes, np.zeros(0), np.zeros(2), 1.0, 1.0)
