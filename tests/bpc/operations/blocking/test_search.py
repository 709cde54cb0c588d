import random

import bpc
from tests.support.blocking import giving_way, queueing, random_plan


def test_the_searches_against_all_choices_of_who_waits():
    truncated_hits = gains = 0
    for seed in range(40):
        draws = random.Random(seed)
        instance, plan = random_plan(draws, draws.randint(3, 4))
        shift = bpc.Shift(draws.randint(2, 3), 1, 2, 1)
        by_rule = min(
            giving_way(instance.layout, plan, shift, by_priority=True),
            queueing(instance.layout, plan, shift),
        )
        least = giving_way(instance.layout, plan, shift, by_priority=False, bound=by_rule)
        truncated = bpc.blocking(instance, shift, plan, method="truncated").waiting
        assert least == bpc.blocking(instance, shift, plan).waiting <= truncated <= by_rule
        truncated_hits += truncated == least
        gains += least < by_rule
    assert truncated_hits >= 30
    assert gains >= 20


def test_a_seed_repeats_its_search():
    instance, plan = random_plan(random.Random(1), 20)
    first, second = (bpc.blocking(instance, bpc.Shift(4), plan, seed=3) for _ in range(2))
    assert first.batches == second.batches


def test_a_time_limit_and_ctrl_c_keep_the_best():
    instance, plan = random_plan(random.Random(2), 60)
    shift = bpc.Shift(6)
    by_rule = bpc.blocking(instance, shift, plan, method="priority").waiting
    assert bpc.blocking(instance, shift, plan, time_limit=0).waiting <= by_rule
    assert bpc.blocking(instance, shift, plan, time_limit=0.2).waiting <= by_rule
    seen = []

    def interrupt(progress):
        if not seen and progress.cost is not None and progress.cost < by_rule:
            seen.append(progress.cost)
            raise KeyboardInterrupt

    result = bpc.blocking(instance, shift, plan, time_limit=60, on_progress=interrupt)
    assert result.interrupted
    assert result.waiting <= seen[0] + 1e-9
