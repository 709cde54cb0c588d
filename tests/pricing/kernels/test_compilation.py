import ast
import shutil
from pathlib import Path

from pricing.kernels.compilation import source_digest
from tests.support.paths import ROOT

PACKAGES = ("bpc", "instances", "pricing")
fresh_digest = source_digest.__wrapped__


def test_the_digest_follows_imports_at_any_depth_and_nothing_else(tmp_path):
    sources = {
        "bpc/top.py": "from pricing.middle import f\n",
        "pricing/middle.py": "from pricing.deep.bottom import (\n    g,\n)\n",
        "pricing/deep/bottom.py": "from pricing.middle import f\n",
        "pricing/unrelated.py": "from pricing.middle import f\n",
    }
    for name, text in sources.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    for name, text in sources.items():
        before = fresh_digest("bpc.top", tmp_path)
        (tmp_path / name).write_text(text + "LIMIT = 1\n")
        assert (fresh_digest("bpc.top", tmp_path) == before) == ("unrelated" in name)


def imported_files(path):
    """Our files that a file imports at its top level, in any spelling."""
    for node in ast.parse(path.read_bytes()).body:
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"the digest cannot follow the relative import in {path}"
            names = [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        else:
            continue
        for name in names:
            file = Path(*name.split(".")).with_suffix(".py")
            if file.parts[0] in PACKAGES and (ROOT / file).is_file():
                yield file


def test_the_digest_sees_every_import_of_the_modules_with_compiled_code(tmp_path):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package, ignore=lambda *_: ["__pycache__"])
    compiled = [
        path
        for path in sorted(tmp_path.rglob("*.py"))
        if Path("pricing/kernels/compilation.py") in imported_files(path)
    ]
    assert len(compiled) > 10
    for path in compiled:
        module = ".".join(path.relative_to(tmp_path).with_suffix("").parts)
        for file in imported_files(path):
            before = fresh_digest(module, tmp_path)
            (tmp_path / file).write_bytes((tmp_path / file).read_bytes() + b"\n")
            assert fresh_digest(module, tmp_path) != before, f"{module} misses {file}"
