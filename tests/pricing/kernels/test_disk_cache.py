"""The cache, in an installation of one small kernel that depends on a second file."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support.paths import ROOT
from tests.support.processes import linux_only

KERNEL = """
from pricing.factor import FACTOR
from pricing.kernels.compilation import kernel

@kernel
def scale(value):
    return FACTOR * value
"""
SCRIPT = """
import sys
from pricing.scale import scale
exec(sys.argv[2])
print(scale(eval(sys.argv[1])), "loaded" if scale.stats.cache_hits else "compiled")
"""
# Root may write anywhere, so the refusal is staged.
READ_ONLY = """
import os
def refuse(event, arguments):
    if event in ("open", "os.mkdir") and str(arguments[0]).startswith(os.getcwd()):
        if event == "os.mkdir" or arguments[2] & (os.O_WRONLY | os.O_RDWR):
            raise PermissionError(13, "Permission denied")
sys.addaudithook(refuse)
"""


class Installation:
    def __init__(self, folder):
        self.site, self.home = folder / "site", folder / "home"
        for package in "instances", "pricing/kernels":
            ignored = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / package, self.site / package, ignore=ignored)
        (self.site / "pricing/__init__.py").touch()
        (self.site / "pricing/scale.py").write_text(KERNEL)
        self.upgrade(2)

    def upgrade(self, factor):
        file = self.site / "pricing/factor.py"
        file.write_text(f"FACTOR = {factor}\n")
        os.utime(file, (10**9, 10**9))  # as some installers do

    def start(self, value="3", setup="", **variables):
        variables = {"XDG_CACHE_HOME": str(self.home), "NUMBA_CACHE_DIR": ""} | variables
        command = [sys.executable, "-B", "-W", "error", "-c", SCRIPT, value, setup]
        return subprocess.Popen(
            command, cwd=self.site, env=os.environ | variables, stdout=subprocess.PIPE, text=True
        )

    def run(self, *arguments, **keywords):
        return self.start(*arguments, **keywords).communicate()[0].strip()

    def kernels(self):
        return list(self.site.rglob("*.kernel"))


@pytest.fixture
def installed(tmp_path):
    return Installation(tmp_path)


def test_an_upgrade_compiles_again_and_clears_the_old_code_away(installed):
    assert [installed.run(), installed.run()] == ["6 compiled", "6 loaded"]
    installed.upgrade(5)
    assert installed.run() == "15 compiled"
    assert len(installed.kernels()) == 1


def test_processes_that_start_at_once_get_their_own_code(installed):
    values = {"3": "6", "0.25": "0.5"}
    for verb in "", "loaded":
        processes = {installed.start(value): twice for value, twice in [*values.items()] * 2}
        for process, twice in processes.items():
            assert process.communicate()[0].startswith(f"{twice} {verb}")


def test_a_read_only_installation_caches_in_the_user_s_folder(installed):
    assert [installed.run(setup=READ_ONLY) for _ in "ab"] == ["6 compiled", "6 loaded"]
    assert (len(installed.kernels()), len(list(installed.home.rglob("*.kernel")))) == (0, 1)


def test_what_its_owner_compiled_serves_users_who_can_write_nowhere(installed):
    nowhere = {"setup": READ_ONLY, "XDG_CACHE_HOME": str(installed.site)}
    assert [installed.run(**nowhere), installed.run()] == ["6 compiled", "6 compiled"]
    assert installed.run(**nowhere) == "6 loaded"


def test_another_processor_or_folder_has_files_of_its_own(installed, tmp_path):
    assert installed.run() == installed.run(NUMBA_CPU_NAME="generic") == "6 compiled"
    assert installed.run(NUMBA_CACHE_DIR=str(tmp_path / "chosen")) == "6 compiled"
    assert (len(installed.kernels()), len(list(tmp_path.glob("chosen/**/*.kernel")))) == (2, 1)


def test_a_damaged_file_is_compiled_again(installed):
    installed.run()
    (file,) = installed.kernels()
    file.write_bytes(file.read_bytes()[:-500] + bytes(500))
    assert [installed.run(), installed.run()] == ["6 compiled", "6 loaded"]


@linux_only
def test_a_full_disk_costs_only_the_cache(installed):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert installed.run(setup=full) == "6 compiled"
    assert list((installed.site / "pricing/kernels/__pycache__").iterdir()) == []


# LLVM calls this back once it has made a kernel's code.
CTRL_C_IN_LLVM = """
import signal, threading
from llvmlite.binding import ExecutionEngine
find, pressed = ExecutionEngine._find_module_ptr, []
def pressing(engine, module):
    if not pressed:
        pressed.append(signal.pthread_kill(threading.main_thread().ident, signal.SIGINT))
    return find(engine, module)
ExecutionEngine._find_module_ptr = pressing
try:
    scale(3)
except KeyboardInterrupt:
    print("interrupted")
"""


@linux_only
def test_ctrl_c_while_compiling_is_raised_and_spoils_nothing(installed):
    assert installed.run(setup=CTRL_C_IN_LLVM).split() == ["interrupted", "6", "compiled"]
