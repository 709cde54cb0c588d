"""The rules that keep the three packages apart."""

import ast
import subprocess
import sys
import tomllib
from importlib.util import resolve_name

import pytest

import bpc
from tests.support.paths import ROOT


def imports_of(file):
    """Every dotted name that a file imports, inside functions too."""
    package = ".".join(file.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield resolve_name("." * node.level + (node.module or ""), package)


def python(code, cwd=ROOT):
    return subprocess.run([sys.executable, "-c", code], cwd=cwd, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [("instances", {"pricing", "bpc", "numba", "pyscipopt"}), ("pricing", {"bpc"})],
)
def test_imports_point_one_way(package, forbidden):
    files = list((ROOT / package).rglob("*.py"))
    assert files
    for file in files:
        assert not forbidden & {name.partition(".")[0] for name in imports_of(file)}, file


def test_the_checker_imports_nothing_of_the_solver():
    allowed = {"bpc.check", "bpc.plans.json_value", "bpc.plans.plan_file", "bpc.result"}
    allowed |= {f"bpc.checker.{file.stem}" for file in (ROOT / "bpc/checker").glob("*.py")}
    for module in allowed:
        for name in imports_of(ROOT / f"{module.replace('.', '/')}.py"):
            top = name.partition(".")[0]
            assert name in allowed or top == "instances" or top in sys.stdlib_module_names, module


def test_only_the_front_ends_import_the_operations():
    for file in (ROOT / "bpc").rglob("*.py"):
        if file.relative_to(ROOT / "bpc").parts[0] not in ("operations", "cli", "__init__.py"):
            assert not any(name.startswith("bpc.operations") for name in imports_of(file)), file


def test_nothing_else_uses_the_checker_s_parts():
    """A fault in them could otherwise shape a plan and then pass it."""
    for file in (ROOT / "bpc").rglob("*.py"):
        if file.relative_to(ROOT / "bpc").parts[0] not in ("check.py", "checker"):
            assert not any(name.startswith("bpc.checker") for name in imports_of(file)), file


def test_the_version_is_the_distribution_s():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert bpc.__version__ == project["version"]
    assert f"\nversion: {bpc.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_it_works_without_the_calls_that_only_posix_has(tmp_path):
    run = python(
        """
import os, signal, sys
vars(os).pop("O_TMPFILE", None)
import click, jinja2, matplotlib.figure, networkx, numba, openpyxl, pyscipopt  # know their platform
for name in "fork getuid geteuid killpg setsid fchmod sched_getaffinity".split():
    vars(os).pop(name, None)
for name in "SIGHUP SIGKILL SIGPIPE SIGALRM alarm setitimer pthread_sigmask".split():
    vars(signal).pop(name, None)
sys.modules.update(dict.fromkeys(["fcntl", "resource", "termios"]))
from bpc.cli import main
main(["solve", "--example", "--threads", "2", "--out", "plan"])
""",
        cwd=tmp_path,
    )
    assert run.stdout.startswith("Optimal plan"), run.stderr
    assert (tmp_path / "plan" / "report.html").exists()


def test_only_solving_loads_numba_and_scip(tmp_path):
    instance, plan = str(tmp_path / "instance.json"), str(tmp_path / "plan.json")
    run = python(f"""
import sys
import bpc.cli
from tests.support.plans import small_instance, small_plan
bpc.write(small_instance(), {instance!r})
small_plan().save({plan!r})
for arguments in (["--help"], ["generate"], ["check", {instance!r}, {plan!r}]):
    bpc.cli.main(arguments, standalone_mode=False)
print(sorted({{"jinja2", "matplotlib", "numba", "pyscipopt"}} & set(sys.modules)))
""")
    assert run.stdout.endswith("in 2 batches.\n[]\n"), run.stderr


@pytest.mark.parametrize("name", ["pricing", "instances"])
def test_a_user_s_module_that_shadows_ours_is_named(name, tmp_path):
    (tmp_path / f"{name}.py").write_text("raise SystemExit('the module of the user ran')")
    error = python("import bpc", cwd=tmp_path).stderr
    assert f"{name}.py shadows jobprp's own package '{name}'" in error


def test_a_data_folder_called_instances_does_no_harm(tmp_path):
    (tmp_path / "instances").mkdir()
    assert python("import bpc", cwd=tmp_path).returncode == 0
