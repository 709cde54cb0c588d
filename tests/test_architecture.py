"""The rules that keep the three packages apart, and the promise of the public API."""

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


def test_the_public_api():
    assert sorted(bpc.__all__) == [
        "Batch",
        "BestBatch",
        "CheckError",
        "Comparison",
        "Cut",
        "Decisions",
        "Fleet",
        "FractionalSolution",
        "InputError",
        "Instance",
        "Layout",
        "Location",
        "Order",
        "Parking",
        "Pick",
        "PluginError",
        "PricerReport",
        "PricingProblem",
        "PricingResult",
        "Progress",
        "Result",
        "RouteModel",
        "Shift",
        "StateSpace",
        "best_batch",
        "blocking",
        "check",
        "check_pricer",
        "compare",
        "deliver",
        "example",
        "generate",
        "plot",
        "read",
        "read_plan",
        "replay",
        "route",
        "route_model",
        "schedule",
        "solve",
        "state_space",
        "write",
        "write_report",
    ]
    # Not the submodules of the same names.
    assert all(callable(getattr(bpc, name)) for name in bpc.__all__ if name != "plot")
    assert bpc.plot.__all__ == ["bounds", "gantt", "layout", "tours", "zones"]


def test_the_version_is_the_distribution_s():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert bpc.__version__ == project["version"]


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
