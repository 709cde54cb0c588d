from random import Random

import numpy as np

from pricing.oracle import Oracle
from pricing.problem import PricingProblem
from tests.support.strategies import random_instance


def test_a_whole_batch_dual_does_not_round_farkas_values():
    oracle = Oracle(random_instance(Random(0), orders=1))
    problem = PricingProblem(oracle, np.array([0.5]), batch_dual=0, farkas=True)
    assert problem.reduced_cost([0]) == -0.5
