"""A search that was left behind must not run on while the process is taken down."""

import subprocess
import sys

SLOW = """
import atexit, sys, time
import bpc
from bpc.__main__ import run

class Slow:
    def price(self, problem):
        print("began", file=sys.stderr, flush=True)
        import _thread; _thread.interrupt_main()
        time.sleep({})
        print("ended", file=sys.stderr, flush=True)
        return []
"""


def ran(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)


def test_a_program_waits_for_it():
    ended = ran(SLOW.format(2) + "bpc.solve(bpc.example(), pricers=[Slow])")
    assert (ended.returncode, ended.stderr.split()[-2:]) == (0, ["began", "ended"])


def test_the_command_leaves_at_once_with_all_its_output():
    start = "atexit.register(print, 'taken down', file=sys.stderr)\n"
    start += "sys.argv = 'bpc solve --example --quiet --pricing __main__:Slow'.split(); run()"
    ended = ran(SLOW.format(20) + start)
    assert (ended.returncode, ended.stderr.split()[-1]) == (0, "began")
    assert ended.stdout.count("\n") > 4
