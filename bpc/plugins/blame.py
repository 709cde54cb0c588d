"""Marks the exceptions that come from a user's code."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

_NOTE = "Raised by the plug-in "


@contextmanager
def blaming(plugin: str) -> Iterator[None]:
    """Let a plug-in's exception pass as it is, with a note of where it came from."""
    try:
        yield
    except (Exception, SystemExit) as error:
        error.add_note(f"{_NOTE}{plugin}.")
        raise


def raised_by_plugin(error: BaseException) -> bool:
    return any(note.startswith(_NOTE) for note in getattr(error, "__notes__", ()))


def plugin_traceback(error: BaseException) -> str:
    """The traceback from the plug-in's first frame on."""
    frames = error.__traceback__
    while frames and frames.tb_next and not _is_the_users(frames.tb_frame.f_globals):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


def _is_the_users(names: dict[str, object]) -> bool:
    package = str(names.get("__name__")).partition(".")[0]
    return package not in ("bpc", "pricing", "click", *sys.stdlib_module_names)
