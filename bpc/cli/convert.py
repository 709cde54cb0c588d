"""`bpc convert`: save an instance in the native format."""

from collections.abc import Iterable
from pathlib import Path

import click

import bpc
from bpc.cli.options import PATH, example_option, read_instance, reading_options
from bpc.cli.output import prepare_outputs
from bpc.report.text import count
from instances.formats import Reading, native, source_files


@click.command("convert")
@click.argument("file", type=PATH, required=False)
@example_option
@reading_options
@click.option("--out", type=PATH, metavar="FILE", help="Where to write. Without it, stdout.")
def convert_command(file: Path | None, example: bool, reading: Reading, out: Path | None) -> None:
    """Save the instance in FILE as native JSON."""
    instance = read_instance(file, example, reading)
    save_instance(instance, out, source_files(file, reading))


def save_instance(
    instance: bpc.Instance, out: Path | None, inputs: Iterable[Path | None] = ()
) -> None:
    if out is None:
        # As bytes: the file is UTF-8 whatever the terminal's encoding.
        click.echo(native.dump(instance).encode(), nl=False)
    else:
        prepare_outputs([out], inputs)
        bpc.write(instance, out)
        click.echo(f"Saved {count(len(instance.orders), 'order')} in {out}")
