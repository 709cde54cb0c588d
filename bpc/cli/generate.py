"""`bpc generate`: make a random instance, or write out a benchmark suite."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import bpc
from bpc.cli.convert import save_instance
from bpc.cli.options import PATH, SEED, Amount, Command
from bpc.operations.recipes import RECIPES
from bpc.report.text import count
from instances.generators import STORAGE_POLICIES, SUITES, scholz, suite, theys
from instances.generators.recipes import check_arguments, parameters
from instances.writing import prepare_output

_COUNT = click.IntRange(min=1)


def _option_name(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def _recipe_option(
    keyword: str, metavar: str | None, text: str, **settings: Any
) -> Callable[[Command], Command]:
    """An option for a keyword of `bpc.generate`. Its help says which recipes take it."""
    recipes = [recipe for recipe in RECIPES if keyword in parameters(RECIPES, recipe)]
    if len(recipes) < len(RECIPES):
        text += f" [{', '.join(recipes)}]"
    return click.option(_option_name(keyword), metavar=metavar, help=text, **settings)


def _order_size(
    _context: click.Context, _option: click.Parameter, text: str | None
) -> tuple[int, int] | None:
    if text is None:
        return None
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
@click.option(
    "--recipe", type=click.Choice(list(RECIPES)), help="Whose recipe. Without it, scattered."
)
@_recipe_option("orders", "N", "Number of orders.", type=_COUNT)
@_recipe_option("capacity", "ITEMS", "What a cart holds.", type=Amount(positive=True))
@_recipe_option(
    "order_size", "MIN-MAX", "Lines in an order: a range or one number.", callback=_order_size
)
@_recipe_option("picks", "N", "Lines in the one pick list.", type=_COUNT)
@_recipe_option(
    "storage",
    "POLICY",
    f"Where popular articles lie: {', '.join(STORAGE_POLICIES)}; for Scholz's recipes "
    f"{' or '.join(scholz.STORAGES)}; for theys {' or '.join(theys.STORAGES)}.",
)
@_recipe_option(
    "scatter",
    "A/B/C",
    "Mean positions of an A, a B and a C article; 1/1/1 is dedicated storage. "
    "Without it, 6/1/1 for uniform storage and 1/1/3 for the others.",
    callback=_scatter,
)
@_recipe_option("duplication", "N", "Mean positions of an article.", type=_COUNT)
@_recipe_option("bins", "N", "Bins for every article.", type=_COUNT)
@_recipe_option("max_orders", "N", "Orders on a cart.", type=_COUNT)
@_recipe_option("supply", "FACTOR", "An article's stock, over its demand.", type=Amount())
@_recipe_option("aisles", "N", "Number of aisles.", type=_COUNT)
@_recipe_option("blocks", "N", "Number of blocks.", type=_COUNT)
@_recipe_option("cross_aisles", "N", "Number of cross aisles.", type=click.IntRange(min=2))
@_recipe_option("cells", "N", "Positions along an aisle.", type=_COUNT)
@_recipe_option("articles", "N", "Number of articles.", type=_COUNT)
@_recipe_option("depot", None, "Where at the front it lies.", type=click.Choice(theys.DEPOTS))
@_recipe_option("end_depots", "P", "Probability that an aisle's end is a depot.", type=Amount())
@_recipe_option("pickers", "N", "Number of pickers.", type=_COUNT)
@_recipe_option("tightness", "SHARE", "From 0 to 1; more makes due dates earlier.", type=Amount())
@_recipe_option("vehicles", "N", "Number of delivery vehicles.", type=_COUNT)
@_recipe_option("slack", "FACTOR", "More makes due dates later.", type=Amount())
@_recipe_option("seed", "N", "The same seed gives the same instance.", type=SEED)
@click.option(
    "--suite",
    "suite_name",
    type=click.Choice(list(SUITES)),
    help="Write every instance of this suite into the folder --out.",
)
@click.option("--out", type=PATH, metavar="PATH", help="Where to write. Without it, stdout.")
def generate_command(suite_name: str | None, out: Path | None, **options: Any) -> None:
    """Make a random instance, or write out a benchmark suite."""
    given = {keyword: value for keyword, value in options.items() if value is not None}
    if suite_name is None:
        recipe = given.pop("recipe", "scattered")
        check_arguments(RECIPES, recipe, given, _option_name)
        save_instance(bpc.generate(recipe=recipe, **given), out)
    elif given:
        drop = ", ".join(map(_option_name, given))
        raise click.UsageError(f"A suite has its own recipe. Drop {drop}.")
    else:
        _write_suite(suite_name, out)


def _write_suite(name: str, folder: Path | None) -> None:
    if folder is None:
        raise click.UsageError("A suite is many files. Name a folder for them with --out.")
    makers = suite(name)
    for stem, make in makers.items():
        file = folder / f"{stem}.json"
        prepare_output(file)
        bpc.write(make(), file)
    click.echo(f"Saved {count(len(makers), 'instance')} in {folder}")
