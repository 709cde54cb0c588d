"""Options that several commands share."""

import math
from collections.abc import Callable, Sequence
from functools import reduce, wraps
from pathlib import Path
from typing import Any, TypeVar

import click

import bpc
from bpc.methods.choice import METHODS
from instances.cart_limits import MEASURES
from instances.formats import Reading, option_names, read_unlimited, with_limits, with_options
from instances.tables.options import FOR_ANY_FORMAT, PACE, SHORTAGES, as_options
from pricing.routing.policies import ALIASES, POLICIES

Command = TypeVar("Command", bound=Callable[..., Any])


class Amount(click.FloatRange):
    """A finite number that is not negative. click's own range lets NaN through."""

    name = "number"

    def __init__(self, *, positive: bool = False) -> None:
        super().__init__(min=0, min_open=positive)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        amount = super().convert(value, param, ctx)
        if not math.isfinite(amount):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return amount


# Whoever opens the path reports its faults, in the same words as the Python API.
PATH = click.Path(path_type=Path, readable=False)
SEED = click.IntRange(0, 2**31 - 1)

threads_option = click.option(
    "--threads",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="The most cores that pricing and local search may use.",
)


def stacked(options: Sequence[Callable[[Any], Any]]) -> Callable[[Command], Command]:
    """One decorator for all of them, in this order."""
    return lambda command: reduce(lambda inner, option: option(inner), options[::-1], command)


def policy_option(text: str, default: str | None = "optimal") -> Callable[[Command], Command]:
    choices = click.Choice([*POLICIES, *ALIASES])
    return click.option("--policy", type=choices, default=default, help=text)


def time_limit_option(text: str, default: float | None = None) -> Callable[[Command], Command]:
    return click.option(
        "--time-limit", type=Amount(), default=default, metavar="SECONDS", help=text
    )


def seed_option(text: str) -> Callable[[Command], Command]:
    return click.option("--seed", type=SEED, default=0, metavar="N", help=text)


# Each is a keyword of bpc.solve. `bpc solve` and `bpc bench` pass on whatever is listed here,
# and `bpc bench` records it with every run.
_SOLVE_OPTIONS = (
    time_limit_option(
        "Stop a solve after this long with its best plan. Without it, a small wave runs "
        "until proven, and a large one for up to a minute."
    ),
    policy_option("How each batch is routed."),
    click.option(
        "--method",
        type=click.Choice(METHODS),
        default="auto",
        help="auto is exact, with a time limit for large waves. heuristic gives no bound.",
    ),
    click.option(
        "--pricing",
        "pricers",
        metavar="LIST",
        help="The pricers in order, with commas between: search (the default), mip, or your own "
        "as module:Class.",
    ),
    click.option(
        "--cuts",
        metavar="LIST",
        help="The cut families: rounding,capacity,subset-row (the default), none, or module:Class.",
    ),
    click.option(
        "--branching",
        metavar="LIST",
        help="The branching rules in order: batch-count,load,zone,ryan-foster (the default) or "
        "module:Class.",
    ),
    click.option(
        "--enumeration/--no-enumeration",
        default=True,
        help="Once a node's gap leaves few batches, list them in place of calling the pricers.",
    ),
    click.option(
        "--heuristics/--no-heuristics",
        default=True,
        help="Look for good plans by local search and diving.",
    ),
    click.option(
        "--strong-branching/--no-strong-branching",
        default=True,
        help="Try several branchings at each node, in place of taking the first.",
    ),
    seed_option("On one thread, the same seed gives the same search."),
    threads_option,
)


solve_options = stacked(_SOLVE_OPTIONS)


json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object on stdout and nothing else."
)
quiet_option = click.option("--quiet", is_flag=True, help="Show no progress.")
example_option = click.option(
    "--example", is_flag=True, help="Take the bundled example in place of FILE."
)


def _column_names(
    ctx: click.Context, param: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, list[str]] | None:
    names: dict[str, list[str]] = {}
    for pair in pairs:
        role, equals, heading = pair.partition("=")
        if not equals:
            raise click.BadParameter(f"{pair!r} has no '='. Write it as in sku=Artikel.")
        names.setdefault(role, []).append(heading)
    return names or None


