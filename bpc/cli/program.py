"""How every command ends: an exit code and one message, never a traceback for the user's slip."""

import errno
import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

import click

from bpc.checker.check import CheckError
from bpc.cli.signals import Terminated, ending_like_ctrl_c
from bpc.plugins.blame import plugin_traceback, raised_by_plugin
from instances import InputError
from pricing.errors import PluginError

FAILED = 1
BAD_INPUT = 2
_BY_SIGNAL = 128  # plus its number, as a shell reports such a death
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
            with ending_like_ctrl_c():
                return _showing_plugin_tracebacks(super().invoke, ctx)
        except (InputError, PluginError) as error:
            _leave(BAD_INPUT, f"Error: {error}")
        except CheckError as error:
            _leave(FAILED, f"Error: {error}")
        except Terminated as request:
            _leave(_BY_SIGNAL + request.number, "Terminated.")
        except KeyboardInterrupt:
            _leave(INTERRUPTED, "Interrupted.")
        except BrokenPipeError:
            sys.exit(PIPE_CLOSED)
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            remedy = " Make room, or write elsewhere." if error.errno == errno.ENOSPC else ""
            _leave(BAD_INPUT, f"Error: {place}{error.strerror or error}.{remedy}")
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


def tell(message: str) -> None:
    """On stderr. That nobody listens there is no reason to stop."""
    with suppress(OSError):
        click.echo(message, err=True)


def _leave(code: int, message: str) -> NoReturn:
    tell(message)
    sys.exit(code)


def _drop_unwritable_output() -> None:
    """Python flushes again as it exits; on a closed pipe it would complain and change the code."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
