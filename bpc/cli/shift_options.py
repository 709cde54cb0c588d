"""The options that say who picks and how fast."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

import click
from click.core import ParameterSource

from bpc.cli.options import Amount, stacked
from instances.shift import Shift

_FIELDS = ("pickers", "setup_time", "item_time", "speed")
_OPTIONS = (
    click.option(
        "--pickers", type=int, metavar="N", help="How many there are, unless the file says so."
    ),
    click.option(
        "--setup-time",
        type=Amount(),
        default=Shift.setup_time,
        metavar="MINUTES",
        help="At the depot, for each tour.",
    ),
    click.option(
        "--item-time",
        type=Amount(),
        default=Shift.item_time,
        show_default="1/3",
        metavar="MINUTES",
        help="To find and pick one item.",
    ),
    click.option(
        "--speed",
        type=Amount(positive=True),
        default=Shift.speed,
        metavar="LENGTH",
        help="How far a picker walks in a minute.",
    ),
)


def shift_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command gets those that were typed as its one argument `typed_shift`."""

    @wraps(command)
    def gathering(**options: Any) -> None:
        source = click.get_current_context().get_parameter_source
        values = {name: options.pop(name) for name in _FIELDS}
        typed = {name: values[name] for name in values if source(name) != ParameterSource.DEFAULT}
        command(typed_shift=typed, **options)

    return stacked(_OPTIONS)(gathering)


def shift_from(typed: dict[str, Any], planned: Shift | None = None) -> Shift:
    """What was typed overrides the times that a plan was made with, or that the file gives."""
    if planned is None and "pickers" not in typed:
        raise click.UsageError("Missing option '--pickers'.")
    return Shift(**typed) if planned is None else replace(planned, **typed)
