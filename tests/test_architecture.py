"""The rules on imports: three packages, their layers, and the routing seam."""

import ast
import subprocess
import sys
import tomllib
from functools import cache
from importlib.util import resolve_name
from itertools import zip_longest

import networkx
import pytest

import bpc
from tests.support.paths import ROOT

MODULES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for package in ("bpc", "pricing", "instances")
    for file in (ROOT / package).rglob("*.py")
}
# Each imports only from the lines below its own.
LAYERS = [
    "__main__",
    "cli",
    "bench",
    "operations comparison tours",
    "solve plot",
    "methods",
    "heuristics",
    "master plugins",
    "cuts branching",
    "relaxation",
    "running",
    "checker report",
    "plans shadowing starting",
]


@cache
def imports_of(file):
    """Every dotted name that a file imports, inside functions too."""
    return list(_imports_of(file))


def _imports_of(file):
    package = ".".join(file.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = (f"{module}.{alias.name}" for alias in node.names)
            yield from {name if name in MODULES else module for name in names}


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


def links():
    """From each of our modules to those that it imports."""
    return [(own, name) for own in MODULES for name in imports_of(MODULES[own]) if name in MODULES]


def test_the_folders_of_the_solver_keep_their_layers():
    layer = {name: rank for rank, line in enumerate(LAYERS) for name in line.split()}
    entries = {name.split(".")[1] for name in MODULES if name.startswith("bpc.")}
    assert entries == set(layer)
    for own, name in links():
        if own.startswith("bpc.") and name.startswith("bpc."):
            upper, lower = own.split(".")[1], name.split(".")[1]
            assert upper == lower or layer[upper] < layer[lower], (own, name)


def test_no_files_or_folders_import_each_other():
    files, entries = networkx.DiGraph(links()), networkx.DiGraph()
    for own, name in files.edges:
        pairs = enumerate(zip_longest(own.split("."), name.split(".")), start=1)
        depth = next(depth for depth, (one, other) in pairs if one != other)
        entries.add_edge(*(".".join(module.split(".")[:depth]) for module in (own, name)))
    assert len(files) > 300
    for graph in files, entries:
        assert next(networkx.simple_cycles(graph), None) is None


def test_only_the_mips_and_the_search_on_prizes_look_behind_the_routing_seam():
    seam = "engine engines.catalogue measure sites distances demand tour stock policies support"
    seam += " ways tracing"
    allowed = {f"pricing.routing.{name}" for name in seam.split()}
    exempt = "pricing.routing", "pricing.mip", "pricing.prizes", "bpc.tours"
    mips = {f"bpc.methods.{name}" for name in ("compact", "single_tour", "unpriced")}
    for own, name in links():
        if name.startswith("pricing.routing.") and not (own.startswith(exempt) or own in mips):
            assert name in allowed, (own, name)


def test_the_checker_imports_nothing_of_the_solver():
    allowed = {f"bpc.plans.{name}" for name in ("json_value", "plan_file", "plan_json", "result")}
    allowed |= {name for name in MODULES if name.startswith("bpc.checker")}
    for module in allowed:
        for name in imports_of(MODULES[module]):
            top = name.partition(".")[0]
            assert name in allowed or top == "instances" or top in sys.stdlib_module_names, module


def test_only_the_front_ends_import_the_operations():
    for own, name in links():
        if name.startswith("bpc.operations"):
            assert own == "bpc" or own.startswith(("bpc.operations", "bpc.cli")), own


def test_nothing_else_uses_the_checker_s_parts():
    """A fault in them could otherwise shape a plan and then pass it."""
    for own, name in links():
        if name.startswith("bpc.checker") and not own.startswith("bpc.checker"):
            assert name == "bpc.checker.check", own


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
