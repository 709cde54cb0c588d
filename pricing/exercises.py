"""Small calls that load the pricers' kernels."""

import numpy as np

from pricing.cut import coefficients
from pricing.decisions import Decisions
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.prizes.search import harvest_on_prizes, suits_prizes
from pricing.problem import PricingProblem
from pricing.routing.stock import StockRouting
from pricing.search.items import build_items
from pricing.search.tree import Limits
from pricing.searches import enumerate_batches
from pricing.stock_oracle import StockOracle
from pricing.vnd import Descent


def exercise_pricers(oracle: Oracle) -> tuple[PricingProblem, Pool]:
    problem = PricingProblem(oracle, np.zeros(2))
    pool = enumerate_batches(problem, np.inf, 9, 9, False).pool
    Descent().price(problem)
    problem.reduced_cost([0])
    coefficients([], pool.batches, 2)
    Decisions(apart=((0, 1),)).allow(pool.batches)
    return problem, pool


def exercise_prizes(oracle: Oracle) -> None:
    problem = PricingProblem(oracle, np.zeros(2))
    if suits_prizes(problem, items := build_items(problem)):
        harvest_on_prizes(problem, items, Limits(0.0, 0, 0, False, False, True), 1)


def exercise_stock(oracle: Oracle) -> None:
    if isinstance(oracle.engine, StockRouting) and oracle.has_choices:
        priced = StockOracle(oracle, np.zeros(len(oracle.demand.sources)), Decisions())
        priced.routes(Pool.of([[0]], priced).batches)
