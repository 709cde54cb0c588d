"""A long-lived process keeps nothing of its solves. benchmarks/memory.py measures 500."""

import gc
import sys
import threading
import weakref

import pytest

import bpc
from benchmarks.memory import SETTINGS, wave
from pricing.oracle import Oracle


def wait_for_the_searches(earlier_threads):
    """Pricing threads end when their oracle is freed."""
    for thread in set(threading.enumerate()) - earlier_threads:
        thread.join(30)
        assert not thread.is_alive()


@pytest.mark.parametrize("settings", [*SETTINGS, {"pricers": "mip", "time_limit": 0.2}], ids=str)
def test_the_cache_of_tours_is_freed_without_the_garbage_collector(settings, monkeypatch):
    bpc.solve(wave(1), **settings)
    made, build = [], Oracle.__init__

    def watched(oracle, *arguments, **keywords):
        made.append(weakref.ref(oracle))
        build(oracle, *arguments, **keywords)

    monkeypatch.setattr(Oracle, "__init__", watched)
    threads = set(threading.enumerate())
    gc.disable()
    try:
        bpc.solve(bpc.generate(orders=40), **{"time_limit": 0.3} | settings)
        wait_for_the_searches(threads)
        assert made
        assert [oracle() for oracle in made] == [None] * len(made)
    finally:
        gc.enable()


def test_further_solves_leave_no_objects_or_threads_behind():
    def after_solving():
        for seed in range(35):
            bpc.solve(wave(seed), **SETTINGS[seed % len(SETTINGS)])
        wait_for_the_searches(threads)
        gc.collect()
        return sys.getallocatedblocks()

    threads = set(threading.enumerate())
    blocks, later_blocks = after_solving(), after_solving()
    assert later_blocks - blocks < 1000  # one result alone has more
