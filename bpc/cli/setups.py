"""The settings that a campaign runs: those on its command line, and each `--versus`."""

import shlex
from collections.abc import Collection, Sequence
from typing import Any

import click
from click.core import ParameterSource

from bpc.bench.versus import Setups
from bpc.cli.options import solve_options
from bpc.cli.route import route_options
from pricing.routing.policies import policy_named


def read_setups(names: Collection[str], versus: Sequence[str], route: bool) -> Setups:
    """`names` are the running command's options that are meant for `bpc.solve` or `bpc.route`."""
    options = route_options if route else solve_options
    parser = click.command(add_help_option=False)(options(lambda: None))
    known = {option.name: option for option in parser.params}
    context = click.get_current_context()
    base = parser.make_context("bench", []).params
    for option in context.command.params:
        if option.name in names and option.name in (given := _given(context)):
            if option.name not in known:
                raise click.UsageError(f"{option.opts[0]} does not apply to --route. Drop it.")
            base[option.name] = known[option.name].type(given[option.name], option, context)

    setups = {"": base}
    for text in versus:
        if not text.strip() or text in setups:
            raise click.UsageError("Give each --versus options of its own, such as '--seed 1'.")
        try:
            setups[text] = base | _given(parser.make_context("--versus", shlex.split(text)))
        except (click.UsageError, ValueError) as error:
            cause = error.format_message() if isinstance(error, click.UsageError) else f"{error}."
            raise click.UsageError(f"In --versus {text!r}: {cause}") from None
    for settings in setups.values():
        settings["policy"] = policy_named(settings["policy"]).name  # values files know no aliases
    # click orders options as they were typed.
    return {text: dict(sorted(settings.items())) for text, settings in setups.items()}


def with_any_method(command: click.Command) -> click.Command:
    """Leave it to `read_setups` to judge `--method`, whose choices depend on `--route`."""
    for option in command.params:
        if isinstance(option, click.Option) and option.name == "method":
            option.type, option.help = click.STRING, "A method of bpc solve, or of bpc route."
            option.metavar, option.show_default = "NAME", False
    return command


def _given(context: click.Context) -> dict[str, Any]:
    return {
        name: value
        for name, value in context.params.items()
        if context.get_parameter_source(name) is ParameterSource.COMMANDLINE
    }
