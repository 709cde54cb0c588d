"""How every command ends: an exit code and one message, never a traceback for the user's slip."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

import click

from bpc.check import CheckError
from bpc.plugins.blame import plugin_traceback, raised_by_plugin
from instances import InputError
from pricing.errors import PluginError

FAILED = 1
BAD_INPUT = 2
# As a shell reports death by SIGINT and by SIGPIPE.
INTERRUPTED = 130
PIPE_CLOSED = 141


class Program(click.Group):
    """A command group that turns the expected errors of its commands into exit codes."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")  # ids may not fit the terminal
        try:
            return super().main(*args, **kwargs)
        finally:
            _drop_unwritable_output()

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return _showing_plugin_tracebacks(super().invoke, ctx)
        except (InputError, PluginError) as error:
            _leave(BAD_INPUT, f"Error: {error}")
        except CheckError as error:
            _leave(FAILED, f"Error: {error}")
        except KeyboardInterrupt:
            _leave(INTERRUPTED, "Interrupted.")
        except BrokenPipeError:
            sys.exit(PIPE_CLOSED)
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            _leave(BAD_INPUT, f"Error: {place}{error.strerror or error}.")
        except MemoryError:
            _leave(FAILED, "Error: out of memory. Try fewer orders or a shorter --time-limit.")


def _showing_plugin_tracebacks(invoke: Callable[[click.Context], Any], ctx: click.Context) -> Any:
    """The author of a plug-in needs its traceback, whatever it raised, but none of our frames."""
    try:
        return invoke(ctx)
    except (Exception, SystemExit) as error:
        if not raised_by_plugin(error):
            raise
        _leave(BAD_INPUT, plugin_traceback(error))


def _leave(code: int, message: str) -> NoReturn:
    with suppress(OSError):
        click.echo(message, err=True)
    sys.exit(code)


def _drop_unwritable_output() -> None:
    """Python flushes again as it exits; on a closed pipe it would complain and change the code."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
