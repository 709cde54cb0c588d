"""The best classic construction that some seconds allow, on parts of the wave if need be.

They measure real tours, and so see what footprints miss: a choice of bins, or many small orders in
one aisle.
"""

import math
import time

import numpy as np

from bpc.baselines.fcfs import next_fit
from bpc.baselines.parts import LARGEST_PART, Construction
from bpc.baselines.savings import merge_by_savings
from bpc.baselines.seed import grow_from_seeds
from pricing.deadline import Deadline
from pricing.kernels.arrays import Ints
from pricing.oracle import Oracle

_SMALLEST_PART = 100
_SAMPLE_SHARE = 0.15  # of the largest part; a construction is timed on so many orders
_PATIENCE = 1.2  # times the seconds planned


def construct_within(seconds: float, oracle: Oracle) -> list[list[int]] | None:
    """None if not even small parts can be afforded."""
    count, end = oracle.order_count, Deadline(_PATIENCE * seconds)
    whole = min(count, LARGEST_PART)
    sample = np.linspace(0, count - 1, math.ceil(_SAMPLE_SHARE * whole)).astype(np.int64)
    for construct, least in (merge_by_savings, whole / 2), (grow_from_seeds, _SMALLEST_PART):
        begun = time.perf_counter()
        _batch_part(construct, oracle, sample, end)
        per_pair = (time.perf_counter() - begun) / len(sample) ** 2
        size = min(whole, end.remaining / _PATIENCE / (per_pair * count))
        if size >= least:
            parts = np.array_split(np.arange(count, dtype=np.int64), math.ceil(count / size))
            return [batch for part in parts for batch in _batch_part(construct, oracle, part, end)]
    return None


def _batch_part(
    construct: Construction, oracle: Oracle, part: Ints, end: Deadline
) -> list[list[int]]:
    batches = [[order] for order in part.tolist()]
    if not end.expired:
        alone = oracle.units(batches)
        ranking = np.argsort(-alone, kind="stable")
        batches = construct(oracle, part[ranking], alone[ranking], end)
    return next_fit(oracle, batches) if end.expired else batches
