"""The command as a process of its own."""

import os
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "bpc"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and devices")


def run_limited(arguments, **limits):
    """`limits` are those of the module `resource`, as in RLIMIT_AS=2**31."""
    import resource

    def restrict():
        for name, most in limits.items():
            resource.setrlimit(getattr(resource, name), (most, most))

    return subprocess.run(
        [*COMMAND, *arguments], capture_output=True, text=True, preexec_fn=restrict, timeout=600
    )
