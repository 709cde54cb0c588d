"""The recipes by name, and the one function that runs any of them."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

from instances.errors import InputError, shown, suggestion
from instances.generators.goeke import goeke
from instances.generators.narrow_aisles import narrow_aisles
from instances.generators.scattered import scattered
from instances.generators.scholz import scholz, scholz_batching
from instances.generators.theys import theys
from instances.generators.waves import blocks_wave, large_wave, scatter_wave, stock_wave, totes_wave
from instances.model import Instance
from instances.values import as_text, check_choice

Recipes = Mapping[str, Callable[..., Instance]]

RECIPES: Recipes = MappingProxyType(
    {
        "scattered": scattered,
        "scholz": scholz,
        "scholz-batching": scholz_batching,
        "theys": theys,
        "goeke": goeke,
        "narrow-aisles": narrow_aisles,
        "wave-scatter": scatter_wave,
        "wave-totes": totes_wave,
        "wave-stock": stock_wave,
        "wave-blocks": blocks_wave,
        "wave-large": large_wave,
    }
)


def generate(*, recipe: str = "scattered", name: str = "", **arguments: Any) -> Instance:
    """`bpc.generate`, without the recipes that need tours."""
    return follow(RECIPES, recipe, name, arguments)


def follow(recipes: Recipes, recipe: str, name: str, arguments: Mapping[str, object]) -> Instance:
    check_choice("recipe", recipe, recipes)
    check_arguments(recipes, recipe, arguments)
    name = "" if name is None else as_text(name, "the name", may_be_empty=True)
    instance = recipes[recipe](**arguments)
    return replace(instance, name=name) if name else instance


def parameters(recipes: Recipes, recipe: str) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(recipes[recipe]).parameters


def check_arguments(
    recipes: Recipes,
    recipe: str,
    arguments: Mapping[str, object],
    spelt: Callable[[str], str] = str,
) -> None:
    """Refuse foreign and missing arguments. `spelt` gives a keyword as the user would type it."""
    known = parameters(recipes, recipe)
    for key in arguments:
        if key not in known:
            owners = " or ".join(other for other in recipes if key in parameters(recipes, other))
            remedy = (
                f"Drop it, or choose the recipe {owners}."
                if owners
                else suggestion(key, map(spelt, known))
            )
            raise InputError(f"the recipe {recipe} takes no {shown(spelt(key))}. {remedy}")
    required = (key for key, parameter in known.items() if parameter.default is parameter.empty)
    if missing := [spelt(key) for key in required if key not in arguments]:
        raise InputError(f"the recipe {recipe} lacks a value. Give {', '.join(missing)}.")
