"""`bpc generate`: make a random instance, or write out a benchmark suite."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import bpc
from bpc.cli.convert import save_instance
from bpc.cli.options import PATH, SEED, Amount, Command
from bpc.report.text import count
from instances.files import prepare_output
from instances.generators import STORAGE_POLICIES, SUITES, suite

_DEFAULTS = {
    name: part.default for name, part in inspect.signature(bpc.generate).parameters.items()
}


def _recipe_option(
    name: str, kind: click.ParamType[Any], metavar: str | None, text: str
) -> Callable[[Command], Command]:
    """An option for a keyword of `bpc.generate`, with the same default."""
    return click.option(f"--{name}", type=kind, default=_DEFAULTS[name], metavar=metavar, help=text)


def _order_size(_context: click.Context, _option: click.Parameter, text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"\s*(\d{1,9})(?:\s*(?:-|\.\.|,)\s*(\d{1,9}))?\s*", text)):
        raise click.BadParameter(f"{text!r} is not a size such as 5 or a range such as 3-7.")
    return int(match[1]), int(match[2] or match[1])


def _scatter(
    context: click.Context, option: click.Parameter, text: str | None
) -> list[float] | None:
    if text is None:
        return None
    factors = re.split("[/,]", text)
    if len(factors) != 3:
        raise click.BadParameter(f"{text!r} is not three numbers such as 6/1/1.")
    return [Amount(positive=True).convert(factor, option, context) for factor in factors]


@click.command("generate")
@_recipe_option("orders", click.IntRange(min=1), "N", "Number of orders.")
@_recipe_option("capacity", Amount(positive=True), "ITEMS", "What a cart holds.")
@click.option(
    "--order-size",
    default="{}-{}".format(*_DEFAULTS["order_size"]),
    callback=_order_size,
    metavar="MIN-MAX",
    help="Lines in an order: a range or one number.",
)
@_recipe_option(
    "storage", click.Choice(list(STORAGE_POLICIES)), None, "Where popular articles lie."
)
@click.option(
    "--scatter",
    callback=_scatter,
    metavar="A/B/C",
    help="Mean positions of an A, a B and a C article; 1/1/1 is dedicated storage. "
    "Without it, 6/1/1 for uniform storage and 1/1/3 for the others.",
)
@_recipe_option("aisles", click.IntRange(min=1), "N", "Number of aisles.")
@_recipe_option("cells", click.IntRange(min=1), "N", "Positions along an aisle.")
@_recipe_option("articles", click.IntRange(min=1), "N", "Number of articles.")
@_recipe_option("seed", SEED, "N", "The same seed gives the same instance.")
@click.option(
    "--suite",
    "suite_name",
    type=click.Choice(list(SUITES)),
    help="Write every instance of this suite into the folder --out.",
)
@click.option("--out", type=PATH, metavar="PATH", help="Where to write. Without it, stdout.")
def generate_command(suite_name: str | None, out: Path | None, **recipe: Any) -> None:
    """Make a random instance, or write out a benchmark suite."""
    if suite_name is not None:
        _write_suite(suite_name, out, recipe)
    else:
        save_instance(bpc.generate(**recipe), out)


def _write_suite(name: str, folder: Path | None, recipe: dict[str, Any]) -> None:
    context = click.get_current_context()
    for key in recipe:
        if context.get_parameter_source(key) is not ParameterSource.DEFAULT:
            raise click.UsageError(f"A suite has its own recipe. Drop --{key.replace('_', '-')}.")
    if folder is None:
        raise click.UsageError("A suite is many files. Name a folder for them with --out.")
    makers = suite(name)
    for stem, make in makers.items():
        file = folder / f"{stem}.json"
        prepare_output(file)
        bpc.write(make(), file)
    click.echo(f"Saved {count(len(makers), 'instance')} in {folder}")
