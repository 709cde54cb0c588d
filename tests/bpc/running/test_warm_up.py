"""Each command loads its own kernels before its clock starts, and no others."""

import json
import subprocess
import sys

import pytest

from tests.support.paths import ROOT

WATCH = """
import json, threading
import bpc
from pricing.kernels.disk_cache import DiskCache

load, loaded = DiskCache.load_overload, {}

def watched(cache, *arguments):
    assert cache._kernel not in loaded, f"{cache._kernel} has a second signature"
    # Only the main thread hands its kernels to a thread of this name.
    loaded[cache._kernel] = threading.current_thread().name.startswith("bpc-kernels")
    return load(cache, *arguments)

DiskCache.load_overload = watched
wave = lambda recipe, **more: bpc.generate(recipe=recipe, orders=24, **more)
shift = bpc.Shift(2)
"""
SOLVER = "search_orders", "ruin_and_recreate", "cost_with_stock", "search_prizes"


@pytest.mark.parametrize(
    ("call", "unused"),
    [
        ("bpc.solve(bpc.example())", ["cost_with_stock", "search_sequences", "walked_length"]),
        ("bpc.solve(wave('wave-totes', bins=1), time_limit=0.4)", ["search_priced", "searched_"]),
        ("bpc.solve(wave('wave-stock'), time_limit=2)", ["search_sequences"]),
        ("bpc.solve(wave('wave-blocks', blocks=5), time_limit=0.4)", ["cost_with_stock"]),
        ("bpc.solve(wave('wave-blocks', blocks=12), time_limit=0.4)", ["search_prizes"]),
        ("bpc.solve(wave('wave-blocks'), policy='combined', time_limit=0.4)", ["hmea"]),
        ("bpc.solve(wave('wave-stock'), method='heuristic', time_limit=0.4)", SOLVER[2:]),
        ("bpc.solve(wave('wave-stock'), method='savings')", SOLVER),
        ("bpc.solve(bpc.read('tests/instances/data/happychic.txt'), time_limit=0.1)", SOLVER),
        ("bpc.compare(wave('wave-scatter'), time_limit=1)", ["cost_with_stock"]),
        ("bpc.route(wave('wave-stock'), time_limit=0.4)", SOLVER),
        ("bpc.best_batch(bpc.example(), [99] * 15)", ["ruin_and_recreate"]),
        ("bpc.schedule(wave('tardiness'), shift, time_limit=0.4)", ["cost_with_stock"]),
        ("bpc.schedule(wave('tardiness'), shift, method='descent')", SOLVER),
        ("bpc.blocking(bpc.example(), shift, time_limit=0.4)", SOLVER),
        ("bpc.deliver(wave('delivery'), shift, bpc.Fleet(2), time_limit=0.4)", SOLVER),
    ],
)
def test_only_its_own_kernels_are_loaded_and_none_on_the_clock(call, unused):
    code = f"{WATCH}\n{call}\nprint(json.dumps(loaded))"
    ended = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    loaded = json.loads(ended.stdout)
    assert loaded
    assert [kernel for kernel, is_early in loaded.items() if not is_early] == []
    assert [kernel for kernel in loaded if any(name in kernel for name in unused)] == []