# Each is a keyword of bpc.read.
_READING_OPTIONS = (
    click.option(
        "--layout",
        type=PATH,
        metavar="FILE",
        help="The layout: TOML or a drawing for a table of orders, or a benchmark's own file.",
    ),
    click.option(
        "--locations",
        type=PATH,
        metavar="FILE",
        help="The SKUs' locations, if they are in a file of their own.",
    ),
    click.option(
        "--blocks",
        type=click.IntRange(min=1),
        metavar="N",
        help="Cut the aisles of a Mainz file into this many blocks.",
    ),
    click.option(
        "--column",
        "columns",
        multiple=True,
        callback=_column_names,
        metavar="ROLE=HEADING",
        help="Say which column of a table is which, as in sku=Artikel or sku=Model+Size. "
        "May be repeated.",
    ),
    click.option("--date", metavar="YYYY-MM-DD", help="Take only this day's rows of a table."),
    click.option(
        "--shift-start",
        metavar="TIME",
        help="When the shift starts, for clock times: 06:00 or '2024-03-31 06:00'.",
    ),
    click.option(
        "--capacity",
        type=Amount(positive=True),
        metavar="WEIGHT",
        help="The most weight on a cart. Without weights, each item weighs 1.",
    ),
    click.option(
        "--max-items", type=click.IntRange(min=1), metavar="N", help="The most items on a cart."
    ),
    click.option(
        "--max-orders", type=click.IntRange(min=1), metavar="N", help="The most orders on a cart."
    ),
    click.option(
        "--max-volume",
        type=Amount(positive=True),
        metavar="VOLUME",
        help="The most volume on a cart.",
    ),
    click.option(
        "--split-orders",
        is_flag=True,
        default=None,
        help="Cut each order of a table that is too big for a cart into parts that fit.",
    ),
    click.option(
        "--bin-pattern",
        metavar="PATTERN",
        help="Take each bin's place from its code, as in '{aisle}-{slot}-*' for A-04-02-B.",
    ),
    click.option("--bins", type=PATH, metavar="FILE", help="A table of bins with their places."),
    click.option(
        "--where",
        multiple=True,
        metavar="COLUMN=VALUES",
        help="Keep only such rows, in whichever table has the column: 'Status=open,released' or "
        "'Status!=blocked'. May be repeated.",
    ),
    click.option(
        "--keep-bins/--no-keep-bins",
        default=None,
        help="Pick a line from the bin that it names, or let the solver choose.",
    ),
    click.option(
        "--oldest-first",
        metavar="COLUMN",
        help="Stock leaves in rising order of this column, such as a date of expiry.",
    ),
    click.option(
        "--shortage",
        type=click.Choice(SHORTAGES),
        help="If stock is short: stop (the default), hold back as few orders as can be, or pick "
        "what there is.",
    ),
    click.option(
        "--skip-unknown",
        is_flag=True,
        default=None,
        help="Leave out the lines without a location, such as postage.",
    ),
    click.option(
        "--group-by",
        multiple=True,
        metavar="COLUMN",
        help="Orders that differ in this column never share a cart. May be repeated.",
    ),
    click.option(
        "--max-lines",
        type=click.IntRange(min=1),
        metavar="N",
        help="The most order lines on a cart.",
    ),
    click.option(
        "--limit",
        multiple=True,
        metavar="COLUMN=N",
        help="The most of a column on a cart, as in totes=4. Write totes:order=4 or totes:line=4 "
        "to say what a value is for. May be repeated.",
    ),
    click.option(
        "--carry",
        multiple=True,
        metavar="COLUMN",
        help="Copy this column to the pick lists. May be repeated.",
    ),
    click.option("--unit", metavar="NAME", help="The layout's unit of length, such as m."),
)
_PACE_OPTIONS = (
    click.option(
        "--speed",
        type=Amount(positive=True),
        metavar="LENGTH",
        help="How far a picker walks in a minute, for the hours in the report.",
    ),
    click.option(
        "--setup-time", type=Amount(), metavar="MINUTES", help="At the depot, for each tour."
    ),
    click.option(
        "--item-time", type=Amount(), metavar="MINUTES", help="To find and pick one item."
    ),
)


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command gets those that are given as its one argument `reading`."""
    gathering = _gathering(command, list(Reading.__annotations__))
    return stacked(_READING_OPTIONS + _PACE_OPTIONS)(gathering)


def reading_options_without_pace(command: Callable[..., None]) -> Callable[..., None]:
    """For a command whose shift has the speed and the times."""
    names = [name for name in Reading.__annotations__ if name not in PACE]
    return stacked(_READING_OPTIONS)(_gathering(command, names))


def _gathering(command: Callable[..., None], names: Sequence[str]) -> Callable[..., None]:
    @wraps(command)
    def gathering(**options: Any) -> None:
        values = {name: options.pop(name) for name in names}
        reading = {name: value for name, value in values.items() if value not in (None, ())}
        command(reading=reading, **options)

    return gathering


def as_planned(reading: Reading, plan: bpc.Result) -> Reading:
    """A plan's minutes count from the start of its own shift, and so must the due dates."""
    if plan.shift is None or not plan.shift.start or reading.get("shift_start"):
        return reading
    return {**reading, "shift_start": str(plan.shift.start)}


def read_instance(
    file: Path | None, example: bool, reading: Reading, *, limited: bool = True
) -> bpc.Instance:
    """Unless `limited`, no order is refused as too big for a cart."""
    if example == (file is not None):
        raise click.UsageError("Give either FILE or --example.")
    if file is not None:
        return bpc.read(file, **reading) if limited else read_unlimited(file, reading)
    if others := option_names(name for name in reading if name not in (*MEASURES, *FOR_ANY_FORMAT)):
        raise click.UsageError(f"The example has its own warehouse. Drop {others}.")
    limits = {name: most for name, most in reading.items() if limited and name in MEASURES}
    instance = with_limits(bpc.example(), limits)
    return with_options(instance, as_options(reading), is_one_tour=not limited)
