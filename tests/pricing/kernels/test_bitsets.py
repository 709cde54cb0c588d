from random import Random

import pytest

from pricing.kernels.bitsets import occur_in, pack, singletons, to_flags, unpack
from tests.support.strategies import cases


@pytest.mark.parametrize("size", [1, 63, 64, 65, 128, 200])
@cases(5)
def test_sets_survive_packing(size, seed):
    rng = Random(seed)
    sets = [(), tuple(range(size)), (size - 1,)]
    sets += [tuple(sorted(rng.sample(range(size), rng.randint(0, size)))) for _ in range(5)]
    words = pack(sets, size)
    assert unpack(words) == sets
    assert to_flags(words, size).tolist() == [[i in s for i in range(size)] for s in sets]
    assert unpack(singletons(size)) == [(member,) for member in range(size)]


def test_no_sets():
    assert unpack(pack([], 70)) == []


def test_sets_with_equal_sums_of_words_are_told_apart():
    sets, others = pack([[0], [64], [1, 64], [0, 65], []], 70), pack([[64], [0, 65]], 70)
    assert occur_in(sets, others).tolist() == [False, True, False, True, False]
    assert not occur_in(sets, others[:0]).any()
