import pytest

from bpc import Progress, Result
from tests.support.plans import small_plan


@pytest.mark.parametrize(
    ("cost", "bound", "gap"),
    [(200, 150, 0.25), (54, 54, 0.0), (0, 0, 0.0), (54, None, None), (None, 54, None)],
)
def test_gap(cost, bound, gap):
    assert Result("feasible", "optimal", cost, bound, 0, ()).gap == gap
    assert Progress(0, cost, bound, 0).gap == gap


def test_repr_leaves_out_the_picks():
    expected = "Result(status='feasible', cost=45.8, bound=40, batches=2, seconds=0.25)"
    assert repr(small_plan()) == expected
