"""What ends the command before it has begun to solve."""

import os
import subprocess
import sys

import pytest

from tests.support.paths import ROOT
from tests.support.processes import COMMAND, posix_only

# Ctrl-C comes as a module is imported. Compiled modules turn it into another error.
PRESS = """
import signal, sys
class Pressing:
    def find_spec(self, name, *_):
        if name == {!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("could not initialise") from None
sys.meta_path.insert(0, Pressing())
"""


def ended(command, folder, **variables):
    variables["PYTHONPATH"] = os.pathsep.join([str(folder), str(ROOT)])
    command = [*command, "solve", "--example"]
    run = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    return run.returncode, run.stderr


@posix_only
@pytest.mark.parametrize(("module", "as_script"), [("numpy", 0), ("numpy", 1), ("numba", 0)])
def test_ctrl_c_during_an_import_ends_with_one_line(module, as_script, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(PRESS.format(module))
    (tmp_path / "bpc").write_text("from bpc.__main__ import run\nrun()")
    command = [sys.executable, tmp_path / "bpc"] if as_script else COMMAND
    assert ended(command, tmp_path) == (130, "Interrupted.\n")


def test_numba_without_its_compiler_is_refused_in_one_sentence(tmp_path):
    message = "Error: NUMBA_DISABLE_JIT is not supported, so unset it.\n"
    assert ended(COMMAND, tmp_path, NUMBA_DISABLE_JIT="1") == (2, message)
