"""Lanes and indices, which kernels compile in a way of their own."""

import numba
import numpy as np

from pricing.kernels.compilation import routine
from pricing.kernels.lanes import WIDTH, greater, greatest, lesser, load, padded, spread, store


@routine
def mix(source, target, start):
    clipped = lesser(greater(load(source, start), spread(-1.0)), spread(5.0))
    store(target, start + 1, clipped + load(source, 0) - spread(0.5))
    return greatest(load(source, start))


def test_compiled_lanes_equal_those_in_python_and_use_vectors():
    compiled = numba.njit(lambda source, target, start: mix(source, target, start))
    source = np.array([3.0, -np.inf, 7.5, 0.25, -2.0, 9.0, 1.0, 4.0])
    for start in range(len(source) - WIDTH + 1):
        ours, theirs = np.zeros(9), np.zeros(9)
        assert compiled(source, ours, start) == mix(source, theirs, start)
        assert ours.tolist() == theirs.tolist()
    assert f"<{WIDTH} x double>" in compiled.inspect_llvm(compiled.signatures[0])


def test_padding():
    assert [padded(size) for size in (0, 1, WIDTH, WIDTH + 1)] == [0, WIDTH, WIDTH, 2 * WIDTH]
