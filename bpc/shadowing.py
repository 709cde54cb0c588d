"""Fail on import, and say why, if a user's own module has taken the name of one of our packages."""

from importlib.util import find_spec
from pathlib import Path

for _name in ("instances", "pricing"):
    _ours = Path(__file__).resolve().parent.parent / _name / "__init__.py"
    _spec = find_spec(_name)
    if _spec is not None and _spec.origin is not None and Path(_spec.origin).resolve() != _ours:
        raise ImportError(
            f"{_spec.origin} shadows jobprp's own package {_name!r}. "
            "Rename it, or move it out of the folder that Python starts from.",
            name=_name,
            path=_spec.origin,
        )
