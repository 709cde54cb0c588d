"""Finds the class behind `module:Class` or `path/to/file.py:Class`."""

import importlib
import sys
import zlib
from pathlib import Path
from types import ModuleType
from typing import Any

from bpc.plugins.blame import blaming
from instances.errors import InputError, shown, suggestion


def made(entry: object, kind: str, method: str) -> Any:
    """The object for a reference, a class or an object."""
    plugin = load(entry) if isinstance(entry, str) else entry
    if not callable(getattr(plugin, method, None)):
        raise InputError(f"{shown(entry)} is not a {kind}. Give it a method `{method}`.")
    if isinstance(plugin, type):
        with blaming(plugin.__name__):
            return plugin()
    return plugin


def load(reference: str) -> object:
    place, _, name = reference.rpartition(":")
    module = _module(place)
    if not hasattr(module, name):
        classes = [key for key, value in vars(module).items() if isinstance(value, type)]
        remedy = suggestion(name, classes) if classes else "Define the class there."
        raise InputError(f"{shown(place)} has no class {shown(name)}. {remedy}")
    return getattr(module, name)


def _module(place: str) -> ModuleType:
    is_path = place.endswith(".py")
    file = Path(place if is_path else place + ".py")
    if file.is_file():
        return _from_file(file.resolve(), place)
    if is_path:
        raise InputError("there is no such file. Check the path before the colon.", place)
    _make_importable(Path.cwd())  # the bpc command does not look there by itself
    if all(part.isidentifier() for part in place.split(".")):
        try:
            with blaming(place):
                return importlib.import_module(place)
        except ModuleNotFoundError as error:
            if not f"{place}.".startswith(f"{error.name}."):
                raise  # the module is there, but something that it imports is not
    raise InputError(
        f"there is no module {shown(place)}, installed or in the current folder. "
        "Give module:Class or path/to/file.py:Class."
    )


def _from_file(file: Path, place: str) -> ModuleType:
    """Runs the file under a name of its own, so that it may be called pricing.py, like ours."""
    source = file.read_bytes()
    name = f"{file.stem}_{zlib.crc32(bytes(file) + source):x}"
    if name not in sys.modules:
        _make_importable(file.parent)
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(file)
        try:
            with blaming(place):
                exec(compile(source, file, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _make_importable(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.append(str(folder))  # last, where it shadows nothing
