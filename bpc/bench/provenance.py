"""What a run's figures depend on besides its settings: the code, the machine and the instance."""

import hashlib
import os
import platform
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import bpc
from instances import Instance
from instances.formats.native import dump


@cache
def version() -> str:
    """The release and a digest of the source, since a checkout changes between releases."""
    digest, root = hashlib.sha256(), Path(bpc.__file__).parent.parent
    for package in "bpc", "instances", "pricing":
        for file in sorted((root / package).rglob("[!.]*.py"), key=Path.as_posix):
            digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return f"{bpc.__version__}+{digest.hexdigest()[:10]}"


@cache
def environment() -> dict[str, Any]:
    """The fields of a `Run` that describe this process."""
    return {
        "version": version(),
        "cpu": _cpu_model(),
        "cores": os.cpu_count(),
        "os": f"{platform.system()} {platform.release()} {platform.machine()}",
        "python": f"{platform.python_implementation()} {platform.python_version()}",
    }


def fingerprint(instance: Instance) -> str:
    """Of the content, so that it holds for generated instances and for a file saved anew."""
    text = dump(instance).encode(errors="backslashreplace")
    return f"sha256:{hashlib.sha256(text).hexdigest()[:16]}"


def _cpu_model() -> str:
    """`platform.processor` names the model only on Windows."""
    import subprocess

    with suppress(OSError, subprocess.SubprocessError):
        if platform.system() == "Darwin":
            query = ["sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(query, text=True).strip()
        if model := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return " ".join(model[1].split())
    return platform.processor() or platform.machine()
