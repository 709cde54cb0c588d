#!/usr/bin/env python3
"""Run jobprp from this folder with nothing installed but Python 3.11 or newer.

    python3 run.py solve --example    any arguments of the bpc command
    python3 run.py test               the tests; further arguments go to pytest

The first use creates .venv beside this file and installs the project into it.
"""

# Old Pythons must get as far as the version check, so: no f-strings, only plain annotations.
# ruff: noqa: UP032

import hashlib
import os
import signal
import subprocess
import sys

ROOT = os.path.dirname(os.path.realpath(__file__))
VENV = os.path.join(ROOT, ".venv")
PYTHON = os.path.join(VENV, *(["Scripts", "python.exe"] if os.name == "nt" else ["bin", "python"]))
# Written last, so an installation that broke off leaves none.
STAMP = os.path.join(VENV, "installed.txt")


class SetupError(Exception):
    """The environment could not be prepared; the message says what to do."""


def say(message: str) -> None:
    sys.stderr.write(message + "\n")
    sys.stderr.flush()


def fingerprint() -> str:
    """What an installation depends on: the requirements, and the folder that it points to."""
    with open(os.path.join(ROOT, "pyproject.toml"), "rb") as project:
        return hashlib.sha256(project.read() + os.fsencode(ROOT)).hexdigest()


def is_installed(dev: bool) -> bool:
    if not (os.path.exists(STAMP) and os.path.exists(PYTHON)):
        return False
    with open(STAMP) as stamp:
        words = stamp.read().split()
    return fingerprint() in words and (not dev or "dev" in words)


def has_pip() -> bool:
    command = [PYTHON, "-m", "pip", "--version"]
    quiet = subprocess.DEVNULL
    return os.path.exists(PYTHON) and subprocess.call(command, stdout=quiet, stderr=quiet) == 0


def fails(command: "list[str]") -> bool:
    """Its output is passed on once it has ended, so that Ctrl-C shows no traceback of its own."""
    import tempfile  # only an installation waits for it

    with tempfile.TemporaryFile("w+", errors="replace") as output:
        code = subprocess.call(command, cwd=ROOT, stdout=output, stderr=output)
        output.seek(0)
        sys.stderr.write(output.read())
    return code != 0


def create_environment() -> None:
    # Debian and Ubuntu ship Python without these two modules.
    if subprocess.call([sys.executable, "-c", "import venv, ensurepip"], stderr=subprocess.DEVNULL):
        raise SetupError(
            "this Python lacks the venv module. Install it (on Debian or Ubuntu: "
            "apt install python{}.{}-venv) and run this again.".format(*sys.version_info)
        )
    if fails([sys.executable, "-m", "venv", "--clear", VENV]):
        raise SetupError("could not create {}. Is the folder writable?".format(VENV))


def install(dev: bool) -> None:
    say("Installing jobprp into {}. Later runs skip this step.".format(VENV))
    sound = os.path.exists(STAMP) and has_pip()
    if sound:
        os.remove(STAMP)
    else:
        create_environment()  # afresh: pip takes half-written packages for installed ones
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if fails([*pip, "--editable", ".[dev]" if dev else "."]):
        raise SetupError("pip could not install the project. Fix the cause above, then run again.")
    with open(STAMP, "w") as stamp:
        stamp.write(fingerprint() + (" dev\n" if dev else "\n"))


def hand_over(command: "list[str]") -> int:
    """Run the command so that it alone gets Ctrl-C and decides the exit code."""
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows has no exec; its console sends Ctrl-C to both processes.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        raise SetupError(
            "jobprp needs Python 3.11 or newer, and this is {}.{}. "
            "Start run.py with a newer one.".format(*sys.version_info)
        )
    testing = arguments[:1] == ["test"]
    if not is_installed(dev=testing):
        install(dev=testing)
    if testing:
        os.chdir(ROOT)
        return hand_over(
            [PYTHON, "-m", "pytest", *(arguments[1:] or ["--numprocesses=3", "--dist=worksteal"])]
        )
    # -P: a pricing.py or instances.py in the user's folder must not shadow our packages.
    return hand_over([PYTHON, "-P", "-m", "bpc", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except (SetupError, OSError) as error:
        say("Error: {}".format(error))
        sys.exit(2)
    except KeyboardInterrupt:
        say("Interrupted. The next run starts the installation again.")
        sys.exit(130)
